// Runs station.py on Pyodide. That code blocks, as in the tools: JSPI suspends it while a promise of `page` is open.

import { fail, FOLDER, startPython } from "../link/python.js";

const bytesOf = (text) => Uint8Array.from(text, (letter) => letter.charCodeAt(0));
const decoded = (base64) => bytesOf(atob(base64));

let received = [];
let messages = [];
let hidden = false;
let gone = false;
let wake = () => {};
let helper;

/** Until `isThere()`, or the time is up. */
function wait(isThere, durationS) {
  return new Promise((resolve) => {
    const timer = setTimeout(resolve, durationS * 1000);
    wake = () => isThere() && resolve(clearTimeout(timer));
    wake();
  });
}

const page = {
  write: (text) => postMessage({ write: bytesOf(text) }),
  async read(durationS) {
    await wait(() => received.length || gone, durationS);
    const parts = received.splice(0).map((bytes) => String.fromCharCode(...bytes));
    return parts.length || !gone ? parts.join("") : false;
  },
  async listen(durationS) {
    await wait(() => messages.length, durationS);
    return messages.length ? JSON.stringify(messages.shift()) : "";
  },
  tell(json) {
    const news = JSON.parse(json);
    if (news.work) delegate(news);
    else postMessage(news.number ? { ...news, content: decoded(news.content) } : news);
  },
  is_hidden: () => hidden,
};

/** A second Python, started at the first need, does what would keep this one from its board. */
function delegate({ number, work }) {
  if (!helper) {
    helper = new Worker(import.meta.url, { type: "module" });
    helper.onmessage = ({ data: { result, number, failed } }) => {
      if (failed) fail(failed);
      else if (result) postMessage({ number, ...result, content: decoded(result.content) });
    };
  }
  helper.postMessage({ number, job: { job: "work", work, language: "en" } });
}

async function start() {
  const pyodide = await startPython("static/builder/builder.zip");
  pyodide.pyimport("pzb.cab.site.builder.unchecked").install();
  const { run_sync } = pyodide.pyimport("pyodide.ffi");
  return pyodide.pyimport("pzb.cab.site.builder.station").Station(FOLDER, page, run_sync);
}

const started = start();
started.catch(fail);

self.onmessage = async ({ data }) => {
  if (data.job) {
    const result = await (await started).run.callPromising(JSON.stringify(data.job));
    return postMessage({ number: data.number, result: JSON.parse(result) });
  }
  if (data.opened) [received, messages, gone] = [[], [], false];
  else if (data.bytes) received.push(data.bytes);
  else if (data.bytes === null) gone = true;
  else if ("hidden" in data) hidden = data.hidden;
  else messages.push(data);
  wake();
};
self.onunhandledrejection = (event) => fail(event.reason);
