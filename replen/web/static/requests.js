// Calls to the API, what the user is told of them, and showing the page afresh.

const one = (selector, within = document) => within.querySelector(selector);
const all = (selector, within = document) => [...within.querySelectorAll(selector)];
const LOST = "The connection was lost, so it may not have been saved. What you typed is kept, and trying again is safe.";
const PATIENCE = 120_000;
// Refusals that the user may overrule on purpose.
const FORCEABLE = ["not-whole-packs", "cannot-amend", "receipt-too-large"];

class Refusal extends Error {
  constructor({ code, message, changes = [] }, status = 0) {
    super(message);
    Object.assign(this, { code, changes, status });
  }
}

async function call(method, path, body) {
  const isFile = body instanceof Blob;
  let response, answer;
  try {
    response = await fetch(`/api/v1${path}`, {
      method,
      body: isFile ? body : JSON.stringify(body),
      headers: { "Content-Type": isFile ? "application/octet-stream" : "application/json" },
      signal: isFile ? null : AbortSignal.timeout(PATIENCE),
    });
    answer = await response.json();
  } catch {
    throw new Refusal({ code: "lost", message: LOST });
  }
  if (!response.ok) throw new Refusal(answer, response.status);
  return answer;
}

function button(words, onclick) {
  return Object.assign(element("button", { type: "button" }, words), { onclick });
}

/** One message at a time. In a dialog it goes there, since the rest of the page is out of reach. */
function tell(text, { bad = false, notices = [], action = null } = {}) {
  for (const old of all(".message")) old.remove();
  const lines = [text, ...notices.slice(0, 5).map((notice) => notice.message)].filter(Boolean);
  if (!lines.length) return;
  const look = { class: `message${bad ? " bad" : ""}`, role: bad ? "alert" : "status" };
  const message = element("div", look, element("div", {}, ...lines.map((line) => element("p", {}, line))), action);
  message.append(button("Dismiss", () => message.remove()));
  (one("dialog[open]") ?? one("#messages")).append(message);
}

let isBusy = false;

/** Runs one change at a time, so a double click makes one. `work` is told whether the user overruled a refusal. */
async function attempt(work, force = false) {
  if (isBusy) return;
  isBusy = true;
  document.body.setAttribute("aria-busy", "true");
  try {
    await work(force);
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    if (error.status === 409) await refresh();
    let action = null;
    if (error.code === "lost") action = button("Try again", () => attempt(work, force));
    if (error.code === "not-signed-in") action = button("Sign in", () => location.reload());
    if (FORCEABLE.includes(error.code)) action = button("Do it all the same", () => attempt(work, true));
    const message = error.code === "not-signed-in" ? "You are signed out, so nothing was changed." : error.message;
    tell(message, { bad: true, action });
  } finally {
    isBusy = false;
    document.body.removeAttribute("aria-busy");
  }
}

/** Shows the page as it now is, and keeps the focus, and what was typed into fields that are still there. */
async function refresh({ keep = true } = {}) {
  let fresh;
  try {
    const response = await fetch(location.href);
    if (response.redirected) return location.assign(response.url);
    fresh = one("main", new DOMParser().parseFromString(await response.text(), "text/html"));
  } catch {
    // The message of the change itself still shows.
  }
  if (!fresh) return one("main").prepend(element("p", { class: "warning" }, "This page is out of date. Reload it."));
  const focused = document.activeElement.id;
  const typed = all("main input[id]").filter((input) => keep && input.type !== "file" && input.value !== input.defaultValue);
  one("main").replaceWith(fresh);
  for (const input of typed) if (input.type !== "checkbox" && one(`#${input.id}`)) one(`#${input.id}`).value = input.value;
  enliven();
  (document.getElementById(focused) ?? one("main")).focus({ preventScroll: true });
}

function on(type, selector, handle) {
  document.addEventListener(type, (event) => {
    const target = event.target.closest?.(selector);
    if (!target) return;
    if (type === "submit") event.preventDefault();
    handle(target, event);
  });
}
