// Keeps what is typed into a form in this browser until the server has it. vocledger/drafts.py is the other half.
//
// A draft is { id, at, title, url, groups }, stored under its owner and its form's address. A group is one row of
// fields, such as use-3-*, or all the fields that are in no row. A row is known by its hidden fields and not by its
// number, and is kept whole, so that a quantity never comes back beside another material or another unit. Of the
// other fields only those that were changed are kept, with the date and unit, so a colleague's later change stays.
"use strict";

document.addEventListener("DOMContentLoaded", () => {
  const notices = document.getElementById("drafts");
  if (!notices) return;
  const KEPT_MS = 7 * 24 * 3600 * 1000;
  const PREFIX = "vocledger-draft ";
  const OWN = `${PREFIX}${notices.dataset.owner} `;
  const NEVER_KEPT = "[type=hidden], [type=password], [type=file], [autocomplete=one-time-code], [readonly]";

  // Storage

  function read(key) {
    try {
      return JSON.parse(localStorage.getItem(key));
    } catch {
      return null;
    }
  }

  // Returns false where the browser keeps nothing, or has no room.
  function write(key, draft) {
    try {
      if (draft) localStorage.setItem(key, JSON.stringify(draft));
      else localStorage.removeItem(key);
      return true;
    } catch {
      return false;
    }
  }

  function storedKeys() {
    try {
      return Object.keys(localStorage).filter((key) => key.startsWith(PREFIX));
    } catch {
      return [];
    }
  }

  function keyOf(form) {
    const url = new URL(form.getAttribute("action") || location.href, location.href);
    ["next", "saved"].forEach((name) => url.searchParams.delete(name));
    const which = [...form.querySelectorAll("[type=hidden]:is([name=action], [name=version])")];
    return OWN + [url.pathname + url.search, ...which.map((field) => field.value)].join(" ");
  }

  // Fields and rows

  const isBox = (field) => field.type === "checkbox" || field.type === "radio";
  const valueOf = (field) => (isBox(field) ? field.checked : field.value);

  function defaultOf(field) {
    if (isBox(field)) return field.defaultChecked;
    if (!field.options) return field.defaultValue;
    return ([...field.options].find((option) => option.defaultSelected) ?? field.options[0])?.value ?? "";
  }

  // A Map from each group's key to a Map of the fields that are kept. A box beside a password is a signature.
  function groupsOf(form) {
    const isSigned = form.querySelector("[type=password]");
    const rows = new Map();
    for (const field of form.querySelectorAll("input[name], select[name], textarea[name]")) {
      const [, list = "", number = "", name] = field.name.match(/^(?:([a-z]+)-(?:(\d+)-)?)?(.*)$/);
      const row = rows.get(list + number) ?? { list, names: [], fields: new Map() };
      rows.set(list + number, row);
      if (list && field.type === "hidden" && field.value && name !== "last_closing") row.names.push(field.value);
      if (field.matches(NEVER_KEPT) || (isSigned && isBox(field))) continue;
      row.fields.set(isBox(field) ? `${name}=${field.value}` : name, field);
    }
    const groups = new Map();
    for (const { list, names, fields } of rows.values()) {
      let count = 0;
      while (groups.has(JSON.stringify([list, names, count]))) count += 1;
      groups.set(JSON.stringify([list, names, count]), fields);
    }
    return groups;
  }

  // Keeping and restoring

  class FormDraft {
    constructor(form) {
      this.form = form;
      this.key = keyOf(form);
      const stored = read(this.key);
      this.id = stored?.id ?? Math.random().toString(36).slice(2);
      // A form that the server sent back has what was typed as its defaults.
      this.isSentBack = this.id === notices.dataset.answered;
      this.typedBefore = (this.isSentBack && stored?.groups) || {};
      if (stored && !this.isSentBack) this.restore(stored);
      form.addEventListener("input", () => this.keep());
      form.addEventListener("submit", () => this.send());
      form.addEventListener("draft:keep", () => this.keep());
      form.addEventListener("draft:discard", () => this.discard());
      form.addEventListener("click", (event) => {
        if (event.target.closest("a")?.textContent.trim() === "Cancel") this.discard();
      });
    }

    typed() {
      return [...groupsOf(this.form)].flatMap(([key, fields]) => {
        const isTyped = ([name, field]) => valueOf(field) !== defaultOf(field) || name in (this.typedBefore[key] ?? {});
        const isRow = JSON.parse(key)[0] !== "";
        if (![...fields].some(isTyped)) return [];
        const kept = [...fields].filter((one) => isRow || isTyped(one) || /^date$|unit$/.test(one[0]));
        return [[key, Object.fromEntries(kept.map(([name, field]) => [name, valueOf(field)]))]];
      });
    }

    keep() {
      const typed = this.typed();
      const title = document.title.split(" · ")[0];
      const action = this.form.getAttribute("action");
      // A page such as the Daily log may open on another line tomorrow. Its form's address names this one.
      const url = action?.split("?")[0] === location.pathname ? action : location.pathname + location.search;
      const draft = { id: this.id, at: Date.now(), title, url, groups: Object.fromEntries(typed) };
      this.isAtRisk = !write(this.key, typed.length ? draft : null) && typed.length > 0;
    }

    send() {
      this.keep();
      this.isAtRisk = false;
      if (this.form.elements.draft) return;
      this.form.append(Object.assign(document.createElement("input"), { type: "hidden", name: "draft", value: this.id }));
    }

    discard() {
      this.isAtRisk = false;
      write(this.key, null);
    }

    restore(stored) {
      const lost = Object.entries(stored.groups).flatMap(([key, values]) => this.restoreGroup(key, values));
      let text = `What you typed here on ${when(stored)} is filled in again. It is not saved yet.`;
      if (lost.length) text += ` The form has no place now for: ${lost.join("; ")}.`;
      if (this.form.querySelector("[type=file]")) text += " Files have to be chosen again.";
      const notice = noticeWith(text, () => {
        this.discard();
        location.assign(stored.url);
      });
      this.form.prepend(notice);
      this.form.closest("details")?.setAttribute("open", "");
      this.form.dispatchEvent(new Event("input"));
    }

    // Returns what could not be put back, in words.
    restoreGroup(key, values) {
      const [list, names, count] = JSON.parse(key);
      const adder = names.length ? null : this.form.querySelector(`[data-add-row][value="${list}"]`);
      for (let added = 0; adder && added < count && !groupsOf(this.form).has(key); added += 1) adder.click();
      const fields = groupsOf(this.form).get(key);
      const lost = Object.entries(values).filter(([name, value]) => !put(fields?.get(name), value) && value);
      const words = lost.map(([name, value]) => `${name.replaceAll("_", " ")} ${value === true ? "" : value}`.trim());
      return words.length ? [[...names, ...words].join(", ")] : [];
    }
  }

  function put(field, value) {
    if (!field) return false;
    if (valueOf(field) === value) return true;
    field[isBox(field) ? "checked" : "value"] = value;
    field.classList.add("is-restored");
    field.closest("details")?.setAttribute("open", "");
    return valueOf(field) === value;
  }

  function when(draft) {
    return new Date(draft.at).toLocaleString([], { weekday: "long", hour: "numeric", minute: "2-digit" });
  }

  function noticeWith(content, discard) {
    const notice = notices.querySelector("template").content.firstElementChild.cloneNode(true);
    notice.querySelector("div").append(...[content].flat());
    notice.querySelector("button").addEventListener("click", () => {
      notice.remove();
      discard();
    });
    return notice;
  }

  // On opening a page

  const forms = [...document.querySelectorAll("main form[method=post]:not([data-no-draft])")];
  const keysHere = forms.map(keyOf);

  for (const key of storedKeys()) {
    const draft = read(key);
    const isReceived = document.cookie.split("; ").includes(`draft_received_${draft?.id}=1`);
    const isSentBack = draft?.id === notices.dataset.answered && keysHere.includes(key);
    if (!draft || Date.now() - draft.at > KEPT_MS || (isReceived && !isSentBack)) write(key, null);
  }
  for (const [name] of document.cookie.matchAll(/draft_received_\w+/g)) document.cookie = `${name}=; path=/; max-age=0`;

  const drafts = forms.map((form) => new FormDraft(form));

  for (const key of storedKeys().filter((one) => one.startsWith(OWN) && !keysHere.includes(one))) {
    const draft = read(key);
    const link = Object.assign(document.createElement("a"), { href: draft.url, textContent: draft.title });
    notices.append(noticeWith(["Typed and not saved yet: ", link, ` (${when(draft)})`], () => write(key, null)));
  }

  // <form data-ask-if-typed="question"> asks first while another form of the page holds unsaved typing.
  document.addEventListener("submit", (event) => {
    const question = event.target.dataset.askIfTyped;
    const isTyped = question && drafts.some((draft) => draft.form !== event.target && draft.typed().length);
    if (isTyped && !confirm(question)) event.preventDefault();
  });

  window.addEventListener("beforeunload", (event) => {
    if (drafts.some((draft) => draft.isAtRisk)) event.preventDefault();
  });
});
