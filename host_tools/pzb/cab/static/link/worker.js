// In an exported site, this worker takes the server's place: it runs worker.py on Pyodide.

import serving from "../generated/serving.js";

const ROOT = new URL("../..", import.meta.url);
const FOLDER = "/pzb";
const LOOK_MS = 25;

const plainFetch = fetch;
const totalBytes = Object.values(serving.sizes).reduce((sum, size) => sum + size);
let loadedBytes = 0;

function fail(error) {
  postMessage({ failed: String(error?.message ?? error) });
}

async function count(body) {
  for (let reader = body.getReader(), part; !(part = await reader.read()).done;) {
    loadedBytes += part.value.length;
    postMessage({ share: loadedBytes / totalBytes });
  }
}

async function download(name) {
  const response = await plainFetch(new URL(name, ROOT), { cache: "no-cache" });
  if (!response.ok) throw new Error(`${name}: HTTP ${response.status}`);
  count(response.clone().body).catch(fail);
  const type = "application/wasm"; // which not every server knows
  if (!name.endsWith(".wasm") || response.headers.get("Content-Type") === type) return response;
  return new Response(response.body, { headers: { "Content-Type": type } });
}

async function start() {
  const downloads = Object.fromEntries(Object.keys(serving.sizes).map((name) => [name, download(name)]));
  // Pyodide gets the downloads that are under way, and can ask for nothing else.
  self.fetch = (address) =>
    downloads[String(address).slice(ROOT.href.length)] ?? Promise.reject(new Error(`${address}`));
  console.warn = (what) => what instanceof Error && fail(what); // Pyodide only warns if its WebAssembly fails, and hangs
  const [{ loadPyodide }, { default: createPyodideModule }] = await Promise.all([
    import(`${ROOT}runtime/pyodide.js`),
    import(`${ROOT}runtime/pyodide.asm.js`),
    ...Object.values(downloads),
  ]);
  const indexURL = new URL("runtime/", ROOT).href;
  const pyodide = await loadPyodide({
    indexURL,
    packageBaseUrl: indexURL,
    createPyodideModule,
    lockFileContents: serving.lock,
    env: { PYTHONDONTWRITEBYTECODE: "1" },
  });
  pyodide.unpackArchive(await (await downloads["pzb.zip"]).arrayBuffer(), "zip", { extractDir: FOLDER });
  pyodide.pyimport("sys").path.insert(0, FOLDER);
  const cab = pyodide.pyimport("pzb.cab.site.worker").Worker(FOLDER);
  const tell = () => {
    const news = cab.news(performance.now() / 1000);
    if (news) postMessage({ news });
  };
  setInterval(tell, LOOK_MS);
  tell();
  return { pyodide, cab, tell };
}

const started = start();
Object.assign(self, { started }); // for a test or a debugger to look in
started.catch(fail);

function answer(cab, { number, name, query }) {
  const reply = cab.ask(name, query);
  const [status, content, type, fileName] = reply.toJs();
  reply.destroy();
  postMessage({ number, status, content, type, fileName });
}

self.onmessage = async ({ data }) => {
  const { cab, tell } = await started;
  if (data.input === undefined) answer(cab, data);
  else if (cab.receive(data.input)) tell();
};
self.onunhandledrejection = (event) => fail(event.reason);
