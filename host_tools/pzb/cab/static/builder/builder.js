// The builder's page: firmware, self-test, driving and trips, for a board on Web Serial.

import { all, choice, html, write } from "../common/dom.js";
import * as notice from "../common/notice.js";
import serving from "../generated/serving.js";
import { renew } from "../link/worker-link.js";
import { firmware } from "./firmware.js";
import { selfTest } from "./self-test.js";
import { choosePort, knownPort, whatIsMissing } from "./serial.js";
import { station } from "./station.js";
import { trips } from "./trips.js";
import { _, chooseLanguage, language, restoreLanguage } from "./words.js";

let python;
let port = null;
let onNews;

/** Python starts at the first need: the firmware alone takes none. */
function started() {
  if (!python) {
    python = station();
    python.worker.addEventListener("message", ({ data }) => onNews?.(data));
  }
  return python;
}

/** A button that runs `action` with the board, while the others wait. A failure is told beside it. */
function withBoard(id, label, action, asksAnew = false) {
  const report = html("p", { class: "report", role: "status" });
  const others = () => all("[data-board], #language button");

  async function onclick() {
    others().forEach((button) => button.toggleAttribute("disabled", true));
    report.classList.remove("bad");
    write(report, "");
    try {
      const stillThere = !asksAnew && (port?.connected ? port : await knownPort());
      port = stillThere || (await choosePort());
      write(report, python ? _("One moment …") : _("One moment … The first visit fetches about 14 MB."));
      const run = (job, listener) => {
        onNews = listener;
        return started().run(job, port);
      };
      write(report, (await action(run, report)) ?? "");
    } catch (error) {
      report.classList.add("bad");
      write(report, error.message);
    }
    others().forEach((button) => button.removeAttribute("disabled"));
  }

  const button = html("button", { id, "data-board": true, onclick, disabled: Boolean(whatIsMissing()) }, label);
  return html("div", { class: "action" }, button, report);
}

const board = {
  button: withBoard,
  send: (message) => python.worker.postMessage(message),
  ask: (job) => python.run(job),
};

async function greet(run) {
  const told = await run({ job: "hello" });
  return _("Connected: {unit}, firmware {version}.", told);
}

async function drive(run) {
  await run({ job: "hello" }); // so that a fault shows here, beside its mend
  location.assign("index.html?board");
}

function build() {
  document.title = `PZB · ${_("Build a cab")}`;
  const languages = choice(
    _("Language"),
    [
      ["de", "DE"],
      ["en", "EN"],
    ],
    (chosen) => (chooseLanguage(chosen), build()),
    { id: "language" },
  );
  languages.show(language);
  const missing = whatIsMissing();
  const section = (number, heading, ...parts) =>
    html("section", { id: `step-${number}` }, html("h2", {}, html("b", {}, number), heading), parts);
  document
    .getElementById("page")
    .replaceChildren(
      html(
        "header",
        {},
        html("h1", {}, html("img", { src: "static/icon.svg", alt: "" }), `PZB · ${_("Build a cab")}`),
        html("a", { href: "index.html" }, _("Drive without a board")),
        languages.element,
      ),
      html(
        "main",
        {},
        html("p", {}, _("For models and teaching only. It must never protect real trains or people.")),
        missing &&
          html("p", { id: "missing", class: "warning", role: "alert" }, missing, " ", _("Step 1 works without it.")),
        section(1, _("Put the firmware on the Pico"), firmware()),
        section(
          2,
          _("Test the wiring"),
          html("p", {}, _("Plug the Pico in without BOOTSEL, and choose it from the browser’s list.")),
          withBoard("connect", _("Connect"), greet, true),
          selfTest(board),
        ),
        section(
          3,
          _("Drive the lessons"),
          html(
            "p",
            {},
            _("The board’s keys, levers, lamps and relay are live. If you hide or close the tab, it brakes."),
          ),
          withBoard("drive", _("Drive with the board"), drive),
        ),
        section(4, _("Look at the trips"), trips(board)),
      ),
    );
}

// These scripts come from the server, and must not meet the stored Python of an older export.
if (await renew()) location.reload();
restoreLanguage(serving.language);
notice.close(); // the hint for a page that has not started
build();
