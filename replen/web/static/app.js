// Brings a page to life, when it loads and after each refresh.

function curveChart(scenarios, width) {
  const svg = canvas(width, 236, "Stock value against service. The table below has the figures.");
  const pointOf = (one) => [100 * one.service_level, one.stock_value];
  const levels = ticksFor(scenarios.map((one) => pointOf(one)[0]), width / 110);
  const x = scale(levels[0], levels.at(-1), LEFT + 14, width - 24);
  const values = scenarios.map((one) => one.stock_value);
  const plot = new Plot(svg, { x, right: width, top: 30, bottom: 196, values, steps: 4, title: "Stock value" });
  for (const level of levels) plot.text(x(level), 212, `${compact(level)}%`);
  plot.text(width, 232, "Periods with no shortage", "end", "title");
  const looks = { current: "projected", "what-if": "ordered" };
  plot.line(scenarios.filter((one) => !looks[one.scenario]).map(pointOf), "history");
  for (const one of scenarios) plot.dot(...pointOf(one), looks[one.scenario] ?? "history");
  const isChanged = scenarios.some((one) => one.scenario === "what-if");
  return [svg, legend([["projected", "Current"], isChanged && ["ordered", "What if"], ["line history", "Service targets"]])];
}

const CHARTS = {
  item: (width) => itemChart(data.line, width, width > 500 ? 1.4 : 1),
  curve: (width) => curveChart(data.curve, width),
  cumulative: (width) => cumulativeChart(data.backtest, width),
  projection: (width) => spendChart(data.projection, width),
  errors: (width) => errorChart(data.forecasts, width),
  held: (width) => stockChart(data.stock, width),
};

function enliven() {
  data = JSON.parse(one("#data").textContent);
  for (const holder of all("[data-chart]")) responsive(holder, CHARTS[holder.dataset.chart]);
  all("[data-job]").forEach(follow);
  for (const table of all("[data-reload]")) pause(2000).then(() => table.isConnected && refresh());
  if (one("#sheet")) enlivenSheet();
}

document.addEventListener("keydown", (event) => {
  if (event.key !== "/" || event.target.matches("input, select") || !one("#find")) return;
  event.preventDefault();
  one("#find").focus();
});

// Back must not show a page from before a decision.
addEventListener("pageshow", (event) => event.persisted && refresh());
one(".top [aria-current]")?.scrollIntoView({ block: "nearest", inline: "center" });
enliven();
