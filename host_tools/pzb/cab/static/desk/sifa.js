// The Sifa's lamp and pedal, beside any unit.

import { key } from "./controls.js";
import { html, write } from "../common/dom.js";
import { lamp } from "../units/indicators.js";
import { _, pgettext } from "../common/language.js";
import { send } from "../link/link.js";

// Two thumbs or one mouse cannot hold a pedal and drive as well, so a tap leaves the foot on it.
const LONGEST_TAP_MS = 500;
let pressedAtMs = 0;

/** Each touch presses the pedal afresh. It comes up again with the end of a long one. */
export function tread(down, event) {
  if (down) {
    pressedAtMs = event.timeStamp;
    send("key", { name: "SIFA", down: false });
  }
  if (down || event.timeStamp - pressedAtMs > LONGEST_TAP_MS) send("key", { name: "SIFA", down });
}

export function sifa(scene) {
  const [light, position] = [lamp("SIFA"), html("span", { class: "position" })];
  const attributes = {
    class: "pedal",
    title: _("Sifa pedal. A tap presses it afresh and leaves it down. After a long press it comes up."),
    "aria-keyshortcuts": "S Space",
  };
  const plate = html("span", { class: "plate" }, _("Pedal"), !scene.viewer && html("kbd", {}, "S"));
  const pedal = key("SIFA", attributes, [plate, position], tread);
  return {
    element: html("div", { id: "sifa" }, light.element, pedal.element),
    update(state) {
      [light, pedal].forEach((part) => part.update(state));
      write(position, state.unit?.keys.includes("SIFA") ? pgettext("pedal", "down") : pgettext("pedal", "up"));
    },
  };
}
