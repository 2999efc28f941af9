// Forms that call the API, the order book's dialogs, and the progress of jobs.

/** Empty fields are left out, and a name with a dot goes into an object. */
function bodyOf(form) {
  const body = JSON.parse(form.dataset.body ?? "{}");
  for (const field of all("[name]", form)) {
    if (field.value === "") continue;
    let value = field.type === "checkbox" ? field.checked : field.value;
    if (field.type === "number") value = field.valueAsNumber / ("percent" in field.dataset ? 100 : 1);
    const [name, inner] = field.name.split(".");
    if (inner) (body[name] ??= {})[inner] = value;
    else if ("many" in field.dataset) (body[name] ??= []).push(value);
    else body[name] = value;
  }
  return body;
}

/** Only within the app, since the address may come from a link. */
function goTo(address) {
  const url = new URL(address, location.href);
  location.assign(url.origin === location.origin ? url : "/");
}

on("submit", "form[data-call]", (form) => {
  const { ask, done, then } = form.dataset;
  if (ask && !confirm(ask)) return;
  const body = bodyOf(form);
  attempt(async function send(force) {
    const { notices } = await call(...form.dataset.call.split(" "), force ? { ...body, force } : body);
    if (then === "/sign-in") sessionStorage.clear();
    if (then) return goTo(then);
    await refresh();
    const isRepeat = notices?.some((notice) => notice.code === "already-reported");
    const bad = notices?.some((notice) => notice.code === "order-not-sent");
    tell(isRepeat ? "" : (done ?? ""), { notices, bad, action: isRepeat && button("Book it all the same", () => attempt(send, true)) });
  });
});

on("change", "form[data-filter] select", (select) => select.form.requestSubmit());

on("click", "[data-open]", (opener) => {
  const [line, dialog] = [JSON.parse(opener.dataset.line), document.getElementById(opener.dataset.open)];
  one("h2 span", dialog).textContent = line.name;
  for (const form of all("form", dialog)) {
    form.reset();
    form.dataset.call = `POST /open-orders/${line.id}/${form.dataset.verb}`;
    form.dataset.body = JSON.stringify({ outstanding: line.outstanding });
  }
  for (const field of all("[data-from]", dialog)) field.value = line[field.dataset.from];
  tell("");
  dialog.showModal();
});

on("click", "[data-close]", (closer) => closer.closest("dialog").close());

const pause = (milliseconds) => new Promise((resolve) => setTimeout(resolve, milliseconds));

async function follow(holder) {
  while (holder.isConnected) {
    await pause(600);
    const job = await call("GET", `/jobs/${holder.dataset.job}`).catch(() => null);
    if (!holder.isConnected) return;
    if (job?.status === "complete" && holder.dataset.then) return goTo(holder.dataset.then);
    if (job && job.status !== "running") return refresh();
    const bar = one("progress", holder);
    one("strong", holder).textContent = job ? `${job.stage}…` : "The app does not answer. Still trying…";
    if (job?.total) Object.assign(bar, { max: job.total, value: job.done });
    else bar.removeAttribute("value");
  }
}
