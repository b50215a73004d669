// Speed and the supervision curve over distance. A point is [metres, km/h, limit or null, forced brake, keys,
// Vsoll or null].

import { onChange, set, svg, write } from "../common/dom.js";
import { _ } from "../common/language.js";
import UNITS from "../generated/units.js";

export function diagram({ x, y, em, top, bottom, lengthM }, { device, exam }, trace, earlier) {
  const at = (metres, kmh) => `${x(metres).toFixed(1)} ${y(kmh).toFixed(1)}`;
  const path = (kind, d = "") => svg("path", { class: kind, d });

  /** The piece of a curve that leads to a point. A missing value leaves a gap. */
  const piece = (points, index, column) => {
    const value = points[index][column];
    if (value === null) return "";
    return `${index && points[index - 1][column] !== null ? "L" : "M"}${at(points[index][0], value)}`;
  };
  const whole = (points, column) => points.map((unused, index) => piece(points, index, column)).join("");

  const [permitted, forbidden, limit, vsoll, speed, braked, cursor] = [
    "permitted",
    "forbidden",
    "limit",
    "vsoll",
    "speed",
    "braked",
    "cursor",
  ].map((kind) => path(kind));
  const marks = svg("g");
  const [head, limitHead] = [
    svg("circle", { class: "head", r: 0.28 * em }),
    svg("text", { class: "label limit-value" }),
  ];
  const curves = { limit: "", vsoll: "", speed: "", braked: "", forbidden: "" };
  let drawn = 0;
  let state;

  function extend() {
    for (; drawn < trace.length; drawn++) {
      const [metres, kmh, limitKmh, brake, keys] = trace[drawn];
      const [lastM, , lastLimitKmh, wasBraking] = trace[drawn - 1] ?? [metres, 0, null, false];
      curves.speed += piece(trace, drawn, 1);
      curves.limit += piece(trace, drawn, 2);
      curves.vsoll += piece(trace, drawn, 5);
      // The I60M has no curve: its limit counts for one instant, so nothing above it is shaded.
      if (UNITS[device].pzb90 && limitKmh !== null && lastLimitKmh !== null) {
        curves.forbidden += `M${at(lastM, lastLimitKmh)}L${at(metres, limitKmh)}V${top}H${x(lastM).toFixed(1)}z`;
      }
      if (brake) curves.braked += `${wasBraking ? "L" : "M"}${at(metres, kmh)}`;
      if (brake && !wasBraking && kmh) {
        const fitsLeft = x(metres) > 10 * em;
        const text = fitsLeft ? `${_("Forced brake")} ▸` : `◂ ${_("Forced brake")}`;
        marks.append(mark(fitsLeft ? "brake-mark end" : "brake-mark", metres, bottom - 0.35 * em, text));
      }
      if (keys && kmh && metres === lastM && trace[drawn - 1]?.[4] && marks.lastChild)
        marks.lastElementChild.append(` ${keys}`);
      else if (keys && kmh) marks.append(mark("middle", metres, Math.min(y(kmh) + 1.15 * em, bottom - 3), `▴${keys}`));
    }
    Object.entries({ limit, vsoll, speed, braked, forbidden }).forEach(([name, element]) =>
      set(element, "d", curves[name]),
    );
  }

  const mark = (kind, metres, markY, text) => svg("text", { class: `label ${kind}`, x: x(metres), y: markY }, text);

  const showPermitted = onChange((profile) => {
    const steps = profile.map(([fromM, kmh], index) => (index ? `H${x(fromM)}V${y(kmh)}` : `M${at(0, kmh)}`));
    set(permitted, "d", steps.length ? `${steps.join("")}H${x(lengthM)}` : "");
  });

  return {
    element: svg(
      "g",
      {},
      forbidden,
      permitted,
      !exam && path("earlier", whole(earlier, 1) + whole(earlier, 2)),
      cursor,
      limit,
      vsoll,
      speed,
      braked,
      marks,
      head,
      limitHead,
    ),
    update(latest) {
      state = latest;
      if (drawn < trace.length) extend();
      showPermitted(state.profile);
    },
    move(positionM) {
      const limitKmh = state.unit?.limit_kmh;
      set(cursor, "d", `M${x(positionM)} ${top}V${bottom}`);
      set(head, "transform", `translate(${at(positionM, state.speed_kmh)})`);
      write(limitHead, limitKmh ? Math.round(limitKmh) : "");
      set(limitHead, "transform", `translate(${x(positionM) + 0.5 * em} ${y(limitKmh ?? 0) + 0.25 * em})`);
    },
  };
}
