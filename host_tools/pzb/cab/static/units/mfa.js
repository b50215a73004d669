// The instruments of the MFA (Modulare Führerraumanzeige): the Vsoll pointer, Vziel and the target's distance.

import { set, svg } from "../common/dom.js";
import { digits } from "./indicators.js";
import { _, pgettext } from "../common/language.js";
import { angle, FAST_SCALE, speedometer } from "../desk/speedometer.js";

const BAR = { x: 40, width: 14, foot: 204, height: 166, topM: 4000 };
const BAR_MARKS_M = [0, 100, 250, 500, 1000, 2000, 3000, 4000];

const isLit = (value) => typeof value === "number";
const spoken = (name, value, unit) =>
  `${name}: ${isLit(value) ? `${Math.round(value)} ${unit}` : pgettext("lamp", "dark")}`;

/** The last metres get the most room. */
const barY = (metres) => BAR.foot - BAR.height * Math.sqrt(Math.min(metres / BAR.topM, 1));

export function dial(scene) {
  const speed = speedometer(scene, true);
  const vsoll = svg("path", { id: "vsoll", role: "img", d: "M0 -80l-10-21h20z" });
  const vziel = digits("vziel", 3, { x: -29, y: 52, width: 58, height: 27 });
  const caption = svg("text", { class: "readout", y: 92, "aria-hidden": true }, "Vziel");
  const target = svg(
    "g",
    {},
    svg("rect", { class: "window", x: -31, y: 50, width: 62, height: 30, rx: 3 }),
    vziel.element,
    caption,
  );
  const distance = distanceBar();
  speed.face.append(target, vsoll);
  speed.element.prepend(distance.element);
  speed.element.classList.add("mfa");
  return {
    element: speed.element,
    update(state) {
      const { vsoll_kmh, vziel_kmh, distance_m, flags } = state.unit ?? {};
      speed.update(state);
      distance.show(distance_m);
      set(vsoll, "data-lit", isLit(vsoll_kmh));
      set(vsoll, "aria-label", spoken("Vsoll", vsoll_kmh, "km/h"));
      vsoll.style.transform = `rotate(${angle(vsoll_kmh ?? 0, FAST_SCALE.topKmh)}deg)`;
      // Unguided, the dial's teaching aids have this place.
      set(target, "data-hidden", !(scene.exam || isLit(vziel_kmh) || flags?.includes("guided")));
      vziel.show(isLit(vziel_kmh) ? String(vziel_kmh).padStart(3, vziel_kmh ? "_" : "0") : undefined);
      set(vziel.element, "aria-label", spoken("Vziel", vziel_kmh, "km/h"));
    },
  };
}

function distanceBar() {
  const { x, width, foot, height, topM } = BAR;
  const beyond = digits("far", 4, { x: 2, y: 5, width: 58, height: 21 });
  const bar = svg("rect", { class: "bar", x, width });
  const marks = BAR_MARKS_M.map((metres) => [
    svg("path", { class: "tick", d: `M${x - 5} ${barY(metres)}h4` }),
    svg("text", { x: x - 7, y: barY(metres) + 4 }, metres || "0 m"),
  ]);
  const element = svg(
    "svg",
    { id: "distance", viewBox: "0 0 62 212", role: "img" },
    svg("rect", { class: "window", x: 1, y: 3, width: 60, height: 24, rx: 3 }),
    beyond.element,
    svg("rect", { class: "window", x: x - 1, y: foot - height - 1, width: width + 2, height: height + 2 }),
    bar,
    marks,
  );
  return {
    element,
    show(metres) {
      set(element, "aria-label", spoken(_("Distance to the target"), metres, "m"));
      set(bar, "y", barY(metres ?? 0));
      set(bar, "height", foot - barY(metres ?? 0));
      beyond.show(metres > topM ? String(Math.round(metres)) : undefined);
    },
  };
}
