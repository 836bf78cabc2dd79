// Offers the classes and properties of this catalogue while a prefixed name is being typed.

const editor = document.getElementById("query");
const list = document.getElementById("completions");
// All but the last are passed over: a comment, a string, an IRI, and a variable or a blank node.
const TOKEN = new RegExp(
  [
    /#.*/,
    /("""|''')(?:\\[^]|[^])*?(?:\1|$)/,
    /"(?:\\.|[^"\\\n])*"?|'(?:\\.|[^'\\\n])*'?/,
    /<[^\s<>"{}|^`]*>|<\w+:\/[^\s>]*/,
    /(?:[?$]|_:)[\p{L}\w]*/u,
    /(?<name>\p{L}[\p{L}\w\-]*:[\p{L}\w\-]*)/u,
  ].map((part) => part.source).join("|"),
  "gu",
);
const MOST = 40;
let terms;

// The prefixed name that the caret is in, and the part of it before the caret.
function word() {
  const { value, selectionStart: caret } = editor;
  const found = [...value.matchAll(TOKEN)].findLast(({ index }) => index < caret);
  const name = found?.groups.name ?? "";
  const begun = name && value.slice(found.index, caret);
  if (!begun.includes(":") || !name.startsWith(begun)) return null;
  const end = found.index + name.length;
  // What follows the caret is another name if a colon comes after it.
  return { begun, start: found.index, end: value[end] === ":" ? caret : end };
}

async function offer() {
  if (!word()) return close();
  terms ??= fetch(editor.dataset.terms).then((response) => response.json());
  const known = (await terms.catch(() => ({}))).terms ?? [];
  const now = word();
  if (!now || document.activeElement !== editor) return close();
  const [prefix, typed] = now.begun.toLowerCase().split(":");
  const place = ({ name }) => name.toLowerCase().indexOf(typed, prefix.length + 1);
  const inPath = /[/|^]\s*$/.test(editor.value.slice(0, now.start));
  const fitting = known.filter(
    (term) => term.name.startsWith(`${prefix}:`) && place(term) >= 0 && !(inPath && term.kind === "class"),
  );
  fitting.sort((one, other) => place(one) - place(other));
  const isWhole = fitting.length === 1 && fitting[0].name === editor.value.slice(now.start, now.end);
  if (isWhole || !fitting.length) return close();
  list.replaceChildren(...fitting.slice(0, MOST).map(option));
  list.hidden = false;
  editor.removeAttribute("aria-activedescendant");
  putUnderCaret();
  list.scrollIntoView({ block: "nearest" });
}

// A textarea does not tell where its caret is, so the text is laid out again in a hidden copy.
function putUnderCaret() {
  const { font, padding, tabSize, lineHeight } = getComputedStyle(editor);
  const copy = Object.assign(document.createElement("div"), { className: "editor-copy" });
  Object.assign(copy.style, { font, padding, tabSize, width: `${editor.clientWidth}px` });
  const rest = document.createElement("span");
  rest.textContent = `${editor.value.slice(editor.selectionStart)}\u200b`;
  copy.append(editor.value.slice(0, editor.selectionStart), rest);
  editor.after(copy);
  const below = rest.offsetTop - editor.scrollTop + parseFloat(lineHeight);
  list.style.top = `${Math.max(0, Math.min(below, editor.offsetHeight))}px`;
  list.style.left = `${Math.max(0, Math.min(rest.offsetLeft, editor.offsetWidth - list.offsetWidth))}px`;
  copy.remove();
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
  const now = word();
  close();
  if (!now) return;
  const space = /[ \t/|*+)]/.test(editor.value[now.end] ?? "") ? "" : " ";
  editor.setRangeText(item.firstChild.textContent + space, now.start, now.end, "end");
}

editor.setAttribute("aria-controls", list.id);
editor.ariaAutoComplete = "list";
editor.addEventListener("input", offer);
editor.addEventListener("blur", close);
editor.addEventListener("click", close);
editor.addEventListener("scroll", () => list.hidden || putUnderCaret());
addEventListener("resize", () => list.hidden || putUnderCaret());
editor.addEventListener("keydown", (event) => {
  const chosen = list.querySelector("[aria-selected=true]");
  if (["ArrowLeft", "ArrowRight", "Home", "End"].includes(event.key)) close();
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
