// The page's end of station.py: one job at a time, with the port open for as long as it lasts.

import { open } from "./serial.js";
import { _, language } from "./words.js";

export function station() {
  const worker = new Worker(new URL("worker.js", import.meta.url), { type: "module" });
  let link, finish, broken;
  let queue = Promise.resolve(null);

  function stop(cause) {
    broken = `${_("Reload the page. If that does not help, use a newer browser, or have the whole folder uploaded again.")} ${cause.slice(-300)}`;
    finish?.({ error: broken });
  }

  worker.addEventListener("error", (event) => stop(event.message ?? "worker.js"));
  worker.addEventListener("message", ({ data }) => {
    if (data.write) link?.write(data.write);
    else if (data.result) finish(data.result);
    else if (data.failed) stop(data.failed);
  });
  const tellVisibility = () => worker.postMessage({ hidden: document.hidden });
  document.addEventListener("visibilitychange", tellVisibility);
  tellVisibility();

  async function perform(job, port) {
    if (broken) throw new Error(broken);
    worker.postMessage({ opened: true });
    link = port && (await open(port, (bytes) => worker.postMessage({ bytes })));
    try {
      const result = await new Promise((resolve) => {
        finish = resolve;
        if (broken) resolve({ error: broken });
        else worker.postMessage({ job: { ...job, language } });
      });
      if (result.error) throw new Error(withMend(result.error));
      return result;
    } finally {
      await link?.close();
    }
  }

  return {
    worker,
    /** Rejects with what the user can mend. */
    run(job, port = null) {
      const result = queue.then(() => perform(job, port));
      queue = result.catch(() => null);
      return result;
    },
  };
}

const withMend = (error) =>
  error.includes("pzb flash") ? `${error}\n${_("Without pzb, step 1 of the builder’s page does that.")}` : error;
