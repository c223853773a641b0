// Checks in the Daily log. The form works without this, but a result then has no time of day.
"use strict";

(() => {
  const MINUTES_A_DAY = 1440;
  const DAY_MS = 86400000;
  const section = () => document.querySelector("[data-checks]");
  const fieldOf = (row, name) => row.querySelector(`[name$="-${name}"]`);
  const daysBetween = (first, last) => (Date.parse(last) - Date.parse(first)) / DAY_MS;
  const isTyped = (row) => Boolean(row.querySelector(":checked") || fieldOf(row, "reading")?.value.trim());

  // The date that the form will be saved for. With no network a script sets it.
  function logDay() {
    const form = section().closest("form");
    return new URL(form.getAttribute("action"), location.href).searchParams.get("date");
  }

  // The plant's clock, and the minutes since the log's day began.
  function now() {
    const options = { timeZone: section().dataset.zone, dateStyle: "short", timeStyle: "short" };
    const [day, clock] = new Date().toLocaleString("sv-SE", options).split(" ");
    const [hour, minute] = clock.split(":").map(Number);
    return { clock, minutes: daysBetween(logDay(), day) * MINUTES_A_DAY + hour * 60 + minute };
  }

  // A result that is typed within its day or shift gets the time. One that is typed afterwards gets none.
  function stamp(row) {
    const time = fieldOf(row, "time_of_day");
    const { clock, minutes } = now();
    if (!isTyped(row)) {
      if (time.value === time.dataset.stamped) time.value = "";
    } else if (!time.value && minutes >= Number(row.dataset.start) && minutes < Number(row.dataset.end)) {
      time.value = time.dataset.stamped = clock;
    }
  }

  function warnIfOutOfRange(row) {
    const text = fieldOf(row, "reading")?.value.replaceAll(",", "").trim();
    const isOut = text && (Number(text) < Number(row.dataset.lowest) || Number(text) > Number(row.dataset.highest));
    row.querySelector(".check-range")?.remove();
    if (!isOut) return;
    const warning = Object.assign(document.createElement("div"), { className: "check-range", role: "status" });
    warning.textContent = "Outside the range: this will be recorded as a failure.";
    row.append(warning);
  }

  // Returns the group that the time of day puts a row in, or null to leave it where the server put it.
  function groupOf(row, minutes) {
    const [start, end] = [Number(row.dataset.start), Number(row.dataset.end)];
    const wasWaiting = row.disabled;
    row.disabled = minutes < start && !isTyped(row);
    if (isTyped(row)) return null;
    if (start < 0 && minutes > end) return "over";
    return row.disabled ? "later" : wasWaiting ? "due" : null;
  }

  // Shifts begin while the page is open, and the copy that is kept for no network is used at any time.
  function arrange() {
    if (!logDay()) return;
    const { minutes } = now();
    for (const row of section().querySelectorAll(".check-row")) {
      const group = section().querySelector(`[data-group="${groupOf(row, minutes)}"]`);
      if (group && group !== row.parentElement) group.append(row);
      if (isTyped(row)) row.parentElement.closest("details")?.setAttribute("open", "");
    }
    for (const count of section().querySelectorAll("[data-count]")) {
      const fold = count.closest("details");
      count.textContent = fold.querySelectorAll(".check-row").length;
      fold.hidden = count.textContent === "0";
    }
    section().querySelector("[data-none-due]").hidden = Boolean(section().querySelector("[data-group=due] > *"));
  }

  // In the capture phase, so that the time is there before the form's draft is kept.
  document.addEventListener("input", ({ target, isTrusted }) => {
    const row = target.closest(".check-row");
    if (!row || !/-(result|reading)$/.test(target.name)) return;
    if (isTrusted) stamp(row);
    warnIfOutOfRange(row);
  }, true);

  // A second tap takes a choice back.
  let wasChosen = null;
  document.addEventListener("pointerdown", ({ target }) => {
    wasChosen = target.closest(".check-taps label")?.querySelector(":checked");
  });
  document.addEventListener("click", ({ target }) => {
    if (target !== wasChosen) return;
    wasChosen = null;
    target.checked = false;
    stamp(target.closest(".check-row"));
    target.dispatchEvent(new Event("input", { bubbles: true }));
  });

  document.addEventListener("reset", () => section().querySelectorAll(".check-range").forEach((one) => one.remove()));
  window.addEventListener("pageshow", arrange);
  document.addEventListener("visibilitychange", arrange);
  setInterval(arrange, 30000);
})();
