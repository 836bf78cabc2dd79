// Forms work without this. It warns before unsaved input is left, and keeps the tree in view.

const form = document.querySelector(".unit-form, form[data-unsaved]");
if (form) {
  let unsaved = "unsaved" in form.dataset;
  form.addEventListener("input", () => { unsaved = true; });
  form.addEventListener("submit", () => { unsaved = false; });
  window.addEventListener("beforeunload", (event) => { if (unsaved) event.preventDefault(); });
}

const current = document.querySelector(".branches [aria-current]");
if (current) {
  const branches = current.closest(".branches");
  branches.scrollTop = current.offsetTop - branches.clientHeight / 2;
}
