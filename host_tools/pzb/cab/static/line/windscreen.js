// The view ahead. Distances are drawn shorter than they are, so that a signal can be read in time on a small screen.

import { html, set, svg, write } from "../common/dom.js";
import { _ } from "../common/language.js";
import { picture } from "./sign-pictures.js";
import { caption, EXAM_SIGHT_M, lookOf, signsOf } from "./signs.js";

const HORIZON = 128;
const DEPTH = 190; // from the horizon to the foot of the window
const HALF_SIZE_AT_M = 55;
const SIGHT_M = 900;
const GONE_M = -22;
const SLEEPER_M = 9;
const MAST_M = 70;
const TREE_M = 47;

const scaleAt = (aheadM) => HALF_SIZE_AT_M / (HALF_SIZE_AT_M + aheadM);
const band = (kind, left, right) =>
  svg("path", { class: kind, d: `M0 ${HORIZON}L${left * 2} ${HORIZON + 2 * DEPTH}H${right * 2}z` });

/**
 * The places ahead at which something recurs, the farthest first.
 * @returns {[scale: number, numberAlongTheLine: number][]}
 */
function recurring(positionM, everyM, count) {
  const first = Math.ceil((positionM + GONE_M) / everyM);
  return Array.from({ length: count }, (unused, index) => first + count - 1 - index).map((n) => [
    scaleAt(n * everyM - positionM),
    n,
  ]);
}

function sleepers(positionM) {
  const one = (/** @type {number[]} */ [s]) =>
    `M${-88 * s} ${HORIZON + DEPTH * s}h${176 * s}v${9 * s * s}h${-176 * s}z`;
  return recurring(positionM, SLEEPER_M, 34).map(one).join("");
}

function masts(positionM) {
  const one = (/** @type {number[]} */ [s]) =>
    `M${-150 * s} ${HORIZON + DEPTH * s}v${-400 * s}h${7 * s}v${30 * s}l${150 * s} ${8 * s}v${3 * s}l${-150 * s} ${45 * s}` +
    `v${-3 * s}l${135 * s} ${-42 * s}l${-135 * s} ${-7 * s}V${HORIZON + DEPTH * s}z`;
  return recurring(positionM, MAST_M, 10).map(one).join("");
}

function trees(positionM) {
  const one = ([s, n]) => {
    const side = (n % 2 ? 1 : -1) * (430 + (Math.abs(n * 137) % 420));
    const height = 230 + (Math.abs(n * 71) % 130);
    const [w, h] = [0.27 * height * s, height * s];
    return `M${side * s - w} ${HORIZON + DEPTH * s}l${0.6 * w} ${-0.45 * h}h${-0.3 * w}l${0.7 * w} ${-0.55 * h}l${0.7 * w} ${0.55 * h}h${-0.3 * w}l${0.6 * w} ${0.45 * h}z`;
  };
  return recurring(positionM, TREE_M, 26).map(one).join("");
}

function gradient(id, ...colours) {
  const stops = colours.map((colour, index) =>
    svg("stop", { offset: index / (colours.length - 1), "stop-color": colour }),
  );
  return svg("linearGradient", { id, x2: 0, y2: 1 }, stops);
}

export function windscreen(scene) {
  const signs = signsOf(scene.route);
  const things = [
    ...scene.magnets.map(({ at_m }) => ({
      atM: at_m,
      side: 86,
      size: 1,
      element: svg("g", {}, svg("path", { class: "track-magnet", d: "M-12 0l-3 -20h20l7 20v7h-24z" })),
    })),
    ...scene.route.crossings.map(({ at_m }) => ({
      atM: at_m,
      side: 0,
      size: 1,
      element: svg("path", { class: "road", d: "M-4000 -16H4000V16H-4000z" }),
    })),
    ...signs.map((sign) => ({ atM: sign.atM, side: 150, size: 4.4, sign, ...picture(sign) })),
  ].sort((a, b) => b.atM - a.atM);
  const moving = Object.entries({ trees, sleepers, masts }).map(([kind, draw]) => ({
    path: svg("path", { class: kind }),
    draw,
  }));
  const [what, distance] = [html("span"), html("b")];
  // The next sign once more, large enough to be read on a phone.
  const enlarged = new Map(signs.map((sign) => [sign, picture(sign)]));
  const near = svg("svg", { id: "near", viewBox: "-26 -76 56 78", "aria-hidden": true });
  const cable = band("cable", -1.5, 1.5);
  const sightM = scene.exam ? EXAM_SIGHT_M : SIGHT_M;
  let state;

  const view = svg(
    "svg",
    { viewBox: "-170 0 380 300", preserveAspectRatio: "xMidYMid slice", role: "img", "aria-label": _("View ahead") },
    svg("defs", {}, gradient("sky", "#14284a", "#3f6492", "#e3b58c"), gradient("ground", "#47593f", "#1b2a1c")),
    svg("rect", { x: -500, width: 1000, height: HORIZON + 1, fill: "url(#sky)" }),
    svg("path", { class: "hills", d: `M-500 ${HORIZON}v-14q190-26 300-6t130-8t110 14t150-16t310 10v21z` }),
    svg("rect", { x: -500, y: HORIZON, width: 1000, height: 300, fill: "url(#ground)" }),
    band("ballast", -128, 128),
    moving.map(({ path }) => path),
    cable,
    band("rail", -62, -55),
    band("rail", 55, 62),
    things.map((thing) => thing.element),
  );
  return {
    element: html("section", { id: "windscreen" }, view, near, html("p", { id: "ahead" }, what, distance)),
    update(latest) {
      state = latest;
      for (const { sign, atM, show } of things) {
        if (sign && Math.abs(atM - state.position_m) < 2 * SIGHT_M) show(lookOf(sign, state, scene.exam));
      }
    },
    move(positionM) {
      for (const { path, draw } of moving) set(path, "d", draw(positionM));
      for (const { atM, side, size, sign, element } of things) {
        const aheadM = atM - positionM;
        const visible = aheadM > GONE_M && aheadM < SIGHT_M;
        set(element, "display", visible ? null : "none");
        if (!visible) continue;
        const s = scaleAt(aheadM);
        const drawn = sign ? s ** 0.75 : s;
        set(element, "transform", `translate(${side * drawn} ${HORIZON + DEPTH * s}) scale(${size * drawn})`);
      }
      const next = signs.find((sign) => sign.atM >= positionM) ?? signs.at(-1);
      const look = lookOf(next, state, scene.exam);
      const { element, show } = enlarged.get(next);
      show(look);
      if (near.firstChild !== element) near.replaceChildren(element);
      set(near, "display", next.kind !== "end" && next.atM - positionM <= sightM ? null : "none");
      const guided = scene.route.lzb.some(({ at_m, length_m }) => at_m <= positionM && positionM < at_m + length_m);
      set(cable, "display", guided ? null : "none");
      write(what, caption(look, scene.exam));
      write(distance, `${Math.max(Math.ceil((next.atM - positionM) / 10) * 10, 0)} m`);
    },
  };
}
