// The LZB 80: the MFA's instruments and lamps, and the I60R's data entry unit with one more item.

import { html, set } from "../common/dom.js";
import { entryUnit } from "./entry-unit.js";
import { hornSign, lamp } from "./indicators.js";
import { pgettext } from "../common/language.js";

export { dial } from "./mfa.js";
export const SWITCHES = ["main", "fault", "lzb-fault", "cock", "bypass"];
export const CABINET = ["traction", "display", "keys"];

// Two blocks of two rows. The first has the PZB's lamps in their usual places.
const BLOCKS = [
  ["B", "55", "70", "85", "UE", "B40", "500", "1000"],
  ["H", "E40", "V40", "ENDE", "G", "S", "EL"],
];

export function panel(scene) {
  const blocks = BLOCKS.map((names) => names.map((name) => lamp(name)));
  const [horn, entry] = [hornSign(), entryUnit(scene, "ZL VMZ")];
  const fallback = html("span", { id: "fallback" }, pgettext("MFA", "Fallback"));
  const [first, second] = blocks.map((lamps) =>
    html(
      "div",
      { class: "block" },
      lamps.map((one) => one.element),
    ),
  );
  second.append(fallback);
  return {
    element: html(
      "div",
      { id: "unit", class: "lzb80" },
      html(
        "div",
        { class: "housing display" },
        html("div", { class: "nameplate" }, html("span", { class: "name" }, "LZB 80"), horn.element),
        html("div", { class: "lamps" }, first, second),
      ),
      entry.element,
    ),
    update(state) {
      [...blocks.flat(), horn, entry].forEach((part) => part.update(state));
      set(fallback, "hidden", state.unit?.switches.display !== "fallback");
    },
  };
}
