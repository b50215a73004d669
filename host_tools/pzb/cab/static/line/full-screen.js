// The windscreen alone, for a driver at a real desk. Left alone, it goes back to the lesson that it began with.

import { verdictHeading } from "../course/advice.js";
import { linkTo } from "../course/loading.js";
import { all, html, icon, ICONS, onChange, set, write } from "../common/dom.js";
import { _, pick } from "../common/language.js";
import { send } from "../link/link.js";

const ALONE_S = 60;
const WARNING_S = 10;
const MOVED_PERCENT = 5;
const CORNERS = "M3 3h7v3H6v4H3zM14 3h7v7h-3V6h-4zM3 14h3v4h4v3H3zM18 14h3v7h-7v-3h4z";

let isOn = new URLSearchParams(location.search).has("screen"); // for a computer that starts by itself
let home; // the lesson to go back to

/** Its button goes into `bar`. */
export function fullScreen(scene, cab, bar) {
  const [speed, guidance] = [html("b"), html("span")];
  const card = html("div", { id: "screen-card" });
  const countdown = html("p", { id: "countdown", role: "status" });
  const watch = solitude();
  let asked = false;
  const linked = scene.lessons.find(({ name }) => linkTo(name) === location.hash);
  home ??= (linked ?? scene.lesson).name;

  function turn(on) {
    [isOn, home] = [on, scene.lesson.name];
    layOut(cab);
    if (on) document.documentElement.requestFullscreen?.().catch(() => null);
    else if (document.fullscreenElement) document.exitFullscreen();
  }
  const button = (id, mark, label, on) =>
    html("button", { id, title: label, "aria-label": label, onclick: () => turn(on) }, icon(mark));
  bar.querySelector("#sound").before(button("full-screen", CORNERS, _("Full screen"), true));
  document.onfullscreenchange = () => document.fullscreenElement || turn(false);
  layOut(cab);

  const showCard = onChange(([waiting, verdict, demonstrated]) => {
    const { title, aim } = scene.lesson;
    const [heading, text] = verdict ? [verdictHeading(verdict, demonstrated), verdict.reason] : [pick(title), aim];
    card.hidden = !(waiting || verdict);
    set(card, "data-result", verdict?.result);
    card.replaceChildren(html("h2", {}, heading), html("p", {}, pick(text)));
  });

  /** An exam stays: its sheet would be lost. */
  function startOverIfAlone(state) {
    const { seconds, stirred } = watch(state);
    const atStart = scene.lesson.name === home && (state.waiting || !stirred);
    const leftS = isOn && !atStart && !scene.exam && !state.lost ? Math.ceil(ALONE_S - seconds) : Infinity;
    countdown.hidden = leftS > WARNING_S;
    write(countdown, countdown.hidden ? "" : _("Starting over in {seconds} s", { seconds: Math.max(leftS, 0) }));
    if (leftS <= 0 && !asked) send("load", { lesson: home });
    asked = leftS <= 0;
  }

  return {
    element: html(
      "div",
      { id: "screen" },
      html("p", { id: "screen-speed" }, speed, " km/h", guidance),
      card,
      countdown,
      button("leave-screen", ICONS.cross, _("Leave the full screen"), false),
    ),
    update(state) {
      const { vsoll_kmh, vziel_kmh, distance_m } = state.unit ?? {};
      const values = [
        ["Vsoll", vsoll_kmh, ""],
        ["Vziel", vziel_kmh, ""],
        ["→", distance_m, " m"],
      ].filter(([, value]) => typeof value === "number");
      write(speed, Math.round(state.speed_kmh));
      write(guidance, values.map(([name, value, unit]) => `${name} ${Math.round(value)}${unit}`).join("\n"));
      showCard([state.waiting, state.verdict, state.demonstrated]);
      // The advice would name a button that is out of sight.
      set(cab, "data-between", Boolean(state.waiting || (state.verdict && !state.unit?.brake)));
      startOverIfAlone(state);
    },
  };
}

/** A small monitor is no phone. */
function layOut(cab) {
  set(cab, "data-screen", isOn);
  for (const sheet of all("link[href*=phone]")) set(sheet, "disabled", isOn);
}

/** Makes a function that says for how long the train has stood with nobody at the desk, and if anyone ever was. */
function solitude() {
  let last;
  let sinceMs = performance.now();
  let stirred = false;
  return ({ unit, power, brake, speed_kmh, waiting }) => {
    const hands = JSON.stringify([unit?.keys, unit?.switches, unit?.entry, waiting]);
    last ??= { hands, power, brake };
    const moved = Math.max(Math.abs(power - last.power), Math.abs(brake - last.brake)) >= MOVED_PERCENT;
    if (moved || hands !== last.hands || (speed_kmh > 0 && !waiting)) {
      [last, sinceMs, stirred] = [{ hands, power, brake }, performance.now(), true];
    }
    return { seconds: (performance.now() - sinceMs) / 1000, stirred };
  };
}
