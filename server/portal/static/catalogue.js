// Conveniences only: every page works without them.

// A branch of a tree opens in place. Its units are taken from the page of the unit above them.
async function toggleBranch(button) {
  const item = button.closest("li");
  const link = item.querySelector("a");
  if (!item.querySelector(".tree")) {
    if (button.ariaBusy) return;
    button.ariaBusy = "true";
    try {
      const response = await fetch(link.href, { headers: { Accept: "text/html" } });
      const page = new DOMParser().parseFromString(await response.text(), "text/html");
      const branch = page.querySelector("#contents > .tree");
      item.append(branch);
      showScripted(branch);
    } catch {
      link.click(); // its own page says what is wrong
      return;
    } finally {
      button.ariaBusy = null;
    }
  }
  const open = button.ariaExpanded !== "true";
  button.ariaExpanded = String(open);
  item.querySelector(".tree").hidden = !open;
}

function showScripted(within) {
  for (const element of within.querySelectorAll("[data-scripted]")) element.hidden = false;
}

// The text is selected too, as a page that is not served over HTTPS has no clipboard.
async function copy(button) {
  const source = document.getElementById(button.dataset.copy);
  if (source.select) source.select();
  else getSelection().selectAllChildren(source);
  if (navigator.clipboard) await navigator.clipboard.writeText(source.value ?? source.textContent);
  else if (!document.execCommand("copy")) return;
  button.textContent = button.dataset.done;
}

showScripted(document);

document.addEventListener("click", ({ target }) => {
  if (target.matches(".tree button")) toggleBranch(target);
  if (target.matches("[data-copy]")) copy(target);
  if (target.matches("[data-print]")) print();
});

document.querySelector("textarea#query")?.addEventListener("keydown", (event) => {
  if (event.key === "Enter" && (event.ctrlKey || event.metaKey)) event.target.form.requestSubmit();
});

// On a phone the filters would push the results off the screen.
if (matchMedia("(max-width: 55.99rem)").matches) {
  document.querySelector("details.filters")?.removeAttribute("open");
}
