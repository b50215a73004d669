// The I60M: two round lamps and a horn are all that it has.

import { html } from "../common/dom.js";
import { hornSign, lamp } from "./indicators.js";
import { pgettext } from "../common/language.js";

export const SWITCHES = ["main", "fault", "cock"];
export const CABINET = ["bypass"];

export function panel() {
  const [blue, yellow, horn] = [lamp("55", ["45"]), lamp("1000", [pgettext("lamp", "Yellow")]), hornSign()];
  return {
    element: html(
      "div",
      { id: "unit", class: "i60m" },
      html(
        "div",
        { class: "housing display" },
        html("div", { class: "nameplate" }, html("span", { class: "name" }, "Indusi I60M"), horn.element),
        html("div", { class: "lamps" }, blue.element, yellow.element),
      ),
    ),
    update: (state) => [blue, yellow, horn].forEach((part) => part.update(state)),
  };
}
