// A phone has no room for everything, so it turns between four views. A larger screen shows neither of these parts.

import { choice, html, icon, ICONS, onChange, set } from "../common/dom.js";
import { pgettext, _, pick, pickHint } from "../common/language.js";
import { isInHint, verdictHeading } from "../course/advice.js";
import { send } from "../link/link.js";

let view = "drive";
let viewedScene;

export function views(scene, cab) {
  let state;
  let pausedByUs = false;
  const tabs = choice(
    _("View"),
    Object.entries({
      task: pgettext("view", "Task"),
      drive: pgettext("view", "Drive"),
      line: pgettext("view", "Line"),
      panel: pgettext("view", "Unit"),
    }),
    choose,
    { id: "views" },
  );
  const hint = html("button", { id: "hint", onclick: () => (pointsToPanel() ? choose("panel") : showLesson()) });

  const pointsToPanel = () => isInHint(scene, state) && state.advice.panel && view !== "panel";

  function showLesson() {
    cab.querySelector("#tabs [value=lesson]").click();
    choose("task");
  }

  function turnTo(name) {
    view = name;
    tabs.show(view);
    set(cab, "data-view", view);
  }

  /** The task covers the cab, so a running train waits meanwhile. */
  function choose(name) {
    const runs = !(state.paused || state.waiting || scene.board) && (state.speed_kmh > 0 || state.demo || state.replay);
    if (name === "task" && runs) {
      pausedByUs = true;
      send("pause", { paused: true });
    } else if (name !== "task" && pausedByUs) {
      pausedByUs = false;
      send("pause", { paused: false });
    }
    turnTo(name);
    if (name === "task" && !state.waiting)
      cab.querySelector("[aria-current=step]")?.scrollIntoView({ block: "nearest" });
  }

  /** A demonstration shows where its hands are. */
  function follow(before, { demo, unit, speed_kmh }) {
    if (!demo || !before?.unit || !unit || view === "task") return;
    const handled = ({ switches, screen }) => JSON.stringify([switches, screen]);
    if (handled(unit) !== handled(before.unit)) turnTo("panel");
    else if (view === "panel" && speed_kmh > 0 && before.speed_kmh === 0) turnTo("drive");
  }

  const showHint = onChange(([done, verdict, demonstrated, replay, action, toPanel]) => {
    const { hints, title, replay: story } = scene.lesson;
    const end = action ? null : ending(verdict, demonstrated, replay);
    set(hint, "data-end", end?.kind);
    if (end) {
      const mark = icon(end.kind === "failed" ? ICONS.cross : ICONS.check);
      hint.replaceChildren(mark, html("span", {}, html("b", {}, end.text), " · ", _("See the result")));
    } else if (replay) {
      hint.replaceChildren(html("span", {}, pick(story.notes[replay.notes - 1] ?? title)));
    } else if (action) {
      const place = state.task ? "!" : `${done + 1}/${hints.length}`;
      const pointer = toPanel && html("b", {}, " → ", pgettext("view", "Unit"));
      hint.replaceChildren(html("b", {}, place), html("span", {}, pickHint(action), pointer));
    } else {
      hint.replaceChildren(html("span", {}, pick(title)));
    }
  });

  return {
    elements: [tabs.element, hint],
    update(latest) {
      const begins = view === "task" && (state?.waiting || state?.paused) && !(latest.waiting || latest.paused);
      follow(state, latest);
      state = latest;
      set(tabs.buttons.at(-1), "data-wanted", wantsPanel(state));
      if (begins) pausedByUs = false;
      if (scene !== viewedScene && state.waiting) turnTo("task");
      else turnTo(begins || (scene !== viewedScene && view === "task") ? "drive" : view);
      viewedScene = scene;
      const action = isInHint(scene, state) && state.advice.action;
      showHint([state.done, state.verdict, state.demonstrated, state.replay, action, pointsToPanel()]);
    },
  };
}

function ending(verdict, demonstrated, replay) {
  if (replay) return replay.over ? { kind: "over", text: _("End of the replay") } : null;
  if (!verdict) return null;
  return { kind: verdict.result, text: verdictHeading(verdict, demonstrated) };
}

/** Something in that view keeps the train from going, or has news. */
function wantsPanel({ unit, advice }) {
  if (!unit) return false;
  const { direction, main } = unit.switches;
  return ["0", "M"].includes(direction) || main === "off" || advice?.panel || /[^_]/.test(unit.display);
}
