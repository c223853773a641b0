// Quicker entry. Every form works without this.
"use strict";

// As in record_forms.py.
const MOST_ROWS = 500;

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
  const needed = row?.querySelector(step.name.endsWith("-batch") ? ".cell-amount input" : "[name$=-material]");
  return step.type !== "hidden" && !step.closest("details:not([open])") && needed?.value !== "";
}

// <button name="more" value="prefix" data-add-row> copies the last row of #prefix-rows, without its figures.
document.addEventListener("click", (event) => {
  const button = event.target.closest("[data-add-row]");
  const last = button && document.querySelector(`#${button.value}-rows > [data-row]:last-child`);
  if (!last) return;
  event.preventDefault();
  if (last.parentElement.children.length >= MOST_ROWS) {
    button.textContent = `A form takes at most ${MOST_ROWS} rows`;
    return;
  }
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
  field.classList.remove("is-invalid", "is-restored");
  ["aria-invalid", "aria-describedby", "autofocus"].forEach((name) => field.removeAttribute(name));
  if (field.name.endsWith("unit")) return;
  if (field.tagName === "SELECT") [...field.options].forEach((option) => (option.defaultSelected = false));
  if (field.tagName === "SELECT") field.selectedIndex = 0;
  else field.value = field.defaultValue = "";
}

// Figures that the latest keystroke has not reached yet are greyed.
document.addEventListener("input", (event) => {
  event.target.form?.querySelector("[data-live]")?.classList.add("is-behind");
});
document.addEventListener("htmx:beforeRequest", (event) => event.target.classList.add("is-behind"));
document.addEventListener("htmx:afterSwap", (event) => event.target.classList.remove("is-behind"));

// The value of a text like 12.5, 1,250, 28 1/2 or 20 in. NaN for any other.
function valueOf(text) {
  const figure = text.replace(/ *["”″\p{L}][^\d]*$/u, "");
  const [, whole, above, below] = figure.match(/^(?:(\d+) +)?(\d+)\/(\d+)$/) ?? [];
  if (below) return Number(whole ?? 0) + above / below;
  return /^([1-9]\d{0,2}(,\d{3})+(\.\d*)?|\d+\.?|\d*\.\d+)$/.test(figure) ? Number(figure.replaceAll(",", "")) : NaN;
}

// The unit as it reads after this amount. A container's option is labelled with its plural.
function unitAfter(amount, field) {
  return (amount > 0 && amount <= 1 ? null : field.selectedOptions?.[0]?.text) ?? field.value;
}

// A row of readings shows what they come to. The server works out what is stored.
document.addEventListener("input", (event) => {
  const row = event.target.closest(".use");
  const shown = row?.querySelector(".use-readings output");
  if (!shown) return;
  const text = (name) => row.querySelector(`[name$=-${name}]`).value.trim();
  const texts = [text("opening"), text("added") || "0", text("closing")];
  const [opening, added, closing] = texts.map(valueOf);
  const used = Number((opening + added - closing).toFixed(6));
  const unit = unitAfter(used, row.querySelector("[name$=-unit]"));
  shown.value = !Number.isFinite(used) ? "" : used < 0 ? "Was some added?" : `${used} ${unit} used`;
});

// A phone's keypad covers the bottom of the page. The Daily log keeps its verdict and Save above it.
function measureKeypad() {
  const covered = window.innerHeight - visualViewport.height - visualViewport.offsetTop;
  const height = visualViewport.scale > 1.01 ? 0 : Math.max(0, Math.round(covered));
  document.documentElement.style.setProperty("--keypad", `${height}px`);
}
["resize", "scroll"].forEach((name) => window.visualViewport?.addEventListener(name, measureKeypad));

// These two change other fields, so they run in the capture phase, before the form's draft is kept.

// A limit that is changed has not been checked against the permit yet.
function unconfirmLimit({ target: field }) {
  const confirmed = field.form?.elements.limit_confirmed;
  if (confirmed?.defaultChecked && ["category", "limit_lb_gal"].includes(field.name)) confirmed.checked = false;
}
document.addEventListener("input", unconfirmLimit, true);

// The density and VOC that a recovery's form opened with belong to the solvent that it opened with.
function forgetLastSolvent({ target: field }) {
  const prefix = field.form ? field.name.match(/^(.*)material$/)?.[1] : undefined;
  if (prefix === undefined || !field.form.elements[`${prefix}recovered`] || !field.value) return;
  for (const name of ["density_lb_gal", "voc_wt_pct"]) {
    const figure = field.form.elements[prefix + name];
    if (figure.value === figure.defaultValue) figure.value = "";
  }
}
document.addEventListener("input", forgetLastSolvent, true);
