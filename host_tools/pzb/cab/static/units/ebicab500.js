// The EBI Cab 500: a display with lamp fields, text lines, entry screens and softkeys.

import { key } from "../desk/controls.js";
import { html, onChange, set, write } from "../common/dom.js";
import { digits, hornSign, lamp, panelKey } from "./indicators.js";
import { _, pgettext, pick } from "../common/language.js";

const BRAKE_TEXTS = ["forced-brake", "unauthorised-release", "vigilance", "magnet-2000"];

export const SWITCHES = ["main", "fault", "cock", "bypass", "cab"];
export const CABINET = ["display", "software"];

export function panel(scene) {
  const captions = {
    test: _("Function test"),
    data: _("In force: BRA, BRH"),
    confirm: _("Taken: BRA, BRH"),
    numbers: _("Train and driver number"),
    memory: pgettext("EBI Cab", "Short-distance memory"),
  };
  const lamps = ["PZB", "55", "70", "85", "B40", "500", "1000", "S", "G"].map((name) => lamp(name));
  lamps.at(-1).element.hidden = Boolean(scene.older_software);
  const [horn, display, entry] = [hornSign(), digits("display"), digits("entry")];
  const test = key("PT", { "aria-keyshortcuts": "T" }, pgettext("panel key", "Test"));
  const texts = html("ul", { id: "texts", tabindex: 0, "aria-label": _("Text messages") });
  const caption = html("span");
  const input = html("div", {}, pgettext("display", "Input"), entry.element);
  const fields = html("div", { class: "fields" }, html("div", {}, caption, display.element), input);
  const softkeys = [
    test.element,
    panelKey("data", "ZDE"),
    panelKey("numbers", pgettext("panel key", "Numbers")),
    panelKey("memory", "DSK K"),
    panelKey("left", pgettext("panel key", "Back")),
    panelKey("right", pgettext("panel key", "Next")),
    panelKey("home", pgettext("panel key", "Home")),
  ];
  const showTexts = onChange(([lines, braking]) => {
    const alarming = (name) => BRAKE_TEXTS.includes(name) || (braking && name === "overspeed");
    texts.replaceChildren(...lines.map((line) => html("li", { "data-alarm": alarming(line.name) }, pick(line))));
  });
  return {
    element: html(
      "div",
      { id: "unit", class: "ebicab500 housing" },
      html(
        "div",
        { class: "display" },
        html("div", { class: "nameplate" }, html("span", { class: "name" }, "EBI Cab 500"), horn.element),
        html(
          "div",
          { class: "glass" },
          html(
            "div",
            { class: "lamps" },
            lamps.map((one) => one.element),
          ),
          html("div", { class: "messages" }, texts, fields),
        ),
      ),
      html(
        "div",
        { class: "entry" },
        html("div", { class: "softkeys" }, softkeys),
        html(
          "div",
          { class: "panel-keys" },
          [..."1234567890"].map((digit) => panelKey(digit, digit)),
          panelKey("enter", "E", pgettext("keypad", "Enter")),
        ),
      ),
    ),
    update(state) {
      [...lamps, horn, test].forEach((part) => part.update(state));
      const { unit } = state;
      const screen = unit?.screen ?? "closed";
      showTexts([unit?.texts ?? [], unit?.brake]);
      set(fields, "hidden", screen === "closed");
      set(input, "hidden", screen === "test");
      if (screen !== "closed") write(caption, captions[screen]);
      display.show(unit?.display);
      entry.show(unit?.entry, unit?.cursor);
    },
  };
}
