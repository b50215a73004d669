// The line of text that says what the lamps mean and gives the one instruction, and the note on why the train stands.

import { html, icon, ICONS, onChange, set, write } from "../common/dom.js";
import { _, hasKeyboard, pick, pickHint } from "../common/language.js";

const MARKS = { ready: ICONS.check, notice: ICONS.info, act: ICONS.alert, brake: ICONS.stop, waiting: ICONS.pause };

/** While there is a task, a phone gives the instruction at the top, where there is more room. */
export const isInHint = (scene, state) =>
  Boolean(state.advice && !state.replay && (state.task || (!state.verdict && scene.lesson?.hints.length)));

/** The heading of a verdict. One that an injected fault has brought about is no failure. */
export function verdictHeading({ result }, demonstrated) {
  return {
    passed: demonstrated ? _("End of the demonstration") : _("Passed"),
    failed: _("Not passed"),
    "fault-solved": _("Fault dealt with"),
    "fault-removed": _("Lesson interrupted"),
  }[result];
}

export function advice(scene) {
  const element = html("section", { id: "advice", "aria-live": "polite", "aria-label": _("Advice") });
  const show = onChange(([level, meaning, action]) => {
    set(element, "data-level", level);
    element.replaceChildren(
      html("span", { class: "mark" }, icon(MARKS[level])),
      html(
        "p",
        { class: Math.max(meaning.length, 1.3 * action.length) > 105 && "long", tabindex: 0 },
        html("span", {}, meaning),
        " ",
        html("strong", {}, action),
      ),
    );
  });
  return {
    element,
    update(state) {
      const { level, meaning, action } = state.advice ?? { level: "waiting" };
      element.hidden = scene.exam || (!state.advice && scene.viewer);
      set(element, "data-in-hint", isInHint(scene, state));
      show([level, pick(meaning), action ? pickHint(action) : ""]);
    },
  };
}

export function note() {
  const element = html("p", { id: "note", role: "status" });
  const paused = hasKeyboard ? _("Paused. Go on with “Resume” or key P.") : _("Paused.");
  return {
    element,
    update(state) {
      write(element, state.paused ? paused : pick(state.note));
      element.hidden = !element.textContent;
    },
  };
}
