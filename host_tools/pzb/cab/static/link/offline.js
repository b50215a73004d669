// The service worker of an exported site. The export puts SITE, its version and its files' hashes, before this text.
// A version is stored whole or not at all, so that a page never mixes two.

/** @type {ServiceWorkerGlobalScope} */
const worker = /** @type {any} */ (self);
const { registration, clients } = worker;
const PREFIX = `pzb ${registration.scope} `; // several sites may share one host
const CACHE = PREFIX + SITE.version;

async function download(name) {
  const response = await fetch(name, { cache: "no-cache" });
  if (!response.ok) throw new Error(`${name}: HTTP ${response.status}`);
  const hash = new Uint8Array(await crypto.subtle.digest("SHA-256", await response.clone().arrayBuffer()));
  const intact = Array.from(hash, (byte) => byte.toString(16).padStart(2, "0")).join("") === SITE.files[name];
  return { name, response, intact };
}

/** If this fails, the browser tries again at the next visit. */
async function store() {
  const files = await Promise.all(Object.keys(SITE.files).map(download));
  if (!files.every(({ intact }) => intact)) {
    await dropOlder(); // or a site that has been edited by hand would stay at its older version for good
    throw new Error("The files are not those of one export. Is an upload under way?");
  }
  const cache = await caches.open(CACHE);
  await Promise.all(files.map(({ name, response }) => cache.put(name, response)));
  await worker.skipWaiting();
}

async function dropOlder() {
  const older = (await caches.keys()).filter((name) => name.startsWith(PREFIX) && name !== CACHE);
  await Promise.all(older.map((name) => caches.delete(name)));
}

async function answer(request, name) {
  const stored = await caches.match(name, { cacheName: CACHE });
  if (!stored) return fetch(request, { cache: "no-cache" });
  // Some servers redirect index.html to its folder, and a browser will not show a page that was stored so.
  return stored.redirected ? new Response(stored.body, { headers: stored.headers }) : stored;
}

worker.addEventListener("install", (event) => event.waitUntil(store()));
worker.addEventListener("activate", (event) => event.waitUntil(dropOlder().then(() => clients.claim())));
worker.addEventListener("fetch", (event) => {
  const name = event.request.url.split(/[?#]/)[0].replace(registration.scope, "") || "index.html";
  if (event.request.method === "GET" && Object.hasOwn(SITE.files, name)) event.respondWith(answer(event.request, name));
});
