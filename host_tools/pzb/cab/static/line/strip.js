// The track seen from the side: signs, magnets and the train. A signal is a button that changes its aspect.

import { set, svg, write } from "../common/dom.js";
import { _ } from "../common/language.js";
import { send } from "../link/link.js";
import { picture } from "./sign-pictures.js";
import { caption, lookOf, signsOf } from "./signs.js";

const NEXT_ASPECT = { stop: "proceed", proceed: "slow", slow: "stop" };
const SIGN_HEIGHT = 70;
const MAGNET_LABEL_EM = 2.2;

/** For each place, where its label goes: further left, if it would run into the next. */
function spread(places, width) {
  let next = Infinity;
  const lastFirst = [...new Set(places)].sort((one, other) => other - one);
  return new Map(lastFirst.map((place) => [place, (next = Math.min(place, next - width))]));
}

export function strip({ x, em, railY, bottom, lengthM }, scene) {
  const size = (railY - 1.5 * em) / SIGN_HEIGHT;
  let state;

  const signs = signsOf(scene.route).map((sign) => {
    const [drawn, label, title] = [
      picture(sign),
      svg("text", { class: "label middle", y: 1.15 * em - railY }),
      svg("title"),
    ];
    set(drawn.element, "transform", `scale(${size})`);
    const reach = svg("rect", {
      class: "reach",
      x: -1.4 * em,
      y: 2 - railY,
      width: 2.8 * em,
      height: railY - 2,
      rx: 5,
    });
    const cycle = sign.system ? NEXT_ASPECT : { stop: "proceed", proceed: "stop" };
    const change = () => send("signal", { name: sign.name, aspect: cycle[state.aspects[sign.name]] });
    const onkeydown = (event) => ["Enter", " "].includes(event.key) && change();
    const button = sign.name &&
      !scene.exam && {
        role: "button",
        tabindex: 0,
        [`data-${sign.kind}`]: sign.name,
        onclick: change,
        onkeydown,
      };
    const element = svg(
      "g",
      { transform: `translate(${x(sign.atM)} ${railY})`, ...button },
      title,
      reach,
      drawn.element,
      label,
    );
    return { sign, element, drawn, label, title };
  });

  // At a combined signal two lie in one place, and only the armed one shows.
  const shared = (index) =>
    scene.magnets.findIndex(({ at_m }, other) => other !== index && at_m === scene.magnets[index].at_m);
  const twins = scene.magnets.map((unused, index) => shared(index));
  const labelsX = spread(
    scene.magnets.map(({ at_m }) => x(at_m)),
    MAGNET_LABEL_EM * em,
  );
  const magnets = scene.magnets.map(({ at_m, hz }) =>
    svg(
      "g",
      { class: "magnet", "data-hz": hz, transform: `translate(${x(at_m)} ${railY})` },
      svg("title"),
      svg("path", { class: "plumb", d: `M0 ${2.3 * em}V${bottom - railY}` }),
      svg("rect", { x: -0.6 * em, y: 0.4 * em, width: 1.2 * em, height: 0.55 * em, rx: 2 }),
      svg("text", { class: "label middle", x: labelsX.get(x(at_m)) - x(at_m), y: 1.9 * em }, hz),
    ),
  );

  const train = svg(
    "g",
    { class: "train" },
    svg(
      "g",
      { transform: `scale(${em / 16})` },
      svg("path", { class: "body", d: "M-58 -4V-21H-13q8 0 13 12v5z" }),
      svg("path", { class: "glass", d: "M-54 -17h34v5h-34zM-15 -18q6 0 10 7h-10z" }),
      svg("path", { class: "bow", d: "M-44 -21l7-4-5-4h8" }),
      [-50, -42, -18, -10].map((cx) => svg("circle", { cx, cy: -3.5, r: 3 })),
    ),
  );

  return {
    element: svg(
      "g",
      {},
      svg("path", { class: "ties", d: `M0 ${railY + 3}H${x(lengthM)}` }),
      svg("path", { class: "track", d: `M0 ${railY}H${x(lengthM)}` }),
      scene.route.lzb.map(({ at_m, length_m }) =>
        svg("path", { class: "cable", d: `M${x(at_m)} ${railY + 3}H${x(Math.min(at_m + length_m, lengthM))}` }),
      ),
      magnets,
      signs.map(({ element }) => element),
      train,
    ),
    move: (positionM) => set(train, "transform", `translate(${x(positionM)} ${railY})`),
    update(latest) {
      state = latest;
      for (const { sign, drawn, label, title } of signs) {
        const look = lookOf(sign, state, scene.exam);
        const text = caption(look, scene.exam);
        drawn.show(look);
        write(label, look.label);
        write(title, sign.name && !scene.exam ? `${text}. ${_("Click to change")}` : text);
      }
      magnets.forEach((magnet, index) => {
        const twin = twins[index];
        const hidden = twin >= 0 && !state.armed[index] && (state.armed[twin] || twin < index);
        set(magnet, "display", hidden ? "none" : null);
        set(magnet, "data-armed", state.armed[index]);
        write(magnet.firstChild, `${scene.magnets[index].hz} Hz: ${state.armed[index] ? _("armed") : _("not armed")}`);
      });
    },
  };
}
