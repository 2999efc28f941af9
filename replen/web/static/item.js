// An item's page: ordering it, and trying or saving changes to it.

on("submit", "#order-item", (form, event) => {
  const line = { id: form.dataset.id, text: form.elements.quantity.value };
  attempt((force) => decide(event.submitter?.value || "approve", [line], force));
});

function changeOf(form) {
  const changed = all("[data-term]", form).filter((input) => input.value !== input.defaultValue);
  const terms = Object.fromEntries(changed.map((input) => [input.dataset.term, input.value ? input.valueAsNumber : null]));
  const override = bodyOf(form);
  return { terms, override: "quantity" in override || "uplift" in override ? override : null };
}

function saveChange(form, change) {
  attempt(async () => {
    await call("PATCH", `/items/${form.dataset.item}`, change);
    await refresh({ keep: false });
    tell("Saved. The next plan uses it.", { action: element("a", { href: "/runs", class: "button" }, "Plan again") });
  });
}

on("submit", "#change", (form, event) => {
  const change = changeOf(form);
  if (event.submitter?.value === "save") {
    if (!Object.keys(change.terms).length && !change.override) return tell("Nothing was changed.");
    return saveChange(form, change);
  }
  attempt(async () => {
    one("#trial").replaceChildren(element("p", { class: "quiet" }, "Planning it again…"));
    const trial = await call("POST", `/items/${form.dataset.item}/trial`, change).finally(() => one("#trial").replaceChildren());
    const figures = `It would order ${amount(trial.quantity)}, where the plan has ${amount(trial.recommended)}.`;
    const more = [trial.reason, ...trial.notices.map((notice) => notice.message)].join(" ");
    one("#trial").append(element("p", { class: "note" }, element("strong", {}, figures), " Nothing is saved yet.", element("small", {}, more)));
    tell("");
  });
});

on("input", "#change input", () => one("#trial").replaceChildren());
on("click", "[data-drop]", (control) => saveChange(control.form, { drop_override: control.dataset.drop }));
