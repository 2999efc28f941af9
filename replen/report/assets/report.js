// Brings the page to life.

const byId = (id) => document.getElementById(id);
const names = Object.keys(data.columns);
const lines = data.columns.sku.map((_, row) => {
  const line = { ...data.details[row] };
  for (const name of names) line[name] = data.columns[name][row];
  return line;
});

function showFeatured() {
  const featured = lines.filter((line) => line.chart && data.urgent.includes(line.status)).slice(0, 2);
  const cards = featured.map((line) => {
    const name = element("span", {}, itemName(line), " ", element("span", { class: "quiet" }, line.description));
    return element("article", {}, element("h3", {}, name, statusMark(line)), ...story(line));
  });
  byId("featured").querySelector(".pair").append(...cards);
  byId("featured").hidden = !cards.length;
}

function makeLists() {
  const isOrder = (line) => line.quantity || line.dropped;
  const isException = (line) => data.exceptions.includes(line.status);
  const supplier = lines.some((line) => line.supplier) ? { supplier: "" } : {};
  const position = { status: "", stock: "", on_order: "" };
  const ordering = { item: "", ...position, money_at_risk: "wide", due_date: "", quantity: "", value: "" };
  const watching = { item: "", ...supplier, ...position, quantity: "", money_at_risk: "" };
  const exceptions = data.exceptions.flatMap((status) => lines.filter((line) => line.status === status));
  const sending = { item: "", from_location: "", ...position, money_at_risk: "wide", due_date: "", quantity: "" };
  const keyOf = (line) => JSON.stringify([line.sku, line.location]);
  const rest = new Map(lines.filter((line) => !isOrder(line)).map((line) => [keyOf(line), line]));
  const transfers = data.transfers.map((line) => ({ ...rest.get(keyOf(line)), ...line }));
  for (const line of transfers) rest.delete(keyOf(line));
  const sections = [
    ["orders", lines.filter(isOrder), { columns: ordering, rows: 25, grouped: true }],
    ["transfers", transfers, { columns: sending, rows: 15 }],
    ["exceptions", exceptions, { columns: watching, rows: 15 }],
    ["others", [...rest.values()].filter((line) => !isException(line)), { columns: watching, rows: 5 }],
  ];
  return sections.flatMap(([name, members, options]) => {
    if (!members.length) return [];
    byId(name).hidden = false;
    return [new List(byId(`${name}-list`), members, options)];
  });
}

function connectFilters(lists) {
  const form = byId("filters");
  const { words, supplier, status } = form.elements;
  const suppliers = [...new Set(data.columns.supplier)].sort(alphabet.compare);
  const statuses = new Set(data.columns.status);
  suppliers.forEach((name, at) => supplier.add(new Option(supplierName(name), at)));
  for (const name of STATUS_ORDER) if (statuses.has(name)) status.add(new Option(data.labels[name], name));

  const textOf = (line) =>
    (line.text ??= [line.sku, line.location, line.description, line.supplier, line.supplier_sku].join(" ").toLowerCase());
  const apply = () => {
    const sought = words.value.toLowerCase().split(/\s+/).filter(Boolean);
    const [onlySupplier, onlyStatus] = [suppliers[supplier.value], status.value];
    const wanted = (line) =>
      (onlySupplier === undefined || line.supplier === onlySupplier) &&
      (!onlyStatus || line.status === onlyStatus) &&
      sought.every((word) => textOf(line).includes(word));
    for (const list of lists) list.filter(wanted);
  };
  form.oninput = () => {
    apply();
    if (byId("lists").getBoundingClientRect().top < 0) byId("lists").scrollIntoView();
  };
  form.onsubmit = (event) => event.preventDefault();
  for (const link of document.querySelectorAll("[data-supplier]")) {
    link.onclick = () => {
      form.reset();
      supplier.value = suppliers.indexOf(link.dataset.supplier);
      apply();
    };
  }
  for (const link of document.querySelectorAll("[data-status]")) {
    link.onclick = () => {
      form.reset();
      status.value = link.dataset.status;
      apply();
    };
  }
  supplier.hidden = suppliers.length < 2;
  form.hidden = false;
  apply();
}

/** Paper has no "Show more", so the order lines are unfolded for it. */
function unfoldForPrinting(list) {
  let limit;
  addEventListener("beforeprint", () => list.show(Math.max((limit = list.limit), MOST_PRINTED)));
  addEventListener("afterprint", () => list.show(limit));
}

const lists = makeLists();
showFeatured();
connectFilters(lists);
lists.filter((list) => list.grouped).forEach(unfoldForPrinting);
if (data.backtest) responsive(byId("cumulative"), (width) => cumulativeChart(data.backtest, width));
if (data.backtest?.frontier.length) responsive(byId("frontier"), (width) => frontierChart(data.backtest.frontier, width));

const { forecasts, stock } = data.review ?? {};
for (const [id, rows, draw] of [["spend", data.projection, spendChart], ["errors", forecasts, errorChart], ["held", stock, stockChart]]) {
  if (rows?.length) responsive(byId(id), (width) => draw(rows, width));
}
