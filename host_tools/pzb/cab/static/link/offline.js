// The service worker of an exported site. The export puts SITE, its version and its files, before this text.
// A version is stored whole or not at all, so that a page never mixes two.

/** @type {ServiceWorkerGlobalScope} */
const worker = /** @type {any} */ (self);
const { registration, clients } = worker;
const PREFIX = `pzb ${registration.scope} `; // several sites may share one host
const CACHE = PREFIX + SITE.version;

async function store() {
  const cache = await caches.open(CACHE);
  await cache.addAll(SITE.files.map((name) => new Request(name, { cache: "no-cache" })));
  await worker.skipWaiting();
}

async function tidy() {
  const older = (await caches.keys()).filter((name) => name.startsWith(PREFIX) && name !== CACHE);
  await Promise.all(older.map((name) => caches.delete(name)));
  await clients.claim();
}

async function answer(request, name) {
  const stored = await caches.match(name, { cacheName: CACHE });
  if (!stored) return fetch(request);
  // Some servers redirect index.html to its folder, and a browser will not show a page that was stored so.
  return stored.redirected ? new Response(stored.body, { headers: stored.headers }) : stored;
}

worker.addEventListener("install", (event) => event.waitUntil(store()));
worker.addEventListener("activate", (event) => event.waitUntil(tidy()));
worker.addEventListener("fetch", (event) => {
  const name = event.request.url.split(/[?#]/)[0].replace(registration.scope, "") || "index.html";
  if (event.request.method === "GET" && SITE.files.includes(name)) event.respondWith(answer(event.request, name));
});
