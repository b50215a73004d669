// The data entry unit (Dateneinsteller), with keys or thumbwheels.

import { key } from "../desk/controls.js";
import { html, set } from "../common/dom.js";
import { digits, panelKey } from "./indicators.js";
import { _, pgettext } from "../common/language.js";
import { send } from "../link/link.js";

const ITEMS = ["TF-NR", "ZUGART", "ZUG-NR", "UHRZEIT", "DATUM", "SPERREN"];

/** `further` names a seventh item, which has no dot. */
export function entryUnit(scene, further) {
  const display = digits("display");
  const test = key("PT", { title: pgettext("panel key", "Test"), "aria-keyshortcuts": "T" }, "PT");
  const items = [...ITEMS, further].filter(Boolean).map((item) => html("span", {}, item));
  const arrows = [
    panelKey("left", "◀\uFE0E", pgettext("panel key", "Back")),
    panelKey("right", "▶\uFE0E", pgettext("panel key", "Next")),
    panelKey("plus", "+"),
    panelKey("minus", "−"),
  ];
  return {
    element: html(
      "div",
      { class: "housing entry entry-unit" },
      html("div", { class: "nameplate" }, _("Data entry unit")),
      display.element,
      html("div", { class: "items" }, items),
      html("div", { class: "panel-keys" }, scene.thumbwheels ? thumbwheels() : arrows),
      html(
        "div",
        { class: "panel-keys" },
        panelKey("select", pgettext("panel key", "Select")),
        panelKey("enter", pgettext("panel key", "Enter")),
        test.element,
      ),
    ),
    update(state) {
      const { display: text, cursor, dots = "", screen } = state.unit ?? {};
      const dotless = ["menu", "edit"].includes(screen) && !dots.includes("1");
      test.update(state);
      display.show(text, cursor, dots);
      items.forEach((item, index) => set(item, "data-lit", index < ITEMS.length ? dots[index] === "1" : dotless));
    },
  };
}

function thumbwheels() {
  const wheels = Array.from({ length: 6 }, (unused, index) =>
    html("button", { "data-wheel": index, title: _("Thumbwheel {number}", { number: index + 1 }), onclick: turn }, "0"),
  );
  function turn({ target }) {
    target.textContent = (Number(target.textContent) + 1) % 10;
    send("thumbwheels", { value: Number(wheels.map((wheel) => wheel.textContent).join("")) });
  }
  return wheels;
}
