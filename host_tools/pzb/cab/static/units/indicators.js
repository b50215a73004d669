// What the units' displays are made of: lamps, seven-segment digits, panel keys and the horn's tell-tale.

import { html, icon, ICONS, set, svg } from "../common/dom.js";
import { _, pgettext } from "../common/language.js";
import { send } from "../link/link.js";

const LAMPS = {
  55: ["blue", "55"],
  70: ["blue", "70"],
  85: ["blue", "85"],
  B40: ["white", "Befehl", "40"],
  500: ["red", "500", "Hz"],
  1000: ["yellow", "1000", "Hz"],
  S: ["red", "S"],
  G: ["red", "G"],
  PZB: ["blue", "PZB"],
  B: ["blue", "B"],
  UE: ["blue", "Ü"],
  H: ["red", "H"],
  ENDE: ["yellow", "Ende"],
  E40: ["white", "E 40"],
  V40: ["white", "V 40"],
  EL: ["blue", "EL"],
  SIFA: ["white", "Sifa"],
};

export function lamp(name, legend = LAMPS[name].slice(1)) {
  const states = {
    on: pgettext("lamp", "lit"),
    off: pgettext("lamp", "dark"),
    blink: pgettext("lamp", "blinking"),
    opposed: pgettext("lamp", "blinking"),
  };
  const wordy = legend.join("").length > 2;
  const lines = legend.map((line) => html("span", {}, line));
  const element = html(
    "div",
    { class: `lamp ${LAMPS[name][0]}`, "data-lamp": name, "data-wordy": wordy, role: "img" },
    lines,
  );
  return {
    element,
    update({ unit }) {
      const state = unit?.lamps[name] ?? "off";
      set(element, "data-state", state);
      set(element, "aria-label", `${legend.join(" ")}: ${states[state]}`);
    },
  };
}

export function hornSign() {
  const element = html("span", { id: "horn", role: "img" }, icon(ICONS.sound), html("span", {}, _("Horn")));
  return {
    element,
    update({ unit }) {
      const state = unit?.horn ?? "off";
      set(element, "data-state", state);
      set(element, "aria-label", state === "off" ? _("The horn is silent") : _("The horn sounds"));
    },
  };
}

export const panelKey = (key, label, name) =>
  html("button", { "data-panel": key, "aria-label": name, onclick: () => send("panel", { key }) }, label);

const across = (y) => `M4 ${y}l2-2h10l2 2-2 2H6z`;
const down = (x, y) => `M${x} ${y}l2 2v11l-2 2-2-2v-11z`;
const SEGMENTS = {
  a: across(2),
  b: down(19, 3),
  c: down(19, 20),
  d: across(36),
  e: down(3, 20),
  f: down(3, 3),
  g: across(19),
};
// prettier-ignore
const GLYPHS = {
  0: "abcdef", 1: "bc", 2: "abdeg", 3: "abcdg", 4: "bcfg", 5: "acdfg", 6: "acdefg", 7: "abc", 8: "abcdefg", 9: "abcdfg",
  "-": "g", P: "abefg", b: "cdefg", L: "def", U: "bcdef", S: "acdfg", r: "eg", _: "",
};

/** `place` puts them inside another drawing. */
export function digits(id, count = 6, place = {}) {
  const places = Array.from({ length: count }, (unused, index) => {
    const segments = Object.entries(SEGMENTS).map(([name, d]) => ({ name, path: svg("path", { d }) }));
    const [dot, cursor] = [
      svg("circle", { cx: 26, cy: 36, r: 2.2 }),
      svg("rect", { class: "cursor", y: 41, width: 22, height: 2.5 }),
    ];
    const element = svg(
      "g",
      { transform: `translate(${10 + 36 * index} 5) skewX(-5)` },
      segments.map(({ path }) => path),
      dot,
      cursor,
    );
    return { element, segments, dot, cursor };
  });
  const element = svg(
    "svg",
    { id, class: "digits", viewBox: `0 0 ${36 * count + 4} 52`, role: "img", ...place },
    places.map((place) => place.element),
  );
  return {
    element,
    show(text = "_".repeat(count), cursorAt = 0, dots = "") {
      set(element, "aria-label", /[^_]/.test(text) ? text.replaceAll("_", " ") : pgettext("lamp", "dark"));
      places.forEach(({ segments, dot, cursor }, index) => {
        segments.forEach(({ name, path }) => set(path, "data-lit", GLYPHS[text[index]].includes(name)));
        set(dot, "data-lit", dots[index] === "1");
        set(cursor, "data-lit", cursorAt === index + 1);
      });
    },
  };
}
