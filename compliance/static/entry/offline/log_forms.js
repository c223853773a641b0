// Saves the Daily log's forms by way of the outbox, so that an entry is on this device before it is sent.
"use strict";

const LogForms = (() => {
  const { page } = Outbox;
  const forms = [...document.querySelectorAll("form.log-form, form.idle")];
  const isBlankLog = Boolean(document.getElementById("blank-log"));
  const NOT_KEPT = ["csrfmiddlewaretoken", "draft"];
  const urlOf = (form) => form.getAttribute("action");
  const valueIn = (entry, name) => entry.fields.find((field) => field[0] === name)?.[1];
  const DOUBLE_TAP_MS = 700;
  let isSaving = false;
  let clearedAt = -Infinity;
  let isTouched = false;
  let isOutOfDate = false;

  function newId() {
    return [...crypto.getRandomValues(new Uint8Array(16))].map((byte) => byte.toString(16).padStart(2, "0")).join("");
  }

  // An entry in words

  function wordsOf(field) {
    const label = field.labels[0]?.firstChild?.textContent.trim() ?? "";
    if (field.type === "file") return field.files[0].name;
    if (field.type === "checkbox" || field.type === "radio") return field.labels[0]?.textContent.trim() ?? field.value;
    const value = field.selectedOptions?.[0].text ?? field.value;
    const unit = field.form.elements[field.name.replace(/(quantity|closing|recovered)$/, "unit")];
    const amount = unit === field ? value : `${value} ${unit ? unitAfter(valueOf(value), unit) : ""}`;
    if (field.name.endsWith("-reading")) return `${value} ${field.labels[0]?.textContent ?? ""}`;
    if (field.name.endsWith("-closing")) return `closing ${amount}`;
    return field.name.endsWith("-quantity") ? amount : `${label.toLowerCase()} ${amount}`.trim();
  }

  function isTyped(field) {
    if (field.type === "hidden" || !field.value || /(material|material_is|unit|^all_(details|readings))$/.test(field.name)) return false;
    if (field.type === "radio") return field.checked;
    if (field.type === "checkbox") return field.checked && !field.defaultChecked;
    if (field.name.endsWith("-opening")) return field.value !== field.form.elements[field.name.replace("opening", "last_closing")]?.value;
    // A form that came back has what was typed as its defaults.
    if (field.options) return ![...field.selectedOptions].some((option) => option.defaultSelected) && field.selectedIndex > 0;
    return "posted" in page || field.value !== field.defaultValue;
  }

  function summaryOf(form) {
    const rows = new Map();
    for (const field of [...form.querySelectorAll(":is(input, select, textarea)[name]")].filter(isTyped)) {
      const prefix = field.name.replace(/[^-]*$/, "");
      const name = form.elements[`${prefix}material`]?.value || field.closest("fieldset")?.querySelector("legend")?.firstChild.textContent;
      if (!rows.has(prefix)) rows.set(prefix, { name, words: [] });
      rows.get(prefix).words.push(wordsOf(field));
    }
    const typed = [...rows.values()].map(({ name, words }) => (name ? `${name}: ` : "") + words.join(", "));
    return form.matches(".idle") ? ["Did not run", ...typed] : typed;
  }

  // Keeping and sending

  async function fieldsOf(form, submitter) {
    const given = [...new FormData(form), ...(submitter?.name ? [[submitter.name, submitter.value]] : [])];
    const kept = given.filter(([name, value]) => !NOT_KEPT.includes(name) && value.name !== "");
    const read = async (value) => (value instanceof File ? { name: value.name, bytes: await value.arrayBuffer() } : value);
    return Promise.all(kept.map(async ([name, value]) => [name, await read(value)]));
  }

  // A form that shows a waiting entry takes that entry's place.
  async function entryOf(form, submitter) {
    const [url, summary, fields] = [urlOf(form), summaryOf(form), await fieldsOf(form, submitter)];
    const own = await Outbox.own();
    const opened = own.find((one) => one.id === page.posted && valueIn(one, "action") === valueIn({ fields }, "action"));
    if (opened) return { ...opened, fields, summary, waiting: null, isDatedByClock: false };
    // The same figures again may be a slip, so they are left for the server to ask about.
    const earlier = own.filter((one) => Outbox.isSamePlace(one.url, url) && String(one.summary) !== String(summary));
    return {
      id: newId(), user: page.user, name: page.name, url, fields, summary, typedAt: new Date().toISOString(),
      isLate: isBlankLog, isDatedByClock: isBlankLog, after: earlier.map((one) => one.id), beside: [], waiting: null,
    };
  }

  function submitPlainly(form, submitter) {
    const { name, value } = submitter ?? {};
    if (name) form.append(Object.assign(document.createElement("input"), { type: "hidden", name, value }));
    form.submit();
  }

  function complain(form, text) {
    form.querySelector(".is-complaint")?.remove();
    const alert = Object.assign(document.createElement("p"), { className: "alert alert-danger is-complaint", textContent: text });
    alert.setAttribute("role", "alert");
    form.prepend(alert);
    alert.scrollIntoView({ block: "center" });
  }

  async function save(form, submitter) {
    let entry;
    try {
      entry = await entryOf(form, submitter);
      const isOffline = isBlankLog || clearedAt > 0;
      if (isOffline && !entry.summary.length) return complain(form, "Nothing is filled in. Type the quantity of what was used.");
      await Outbox.put(entry);
    } catch {
      if (!isBlankLog) return submitPlainly(form, submitter);
      return complain(form, "This device could not keep the entry: its storage is full or turned off. Write it on paper.");
    }
    form.dispatchEvent(new Event("draft:discard"));
    // Earlier entries go first, as a reading follows on from the one before.
    const isBehind = isBlankLog || (await Outbox.own()).some((one) => one.id !== entry.id && !one.waiting);
    const answer = isBehind ? { state: "no network" } : await Outbox.send(entry.id);
    if (answer.state === "stored") return location.assign(answer.url);
    if (answer.asks === "form" && entry.isLate) return Outbox.show(entry);
    if (answer.asks === "form") {
      // Its author is still here, so it comes back as any refused form does.
      form.dispatchEvent(new Event("draft:keep"));
      await Outbox.remove(entry.id);
      return submitPlainly(form, submitter);
    }
    navigator.storage?.persist?.();
    if (answer.state === "signed out") return location.assign(entry.url);
    await startAfresh(form);
    setTimeout(UnsentList.sendAll);
  }

  // Clears the form for another entry.
  async function startAfresh(form) {
    const day = form.closest(".log-day");
    day.querySelectorAll(".is-complaint, .draft").forEach((part) => part.remove());
    // A form that came back cannot be cleared, as what was typed is its defaults.
    if ("posted" in page) day.hidden = true;
    delete page.posted;
    form.reset();
    form.querySelectorAll(".is-restored").forEach((field) => field.classList.remove("is-restored"));
    form.elements.token.value = newId();
    isTouched = false;
    clearedAt = performance.now();
    hideFigures();
    await Promise.all([followReadings(), UnsentList.refresh()]);
    document.activeElement.blur();
    scrollTo(0, 0);
  }

  // A material that is measured by readings opens at the last closing, which may not be sent yet.
  async function followReadings() {
    const form = forms.find((one) => one.matches(".log-form"));
    const here = form && Outbox.placeOf(urlOf(form));
    const earlier = (await Outbox.own())
      .map((entry) => ({ ...entry, ...Outbox.placeOf(entry.url) }))
      .filter(({ log, line, date }) => log === here?.log && line === here.line && date <= here.date)
      .sort((one, other) => one.date.localeCompare(other.date));
    for (const entry of earlier) {
      for (const [name, closing] of entry.fields.filter(([name, value]) => name.endsWith("-closing") && value)) {
        const [material, unit] = ["material", "unit"].map((part) => valueIn(entry, name.replace("closing", part)));
        for (const last of form.querySelectorAll("[name$=-last_closing][value]")) {
          const field = (part) => form.elements[last.name.replace("last_closing", part)];
          if (field("material").value !== material || field("unit").value !== unit) continue;
          last.value = field("opening").defaultValue = closing;
          last.closest(".use").querySelector(".last-closed")?.replaceChildren("Opens at a closing that is not sent yet.");
        }
      }
    }
  }

  function hideFigures() {
    const [full, brief] = ["p", "div"].map((tag) => document.createElement(tag));
    Object.assign(full, { className: "text-secondary", textContent: "There is no verdict until the day's entries are sent." });
    Object.assign(brief, { className: "live-brief", textContent: "No verdict until it is sent." });
    brief.setAttribute("aria-hidden", "true");
    const live = document.querySelector(".log-form .live");
    live?.replaceChildren(full, brief);
    live?.classList.remove("is-behind");
  }

  // The server checks an entry only when it is sent, and by then the drum may be gone. It is kept all the same.
  function pointOutSlips({ target }) {
    if (!isBlankLog || !target.form?.matches(".log-form")) return;
    const amounts = [...target.form.querySelectorAll(".use input[inputmode=decimal]")];
    const unread = amounts.find((box) => box.value.trim() && Number.isNaN(valueOf(box.value.trim())));
    hideFigures();
    for (const part of unread ? target.form.querySelectorAll(".live > *") : []) {
      part.textContent = `“${unread.value}” is not a number. Write it like 12.5.`;
    }
  }

  // While this device holds a part of the day, whoever typed it, the server's verdict is not the day's.
  async function hideVerdict() {
    const isOfThisDay = (entry) => forms.some((form) => Outbox.isSamePlace(urlOf(form), entry.url));
    const unsent = (await Outbox.all()).filter(isOfThisDay);
    // A page that was drawn before the entry was stored stays without a verdict.
    document.body.classList.toggle("has-unsent", unsent.length > 0 || isOutOfDate);
    if (unsent.some((entry) => entry.id !== page.posted)) hideFigures();
  }

  // On the window, so that it comes after the questions that other scripts ask.
  addEventListener("submit", async (event) => {
    const { target: form, submitter } = event;
    if (event.defaultPrevented || !forms.includes(form) || submitter?.name === "more") return;
    event.preventDefault();
    if (isSaving || (!isTouched && performance.now() - clearedAt < DOUBLE_TAP_MS)) return;
    isSaving = UnsentList.isPaused = true;
    form.setAttribute("aria-busy", "true");
    try {
      await save(form, submitter);
    } finally {
      isSaving = UnsentList.isPaused = false;
      form.removeAttribute("aria-busy");
      form.dispatchEvent(new Event("sent"));
    }
  });

  document.addEventListener("input", () => (isTouched = true), true);
  document.addEventListener("input", pointOutSlips);
  document.addEventListener("htmx:sendError", hideFigures);
  document.addEventListener("htmx:afterSwap", hideVerdict);
  document.addEventListener("outbox:listed", hideVerdict);

  // Once this day's entry is sent, the page shows its verdict, unless somebody is typing the next.
  document.addEventListener("outbox:stored", ({ detail: stored }) => {
    const [, answer] = stored.findLast(([entry]) => forms.some((form) => Outbox.isSamePlace(urlOf(form), entry.url))) ?? [];
    isOutOfDate ||= Boolean(answer);
    if (answer && !isTouched && !page.posted) location.assign(answer.url);
  });

  // A draft of another entry for the day must not fill in the form of one that is waiting.
  if (page.posted) forms.forEach((form) => (form.dataset.noDraft = ""));

  return { forms, newId, followReadings, hideFigures, isTouched: () => isTouched };
})();
