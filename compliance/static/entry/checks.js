// Checks in the Daily log. The form works without this, but a result then has no time of day.
"use strict";

(() => {
  const MINUTES_A_DAY = 1440;
  const DAY_MS = 86400000;
  const SOON_DAYS = 7; // As in checks/rows.py.
  const section = () => document.querySelector("[data-checks]");
  const fieldOf = (row, name) => row.querySelector(`[name$="-${name}"]`);
  const daysBetween = (first, last) => (Date.parse(last) - Date.parse(first)) / DAY_MS;
  const isTyped = (row) => Boolean(row.querySelector(":checked") || fieldOf(row, "reading")?.value.trim());

  // The date that the form will be saved for. With no network it may be another than the page was made for.
  function logDay() {
    const form = section().closest("form");
    return new URL(form.getAttribute("action"), location.href).searchParams.get("date") ?? section().dataset.day;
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

  function groupOf(row, minutes) {
    const { start, end, first, last, isSettled } = row.dataset;
    const day = logDay();
    const isOwnPeriod = day === section().dataset.day || (first <= day && day <= last && first !== last);
    row.querySelectorAll(".check-result").forEach((result) => (result.hidden = !isOwnPeriod));
    row.disabled = minutes < Number(start) && !isTyped(row);
    if (isTyped(row)) return null;
    if (Number(start) < 0 && minutes > Number(end)) return "over";
    if (row.disabled) return "later";
    if (!isOwnPeriod) return "due";
    if (isSettled) return "done";
    const wasWaiting = row.dataset.wasWaiting || (first !== last && daysBetween(day, last) < SOON_DAYS);
    return wasWaiting ? "due" : null;
  }

  // Shifts begin while the page is open, and a page that was kept for no network is used on later days.
  function arrange() {
    if (!section()) return;
    const { minutes } = now();
    for (const row of section().querySelectorAll(".check-row")) {
      if (row.disabled) row.dataset.wasWaiting = "yes";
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

  window.addEventListener("pageshow", arrange);
  document.addEventListener("visibilitychange", arrange);
  document.addEventListener("log-day-changed", arrange);
  setInterval(arrange, 30000);
})();
