// The switches. Each shows what the session says, so a demonstration or a desk turns them too.

import { choice, html, set, write } from "../common/dom.js";
import { _, pgettext } from "../common/language.js";
import { send } from "../link/link.js";

/** The plate and the two positions of each switch, the normal one first. */
function plates(lzb) {
  const [on, off] = [pgettext("switch", "on"), pgettext("switch", "off")];
  // "On" would be unclear here: it cuts the PZB out, while the I60M's own EIN puts it in service.
  const service = { off: pgettext("switch", "In service"), on: pgettext("switch", "Cut out") };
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
  };
}

export function switches({ SWITCHES, lzb }) {
  const all = plates(lzb);
  return [direction(), ...SWITCHES.map((name) => rotary(name, ...all[name]))];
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

/** Its handle stands upright in the normal position. */
function rotary(name, label, positions) {
  const [normal, other] = Object.keys(positions);
  let position = normal;
  const [handle, value] = [html("span", { class: "handle" }), html("output")];
  const onclick = () => send("switch", { name, position: position === normal ? other : normal });
  const element = html(
    "button",
    { class: "switch", "data-switch": name, onclick },
    html("span", { class: "plate" }, label),
    handle,
    value,
  );
  return {
    element,
    update({ unit }) {
      position = unit?.switches[name] ?? normal;
      set(element, "data-turned", position !== normal);
      write(value, positions[position]);
    },
  };
}
