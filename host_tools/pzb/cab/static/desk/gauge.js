// The brake pipe's gauge. A click on it empties the pipe or fills it, as the driver's brake valve would.

import { html, set, svg, write } from "../common/dom.js";
import { _, language, pgettext } from "../common/language.js";
import { send } from "../link/link.js";

const FULL_BAR = 5;
const angle = (bar) => 45 * bar - 135;

export function pipeGauge() {
  let low = false;
  const tick = (bar) =>
    svg("path", { d: "M0 -17v5", class: bar === FULL_BAR && "full", transform: `rotate(${angle(bar)})` });
  const [needle, value] = [svg("path", { class: "needle", d: "M0 4V-14" }), html("output")];
  const element = html(
    "button",
    {
      class: "switch",
      "data-switch": "pipe",
      title: _("A click empties the brake pipe, or fills it."),
      onclick: () => send("switch", { name: "pipe", position: low ? "full" : "low" }),
    },
    html("span", { class: "plate" }, pgettext("switch", "Brake pipe")),
    svg(
      "svg",
      { class: "gauge", viewBox: "-19 -19 38 38", "aria-hidden": true },
      [0, 1, 2, 3, 4, 5, 6].map(tick),
      needle,
    ),
    value,
  );
  return {
    element,
    update({ unit, advice, pipe_bar: bar }) {
      low = unit?.switches.pipe === "low";
      needle.style.rotate = `${angle(bar)}deg`;
      set(element, "data-turned", low);
      set(element, "data-due", advice?.switch === "pipe");
      write(value, `${bar.toFixed(1).replace(".", language === "de" ? "," : ".")}\u00A0bar`);
    },
  };
}
