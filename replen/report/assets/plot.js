// Axes and marks in SVG. Colours come from the style sheet.

const LEFT = 42;

/** Round values that span the given ones, in about `steps` steps. */
function ticksFor(values, steps) {
  const low = Math.min(...values);
  const high = Math.max(...values);
  const rough = (high - low || Math.abs(high) || 1) / steps;
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = power * [1, 2, 2.5, 5, 10].find((factor) => factor * power >= rough);
  const first = Math.floor(low / step + 1e-9);
  const count = Math.max(Math.ceil(high / step - 1e-9) - first, 1) + 1;
  return Array.from({ length: count }, (_, at) => Number(((first + at) * step).toPrecision(12)));
}

const scale = (low, high, from, to) => (value) => from + ((value - low) / (high - low || 1)) * (to - from);

/** A band of an SVG with a value axis of its own. `x` places the horizontal values. */
class Plot {
  constructor(svg, { x, right, top, bottom, values, steps = 3, title = "" }) {
    const ticks = ticksFor(values, steps);
    Object.assign(this, { svg, x, top, bottom, y: scale(ticks[0], ticks.at(-1), bottom, top) });
    for (const tick of ticks) {
      const y = this.y(tick);
      svg.append(shape("line", { class: tick ? "grid" : "zero", x1: LEFT, x2: right, y1: y, y2: y }));
      this.text(LEFT - 6, y + 4, compact(tick), "end");
    }
    if (title) this.text(0, top - 12, title, "start", "title");
  }

  text(x, y, words, anchor = "middle", look = "") {
    this.svg.append(shape("text", { x, y, "text-anchor": anchor, class: look }, words));
  }

  path(points) {
    return points.map(([x, y]) => `${this.x(x).toFixed(1)},${this.y(y).toFixed(1)}`).join(" ");
  }

  line(points, look) {
    this.svg.append(shape("polyline", { class: `line ${look}`, points: this.path(points) }));
  }

  area(points, look) {
    this.svg.append(shape("polygon", { class: `area ${look}`, points: this.path(points) }));
  }

  bar(at, from, to, width, look, hint) {
    if (from === to) return;
    const [x, y] = [this.x(at) - width / 2, this.y(Math.max(from, to))];
    const height = Math.abs(this.y(from) - this.y(to));
    this.svg.append(shape("rect", { class: `area ${look}`, x, y, width, height }, shape("title", {}, hint)));
  }

  dot(x, y, look) {
    this.svg.append(shape("circle", { class: `area ${look}`, cx: this.x(x), cy: this.y(y), r: 4 }));
  }

  /** As many dates as fit, with the one at `anchor` among them. */
  dates(dates, anchor = 0, words = null) {
    const [first, last] = [this.x(0), this.x(dates.length - 1)];
    const every = Math.ceil(dates.length / Math.max((last - first) / 80, 1));
    const isLong = Date.parse(dates.at(-1)) - Date.parse(dates[0]) > 360 * 86_400_000;
    for (let at = anchor % every; at < dates.length; at += every) {
      const place = this.x(at) > last - 20 ? "end" : "middle";
      this.text(this.x(at), this.bottom + 16, (words ?? (isLong ? monthAndYear : dayAndMonth))(dates[at]), place);
    }
  }
}

const legend = (entries) =>
  element(
    "p",
    { class: "legend" },
    ...entries.filter(Boolean).map(([look, name]) => element("span", {}, element("i", { class: `swatch ${look}` }), name)),
  );

const canvas = (width, height, label) =>
  shape("svg", { viewBox: `0 0 ${width} ${height}`, role: "img", "aria-label": label });

/** Fills the holder with `draw(width)`, now and whenever its width changes, so that text keeps its size. */
function responsive(holder, draw) {
  let drawn = 0;
  const redraw = () => {
    const width = holder.clientWidth;
    if (width && width !== drawn) holder.replaceChildren(...draw((drawn = width)));
  };
  new ResizeObserver(() => requestAnimationFrame(redraw)).observe(holder);
  queueMicrotask(redraw);
  return holder;
}
