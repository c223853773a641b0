// Behaviour that every page shares.
"use strict";

// A refused form opens at its first mistake.
document.querySelector('[aria-invalid="true"]')?.focus();

// A live figure that failed to update must not pass for a current one.
const trouble = document.getElementById("connection-trouble");
for (const failure of ["htmx:sendError", "htmx:responseError", "htmx:timeout"]) {
  document.addEventListener(failure, () => (trouble.hidden = false));
}
document.addEventListener("htmx:afterRequest", (event) => {
  if (event.detail.successful) trouble.hidden = true;
});

// <form data-once> answers with something that is shown only once, which a double click would lose.
document.addEventListener("submit", (event) => {
  const form = event.target;
  if (!("once" in form.dataset)) return;
  if (form.dataset.once === "sent") return event.preventDefault();
  form.dataset.once = "sent";
  setTimeout(() => (form.dataset.once = ""), 5000);
});

// <form data-inputs="id"> saves the result of that other form, so it is sent with the inputs as they are now.
document.addEventListener("submit", ({ target: form }) => {
  const inputs = document.getElementById(form.dataset.inputs);
  if (inputs) form.action = `${location.pathname}?${new URLSearchParams(new FormData(inputs))}`;
});

// A field with data-most (files, or bytes of text) refuses more before it is sent, so that nothing is lost.
document.addEventListener("input", ({ target: field }) => {
  if (!field.dataset.most) return;
  const size = field.files?.length ?? new Blob([field.value.replaceAll("\n", "\r\n")]).size;
  field.setCustomValidity(size > Number(field.dataset.most) ? field.dataset.tooMuch : "");
});

// <button data-copy="id"> copies that field, and <button data-print> prints the page.
document.addEventListener("click", async (event) => {
  if (event.target.closest("[data-print]")) window.print();
  const button = event.target.closest("[data-copy]");
  if (!button) return;
  const field = document.getElementById(button.dataset.copy);
  field.select();
  // Browsers keep the clipboard from pages without TLS. There the text is left selected.
  if (!navigator.clipboard) return;
  await navigator.clipboard.writeText(field.value);
  button.textContent = "Copied";
});
