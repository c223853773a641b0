// Lists on every page what this device has not sent, and sends it whenever the server answers.
"use strict";

const UnsentList = (() => {
  const { page } = Outbox;
  const root = document.getElementById("unsent");
  const RETRY_MS = 15000;
  const MOST_SHOWN_OPEN = 2;
  const TROUBLES = {
    "signed out": "Your session has ended.",
    "not allowed": "The server does not take entries from this account now. Sign in again, or ask a manager.",
    failed: "The server failed to store it. It is tried again; if this lasts, tell a manager.",
  };
  const sent = [];
  let trouble = "";
  let isSending = false;

  function element(tag, className, ...content) {
    const made = Object.assign(document.createElement(tag), { className });
    made.append(...content);
    return made;
  }

  const link = (href, text) => Object.assign(element("a", "alert-link", text), { href });
  const counted = (entries) => `${entries.length} ${entries.length === 1 ? "entry" : "entries"}`;

  function button(text, look, act) {
    const made = Object.assign(element("button", `btn ${look}`, text), { type: "button" });
    made.addEventListener("click", act);
    return made;
  }

  function titleOf(entry) {
    const { line, date } = Outbox.placeOf(entry.url);
    return `${line}, ${date}`;
  }

  // What a person can do

  async function discard(entry) {
    const what = `${titleOf(entry)}: ${entry.summary.join("; ")}`;
    const doubt = entry.waiting ? "" : " If it reached the server just as the network failed, it is stored already.";
    if (!confirm(`Discard this entry for good?\n\n${what}\n\nIt will not be sent.${doubt}`)) return;
    await Outbox.remove(entry.id);
    if (page.posted === entry.id) location.assign(entry.url);
    else await refresh();
  }

  async function reopen(entry, changes = {}) {
    await Outbox.change(entry.id, changes);
    const answer = await Outbox.send(entry.id);
    if (answer.state === "stored") return location.assign(answer.url);
    if (answer.asks === "form") return Outbox.show({ ...entry, ...changes });
    trouble = answer.state === "no network" ? "There is still no network." : TROUBLES[answer.state];
    await refresh();
  }

  function placeFields(entry) {
    const place = Outbox.placeOf(entry.url);
    const line = Object.assign(element("input", "form-control"), { value: place.line });
    const date = Object.assign(element("input", "form-control"), { type: "date", value: place.date });
    const send = () => {
      const url = Outbox.urlOf({ ...place, line: line.value, date: date.value });
      // Nothing that its author saw was of the new line or day.
      const fields = entry.fields.map(([name, value]) => [name, name === "seen" ? "0" : value]);
      if (line.value && date.value) reopen(entry, { url, fields, isDatedByClock: false });
    };
    return [element("label", "", "Line", line), element("label", "", "Date", date), button("Send it", "btn-primary", send)];
  }

  // Drawing

  function actionsOn(entry) {
    const discarding = button("Discard", "btn-outline-secondary", () => discard(entry));
    if (entry.user !== page.user || !entry.waiting || page.posted === entry.id) return [discarding];
    if (entry.waiting.asks === "place") return [...placeFields(entry), discarding];
    return [button("Open it", "btn-primary", () => reopen(entry)), discarding];
  }

  function item(entry) {
    const times = { weekday: "short", hour: "numeric", minute: "2-digit", timeZone: page.zone };
    const typed = new Date(entry.typedAt).toLocaleString([], times);
    const why = page.posted === entry.id ? "It is open below." : entry.waiting?.why;
    return element(
      "div", "unsent-entry",
      element("div", "unsent-what",
        element("strong", "", titleOf(entry)), element("small", "", ` Not sent · typed ${typed}`),
        element("div", "", entry.summary.join(" · ")),
        ...(why ? [element("div", "unsent-why", why)] : []),
      ),
      element("div", "unsent-actions", ...actionsOn(entry)),
    );
  }

  function box(title, isOpen, ...content) {
    const made = root.querySelector("template").content.firstElementChild.cloneNode(true);
    made.querySelector("strong").textContent = title;
    made.open = isOpen;
    made.append(...content);
    return made;
  }

  function ownBox(entries) {
    const waiting = entries.filter((entry) => entry.waiting);
    const needs = waiting.length ? `, ${waiting.length} waiting for you` : "";
    const note = element("p", "", "Kept on this device. No verdict or figure counts an entry until it is sent.");
    if (trouble) note.append(element("strong", "", ` ${trouble} `));
    if (trouble === TROUBLES["signed out"] || trouble === TROUBLES["not allowed"]) {
      note.append(link(`${page.signIn}?${new URLSearchParams({ next: location.pathname + location.search })}`, "Sign in"));
    }
    const isOpen = waiting.length || trouble || entries.length <= MOST_SHOWN_OPEN;
    return box(`${counted(entries)} not sent${needs}`, Boolean(isOpen), note, ...entries.map(item));
  }

  // Only a manager sees what another person typed, so that it can be entered anew if they cannot sign in.
  function othersBox(entries) {
    const [{ name }] = entries;
    const managed = entries.filter((entry) => "manages" in page && Outbox.placeOf(entry.url).log === page.log);
    const note = element("p", "", `Kept on this device, and sent when ${name} signs in on it.`);
    return box(`${counted(entries)} by ${name} not sent`, !page.user, note, ...managed.map(item));
  }

  function sentNote() {
    const days = new Map(sent.map(([entry, answer]) => [titleOf(entry), answer.url]));
    return element(
      "div", "alert alert-success",
      `${counted(sent)} sent. The rest of this page is from before that.`,
      ...[...days].map(([title, url]) => element("div", "", `${title}: `, link(url, "See its verdict"))),
    );
  }

  let drawn;
  async function refresh() {
    const entries = await Outbox.all();
    // Drawing the same again would close what a person has opened.
    const state = JSON.stringify([entries.map(({ id, waiting, url }) => [id, waiting, url]), trouble, sent.length]);
    if (state === drawn) return;
    drawn = state;
    const boxes = [...new Set(entries.map((entry) => entry.user))].map((user) =>
      (user === page.user ? ownBox : othersBox)(entries.filter((entry) => entry.user === user)),
    );
    root.firstElementChild.replaceChildren(...(sent.length ? [sentNote()] : []), ...boxes);
    document.dispatchEvent(new Event("outbox:listed"));
  }

  async function sendAll() {
    if (isSending || UnsentList.isPaused) return;
    isSending = true;
    try {
      const results = await Outbox.sendAll();
      const stored = results.filter(([, answer]) => answer.state === "stored");
      trouble = results.map(([, answer]) => TROUBLES[answer.state]).find(Boolean) ?? "";
      sent.push(...stored);
      await refresh();
      if (stored.length) document.dispatchEvent(new CustomEvent("outbox:stored", { detail: stored }));
    } finally {
      isSending = false;
    }
  }

  addEventListener("online", sendAll);
  addEventListener("pageshow", () => refresh().then(sendAll));
  document.addEventListener("visibilitychange", () => document.hidden || sendAll());
  setInterval(sendAll, RETRY_MS);

  return { refresh, sendAll, titleOf, counted, isPaused: false };
})();
