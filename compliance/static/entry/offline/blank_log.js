// Gives the blank log its line and date. It was copied on an earlier day, and is shown for any address of the log.
"use strict";

(() => {
  const root = document.getElementById("blank-log");
  const { line, zone, copied } = root.dataset;
  const asked = Outbox.placeOf(location.href);
  const trouble = document.getElementById("blank-trouble");

  function plantToday() {
    const format = new Intl.DateTimeFormat("en-US", { timeZone: zone, year: "numeric", month: "2-digit", day: "2-digit" });
    const { year, month, day } = Object.fromEntries(format.formatToParts().map(({ type, value }) => [type, value]));
    return `${year}-${month}-${day}`;
  }

  // The plant's date is never before the day of the copy, whatever this device's clock says.
  const isClockSlow = plantToday() < copied;
  const today = isClockSlow ? copied : plantToday();
  const date = asked.date || today;
  const noon = new Date(`${date}T12:00Z`);

  function whyNot() {
    if (asked.line && asked.line.toLowerCase() !== line.toLowerCase()) {
      return `This device has no log for "${asked.line}". Choose a line below, or write it on paper.`;
    }
    if (!/^\d{4}-\d\d-\d\d$/.test(date) || Number.isNaN(noon.getTime())) return `${date} is not a date. Choose one above.`;
    return date > today && !isClockSlow ? `${date} is in the future: today is ${today}. Choose another date.` : "";
  }

  function showDay() {
    const weekday = noon.toLocaleDateString("en-US", { weekday: "long", timeZone: "UTC" });
    const dated = Object.assign(document.createElement("span"), { className: "text-nowrap", textContent: date });
    document.getElementById("blank-day").replaceChildren(`${weekday} `, dated, date === plantToday() ? ", today" : "");
  }

  const refusal = whyNot();
  trouble.textContent = refusal || (isClockSlow ? "This device's clock is wrong. Check the date above before you save." : "");
  trouble.hidden = !trouble.textContent;
  root.querySelector(".log-day").hidden = Boolean(refusal);
  Object.assign(document.getElementById("jump-date"), { value: refusal ? today : date, max: isClockSlow ? "" : today });

  for (const link of root.querySelectorAll(`a[href^="${asked.log}?"]`)) {
    link.href = Outbox.urlOf({ ...Outbox.placeOf(link.href), date: refusal ? today : date });
  }
  for (const form of LogForms.forms) {
    form.setAttribute("action", Outbox.urlOf({ log: asked.log, line, date }));
    form.elements.token.value = LogForms.newId();
  }
  const live = root.querySelector("[data-live]");
  live.getAttributeNames().filter((name) => /^(hx-|data-live)/.test(name)).forEach((name) => live.removeAttribute(name));
  LogForms.hideFigures();
  LogForms.followReadings();

  // A tablet may be left on this page overnight. What is typed stays with its day, but an empty form moves on.
  function followMidnight() {
    showDay();
    if (date < plantToday() && !LogForms.isTouched()) location.assign(Outbox.urlOf({ log: asked.log, line, date: plantToday() }));
  }

  if (!refusal) {
    showDay();
    document.title = document.title.replace(" · ", `, ${date} · `);
  }
  if (!refusal && date === today) {
    document.addEventListener("visibilitychange", followMidnight);
    setInterval(followMidnight, 60000);
  }

  document.addEventListener("network:back", () => {
    root.querySelectorAll(".no-network").forEach((note) => (note.hidden = !note.matches(".is-back")));
  });
})();
