// Starts Pyodide in a worker of an exported site, with pzb's Python on its path.

import serving from "../generated/serving.js";

const ROOT = new URL("../..", import.meta.url);
export const FOLDER = "/pzb";

const plainFetch = fetch;
const totalBytes = Object.values(serving.sizes).reduce((sum, size) => sum + size);
let loadedBytes = 0;

export function fail(error) {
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

/** `further` names archives besides pzb.zip. */
export async function startPython(...further) {
  const names = [...Object.keys(serving.sizes), ...further];
  const downloads = Object.fromEntries(names.map((name) => [name, download(name)]));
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
  for (const name of ["pzb.zip", ...further]) {
    pyodide.unpackArchive(await (await downloads[name]).arrayBuffer(), "zip", { extractDir: FOLDER });
  }
  pyodide.pyimport("sys").path.insert(0, FOLDER);
  return pyodide;
}
