// Keeps a copy of each line's blank log for worker.js, and removes it when its owner signs out.
// Browsers allow such copies only over TLS or on loopback. Signing out is handled everywhere.
"use strict";

(() => {
  const { page } = Outbox;
  const PREFIX = "vocledger-log ";
  const OWN = `${PREFIX}${encodeURIComponent(page.user)} `;
  const SIGNING_OUT = "vocledger-signing-out";
  const LOOK_AGAIN_MS = 10 * 60 * 1000;
  const ASSET = / (src|href)="(\/static\/[^"?]+)"/g;
  let isLeaving = false;

  async function forget(isStale) {
    const names = window.caches ? await caches.keys().catch(() => []) : [];
    await Promise.all(names.filter((name) => name.startsWith(PREFIX) && isStale(name)).map((name) => caches.delete(name)));
  }

  // Copying

  async function fetched(url) {
    const answer = await fetch(url, { cache: "no-store", redirect: "error" });
    if (!answer.ok) throw Object.assign(new Error(url), { status: answer.status });
    return answer;
  }

  // The copy asks for its scripts under other addresses than a page from the server does.
  async function copyPage(cache, url) {
    const answer = await fetched(url);
    const html = await answer.text();
    for (const [, , asset] of html.matchAll(ASSET)) {
      if (!(await cache.match(`${asset}?kept`))) await cache.put(`${asset}?kept`, await fetched(asset));
    }
    const headers = ["Content-Type", "Content-Security-Policy"].map((name) => [name, answer.headers.get(name)]);
    await cache.put(url, new Response(html.replace(ASSET, ' $1="$2?kept"'), { headers }));
  }

  async function copyLogs(isUrgent) {
    if (!page.blankLogs || !(await navigator.serviceWorker?.register(page.worker))) return;
    const last = await (await caches.match(page.log))?.json();
    if (!isUrgent && Math.abs(Date.now() - last?.at) < LOOK_AGAIN_MS) return;
    const ofPlant = `${OWN}${page.log} `;
    const list = await fetched(page.blankLogs).then(
      (answer) => answer.json(),
      (error) => ([403, 404].includes(error.status) ? forget((name) => name.startsWith(ofPlant)) : null),
    );
    if (list?.user !== page.user || isLeaving) return;
    document.dispatchEvent(new Event("network:back"));
    // The old release's copy serves until the new one is whole.
    const name = ofPlant + list.release;
    const cache = await caches.open(name);
    for (const { url, stamp } of list.pages) {
      const stampUrl = `${url}&stamp`;
      if ((await (await cache.match(stampUrl))?.text()) === stamp) continue;
      await copyPage(cache, url);
      await cache.put(stampUrl, new Response(stamp));
    }
    await cache.put(page.log, new Response(JSON.stringify({ ...list, at: Date.now() })));
    await forget((other) => other.startsWith(ofPlant) && other !== name);
  }

  // What fails here is tried again on the next page.
  const tryCopying = (isUrgent) => copyLogs(isUrgent).catch(() => {});

  // Signing out

  async function signOut() {
    isLeaving = true;
    await forget(() => true);
    const body = new URLSearchParams({ csrfmiddlewaretoken: Outbox.csrfToken() });
    const options = { method: "POST", body, redirect: "manual", signal: AbortSignal.timeout(10000) };
    const answer = await fetch(page.signOut, options).catch(() => null);
    if (answer?.type === "opaqueredirect") {
      localStorage.removeItem(SIGNING_OUT);
      return location.assign(page.signIn);
    }
    // A script cannot remove the session's cookie. The next page that reaches the server signs out.
    localStorage.setItem(SIGNING_OUT, page.user);
    const text = "You are signed out on this device. The server is told when the network is back.";
    document.body.replaceChildren(Object.assign(document.createElement("p"), { className: "p-4", textContent: text }));
    addEventListener("online", signOut, { once: true });
  }

  document.addEventListener("submit", async (event) => {
    if (event.target.getAttribute("action") !== page.signOut) return;
    event.preventDefault();
    await Outbox.sendAll();
    await UnsentList.refresh();
    const entries = await Outbox.own();
    const listed = entries.map((entry) => `${UnsentList.titleOf(entry)}: ${entry.summary.join("; ")}`).join("\n");
    const question = `${UnsentList.counted(entries)} not sent:\n\n${listed}\n\n`
      + "What is not sent stays on this device until you sign in on it again. Sign out all the same?";
    if (!entries.length || confirm(question)) await signOut();
  });

  // On opening a page

  addEventListener("pageshow", ({ persisted }) => persisted && localStorage.getItem(SIGNING_OUT) && location.reload());
  if (location.pathname === page.signIn && !page.user) localStorage.removeItem(SIGNING_OUT);
  if (page.user && localStorage.getItem(SIGNING_OUT) === page.user) {
    document.body.replaceChildren();
    Outbox.sendAll().finally(signOut);
  } else if (page.user) {
    addEventListener("load", () => forget((name) => !name.startsWith(OWN)).then(() => tryCopying(location.pathname === page.log)));
    addEventListener("online", () => tryCopying(true));
    document.addEventListener("outbox:stored", () => tryCopying(true));
    setInterval(() => document.hidden || tryCopying(false), LOOK_AGAIN_MS);
  }
})();
