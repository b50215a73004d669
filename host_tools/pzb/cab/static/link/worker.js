// In an exported site, this worker takes the server's place: it runs worker.py on Pyodide.

import { fail, FOLDER, startPython } from "./python.js";

const LOOK_MS = 25;

async function start() {
  const pyodide = await startPython();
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
