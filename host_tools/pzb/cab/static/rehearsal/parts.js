// One part of a board file. Each kind makes its element, and a function that shows its value.

import { choice, html, set, svg, write } from "../common/dom.js";
import { _, language, pgettext, pick } from "../common/language.js";
import { key } from "../desk/controls.js";
import { send } from "../link/link.js";

export const SHORTCUTS = { "inputs.wt": "W", "inputs.ft": "F", "inputs.bt": "B", "inputs.pt": "T" };
const COLOURS = { red: "#ff4d40", yellow: "#ffd21f", green: "#3ddc84", blue: "#3d94ff", white: "#fff6e0" };
const SWEEP = 240;

export const figure = (value, decimals) =>
  value.toLocaleString(language, { minimumFractionDigits: decimals, maximumFractionDigits: decimals });
const reading = (value, unit) => `${figure(value, unit === "bar" ? 1 : 0)} ${unit}`;

export function part(name, about) {
  const label = pick(about.label);
  const put = (value) => send("set", { name, value });
  const [element, update] = KINDS[about.kind]({ ...about, name, label, put });
  const caption = html("p", {}, label, SHORTCUTS[name] && [" ", html("kbd", {}, SHORTCUTS[name])]);
  const pins = html("small", {}, about.pins);
  return { element: html("div", { "data-kind": about.kind, "data-name": name }, element, caption, pins), update };
}

/** A pixel's value is its colour. */
function lamp({ name, label, colour, kind }) {
  const word = name.startsWith("lamps.") && name !== "lamps.recorder" && name.slice(6).toUpperCase().replace("UE", "Ü");
  const element = html("div", { class: "light", role: "img" }, kind === "sounder" ? "♪" : word);
  const update = (value) => {
    set(element, "data-on", Boolean(value));
    set(element, "aria-label", `${label}: ${value ? pgettext("switch", "on") : pgettext("switch", "off")}`);
    element.style.setProperty("--glow", typeof value === "string" ? value : COLOURS[colour]);
  };
  return [element, update];
}

function relay() {
  const element = html("div", { class: "relay" });
  const update = (pulled) => {
    set(element, "data-on", pulled);
    write(element, pulled ? _("Brake released") : _("Brake applied"));
  };
  return [element, update];
}

function needle({ most, unit }) {
  const angle = (value) => (value / most - 0.5) * SWEEP;
  const step = [0.5, 1, 2, 5, 10, 20, 50, 100].find((size) => most / size <= (most < 100 ? 10 : 6));
  const marks = Array.from({ length: Math.floor(most / step) + 1 }, (unused, index) => {
    const radians = (angle(index * step) * Math.PI) / 180;
    return [
      svg("path", { d: "M0 -46v6", transform: `rotate(${angle(index * step)})` }),
      svg("text", { x: 31 * Math.sin(radians), y: 3 - 31 * Math.cos(radians) }, index * step),
    ];
  });
  const [pointer, output] = [svg("path", { class: "pointer", d: "M0 6V-42" }), html("output", { "aria-live": "off" })];
  const face = svg("svg", { viewBox: "-50 -50 100 100", "aria-hidden": true }, svg("circle", { r: 48 }), marks, pointer);
  const update = (value) => {
    pointer.style.rotate = `${angle(value)}deg`;
    write(output, reading(value, unit));
  };
  return [html("div", { class: "meter" }, face, output), update];
}

function digits() {
  const element = html("div", { class: "digits" });
  return [element, (text) => write(element, text)];
}

function button({ name, label, put }) {
  const word = name.startsWith("spare.") ? "" : name.split(/[._]/).at(-1).toUpperCase();
  const cap = html("span", { class: "cap" }, word);
  const { element } = key(name, { class: "pzb-key", "aria-label": label }, cap, (down) => put(Number(down)));
  return [element, (value) => set(element, "aria-pressed", Boolean(value))];
}

function toggle({ label, put }) {
  let on = false;
  const element = html("button", { role: "switch", "aria-label": label, onclick: () => put(Number((on = !on))) });
  return [element, (value) => set(element, "aria-checked", (on = Boolean(value)))];
}

function rotary({ label, positions, put }) {
  const { element, show } = choice(label, [...positions.entries()], put);
  return [element, show];
}

function lever({ label, least, most, unit, divisor = 1, put }) {
  const input = html("input", { type: "range", min: least, max: most, "aria-label": label });
  const output = html("output", { "aria-hidden": true });
  input.addEventListener("input", () => put(Number(input.value)));
  let shown;
  const update = (value) => {
    // What comes back lags behind the hand.
    if (shown === undefined || (value !== shown && !(input.matches(":focus") && document.hasFocus()))) {
      input.value = value;
    }
    shown = value;
    write(output, reading(value / divisor, unit));
  };
  return [html("div", { class: "slider" }, input, output), update];
}

const KINDS = { lamp, signal: lamp, sounder: lamp, relay, needle, digits, key: button, switch: toggle, choice: rotary, lever };
