// The switches. Each shows what the session says, so a demonstration or a desk turns them too.
// Those of the desk share their place with those of the cabinet, which a driver seldom needs.

import { choice, html, onChange, set, write } from "../common/dom.js";
import { _, pgettext } from "../common/language.js";
import { load } from "../course/loading.js";
import { send } from "../link/link.js";
import { pipeGauge } from "./gauge.js";

const IN_EVERY_CABINET = ["leading-cab", "breaker", "lamp-breaker", "brightness"];

/** The plate and the positions of each switch, the normal one first. */
function plates(lzb) {
  const [on, off] = [pgettext("switch", "on"), pgettext("switch", "off")];
  // "On" would be unclear here: it cuts the PZB out, while the I60M's own EIN puts it in service.
  const service = { off: pgettext("switch", "In service"), on: pgettext("switch", "Cut out") };
  const breaker = { on, tripped: pgettext("switch", "tripped") };
  return {
    main: [pgettext("switch", "Main switch"), { on, off }],
    fault: [lzb ? pgettext("switch", "PZB fault switch") : pgettext("switch", "Fault switch"), service],
    "lzb-fault": [pgettext("switch", "LZB fault switch"), service],
    cock: [pgettext("switch", "Air cock"), { open: pgettext("switch", "open"), closed: pgettext("switch", "closed") }],
    bypass: [pgettext("switch", "Bypass"), { off, on }],
    cab: [
      pgettext("switch", "Cab key"),
      { unlocked: pgettext("switch", "unlocked"), locked: pgettext("switch", "locked") },
    ],
    display: [pgettext("switch", "Fallback screen"), { normal: off, fallback: on }],
    keys: [pgettext("switch", "Spare keys"), { normal: off, spare: on }],
    "leading-cab": [pgettext("switch", "Leading cab"), { 1: "1", 2: "2" }],
    breaker: [pgettext("switch", "Circuit breaker"), breaker],
    "lamp-breaker": [pgettext("switch", "Lamp breaker"), breaker],
    brightness: [
      pgettext("switch", "Brightness"),
      { full: pgettext("switch", "full"), dim: pgettext("switch", "dim"), dark: pgettext("switch", "dark") },
    ],
    traction: [pgettext("switch", "Traction"), { on, off }],
  };
}

export function switches({ SWITCHES, CABINET = [], lzb }, scene) {
  const all = plates(lzb);
  const special = { recorder, software: () => scene.software && software(scene) };
  const part = (name) => (special[name] ? special[name]() : rotary(name, ...all[name]));
  // A board with older firmware knows only the LZB's two.
  const inCabinet = !scene.old_firmware ? [...IN_EVERY_CABINET, ...CABINET] : lzb ? ["display", "keys"] : [];
  const desk = [direction(), ...SWITCHES.map(part), pipeGauge()];
  const cabinet = inCabinet.map(part).filter(Boolean);
  return [...desk, ...cabinet, ...(cabinet.length ? [door(desk, cabinet, inCabinet)] : [])];
}

let isOpen = false;
let lastTimeS;

function door(desk, cabinet, names) {
  const element = html("button", { id: "cabinet", onclick: () => turn(!isOpen) });
  let before;
  function turn(open) {
    isOpen = open;
    for (const part of desk) part.element.hidden = open;
    for (const part of cabinet) part.element.hidden = !open;
    write(element, open ? _("To the desk") : _("To the cabinet"));
    set(
      element,
      "data-turned",
      (open ? desk : cabinet).some((part) => part.element.hasAttribute("data-turned")),
    );
  }
  const turnTo = (name) => name && turn(names.includes(name));
  const followAdvice = onChange(turnTo);
  return {
    element,
    update({ unit, advice, demo, time_s }) {
      turn(isOpen && time_s >= lastTimeS); // a new run begins at the desk
      lastTimeS = time_s;
      followAdvice(advice?.switch);
      const now = unit?.switches ?? {};
      if (demo && before) turnTo(Object.keys(now).find((name) => now[name] !== before[name]));
      before = now;
    },
  };
}

function direction() {
  const positions = ["R", "0", "M", "V"].map((position) => [position, position]);
  const { element, show } = choice(_("Direction"), positions, (position) =>
    send("switch", { name: "direction", position }),
  );
  return {
    element: html(
      "div",
      { class: "switch", id: "direction" },
      html("span", { class: "plate" }, _("Direction")),
      element,
    ),
    update: ({ unit }) => show(unit?.switches.direction),
  };
}

/** Its handle stands upright in the normal position, and each click turns it to the next. */
function rotary(name, label, positions, turn = (position) => send("switch", { name, position })) {
  const names = Object.keys(positions);
  let index = 0;
  const [handle, value] = [html("span", { class: "handle" }), html("output")];
  const element = html(
    "button",
    { class: "switch", "data-switch": name, onclick: () => turn(names[(index + 1) % names.length]) },
    html("span", { class: "plate" }, label),
    handle,
    value,
  );
  return {
    element,
    update({ unit, advice = null }) {
      index = Math.max(names.indexOf(unit?.switches[name]), 0);
      handle.style.setProperty("--turn", `${(90 * index) / (names.length - 1)}deg`);
      set(element, "data-turned", index > 0);
      set(element, "data-due", advice?.switch === name);
      write(value, positions[names[index]]);
    },
  };
}

/** No driver changes it, so the run begins anew. */
function software(scene) {
  const positions = { current: pgettext("software", "current"), older: pgettext("software", "older") };
  const turn = (position) => load(scene.lesson.name, { older_software: position === "older" });
  const { element, update } = rotary("software", "Software", positions, turn);
  return { element, update: () => update({ unit: { switches: { software: scene.older_software && "older" } } }) };
}

function recorder() {
  const states = { on: pgettext("lamp", "lit"), off: pgettext("lamp", "dark"), blink: pgettext("lamp", "blinking") };
  const [light, value] = [html("span", { class: "pilot" }), html("output")];
  const plate = html("span", { class: "plate" }, pgettext("switch", "Recorder"));
  const element = html("div", { class: "switch", id: "recorder" }, plate, light, value);
  return {
    element,
    update({ unit }) {
      const state = unit?.recorder_lamp ?? "off";
      set(light, "data-state", state);
      set(element, "data-turned", state === "blink");
      write(value, states[state]);
    },
  };
}
