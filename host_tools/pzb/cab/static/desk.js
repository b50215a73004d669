// The driver's desk: speedometer, the unit's display, keys, switches and levers.

import { direction, key, lever, rotary } from "./controls.js";
import { html } from "./dom.js";
import { ebicab500 } from "./ebicab500.js";
import { i60m } from "./i60m.js";
import { i60r } from "./i60r.js";
import { speedometer } from "./speedometer.js";
import { t } from "./texts.js";

const UNITS = { i60m, i60r, ebicab500 };
// In the order of a real desk, where they keep their German names in any language.
const KEYS = [
  ["BT", "Befehl", "B"],
  ["FT", "Frei", "F"],
  ["WT", "Wachsam", "W"],
];

export function desk(scene) {
  const [dial, unit] = [speedometer(), UNITS[scene.device](scene)];
  const keys = KEYS.map(([name, word, shortcut]) =>
    key(
      name,
      { class: "pzb-key", title: t(`key${name}`), "aria-keyshortcuts": shortcut, disabled: Boolean(scene.viewer) },
      html("span", { class: "cap" }, name),
      html("span", { class: "plate" }, word, !scene.viewer && html("kbd", {}, shortcut)),
    ),
  );
  const levers = scene.viewer ? [] : [lever("power"), lever("brake")];
  const switches = scene.viewer ? [] : [direction(), ...rotaries(scene.device)];
  const group = (name, parts) =>
    parts.length > 0 &&
    html(
      "div",
      { class: name },
      parts.map((part) => part.element),
    );
  if (scene.viewer) unit.element.querySelectorAll("button").forEach((button) => (button.disabled = true));
  return {
    element: html(
      "section",
      { id: "desk" },
      dial.element,
      unit.element,
      group("levers", levers),
      group("keys", keys),
      group("switches", switches),
    ),
    update: (state) => [dial, unit, ...keys, ...levers, ...switches].forEach((part) => part.update(state)),
  };
}

function rotaries(device) {
  const all = [rotary("main", "on", "off"), rotary("fault", "off", "on"), rotary("cock", "open", "closed")];
  return device === "ebicab500" ? [...all, rotary("bypass", "off", "on"), rotary("cab", "unlocked", "locked")] : all;
}
