// The Daily log's entries that this device has not sent. compliance/entry/offline/kept_entries.py is the other half.
//
// An entry is { id, user, name, url, fields, summary, typedAt, isLate, isDatedByClock, after, beside, waiting }.
// `fields` are the form's names and values. `after` are the ids of the day's earlier entries that its author saw
// listed, and `beside` their ledger numbers once they are stored. `waiting` is the server's refusal or question.
// An entry leaves only when the server says that it is stored, or when a person discards it.
"use strict";

const Outbox = (() => {
  const page = document.getElementById("unsent").dataset;
  const PATIENCE_MS = 15000;
  const SLOWEST_BYTES_PER_MS = 20;
  let database;
  let turn = Promise.resolve();

  // Storage

  function open() {
    const request = indexedDB.open("vocledger", 1);
    request.onupgradeneeded = () => request.result.createObjectStore("entries", { keyPath: "id" });
    return new Promise((resolve, reject) => {
      request.onsuccess = () => {
        request.result.onclose = () => (database = null);
        resolve(request.result);
      };
      request.onerror = () => reject(request.error);
    });
  }

  // Resolves with the result of `work`'s request, once the change is on disk.
  async function inStore(mode, work) {
    const transaction = (await (database ??= open())).transaction("entries", mode, { durability: "strict" });
    const request = work(transaction.objectStore("entries"));
    return new Promise((resolve, reject) => {
      transaction.oncomplete = () => resolve(request.result);
      transaction.onabort = () => reject(transaction.error);
    });
  }

  async function all() {
    const entries = await inStore("readonly", (store) => store.getAll()).catch(() => []);
    return entries.sort((one, other) => one.typedAt.localeCompare(other.typedAt));
  }

  const own = async () => (await all()).filter((entry) => entry.user === page.user);
  const put = (entry) => inStore("readwrite", (store) => store.put(entry));
  const remove = (id) => inStore("readwrite", (store) => store.delete(id));

  // Another tab may have sent or discarded the entry, and then it must not come back.
  function change(id, changes) {
    return inStore("readwrite", (store) => {
      const request = store.get(id);
      request.onsuccess = () => request.result && store.put({ ...request.result, ...changes });
      return request;
    });
  }

  // Sending

  function csrfToken() {
    const cookie = document.cookie.split("; ").find((one) => one.startsWith(`${page.csrfCookie}=`));
    return cookie?.split("=")[1] ?? "";
  }

  function formDataOf(entry) {
    const data = new FormData();
    for (const [name, value] of entry.fields) {
      data.append(name, value.bytes ? new File([value.bytes], value.name) : value);
    }
    data.append("csrfmiddlewaretoken", csrfToken());
    data.append("kept_id", entry.id);
    data.append("kept_by", entry.user);
    if (entry.isLate) data.append("kept_at", entry.typedAt);
    if (entry.isDatedByClock) data.append("kept_now", new Date().toISOString());
    entry.beside.forEach((number) => data.append("kept_beside", number));
    return data;
  }

  // Resolves with { state }: "stored", "waiting", "signed out", "not allowed", "failed" or "no network".
  async function ask(entry) {
    const bytes = entry.fields.reduce((sum, [, value]) => sum + (value.bytes?.byteLength ?? 0), 0);
    try {
      const answer = await fetch(entry.url, {
        method: "POST",
        body: formDataOf(entry),
        headers: { Accept: "application/json" },
        redirect: "manual",
        signal: AbortSignal.timeout(PATIENCE_MS + Math.ceil(bytes / SLOWEST_BYTES_PER_MS)),
      });
      if (answer.type === "opaqueredirect") return { state: "signed out" };
      if ([403, 404].includes(answer.status)) return { state: "not allowed" };
      if ([400, 413].includes(answer.status)) {
        return { state: "waiting", asks: "form", why: "It is too large for the server, or could not be read." };
      }
      // A Wi-Fi's own sign-in page is not JSON, and so counts as no network.
      return answer.ok ? await answer.json() : { state: answer.status === 500 ? "failed" : "no network" };
    } catch {
      return { state: "no network" };
    }
  }

  async function deliver(id) {
    const entry = (await own()).find((one) => one.id === id);
    if (!entry) return { state: "gone" };
    const answer = await ask(entry);
    if (answer.state === "stored") {
      for (const later of (await own()).filter((one) => one.after.includes(id))) {
        await change(later.id, { beside: [...later.beside, answer.entry] });
      }
      await remove(id);
    } else {
      await change(id, { isLate: true, ...(answer.state === "waiting" && { waiting: answer }) });
    }
    return answer;
  }

  // Sends one entry, after any that is on its way.
  function send(id) {
    const sent = turn.then(() => deliver(id));
    turn = sent.catch(() => {});
    return sent;
  }

  // Sends, in the order of typing, this person's entries that wait for nobody. Resolves with [entry, answer] pairs.
  async function sendAll() {
    const results = [];
    for (const entry of (await own()).filter((one) => !one.waiting)) {
      await change(entry.id, { isLate: true });
      const answer = await send(entry.id);
      results.push([entry, answer]);
      if (["no network", "signed out"].includes(answer.state)) break;
    }
    return results;
  }

  // Opens an entry as the server's own form, with its refusal or question. The entry stays here meanwhile.
  function show(entry) {
    const form = Object.assign(document.createElement("form"), { hidden: true });
    const attributes = { method: "post", action: entry.url, enctype: "multipart/form-data" };
    Object.entries(attributes).forEach(([name, value]) => form.setAttribute(name, value));
    for (const [name, value] of formDataOf(entry)) {
      const field = Object.assign(document.createElement("input"), { name, type: "hidden" });
      if (value instanceof File) {
        const chosen = new DataTransfer();
        chosen.items.add(value);
        Object.assign(field, { type: "file", files: chosen.files });
      } else field.value = value;
      form.append(field);
    }
    document.body.append(form);
    form.submit();
  }

  function placeOf(url) {
    const { pathname, searchParams } = new URL(url, location.href);
    return { log: pathname, line: searchParams.get("line"), date: searchParams.get("date") };
  }

  const urlOf = ({ log, line, date }) => `${log}?${new URLSearchParams({ line, date })}`;
  const isSamePlace = (url, other) => urlOf(placeOf(url)) === urlOf(placeOf(other));

  return { page, all, own, put, change, remove, send, sendAll, show, csrfToken, placeOf, urlOf, isSamePlace };
})();
