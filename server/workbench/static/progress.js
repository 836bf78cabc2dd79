// Keeps the progress of a sync fresh, and loads the page again when the sync has ended.
const progress = document.querySelector("[data-progress]");

async function look() {
  const answer = await fetch(progress.dataset.progress).catch(() => null);
  // Without an answer the server may be restarting, so it is asked again.
  if (answer && answer.status < 500) {
    if (answer.status !== 200) return location.reload();
    progress.innerHTML = await answer.text();
  }
  setTimeout(look, 1500);
}
setTimeout(look, 500);
