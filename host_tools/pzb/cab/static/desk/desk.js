// The driver's desk: speedometer, the unit's panel, keys, switches and levers.
// A unit's script exports `panel` and `SWITCHES`, and if it has them, `CABINET` and a `dial` of its own.

import { key, lever } from "./controls.js";
import { html, set } from "../common/dom.js";
import { _ } from "../common/language.js";
import { sifa } from "./sifa.js";
import { speedometer } from "./speedometer.js";
import { switches } from "./switches.js";
import UNITS from "../generated/units.js";

// In the order of a real desk, where they keep their German names in any language.
/** @type {[name: string, word: string, shortcut: string, about: () => string][]} */
const KEYS = [
  ["BT", "Befehl", "B", () => _("Override: hold it to pass a signal at stop")],
  ["FT", "Frei", "F", () => _("Release: from a supervision or a forced brake")],
  ["WT", "Wachsam", "W", () => _("Acknowledge: I have seen the signal")],
];

export function desk(scene) {
  const unit = UNITS[scene.device];
  const keys = KEYS.map(([name, word, shortcut, about]) =>
    key(name, { class: "pzb-key", title: about(), "aria-keyshortcuts": shortcut }, [
      html("span", { class: "cap" }, name),
      html("span", { class: "plate" }, word, !scene.viewer && html("kbd", {}, shortcut)),
    ]),
  );
  const parts = [
    (unit.dial ?? speedometer)(scene),
    unit.panel(scene),
    !scene.viewer && group("levers", [lever("power"), lever("brake")]),
    group("keys", keys),
    !scene.viewer && group("switches", switches(unit, scene)),
    scene.sifa && sifa(scene),
  ].filter(Boolean);
  const { element, update } = group("desk", parts);
  element.id = "desk";
  element.dataset.unit = scene.device;
  if (scene.viewer) element.querySelectorAll("button").forEach((button) => (button.disabled = true));
  return {
    element,
    update(state) {
      update(state);
      set(element, "data-dimmed", Boolean(state.unit?.flags.includes("dimmed")));
    },
  };
}

function group(name, parts) {
  const elements = parts.map((part) => part.element);
  return {
    element: html("div", { class: name }, elements),
    update: (state) => parts.forEach((part) => part.update(state)),
  };
}
