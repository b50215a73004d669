// What stands beside the line, and what each sign shows just now. sign-pictures.js draws them.

import { _, pgettext } from "../common/language.js";

export const EXAM_SIGHT_M = 500;
const ASPECT_NUMBERS = { stop: 0, proceed: 1, slow: 2 };
const HP2_KMH = 40; // any other speed needs a figure

/** Every sign of a route, in the order in which a train meets them. */
export function signsOf(route) {
  const signs = [];
  const add = (kind, atM, more) => signs.push({ kind, atM, ...more });
  const facts = ({ name, system, slow_kmh }) => ({ name, system, kmh: slow_kmh });
  for (const signal of route.signals) add("main", signal.at_m, facts(signal));
  for (const signal of route.signals.filter(({ distant_m }) => distant_m)) {
    const atM = signal.at_m - signal.distant_m;
    const mast = signs.find((sign) => sign.kind === "main" && sign.atM === atM && !sign.next);
    if (mast) mast.next = facts(signal);
    else add("distant", atM, facts(signal));
  }
  for (const { name, at_m } of route.shunting_signals) add("shunting", at_m, { name });
  for (const { name, at_m, signal_m } of route.crossings) {
    add("crossing", at_m, { name });
    if (signal_m) add("crossing-signal", at_m - signal_m, { name });
  }
  for (const { at_m, warning_m, speed_kmh } of route.restrictions) {
    add("restriction", at_m, { kmh: speed_kmh });
    if (warning_m) add("warning", at_m - warning_m, { kmh: speed_kmh });
  }
  for (const { at_m, kind } of route.boards) add(kind, at_m);
  for (const { at_m } of route.test_magnets) add("test", at_m);
  for (const { at_m, speed_kmh } of route.traps) add("trap", at_m, { kmh: speed_kmh });
  add("end", route.length_m);
  for (const { at_m, length_m } of route.lzb) {
    const free = (atM) => atM > 0 && atM < route.length_m && !signs.some((sign) => Math.abs(sign.atM - atM) < 50);
    if (free(at_m)) add("lzb", at_m);
    if (free(at_m + length_m)) add("lzb-end", at_m + length_m);
  }
  return signs.sort((a, b) => a.atM - b.atM);
}

/**
 * `lit` names the lights, `above` and `below` are the figures of Zs 3 and Zs 3v, `label` is the name in the signal book,
 * `what` says what kind of sign it is, and `says` what it demands. In an exam, what is out of sight stays dark.
 */
export function lookOf(sign, state, exam) {
  const what = whatIs(sign);
  if (sign.name === undefined) return { what, lit: [], ...board(sign) };
  if (exam && sign.atM - state.position_m > EXAM_SIGHT_M) return { what, lit: [], label: "" };
  const aspect = state.aspects[sign.name];
  return { what, aspect, ...SIGNALS[sign.kind](sign, aspect, sign.next && state.aspects[sign.next.name]) };
}

/** An exam names the aspect, but does not explain it. */
export function caption({ what, says, label }, exam) {
  return [what, exam ? label : says].filter(Boolean).join(": ");
}

const whatIs = (sign) =>
  ({
    main: _("Main signal {name}", sign),
    distant: _("Distant signal {name}", sign),
    shunting: _("Sperrsignal {name}", sign),
    crossing: _("Level crossing"),
    "crossing-signal": _("Crossing signal"),
    ne1: _("Trapezoid board"),
    ne2: _("Distant board"),
    test: _("Test magnet"),
    lzb: _("LZB begins"),
    "lzb-end": _("LZB ends"),
    warning: _("Expect {kmh} km/h", sign),
    restriction: _("{kmh} km/h from here", sign),
    trap: _("Speed trap {kmh} km/h", sign),
    end: _("End of the line"),
  })[sign.kind];

const board = (sign) =>
  ({
    warning: { label: "Lf 6" },
    restriction: { label: "Lf 7" },
    trap: { label: _("Trap {kmh}", sign) },
    ne1: { label: "Ne 1", says: pgettext("aspect", "stop, unless an order says otherwise") },
    ne2: { label: "Ne 2", says: pgettext("aspect", "expect stop") },
    test: { label: _("Test magnet") },
  })[sign.kind] ?? { label: "" };

const figure = ({ system, kmh }, aspect) => (aspect === "slow" && (system === "ks" || kmh !== HP2_KMH) ? kmh / 10 : "");

function demand(signal, aspect) {
  if (figure(signal, aspect)) return `${signal.kmh} km/h`;
  const words = { stop: pgettext("aspect", "stop"), slow: pgettext("aspect", "slow") };
  return words[aspect] ?? pgettext("aspect", "proceed");
}

function announcement(signal, aspect) {
  if (figure(signal, aspect)) return pgettext("aspect", "expect {kmh} km/h", signal);
  const words = { stop: pgettext("aspect", "expect stop"), slow: pgettext("aspect", "expect slow") };
  return words[aspect] ?? pgettext("aspect", "expect proceed");
}

/** Above 60 km/h, an H/V signal shows its figure with Hp 1 or Vr 1. */
const hvAspect = ({ kmh }, aspect) => (aspect === "slow" && kmh > 60 ? "proceed" : aspect);

function distant(signal, aspect, system = signal.system) {
  const rest = { below: figure({ ...signal, system }, aspect), says: announcement({ ...signal, system }, aspect) };
  if (system === "ks") {
    const lit = { stop: ["yellow"], slow: ["green", "blinking"], proceed: ["green"] }[aspect];
    return { lit, label: aspect === "stop" ? "Ks 2" : "Ks 1", ...rest };
  }
  const shown = hvAspect(signal, aspect);
  const lit = { stop: ["upper-yellow", "lower-yellow"], slow: ["upper-green", "lower-yellow"] }[shown];
  return { lit: lit ?? ["upper-green", "lower-green"], label: `Vr ${ASPECT_NUMBERS[shown]}`, ...rest };
}

function main(sign, aspect, nextAspect) {
  const own = { above: figure(sign, aspect), says: demand(sign, aspect) };
  if (aspect === "stop") return { ...own, lit: ["red"], label: "Hp 0" };
  const next = sign.next && distant(sign.next, nextAspect, sign.system);
  if (next && nextAspect !== "proceed") own.says += `, ${next.says}`;
  if (sign.system === "ks") return { lit: ["green"], label: "Ks 1", ...next, ...own };
  const shown = hvAspect(sign, aspect);
  const lit = shown === "slow" ? ["green", "yellow"] : ["green"];
  const label = [`Hp ${ASPECT_NUMBERS[shown]}`, next?.label].filter(Boolean).join(" ");
  return { ...next, ...own, label, lit: [...lit, ...(next?.lit ?? [])] };
}

const SIGNALS = {
  main,
  distant: (sign, aspect) => distant(sign, aspect),
  shunting: (sign, aspect) =>
    aspect === "stop"
      ? { lit: ["red"], label: "Hp 0", says: pgettext("aspect", "stop") }
      : { lit: ["white"], label: "Sh 1", says: pgettext("aspect", "stop lifted") },
  "crossing-signal": (sign, aspect) =>
    aspect === "stop"
      ? { lit: ["yellow"], label: "BÜ 0", says: pgettext("aspect", "stop before the crossing") }
      : { lit: ["yellow", "white"], label: "BÜ 1", says: pgettext("aspect", "the crossing is secured") },
  crossing: (sign, aspect) =>
    aspect === "stop"
      ? { lit: ["open"], label: "", says: pgettext("aspect", "not secured") }
      : { lit: ["closed"], label: "", says: pgettext("aspect", "secured") },
};
