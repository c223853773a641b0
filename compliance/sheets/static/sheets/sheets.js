// Dropping data sheets, and following a field to its place on the page. Both pages work without this.
"use strict";

const dropForm = document.querySelector(".sheet-drop");
if (dropForm) {
  const send = () => dropForm.elements.sheets.files.length && dropForm.requestSubmit();
  const hasFiles = (event) => event.dataTransfer.types.includes("Files");
  dropForm.elements.sheets.addEventListener("change", send);
  // The whole page takes the drop: a near miss would make the browser open the PDF instead.
  document.addEventListener("dragover", (event) => {
    if (!hasFiles(event)) return;
    event.preventDefault();
    dropForm.classList.add("is-over");
  });
  document.addEventListener("dragleave", () => dropForm.classList.remove("is-over"));
  document.addEventListener("drop", (event) => {
    if (!hasFiles(event)) return;
    event.preventDefault();
    dropForm.classList.remove("is-over");
    dropForm.elements.sheets.files = event.dataTransfer.files;
    dropForm.elements.sheets.dispatchEvent(new Event("input", { bubbles: true }));
    send();
  });
}

// Scrolls the pages alone, so that the form stays where it is.
function showMark(id) {
  const mark = document.getElementById(id);
  const pages = mark?.closest(".sheet-pages");
  if (!pages) return;
  pages.querySelector(".is-current")?.classList.remove("is-current");
  mark.closest("details").open = true;
  mark.classList.add("is-current");
  const frame = pages.getBoundingClientRect();
  const visible = Math.min(frame.bottom, innerHeight) - frame.top;
  pages.scrollTop += mark.getBoundingClientRect().top - frame.top - Math.max(visible, 200) / 2;
}

document.addEventListener("focusin", ({ target }) => target.dataset?.mark && showMark(target.dataset.mark));
// A refused form opens with its first mistake already in focus.
if (document.activeElement?.dataset.mark) showMark(document.activeElement.dataset.mark);
document.addEventListener("click", (event) => {
  const link = event.target.closest("[data-shows-mark]");
  if (!link) return;
  event.preventDefault();
  showMark(link.hash.slice(1));
});
