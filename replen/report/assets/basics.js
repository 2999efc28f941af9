// The page's data, and small helpers. Users' text only ever enters the page as text nodes.

let data = JSON.parse(document.getElementById("data").textContent);

function filled(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  node.append(...children.filter(Boolean));
  return node;
}

const element = (tag, attributes = {}, ...children) => filled(document.createElement(tag), attributes, children);
const shape = (tag, attributes = {}, ...children) =>
  filled(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

function numberFormat(options) {
  const { format } = new Intl.NumberFormat("en", options);
  return (value) => (value === null ? "–" : format(value || 0).replace("-", "−"));
}

const amount = numberFormat({ maximumFractionDigits: 6 });
const whole = numberFormat({ maximumFractionDigits: 0 });
const money = numberFormat({ minimumFractionDigits: 2, maximumFractionDigits: 2 });
const compact = numberFormat({ notation: "compact", maximumSignificantDigits: 4 });
const counted = (count, noun) => `${whole(count)} ${noun}${count === 1 ? "" : "s"}`;

const MONTHS = ["Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"];
const month = (iso) => MONTHS[iso.slice(5, 7) - 1];
const dayAndMonth = (iso) => `${Number(iso.slice(8))} ${month(iso)}`;
const monthAndYear = (iso) => `${month(iso)} ${iso.slice(0, 4)}`;
const fullDate = (iso) => `${dayAndMonth(iso)} ${iso.slice(0, 4)}`;

const itemName = (line) => (line.location ? `${line.sku} at ${line.location}` : line.sku);
const supplierName = (name) => name || "No supplier";
const statusMark = (line) => element("span", { class: `status ${line.status}` }, data.labels[line.status]);
