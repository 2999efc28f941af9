// Lists of items that sort, and that put only the rows in view into the page.

const MOST_PRINTED = 2000;
const STATUS_ORDER = Object.keys(data.labels);
const alphabet = new Intl.Collator("en", { numeric: true });
const small = (text, look = "") => text && element("small", { class: look }, text);

// `wide` columns are left out on a phone.
const COLUMNS = {
  item: { heading: "Item", look: "item", key: (line) => line.sku },
  supplier: { heading: "Supplier", look: "wide", cell: (line) => [line.supplier] },
  from_location: { heading: "From", look: "", cell: (line) => [line.from_location] },
  status: {
    heading: "Status",
    look: "wide status-cell",
    key: (line) => -STATUS_ORDER.indexOf(line.status),
    cell: (line) => [statusMark(line)],
  },
  stock: { heading: "Stock", look: "number wide", cell: (line) => [amount(line.stock)] },
  on_order: { heading: "On order", look: "number wide", cell: (line) => [amount(line.on_order)] },
  quantity: {
    heading: "Quantity",
    look: "number",
    cell: (line) => [
      line.dropped ? element("s", {}, amount(line.dropped)) : line.quantity ? amount(line.quantity) : "–",
      small(line.purchase_quantity && `= ${amount(line.purchase_quantity)} × ${line.purchase_unit}`),
      small(line.fate),
      small(line.due_date && `due ${dayAndMonth(line.due_date)}`, "narrow"),
    ],
  },
  due_date: { heading: "Due", look: "wide due_date", cell: (line) => [line.due_date && fullDate(line.due_date)] },
  money_at_risk: { heading: "At risk", look: "number", cell: (line) => [whole(line.money_at_risk)] },
  value: { heading: "Value", look: "number", cell: (line) => [money(line.dropped ? null : line.value)] },
};

/** Rejected and cancelled lines are shown, and count in no total. */
function countOf(lines) {
  const dropped = lines.filter((line) => line.dropped).length;
  return counted(lines.length - dropped, "line") + (dropped ? ` and ${whole(dropped)} dropped` : "");
}

function valueOf(lines) {
  const priced = lines.filter((line) => line.value !== null && !line.dropped);
  return priced.length ? priced.reduce((sum, line) => sum + line.value, 0) : null;
}

const SIGNS = { "-": "−", "->": "→" };

const sumTable = (rows) =>
  element(
    "dl",
    { class: "sum", "aria-label": "The sum" },
    ...rows.flatMap(([sign, label, units]) => {
      const look = { class: sign === "=" ? "result" : "" };
      return [element("dt", look, element("span", {}, SIGNS[sign] ?? sign), label), element("dd", look, amount(units))];
    }),
  );

function story(line) {
  const facts = [
    line.supplier_sku && `Supplier's code ${line.supplier_sku}.`,
    line.grade && `Class ${line.grade}.`,
    line.solver && `Solver ${line.solver}.`,
    !line.chart && line.solver && line.status !== "not-planned" && `It is not among the items charted. See: replen explain ${line.sku}`,
  ];
  return [
    line.chart && responsive(element("div", { class: "chart" }), (width) => itemChart(line, width)),
    element("p", {}, line.reason, " ", element("span", { class: "quiet" }, facts.filter(Boolean).join(" "))),
  ];
}

class List {
  /** `columns` maps the names of COLUMNS to any further look. A `grouped` list starts out by supplier, with totals. */
  constructor(holder, lines, { columns, rows, grouped = false }) {
    Object.assign(this, { holder, lines, rows, grouped, limit: rows, opened: new Map() });
    this.columns = Object.entries(columns).map(([name, look]) => ({
      name,
      key: (line) => line[name],
      ...COLUMNS[name],
      look: `${COLUMNS[name].look} ${look}`,
    }));
    this.headings = this.columns.map((column) => {
      const button = element("button", { type: "button" }, column.heading);
      button.onclick = () => this.sortBy(column);
      return element("th", { scope: "col", class: column.look }, button);
    });
    holder.querySelector("thead").append(element("tr", {}, ...this.headings));
    holder.querySelector(".more").onclick = () => this.show(this.limit + 200);
    holder.hidden = false;
  }

  /** Numbers start with the largest and text with A. A third click brings the first order back. */
  sortBy(column) {
    const first = typeof column.key(this.lines[0]) === "string" ? 1 : -1;
    if (this.sort?.column !== column) this.sort = { column, sign: first };
    else this.sort = this.sort.sign === first ? { column, sign: -first } : null;
    this.headings.forEach((heading, at) => {
      if (this.sort?.column !== this.columns[at]) heading.removeAttribute("aria-sort");
      else heading.setAttribute("aria-sort", this.sort.sign > 0 ? "ascending" : "descending");
    });
    this.filter(this.wanted);
  }

  filter(wanted) {
    this.wanted = wanted;
    this.found = this.lines.filter(wanted);
    this.groups = null;
    if (this.sort) {
      const { column, sign } = this.sort;
      const compare = typeof column.key(this.lines[0]) === "string" ? alphabet.compare : (a, b) => a - b;
      this.found.sort((a, b) => sign * compare(column.key(a), column.key(b)));
    } else if (this.grouped) {
      this.groups = new Map();
      for (const line of this.found) {
        if (!this.groups.has(line.supplier)) this.groups.set(line.supplier, []);
        this.groups.get(line.supplier).push(line);
      }
      const ranked = [...this.groups.values()].map((lines) => ({ lines, value: valueOf(lines) }));
      this.found = ranked.sort((a, b) => b.value - a.value).flatMap(({ lines }) => lines);
    }
    this.show(this.rows);
  }

  show(limit) {
    this.limit = limit;
    const shown = this.found.slice(0, limit);
    const rows = shown.flatMap((line, at) => [
      this.groups && line.supplier !== shown[at - 1]?.supplier && this.groupRow(line.supplier),
      this.row(line),
      this.opened.get(line),
    ]);
    this.holder.querySelector("tbody").replaceChildren(...rows.filter(Boolean));
    this.holder.querySelector(".more").hidden = shown.length === this.found.length;
    this.holder.querySelector("[role=status]").textContent = this.tally(shown.length);
  }

  tally(shown) {
    const count = this.found.length;
    if (!count) return "Nothing here matches.";
    const value = this.grouped ? valueOf(this.found) : null;
    return [
      shown < count ? `The first ${whole(shown)} of ` : "",
      this.grouped ? countOf(this.found) : counted(count, "item"),
      count < this.lines.length ? " found" : "",
      value === null ? "." : `, worth ${money(value)} in all.`,
    ].join("");
  }

  groupRow(supplier) {
    const lines = this.groups.get(supplier);
    const name = element("th", { scope: "row" }, supplierName(supplier), small(countOf(lines)));
    const cells = this.columns
      .slice(1)
      .map((column) => element("td", { class: column.look }, column.name === "value" && money(valueOf(lines))));
    return element("tr", { class: "group" }, name, ...cells);
  }

  row(line) {
    const button = element("button", { type: "button", "aria-expanded": this.opened.has(line) }, itemName(line));
    const beside = [line.description, this.grouped && !this.groups && line.supplier].filter(Boolean).join(" · ");
    const status = small(statusMark(line), "narrow");
    const row = element(
      "tr",
      { class: line.dropped ? "line dropped" : "line" },
      element("th", { scope: "row", class: "item" }, button, small(beside), status),
      ...this.columns.slice(1).map((column) => element("td", { class: column.look }, ...column.cell(line))),
    );
    button.onclick = () => button.setAttribute("aria-expanded", this.toggle(line, row));
    return row;
  }

  toggle(line, row) {
    this.opened.get(line)?.remove();
    if (this.opened.delete(line)) return false;
    const parts = [...story(line), line.chart?.sum && sumTable(line.chart.sum)];
    const detail = element("tr", { class: "detail" }, element("td", { colspan: this.columns.length }, ...parts));
    this.opened.set(line, detail);
    row.after(detail);
    return true;
  }
}
