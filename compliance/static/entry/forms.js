// Quicker entry. Every form works without this.
"use strict";

// A form that came back to be confirmed opens at what is to be confirmed.
document.querySelector("[data-arrive]")?.focus();

// Enter goes from one quantity to the next, and from the last to the button that saves.
document.addEventListener("keydown", (event) => {
  const field = event.target;
  const form = field.closest("form[data-steps]");
  if (event.key !== "Enter" || event.isComposing || !form) return;
  if (!field.matches("input:not([type=file]), select")) return;
  event.preventDefault();
  const steps = [...form.querySelectorAll("[enterkeyhint=next], [data-last-step]")];
  const next = steps.find((step) => comesAfter(field, step) && isWanted(step));
  next?.focus();
  next?.select?.();
});

function comesAfter(field, other) {
  return field.compareDocumentPosition(other) & Node.DOCUMENT_POSITION_FOLLOWING;
}

// A spare row is passed over until it has a material, and a batch until its row has a quantity.
function isWanted(step) {
  const row = step.closest(".use");
  const needed = row?.querySelector(step.name.endsWith("-batch") ? "[name$=-quantity]" : "[name$=-material]");
  return step.type !== "hidden" && !step.closest("details:not([open])") && needed?.value !== "";
}

// <button name="more" value="prefix" data-add-row> copies the last row of #prefix-rows, without its figures.
document.addEventListener("click", (event) => {
  const button = event.target.closest("[data-add-row]");
  const last = button && document.querySelector(`#${button.value}-rows > [data-row]:last-child`);
  if (!last) return;
  event.preventDefault();
  const row = last.cloneNode(true);
  row.classList.remove("starts-run");
  row.querySelectorAll(".row-error").forEach((error) => error.remove());
  renumber(row, button.value);
  row.querySelectorAll("input, select").forEach(blank);
  last.after(row);
  row.querySelector("input, select").focus();
});

function renumber(row, prefix) {
  const index = new RegExp(`${prefix}-(\\d+)-`);
  for (const element of row.querySelectorAll("[name], [for]")) {
    for (const name of ["name", "id", "for"].filter((one) => element.hasAttribute(one))) {
      const next = element.getAttribute(name).replace(index, (_, number) => `${prefix}-${Number(number) + 1}-`);
      element.setAttribute(name, next);
    }
  }
}

function blank(field) {
  field.classList.remove("is-invalid");
  ["aria-invalid", "aria-describedby", "autofocus"].forEach((name) => field.removeAttribute(name));
  if (field.name.endsWith("unit")) return;
  if (field.tagName === "SELECT") field.selectedIndex = 0;
  else field.value = "";
}

// Figures that the latest keystroke has not reached yet are greyed.
document.addEventListener("input", (event) => {
  event.target.form?.querySelector("[data-live]")?.classList.add("is-behind");
});
document.addEventListener("htmx:beforeRequest", (event) => event.target.classList.add("is-behind"));
document.addEventListener("htmx:afterSwap", (event) => event.target.classList.remove("is-behind"));

// A limit that is changed has not been checked against the permit yet.
document.addEventListener("input", (event) => {
  const confirmed = event.target.form?.elements.limit_confirmed;
  if (confirmed?.defaultChecked && ["category", "limit_lb_gal"].includes(event.target.name)) confirmed.checked = false;
});
