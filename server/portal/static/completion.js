// Offers the classes and properties of this catalogue while a prefixed name is being typed.

const editor = document.getElementById("query");
const list = document.getElementById("completions");
const BEGUN = /(?<![\w?$<"'/#])[a-z]+:\w*$/i;
const MOST = 40;
let terms;

function begun() {
  return editor.value.slice(0, editor.selectionStart).match(BEGUN)?.[0];
}

async function offer() {
  if (!begun()) return close();
  terms ??= fetch(editor.dataset.terms).then((response) => response.json());
  const known = (await terms.catch(() => ({}))).terms ?? [];
  const [prefix, typed] = (begun() ?? ":").toLowerCase().split(":");
  const place = ({ name }) => name.toLowerCase().indexOf(typed, prefix.length + 1);
  const fitting = known.filter((term) => term.name.startsWith(`${prefix}:`) && place(term) >= 0);
  fitting.sort((one, other) => place(one) - place(other));
  if (fitting.length === 1 && fitting[0].name === begun()) return close();
  list.replaceChildren(...fitting.slice(0, MOST).map(option));
  list.hidden = !fitting.length;
  editor.removeAttribute("aria-activedescendant");
}

function option({ name, label }, index) {
  const item = Object.assign(document.createElement("div"), { id: `term-${index}`, role: "option" });
  const code = Object.assign(document.createElement("code"), { textContent: name });
  const hint = Object.assign(document.createElement("span"), { textContent: label, className: "muted small" });
  item.append(code, " ", hint);
  return item;
}

function close() {
  list.hidden = true;
  editor.removeAttribute("aria-activedescendant");
}

function select(step) {
  const items = [...list.children];
  const at = items.findIndex((item) => item.ariaSelected === "true");
  const next = items.at(at < 0 && step < 0 ? -1 : (at + step) % items.length);
  for (const item of items) item.ariaSelected = String(item === next);
  editor.setAttribute("aria-activedescendant", next.id);
  next.scrollIntoView({ block: "nearest" });
}

function take(item) {
  const end = editor.selectionStart;
  editor.setRangeText(`${item.firstChild.textContent} `, end - (begun() ?? "").length, end, "end");
  close();
}

editor.setAttribute("aria-controls", list.id);
editor.ariaAutoComplete = "list";
editor.addEventListener("input", offer);
editor.addEventListener("blur", close);
editor.addEventListener("keydown", (event) => {
  const chosen = list.querySelector("[aria-selected=true]");
  if (list.hidden || event.ctrlKey || event.metaKey) return;
  if (event.key === "ArrowDown") select(1);
  else if (event.key === "ArrowUp") select(-1);
  else if (event.key === "Escape") close();
  else if (event.key === "Tab" || (event.key === "Enter" && chosen)) take(chosen ?? list.firstChild);
  else return;
  event.preventDefault();
});
// On mousedown, so that the editor keeps the focus.
list.addEventListener("mousedown", (event) => {
  event.preventDefault();
  const item = event.target.closest("[role=option]");
  if (item) take(item);
});
