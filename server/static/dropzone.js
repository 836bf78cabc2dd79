// Lets files be dropped anywhere on a .dropzone. One with data-submit then sends its form.
// With data-most-bytes and data-too-large, an upload that the server would refuse is not sent.
for (const zone of document.querySelectorAll(".dropzone")) {
  const input = zone.querySelector("input[type=file]");
  const checkSize = () => {
    const bytes = [...input.files].reduce((sum, file) => sum + file.size, 0);
    input.setCustomValidity(bytes > zone.dataset.mostBytes ? zone.dataset.tooLarge : "");
  };
  input.addEventListener("change", checkSize);
  zone.addEventListener("dragover", (event) => {
    event.preventDefault();
    zone.classList.add("over");
  });
  zone.addEventListener("dragleave", () => zone.classList.remove("over"));
  zone.addEventListener("drop", (event) => {
    event.preventDefault();
    zone.classList.remove("over");
    input.files = event.dataTransfer.files;
    checkSize();
    if ("submit" in zone.dataset) input.form.requestSubmit();
  });
}
