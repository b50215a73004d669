// The brake pipe's gauge. A click on it empties the pipe or fills it, as the driver's brake valve would.

import { html, set, svg, write } from "../common/dom.js";
import { _, language, pgettext } from "../common/language.js";
import { send } from "../link/link.js";

const FULL_BAR = 5;
const SERVICE_DROP_BAR = 1.5; // of a full application. At a stand, the lever is the locomotive's own brake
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
    update({ unit, advice, speed_kmh, brake }) {
      low = unit?.switches.pipe === "low";
      const fedBar = low ? 0 : FULL_BAR - (speed_kmh > 0 ? (SERVICE_DROP_BAR * brake) / 100 : 0);
      const bar = Math.min(unit?.pipe_bar ?? Infinity, fedBar);
      needle.style.rotate = `${angle(bar)}deg`;
      set(element, "data-turned", low);
      set(element, "data-due", advice?.switch === "pipe");
      write(value, `${bar.toFixed(1).replace(".", language === "de" ? "," : ".")}\u00A0bar`);
    },
  };
}
