// Changing quantities in place, and deciding on lines.

const MOST_AT_ONCE = 10_000;
const rowsOf = () => all("#sheet tr[data-id]");
const chosenRows = () => rowsOf().filter((row) => one(".tick input", row).checked);

// What was typed goes by item, so that it outlasts a new plan, another page and a reload.
const typed = JSON.parse(sessionStorage.typed ?? "{}");
const keepTyped = () => (sessionStorage.typed = JSON.stringify(typed));

/** NaN unless it is plainly one number above 0. "1,200" could be two, so a comma before three digits is refused. */
function quantityOf(text) {
  const quantity = /^(\d+(\.\d*|,\d{1,2})?|\.\d+)$/.test(text.trim()) ? Number(text.replace(",", ".")) : NaN;
  return quantity > 0 ? quantity : NaN;
}

function problemOf(quantity, { pack, moq }) {
  if (Number.isNaN(quantity)) return "Not a quantity";
  if (quantity < moq) return `At least ${amount(Number(moq))}`;
  return Math.abs(quantity / pack - Math.round(quantity / pack)) >= 1e-6 ? `Packs of ${amount(Number(pack))}` : "";
}

function showRow(row) {
  const [input, { key, id, price, volume, location }] = [one(".quantity", row), row.dataset];
  const recommended = Number(row.dataset.recommended);
  const [quantity, isChanged] = [quantityOf(input.value), input.value !== input.defaultValue];
  const problem = isChanged ? problemOf(quantity, row.dataset) : "";
  const more = (quantity || 0) - recommended;
  const worth = (units, each) => Math.round(units * each * 100.000000000001) / 100;
  const broken = isChanged ? JSON.parse(row.dataset.breaks).findLast(([least]) => quantity >= least)?.[1] : null;
  const now = worth(quantity || 0, broken ?? price);
  const value = now - worth(recommended, price);
  const list = one("#sheet").dataset.list;
  if (isChanged) typed[key] = { text: input.value, id, list, location, value, volume: more * volume };
  else delete typed[key];
  row.classList.toggle("changed", isChanged);
  input.setAttribute("aria-invalid", Boolean(problem));
  one(".hint", row).textContent = problem || (isChanged && recommended ? `not ${amount(recommended)}` : "");
  if (price && one(".value", row)) one(".value", row).textContent = money(now);
}

/** Those in view, and those on the other pages of this list. */
function changesHere() {
  const { list, count } = one("#sheet").dataset;
  const keys = new Set(rowsOf().map((row) => row.dataset.key));
  return Object.entries(typed).flatMap(([key, change]) => (keys.has(key) || (count > keys.size && change.list === list) ? [change] : []));
}

function showTotals() {
  const changes = changesHere();
  const sum = (name, location) =>
    changes.reduce((total, change) => total + ((location ?? change.location) === change.location ? change[name] : 0), 0);
  if (one("#total")) one("#total").textContent = money(Number(one("#sheet").dataset.value) + sum("value"));
  for (const goal of all(".goal")) {
    const { location, minimum, container, base } = goal.dataset;
    const reached = Number(base) + sum(minimum ? "value" : "volume", location);
    const containers = Math.max(Math.ceil(reached / container - 1e-9), 1);
    const share = minimum ? reached : reached / container - containers + 1;
    const short = minimum - reached;
    one("progress", goal).value = share;
    goal.classList.toggle("short", short > 0.005);
    one(".told", goal).textContent = minimum
      ? `${money(reached)} of ${money(Number(minimum))}, ${short > 0.005 ? `${money(short)} short` : "reached"}`
      : `${counted(containers, "container")}, ${containers > 1 ? "the last " : ""}${whole(100 * share)}% full`;
  }
  keepTyped();
}

function showChosen() {
  const count = chosenRows().length;
  one("#chosen").textContent = count ? `${whole(count)} chosen:` : "Or tick some:";
  for (const control of all("[data-chosen]")) control.disabled = !count;
}

function enlivenSheet() {
  for (const input of all("#sheet .quantity")) {
    if (input.value === input.defaultValue) input.value = typed[input.closest("tr").dataset.key]?.text ?? input.value;
    showRow(input.closest("tr"));
  }
  if (one("#chosen")) showChosen();
  showTotals();
}

function undo(ids) {
  attempt(async () => {
    const { notices } = await call("POST", "/decisions/undo", { decision_ids: ids });
    await refresh();
    tell(`Undid ${counted(ids.length, "decision")}.`, { notices });
  });
}

/** Each line has the id that was on the page, a key, and any text that was typed for it. */
async function decide(verb, lines, force) {
  const until = verb === "snooze" ? one("#snooze").value : null;
  if (until === "") throw new Refusal({ message: "Choose the day to snooze until." });
  const decisions = lines.map(({ id, text }) => {
    if (verb !== "approve") return { recommendation_id: Number(id), decision: "reject", snooze_until: until };
    const quantity = text === undefined ? null : quantityOf(text);
    if (Number.isNaN(quantity)) throw new Refusal({ message: `“${text}” is not a quantity. Type a number above 0 with no separators, or reject the line.` });
    return { recommendation_id: Number(id), decision: "approve", quantity, force };
  });
  const answer = await call("POST", "/decisions", { decisions }).catch((error) => {
    for (const { recommendation_id: id, code } of error.changes) {
      const { key, text } = lines.find((line) => Number(line.id) === id) ?? {};
      if (code === "newer-plan" || !typed[key]) continue;
      error.message += ` You had typed ${text}.`;
      typed[key].list = null;
    }
    throw error;
  });
  for (const { key } of lines) delete typed[key];
  keepTyped();
  await refresh();
  const value = answer.decisions.reduce((total, one) => total + (one.value ?? 0), 0);
  const done = { approve: "Approved", reject: "Rejected", snooze: "Snoozed" }[verb];
  const action = button("Undo", () => undo(answer.decisions.map((one) => one.decision_id)));
  tell(`${done} ${counted(lines.length, "line")}${value ? `, worth ${money(value)}` : ""}.`, { notices: answer.notices, action });
}

const lineOf = ({ dataset: { id, key } }) => ({ id, key, text: typed[key]?.text });

function decideRows(verb, rows) {
  const [lines, place] = [rows.map(lineOf), rowsOf().indexOf(rows[0])];
  const wasTyping = document.activeElement.matches(".quantity");
  attempt(async (force) => {
    await decide(verb, lines, force);
    if (wasTyping) all("#sheet .quantity")[place]?.select();
  });
}

// The second click of a double click would land on the line that has moved up.
on("click", "[data-decide]", (control, event) => {
  if (event.detail < 2) decideRows(control.dataset.decide, control.closest("tr") ? [control.closest("tr")] : chosenRows());
});

on("click", "#approve-all, #reject-all", (control, event) => {
  if (event.detail > 1) return;
  const { list, count } = one("#sheet").dataset;
  const verb = control.id.split("-")[0];
  let lines = rowsOf().length === Number(count) ? rowsOf().map(lineOf) : null;
  if (count > MOST_AT_ONCE) return tell(`At most ${whole(MOST_AT_ONCE)} lines go at once. Choose a supplier first.`, { bad: true });
  attempt(async (force) => {
    if (!lines) {
      const { items } = await call("GET", `${list}&limit=${MOST_AT_ONCE}`);
      const message = "The list has changed since you opened it, so nothing was decided. Look at it again.";
      if (items.length !== Number(count)) throw new Refusal({ message }, 409);
      lines = items.map((line) => lineOf({ dataset: { id: line.recommendation_id, key: `${line.item_id}-${line.number}` } }));
      const changed = lines.flatMap(({ text }, at) => (text === undefined ? [] : [`${text} of ${itemName(items[at])}`]));
      const own = verb === "approve" && changed.length ? ` That includes what you typed: ${changed.join(", ")}.` : "";
      if (!confirm(`This will ${verb} all ${counted(lines.length, "line")}, also those on the other pages.${own}`)) return;
    }
    await decide(verb, lines, force);
  });
});

on("click", "[data-undo]", (control, event) => event.detail < 2 && undo(JSON.parse(control.dataset.undo)));

on("input", "#sheet .quantity", (input) => {
  showRow(input.closest("tr"));
  showTotals();
});

on("change", "#sheet .tick input", (box) => {
  if (box.id === "choose-all") for (const row of rowsOf()) one(".tick input", row).checked = box.checked;
  showChosen();
});

on("keydown", "#sheet .quantity", (input, event) => {
  const inputs = all("#sheet .quantity");
  const step = { ArrowUp: -1, ArrowDown: 1, Enter: 1 }[event.key];
  if (event.key === "Enter" && (event.ctrlKey || event.metaKey)) {
    if (!event.repeat) decideRows("approve", [input.closest("tr")]);
  } else if (event.key === "Escape") {
    input.value = input.defaultValue;
    input.dispatchEvent(new Event("input", { bubbles: true }));
  } else if (step) {
    event.preventDefault();
    const next = inputs[inputs.indexOf(input) + step];
    next?.focus();
    next?.select();
  }
});
