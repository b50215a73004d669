// The EBI Cab 500: a display with lamp fields, text lines, entry screens and softkeys.

import { key } from "./controls.js";
import { html, onChange, set, write } from "./dom.js";
import { digits, hornSign, lamp, panelKey } from "./indicators.js";
import { pick, t } from "./texts.js";

const BRAKE_TEXTS = ["forced-brake", "unauthorised-release", "vigilance", "magnet-2000"];

export function ebicab500() {
  const lamps = ["PZB", "55", "70", "85", "B40", "500", "1000", "S", "G"].map((name) => lamp(name));
  const [horn, display, entry] = [hornSign(), digits("display"), digits("entry")];
  const test = key("PT", { "aria-keyshortcuts": "T" }, t("test"));
  const texts = html("ul", { id: "texts" });
  const caption = html("span");
  const input = html("label", {}, t("entry"), entry.element);
  const fields = html("div", { class: "fields" }, html("label", {}, caption, display.element), input);
  const softkeys = [
    test.element,
    panelKey("data", "ZDE"),
    panelKey("numbers", t("numbers")),
    panelKey("memory", "DSK K"),
    ["left", "right", "home"].map((name) => panelKey(name, t(name))),
  ];
  const showTexts = onChange(([lines, braking]) => {
    const alarming = (name) => BRAKE_TEXTS.includes(name) || (braking && name === "overspeed");
    texts.replaceChildren(...lines.map((line) => html("li", { "data-alarm": alarming(line.name) }, pick(line))));
  });
  return {
    element: html(
      "div",
      { id: "unit", class: "ebicab500 housing" },
      html("div", { class: "nameplate" }, "EBI Cab 500", horn.element),
      html(
        "div",
        { class: "glass" },
        html(
          "div",
          { class: "lamps" },
          lamps.map((one) => one.element),
        ),
        html("div", { class: "messages" }, texts, fields),
        html("div", { class: "softkeys" }, softkeys),
      ),
      html(
        "div",
        { class: "panel-keys" },
        [..."1234567890"].map((digit) => panelKey(digit, digit)),
        panelKey("enter", "E", t("enter")),
      ),
    ),
    update(state) {
      [...lamps, horn, test].forEach((part) => part.update(state));
      const { unit } = state;
      const screen = unit?.screen ?? "closed";
      showTexts([unit?.texts ?? [], unit?.brake]);
      set(fields, "hidden", screen === "closed");
      set(input, "hidden", screen === "test");
      if (screen !== "closed") write(caption, t(`screen-${screen}`));
      display.show(unit?.display);
      entry.show(unit?.entry, unit?.cursor);
    },
  };
}
