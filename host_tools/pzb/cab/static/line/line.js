// The line strip, and beneath it the diagram. They share one scale of distance, and scroll together on a long route.

import { diagram } from "./diagram.js";
import { html, set, svg } from "../common/dom.js";
import { _, pgettext } from "../common/language.js";
import { strip } from "./strip.js";
import UNITS from "../generated/units.js";

const WIDEST_M = 3000;
const WIDEST_WITH_LZB_M = 5000; // its braking curves are that much longer
const TRAIN_AT = 0.42; // of the width, while the line scrolls
const MARGIN_EM = 2; // room for the train at the start
const TICK_M = 500;
const LABEL_EM = 3.9; // the room that "12500 m" takes

export function line(scene, trace, earlier) {
  const canvas = svg("svg", { role: "group", "aria-label": _("Line and speed") });
  const holder = html("div", { class: "holder" }, canvas);
  const lengthM = scene.route.length_m;
  const shownM = Math.min(lengthM, scene.lzb ? WIDEST_WITH_LZB_M : WIDEST_M);
  let state, drawing;
  let positionM = 0;
  let topKmh = scene.route.speed_kmh > 80 || scene.lzb ? scene.top_kmh : 120;

  function draw() {
    const { width, height } = holder.getBoundingClientRect();
    if (!state || !width) return;
    const em = parseFloat(getComputedStyle(holder).fontSize);
    const left = 2.6 * em;
    const railY = Math.max(4.2 * em, Math.min(0.3 * height, 6.4 * em));
    const [top, bottom] = [railY + 2.7 * em, height - 1.4 * em];
    const x = (metres) => MARGIN_EM * em + (metres / shownM) * (width - left - (MARGIN_EM + 1) * em);
    const y = (kmh) => bottom - (Math.min(kmh, topKmh) / topKmh) * (bottom - top);
    const frame = { x, y, em, railY, top, bottom, lengthM };
    const parts = [diagram(frame, scene, trace, earlier), strip(frame, scene)];
    const world = svg(
      "g",
      {},
      distances(frame),
      parts.map((part) => part.element),
    );
    const viewport = svg("svg", { x: left, width: width - left, height }, world);
    canvas.replaceChildren(speeds(frame, left, width, topKmh), viewport);
    drawing = { parts, world, x };
    parts.forEach((part) => part.update(state));
    move(positionM);
  }

  function move(latestM) {
    positionM = latestM;
    if (!drawing) return;
    const fromM = Math.max(0, Math.min(positionM - TRAIN_AT * shownM, lengthM - shownM));
    set(drawing.world, "transform", `translate(${drawing.x(0) - drawing.x(fromM)} 0)`);
    drawing.parts.forEach((part) => part.move(positionM));
  }

  const observer = new ResizeObserver(draw);
  observer.observe(holder);
  return {
    element: html("section", { id: "line" }, holder, !scene.exam && legend(scene, earlier.length > 0)),
    move,
    close: () => observer.disconnect(),
    update(latest) {
      state = latest;
      if (state.speed_kmh > topKmh) [topKmh, drawing] = [scene.top_kmh, null];
      if (drawing) drawing.parts.forEach((part) => part.update(state));
      else draw();
    },
  };
}

function speeds({ y, em, top, bottom }, left, width, topKmh) {
  const stepKmh = [20, 40].find((kmh) => ((bottom - top) / topKmh) * kmh > em) ?? 80;
  const marks = [];
  for (let kmh = 0; kmh < topKmh; kmh += stepKmh) {
    marks.push(svg("path", { class: "grid", d: `M${left} ${y(kmh)}H${width}` }));
    marks.push(svg("text", { class: "axis end", x: left - 0.4 * em, y: y(kmh) + 0.28 * em }, kmh));
  }
  return svg("g", {}, marks, svg("text", { class: "axis end", x: left - 0.3 * em, y: top - 0.1 * em }, "km/h"));
}

function distances({ x, em, top, bottom, lengthM }) {
  const marks = [];
  const labelledM = TICK_M * ([1, 2, 4].find((ticks) => x(ticks * TICK_M) - x(0) > LABEL_EM * em) ?? 10);
  for (let metres = TICK_M; metres < lengthM; metres += TICK_M) {
    marks.push(svg("path", { class: "grid", d: `M${x(metres)} ${top}V${bottom}` }));
    if (metres % labelledM) continue;
    marks.push(svg("text", { class: "axis middle", x: x(metres), y: bottom + 1.05 * em }, `${metres} m`));
  }
  return marks;
}

function legend({ device, lzb }, withEarlier) {
  const entry = (text, sample) =>
    html("li", {}, svg("svg", { viewBox: "0 0 24 10", "aria-hidden": true }, sample), text);
  const names = {
    speed: pgettext("diagram", "Train"),
    limit: lzb ? _("Supervised speed") : UNITS[device].pzb90 ? _("PZB curve") : _("Check when yellow goes out"),
    vsoll: "Vsoll",
    permitted: pgettext("diagram", "Line"),
    earlier: _("last run"),
  };
  const stroke = (kind) => entry(names[kind], svg("path", { class: kind, d: "M0 5H24" }));
  const magnet = (armed) =>
    svg("g", { class: "magnet", "data-armed": armed }, svg("rect", { x: 4, y: 1, width: 16, height: 8, rx: 1.5 }));
  return html(
    "ul",
    { class: "key" },
    ["speed", "limit", "permitted"].map(stroke),
    lzb && stroke("vsoll"),
    withEarlier && stroke("earlier"),
    entry(`${_("Magnet")} ${_("armed")}`, magnet(true)),
    entry(_("not armed"), magnet(false)),
  );
}
