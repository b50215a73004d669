// The cab's link in index.html?board: a site's worker whose unit is a board on Web Serial.

import { html, write } from "../common/dom.js";
import * as horn from "../common/horn.js";
import * as notice from "../common/notice.js";
import { attach } from "../link/worker-link.js";
import { choosePort, knownPort, whatIsMissing } from "./serial.js";
import { station } from "./station.js";
import { _, restoreLanguage } from "./words.js";
import serving from "../generated/serving.js";

export { ask, CHARTS, renew, send } from "../link/worker-link.js";

export async function connect(onMessage) {
  restoreLanguage(serving.language);
  if (whatIsMissing()) return showCard(whatIsMissing());
  const { worker, run } = station();
  let stopped = false;
  attach(worker, (message) => {
    if (stopped) notice.close();
    stopped = false;
    onMessage(message);
  });
  restoreLanguage(serving.language);
  let port = await knownPort();
  let cause = port ? "" : _("Plug the board in, and connect.");
  for (;;) {
    // Never by itself: the brake stays on until someone is back at the page.
    if (cause) port = await asked(cause);
    cause = await run({ job: "drive" }, port).catch((error) => error.message);
    stopped = true;
    horn.sound("off");
  }
}

function asked(cause) {
  return new Promise((resolve) => {
    async function onclick() {
      try {
        resolve((await knownPort()) ?? (await choosePort()));
        button.disabled = true;
      } catch (error) {
        write(text, error.message);
      }
    }
    const button = html("button", { id: "connect", class: "primary", onclick }, _("Connect"));
    const text = showCard(cause, button);
  });
}

function showCard(cause, button) {
  const text = html("p", {}, cause);
  const back = html("button", { onclick: () => location.assign("builder.html") }, _("Build a cab"));
  notice.show({ role: "alert" }, html("h1", {}, _("No connection to the board")), text, button, back);
  return text;
}
