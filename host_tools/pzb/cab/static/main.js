// Puts the cab together, and hands each state from the server to its parts.

import { advice, note } from "./course/advice.js";
import { takeProgress } from "./course/course.js";
import { banner } from "./common/notice.js";
import { desk } from "./desk/desk.js";
import { all, html, onChange, set } from "./common/dom.js";
import UNITS from "./generated/units.js";
import { fullScreen } from "./line/full-screen.js";
import { header } from "./frame/header.js";
import * as horn from "./common/horn.js";
import { listen } from "./desk/keyboard.js";
import { _, chooseLanguage, language, restoreLanguage } from "./common/language.js";
import { line } from "./line/line.js";
import { connect, way } from "./link/link.js";
import { side } from "./frame/side.js";
import { windscreen } from "./line/windscreen.js";

const BLINK_HALF_MS = 500;
const STEP_MS = 100;

const cab = document.getElementById("cab");
const lost = document.getElementById("lost");
let scene, state;
let parts = [];
let trace = [];
let earlier = []; // the last run's trace, if it was on the same route
let glide = { from: 0, to: 0, beganMs: 0, lastsMs: 1 };
let frame = 0;

function build() {
  parts.forEach((part) => part.close?.());
  const watched = way === "watch" && scene.pupil.name;
  document.title = watched ? `${watched} · PZB` : `PZB · ${_("Driving cab")}`;
  if (watched) banner(_("You are watching {name}. The controls do nothing here.", { name: watched }));
  const top = header(scene, cab, (chosen) => {
    chooseLanguage(chosen);
    build();
    show();
  });
  const lower = [advice(scene), note(), desk(scene)];
  const upper = scene.viewer ? [] : [windscreen(scene), line(scene, trace, earlier)];
  const aside = scene.viewer ? [] : [side(scene)];
  const screen = scene.desk ? [fullScreen(scene, cab, top.element)] : [];
  const elements = (some) => some.map((part) => part.element);
  const outside = upper.length > 0 && html("div", { class: "outside" }, elements([...upper, ...screen]));
  cab.replaceChildren(top.element, ...elements(aside), html("main", {}, outside, elements(lower)));
  set(cab, "data-exam", Boolean(scene.exam));
  set(cab, "data-viewer", Boolean(scene.viewer));
  for (const text of all(".scroll", cab)) text.tabIndex = 0; // so that keys can scroll it
  parts = [top, ...aside, ...upper, ...screen, ...lower];
}

function show() {
  parts.forEach((part) => part.update(state));
  horn.sound(
    state.unit && !state.paused ? state.unit.horn : "off",
    UNITS[scene.device].speaks ? state.unit?.speech : null,
  );
  showLoss(state.lost ? ["board", state.lost, language] : null);
  keepAwake(scene.desk || (state.speed_kmh > 0 && !state.paused && !state.waiting));
  move();
}

let wakeLock;
/** Nobody touches it in a demonstration or at a desk. Browsers grant this only over HTTPS or on the computer itself. */
const keepAwake = onChange((running) => {
  wakeLock?.then((lock) => lock?.release());
  wakeLock = running ? navigator.wakeLock?.request("screen").catch(() => null) : null;
});

/** The server sends ten places a second; the train glides between them. */
function place() {
  const share = Math.min((performance.now() - glide.beganMs) / glide.lastsMs, 1);
  return share < 1 ? glide.from + (glide.to - glide.from) * share : glide.to;
}

function move() {
  cancelAnimationFrame(frame);
  const positionM = place();
  parts.forEach((part) => part.move?.(positionM));
  if (positionM !== glide.to) frame = requestAnimationFrame(move);
}

const showLoss = onChange((loss) => {
  lost.hidden = !loss;
  if (!loss) return;
  const [what, detail] = loss;
  const [heading, mend] =
    what === "board"
      ? [_("No connection to the board"), _("As soon as the board answers again, the run begins anew.")]
      : [
          _("No connection to pzb"),
          _("This page reconnects by itself as soon as pzb runs. If it has printed a new address, open that."),
        ];
  const about = html("p", {}, !scene?.viewer && `${_("The train stops.")} `, mend);
  lost.replaceChildren(html("h2", {}, heading), about, html("small", {}, detail));
});

function receive(message) {
  state = message.state;
  const to = state.position_m ?? 0;
  if (message.scene) {
    if (!scene) restoreLanguage(message.scene.language);
    const sameRoute = JSON.stringify(scene?.route) === JSON.stringify(message.scene.route);
    earlier = !sameRoute ? [] : trace.length > 20 ? trace : earlier;
    scene = message.scene;
    takeProgress(scene);
    trace = [];
    glide = { from: to, to, beganMs: 0, lastsMs: 1 };
    build();
  } else if (to !== glide.to) {
    glide = { from: place(), to, beganMs: performance.now(), lastsMs: (1.2 * STEP_MS) / Math.min(state.pace, 1) };
  }
  for (const point of message.trace) trace.push(point);
  set(cab, "data-connected", true);
  show();
}

function loseServer() {
  if (state) {
    state = { ...state, speed_kmh: 0, unit: null, advice: null, lost: null };
    parts.forEach((part) => part.update(state));
  }
  horn.sound("off");
  set(cab, "data-connected", false);
  showLoss(["server", "", language]);
}

// One clock for all lamps, so that those which blink in turn really do.
setInterval(() => document.body.classList.toggle("second-half"), BLINK_HALF_MS);
listen(() => ({ scene, state }));
connect(receive, loseServer);
