// The service worker. Where the server does not answer for a page, it gives the blank log that cached_logs.js has kept.
// Nothing else comes from its cache, so a page from the server never gets an old script.
"use strict";

const PATIENCE_MS = 6000;
const LOG = /^\/plants\/\d+\/log\/$/;
// What a proxy says when the server behind it is down.
const SERVER_DOWN = [502, 503, 504];

self.addEventListener("install", () => self.skipWaiting());
self.addEventListener("activate", (event) => event.waitUntil(self.clients.claim()));

self.addEventListener("fetch", (event) => {
  const { request } = event;
  const url = new URL(request.url);
  if (request.method !== "GET" || url.origin !== location.origin) return;
  if (url.search === "?kept") event.respondWith(caches.match(url).then((kept) => kept ?? fetch(request)));
  else if (request.mode !== "navigate") return;
  else if (LOG.test(url.pathname)) event.respondWith(openLog(request, url));
  else event.respondWith(fetch(request).catch(() => leadToLog(url)));
});

async function openLog(request, url) {
  const asked = fetch(request);
  const late = new Promise((resolve) => setTimeout(resolve, PATIENCE_MS));
  const answer = await Promise.race([asked.catch(() => null), late]);
  if (answer && !SERVER_DOWN.includes(answer.status)) return answer;
  return (await blankLog(url)) ?? asked.catch(() => leadToLog(url));
}

// Each plant's list of blank logs is kept under the address of its Daily log.
async function blankLog(url) {
  const list = await (await caches.match(url.pathname))?.json();
  const asked = url.searchParams.get("line")?.toLowerCase();
  const page = list?.pages.find((one) => one.line.toLowerCase() === asked) ?? list?.pages[0];
  return page && caches.match(page.url);
}

async function leadToLog(url) {
  const logs = [];
  for (const name of await caches.keys()) {
    const kept = await (await caches.open(name)).keys();
    logs.push(...kept.map((one) => new URL(one.url).pathname).filter((path) => LOG.test(path)));
  }
  // Another plant's log must not open in place of the one that was asked for.
  const plant = url.pathname.match(/^\/plants\/\d+\//)?.[0] ?? "/";
  const log = logs.find((path) => path.startsWith(plant) && path !== url.pathname);
  if (log) return Response.redirect(log);
  const page = `<!doctype html><html lang="en"><meta charset="utf-8">
    <meta name="viewport" content="width=device-width, initial-scale=1"><title>No network · vocledger</title>
    <body style="max-width: 30rem; margin: 15vh auto; padding: 0 1.25rem; font: 1rem/1.5 system-ui, sans-serif">
    <h1>No network</h1>
    <p>The server does not answer. Entries that this device has not sent are still kept on it.</p>
    <p>The Daily log opens with no network once you have signed in here, and until you sign out.</p>
    <p><a href="">Try again</a></p>`;
  return new Response(page, { headers: { "Content-Type": "text/html; charset=utf-8" } });
}
