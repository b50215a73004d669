// The I60R: the lamp block and the data entry unit.

import { html } from "../common/dom.js";
import { entryUnit } from "./entry-unit.js";
import { hornSign, lamp } from "./indicators.js";

export const SWITCHES = ["main", "fault", "cock"];
export const CABINET = ["keys", "recorder"];

export function panel(scene) {
  const lamps = ["55", "70", "85", "B40", "500", "1000"].map((name) => lamp(name));
  const [brakeLamp, horn, entry] = [lamp("S"), hornSign(), entryUnit(scene)];
  const element = html(
    "div",
    { id: "unit", class: "i60r" },
    html(
      "div",
      { class: "housing display" },
      html("div", { class: "nameplate" }, html("span", { class: "name" }, "I60R"), brakeLamp.element, horn.element),
      html(
        "div",
        { class: "lamps" },
        lamps.map((one) => one.element),
      ),
    ),
    entry.element,
  );
  return { element, update: (state) => [...lamps, brakeLamp, horn, entry].forEach((part) => part.update(state)) };
}
