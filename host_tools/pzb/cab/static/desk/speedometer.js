// The speedometer. The mark for the PZB's limit is a teaching aid: no real PZB shows it.

import { html, set, svg, write } from "../common/dom.js";
import { pgettext } from "../common/language.js";

const SWEEP = 270;
const USUAL_SCALE = { topKmh: 180, figureKmh: 20, tickKmh: 5 };
export const FAST_SCALE = { topKmh: 300, figureKmh: 50, tickKmh: 10 };

export const angle = (kmh, topKmh) => (Math.min(kmh, topKmh) / topKmh - 0.5) * SWEEP;

/** `face` is for further instruments on the dial. */
export function speedometer(scene, fast = scene.top_kmh > USUAL_SCALE.topKmh) {
  const { topKmh, figureKmh, tickKmh } = fast ? FAST_SCALE : USUAL_SCALE;

  function point(kmh, radius) {
    const radians = (angle(kmh, topKmh) * Math.PI) / 180;
    return [radius * Math.sin(radians), -radius * Math.cos(radians)];
  }

  const scale = [];
  for (let kmh = 0; kmh <= topKmh; kmh += tickKmh) {
    const length = kmh % figureKmh ? (kmh % 10 ? 4 : 7) : 11;
    const d = `M${point(kmh, 88)}L${point(kmh, 88 - length)}`;
    scale.push(svg("path", { class: kmh % 10 ? "tick fine" : "tick", d }));
    const [x, y] = point(kmh, 63);
    if (kmh % figureKmh === 0) scale.push(svg("text", { class: "figure", x, y: y + 4.5 }, kmh));
  }
  const needle = svg("path", { class: "needle", d: "M-4.5 0V-54L-1.3 -62V-84h2.6V-62L4.5 -54V0z" });
  const digits = svg("text", { id: "speed", y: 8 });
  const [arc, pointer] = [svg("path", { class: "beyond" }), svg("path", { class: "pointer", d: "M0 -86l-6.5-13h13z" })];
  const [limit, permitted] = [
    svg("text", { class: "readout limit-value", y: 71 }),
    svg("text", { class: "readout", y: 86 }),
  ];
  const face = svg(
    "svg",
    { class: "dial", viewBox: "-106 -106 212 212", role: "group", "aria-label": pgettext("instrument", "Speedometer") },
    svg("circle", { class: "bezel", r: 103 }),
    arc,
    svg("g", { "aria-hidden": true }, scale),
    pointer,
    needle,
    svg("circle", { class: "hub", r: 25 }),
    digits,
    svg("text", { class: "readout", y: 41 }, "km/h"),
    limit,
    permitted,
  );
  return {
    element: html("div", { id: "speedometer" }, face),
    face,
    update({ unit, speed_kmh, permitted_kmh }) {
      // Under guidance the unit's own values count, and no aid may stand in for them when they fail.
      const aided = !scene.exam && !unit?.flags.includes("guided") && (unit?.vziel_kmh ?? null) === null;
      const limitKmh = aided && unit?.limit_kmh;
      needle.style.transform = `rotate(${angle(speed_kmh, topKmh)}deg)`;
      write(digits, Math.round(speed_kmh));
      write(limit, limitKmh ? `▼ PZB ${Math.round(limitKmh)}` : "");
      write(permitted, aided && permitted_kmh ? `${pgettext("diagram", "Line")} ${permitted_kmh}` : "");
      set(pointer, "display", limitKmh ? null : "none");
      set(pointer, "transform", `rotate(${angle(limitKmh || 0, topKmh)})`);
      const large = Number(SWEEP / 2 - angle(limitKmh || 0, topKmh) > 180);
      set(arc, "d", limitKmh ? `M${point(limitKmh, 94)}A94 94 0 ${large} 1 ${point(topKmh, 94)}` : null);
    },
  };
}
