// The chart of an item, and those of the projection, the review and the backtest.

const from = (start, values) => values.map((value, at) => [start + at, value]);
const anyOf = (values) => values.some(Boolean);

/** Stock jumps when a period's deliveries arrive, and then falls to its closing level. */
function sawtooth(opening, supply, closing) {
  return closing.flatMap((level, at) => {
    const before = at ? closing[at - 1] : opening;
    return [[at - 0.5, before], [at - 0.5, before + supply[at]], [at + 0.5, level]];
  });
}

/** Past and forecast demand above, and the stock of the coming periods below. */
function itemChart(line, width, stretch = 1) {
  const { history, mean, baseline, low, high, arrivals, ordered, later, stock, without, safety } = line.chart;
  const now = history.length;
  const dates = [...data.past, ...data.coming.slice(0, mean.length)];
  const x = scale(-0.5, dates.length - 0.5, LEFT, width);
  const barWidth = Math.max((x(1) - x(0)) * 0.72, 0.6);
  const [middle, end] = [26 + 80 * stretch, 78 + 190 * stretch];
  const svg = canvas(width, end + 20, describe(line));

  const title = `Demand per ${data.period}`;
  const values = [0, ...history, ...high];
  const above = new Plot(svg, { x, right: width, top: 26, bottom: middle, values, title });
  above.area([...from(now, high), ...from(now, low).reverse()], "band");
  history.forEach((sold, at) => above.bar(at, 0, sold, barWidth, "history", `${fullDate(dates[at])}: ${amount(sold)}`));
  if (baseline) {
    above.area([...from(now, mean), ...from(now, baseline).reverse()], "lift");
    above.line(from(now, baseline), "baseline");
  }
  above.line(from(now, mean), "forecast");
  above.dates(dates, now);
  svg.append(shape("line", { class: "today", x1: x(now - 0.5), x2: x(now - 0.5), y1: 20, y2: middle }));
  above.text(x(now - 0.5), 14, "Plan date");

  const coming = dates.slice(now);
  const supply = arrivals.map((open, at) => open + ordered[at] + later[at]);
  const projected = sawtooth(line.stock, supply, stock);
  // Once later orders come, stock with no order at all says nothing, and would flatten the rest.
  const unordered = without?.slice(0, anyOf(later) ? later.findIndex(Boolean) : undefined);
  const levels = [0, ...projected.map(([, level]) => level), ...(unordered ?? []), ...supply, Math.max(safety, 0)];
  const ahead = scale(-0.5, coming.length - 0.5, LEFT, width);
  const frame = { x: ahead, right: width, top: middle + 52, bottom: end, steps: 5 };
  const below = new Plot(svg, { ...frame, values: levels, title: "Projected stock" });
  const arrivalWidth = Math.min(Math.max((ahead(1) - ahead(0)) * 0.72, 2), 14);
  const toTheJump = 0.5 - arrivalWidth / 2 / (ahead(1) - ahead(0));
  coming.forEach((day, at) => {
    const place = at - toTheJump;
    below.bar(place, 0, arrivals[at], arrivalWidth, "arrivals", `${fullDate(day)}: ${amount(arrivals[at])} arrive`);
    const sure = arrivals[at] + ordered[at];
    below.bar(place, arrivals[at], sure, arrivalWidth, "ordered", `${fullDate(day)}: ${amount(ordered[at])} arrive`);
    below.bar(place, sure, supply[at], arrivalWidth, "later", `${fullDate(day)}: about ${amount(later[at])} arrive`);
  });
  if (safety > 0) below.line([[-0.5, safety], [coming.length - 0.5, safety]], "safety");
  if (without) below.line(sawtooth(line.stock, arrivals, unordered), "without");
  below.line(projected, "projected");
  below.dates(coming);

  const keys = legend([
    ["history", "Demand"],
    ["line forecast", "Forecast"],
    baseline && ["line baseline", "Baseline"],
    baseline && ["lift", "Lift"],
    ["band", "90% band"],
    ["line projected", "Stock"],
    safety > 0 && ["line safety", `Safety stock ${amount(safety)}`],
    anyOf(arrivals) && ["arrivals", "On order"],
    without && ["ordered", "Recommended"],
    anyOf(later) && ["later", "Later orders"],
    without && ["line without", "Without it"],
  ]);
  return [svg, keys];
}

function describe(line) {
  const { mean, stock } = line.chart;
  const average = mean.reduce((sum, value) => sum + value, 0) / mean.length;
  const empty = stock.findIndex((level) => level <= 0);
  const outlook = empty < 0 ? "stays above zero" : `runs out on ${fullDate(data.coming[empty])}`;
  return `${itemName(line)}: the forecast is ${compact(average)} a ${data.period}, and projected stock ${outlook}.`;
}

/** A bar or a line for each of the `series`: its key in the rows, its look and its name. */
function monthlyChart(rows, series, width, factor = 1) {
  const dates = rows.map((row) => `${row.month}-01`);
  const shown = (row, key) => compact(row[key] * factor);
  const told = series.map(([key, , name]) => `${name}: ${rows.map((row) => shown(row, key)).join(", ")}.`);
  const svg = canvas(width, 206, `By month from ${monthAndYear(dates[0])}. ${told.join(" ")}`);
  const x = scale(-0.5, rows.length - 0.5, LEFT, width);
  const values = [0, ...series.flatMap(([key]) => rows.map((row) => row[key] * factor))];
  const plot = new Plot(svg, { x, right: width, top: 10, bottom: 184, values, steps: 4 });
  for (const [key, look] of series) {
    const points = rows.flatMap((row, at) => (row[key] === null ? [] : [[at, row[key] * factor]]));
    const colour = look.replace("line ", "");
    if (colour !== look) plot.line(points, colour);
    for (const [at, value] of points) {
      if (colour !== look) plot.dot(at, value, colour);
      else plot.bar(at, 0, value, Math.min((x(1) - x(0)) * 0.6, 56), look, `${monthAndYear(dates[at])}: ${whole(value)}`);
    }
  }
  plot.dates(dates, 0, monthAndYear);
  return [legend(series.map(([, look, name]) => [look, name])), svg];
}

const STOCK_VALUE = ["stock_value", "line projected", "Stock value"];
const spendChart = (rows, width) => monthlyChart(rows, [["spend", "ordered", "Spend"], STOCK_VALUE], width);
const errorChart = (rows, width) =>
  monthlyChart(rows, [["naive_error", "history", "Repeating the last span"], ["error", "line forecast", "As published"]], width, 100);
const stockChart = (rows, width) =>
  monthlyChart(rows, [["excess_value", "ordered", "Excess"], ["dead_value", "line without", "Dead"], STOCK_VALUE], width);

function cumulativeChart({ dates, costs }, width) {
  const totals = costs.map(({ solver, cumulative }) => `${solver} ${whole(cumulative.at(-1))}`);
  const svg = canvas(width, 236, `Cumulative cost. By the end: ${totals.join(", ")}.`);
  const x = scale(-1, dates.length - 1, LEFT, width);
  const values = [0, ...costs.map(({ cumulative }) => cumulative.at(-1))];
  const plot = new Plot(svg, { x, right: width, top: 10, bottom: 214, values, steps: 5 });
  const look = (at) => `policy-${costs.length === 1 ? 1 : at % 6}`;
  costs.forEach(({ cumulative }, at) => plot.line(from(-1, [0, ...cumulative]), look(at)));
  plot.dates(dates);
  return [legend(costs.map(({ solver }, at) => [`line ${look(at)}`, solver])), svg];
}

function frontierChart(points, width) {
  const svg = canvas(width, 256, "Total cost against risk for each α. The table beside it has the figures.");
  const risks = ticksFor(points.map((point) => point.cost_deviation), width / 110);
  const x = scale(risks[0], risks.at(-1), LEFT + 14, width - 24);
  const values = points.map((point) => point.total);
  const plot = new Plot(svg, { x, right: width, top: 30, bottom: 216, values, steps: 4, title: "Total cost" });
  for (const risk of risks) plot.text(x(risk), 232, compact(risk));
  plot.text(width, 252, "Risk", "end", "title");
  plot.line(points.map((point) => [point.cost_deviation, point.total]), "history");

  // Points that nearly coincide share one label.
  const labels = [];
  for (const { alpha, cost_deviation: risk, total } of points) {
    plot.dot(risk, total, "forecast");
    const near = labels.find((label) => Math.abs(label.x - x(risk)) < 44 && Math.abs(label.y - plot.y(total)) < 13);
    if (near) near.alphas.push(alpha);
    else labels.push({ x: x(risk), y: plot.y(total), alphas: [alpha] });
  }
  for (const label of labels) {
    const isRight = label.x > width * 0.75;
    plot.text(label.x + (isRight ? -7 : 7), label.y - 6, `α ${label.alphas.join(", ")}`, isRight ? "end" : "start", "label");
  }
  return [svg];
}
