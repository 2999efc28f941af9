// Loading a file: first a dry run that shows what was understood, and again after each correction.

let readings = 0;

function sendFile(isDryRun) {
  const [file] = one("#file").files;
  const options = new URLSearchParams({ name: file.name, dry_run: isDryRun });
  for (const [name, value] of new FormData(one("#upload"))) options.append(name, value);
  for (const input of all("#columns input")) if (input.value) options.append("column", `${input.dataset.column}=${input.value}`);
  return call("POST", `/imports/${one("#kind").value}?${options}`, file);
}

function showColumns() {
  const fields = data.kinds[one("#kind").value].map(({ name, meaning, required }) =>
    element("label", { title: meaning }, required ? `${name} (needed)` : name, element("input", { "data-column": name })),
  );
  one("#columns").replaceChildren(...fields);
}

function understood(found) {
  const figures = [
    ["Rows", whole(found.rows)],
    found.products !== null && ["Products", whole(found.products)],
    found.total_quantity !== null && ["Total quantity", amount(Number(found.total_quantity.toFixed(3)))],
    found.first_date && ["Dates", `${fullDate(found.first_date)} to ${fullDate(found.last_date)}`],
  ].filter(Boolean);
  const read = Object.entries(found.columns).map(([name, from]) => (name === from ? name : `${name} from ${from}`));
  const notes = [found.export && `Recognised as ${found.export}.`, ...found.notes, ...found.notices.map((one) => one.message)];
  for (const input of all("#columns input")) input.placeholder = found.columns[input.dataset.column] ?? "";
  return [
    element("dl", { class: "figures small" }, ...figures.map(([name, value]) => element("div", {}, element("dt", {}, name), element("dd", { class: "figure" }, value)))),
    element("p", {}, element("strong", {}, "Columns: "), `${read.join(", ")}. `, element("span", { class: "quiet" }, found.layout)),
    ...notes.filter(Boolean).map((note) => element("p", { class: "note" }, note)),
  ];
}

async function readFile() {
  const [[file], shown, reading] = [one("#file").files, one("#understood"), ++readings];
  one("#load-it").disabled = true;
  one("#corrections").hidden = !file;
  if (!file) return shown.replaceChildren();
  shown.replaceChildren(element("p", { class: "job" }, element("progress", { "aria-label": "Reading" }), `Reading ${file.name}…`));
  try {
    const { most } = one("#file").dataset;
    if (file.size > most * 1e6) throw new Error(`The file is larger than ${Number(most)} MB. Zip it, or raise app.max_upload_mb.`);
    const found = await sendFile(true);
    if (reading !== readings) return;
    shown.replaceChildren(...understood(found));
    one("#load-it").disabled = false;
  } catch (error) {
    if (reading !== readings) return;
    const wayOut = error.status === 422 && element("small", {}, "Where this names an option, set it in the fields below.");
    shown.replaceChildren(element("p", { class: "warning bad" }, error.message, wayOut));
    one("#corrections").open = error.status === 422;
  }
}

on("change", "#upload", (_, event) => {
  if (event.target.matches("#kind, #file")) showColumns();
  readFile();
});

on("submit", "#upload", () =>
  attempt(async () => {
    const found = await sendFile(false);
    await refresh({ keep: false });
    tell(`Loaded ${counted(found.rows, "row")}.`, { notices: found.notices });
  }),
);

on("dragover", "#load", (_, event) => event.preventDefault());
on("drop", "#load", (_, event) => {
  event.preventDefault();
  if (!one("#file")) return;
  one("#file").files = event.dataTransfer.files;
  one("#file").dispatchEvent(new Event("change", { bubbles: true }));
});
