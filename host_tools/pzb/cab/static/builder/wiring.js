// The picture beside a step: the Pico with the step's legs marked, and the build guide's drawing if it fits the board.

import { html, svg } from "../common/dom.js";
import about from "./about.js";
import { _ } from "./words.js";

const PITCH = 17;
const MOST_LISTED = 4;

/** Seen from above, with USB at the top. The legs count anticlockwise from there. */
function pico(marked) {
  const legs = about.header.map((name, index) => {
    const right = index >= 20;
    const y = 28 + PITCH * (right ? 39 - index : index);
    const kind = marked.includes(index + 1) ? "marked" : String(name).endsWith("GND") ? "ground" : "";
    return svg(
      "g",
      { class: `leg ${kind}`, "data-leg": index + 1 },
      svg("circle", { cx: right ? 148 : 62, cy: y, r: kind === "marked" ? 7 : 4.5 }),
      svg(
        "text",
        { x: right ? 136 : 74, y: y + 4, "text-anchor": right ? "end" : "start", class: "number" },
        index + 1,
      ),
      svg(
        "text",
        { x: right ? 162 : 48, y: y + 4, "text-anchor": right ? "start" : "end" },
        typeof name === "number" ? `GP${name}` : name,
      ),
    );
  });
  return svg(
    "svg",
    {
      class: "pico",
      viewBox: "0 0 210 372",
      role: "img",
      "aria-label": _("The Pico from above, with this step’s pins marked"),
    },
    svg("rect", { class: "print", x: 53, y: 12, width: 104, height: 355, rx: 5 }),
    svg("rect", { class: "usb", x: 90, y: 2, width: 30, height: 26, rx: 2 }),
    svg("text", { class: "socket", x: 105, y: 19, "text-anchor": "middle" }, "USB"),
    legs,
  );
}

export function wiring(wires) {
  const drawings = new Set(wires.map(({ key }) => about.drawings[key]));
  const [drawing] = [...drawings].filter(Boolean);
  const source = drawing && `static/builder/${drawing}.svg`;
  const row = ({ use, place, parts }) => html("li", {}, `${use}: `, html("b", {}, place), parts && ` · ${parts}`);
  return [
    pico(wires.map(({ leg }) => leg)),
    html(
      "div",
      {},
      wires.length <= MOST_LISTED && html("ul", {}, wires.map(row)),
      source && html("a", { href: source, target: "_blank" }, html("img", { src: source, alt: _("Circuit diagram") })),
    ),
  ];
}
