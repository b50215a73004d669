// The line of text that says what the lamps mean and what to do next, and the note on why the train stands.

import { html, icon, ICONS, onChange, set, write } from "../common/dom.js";
import { _, hasKeyboard, pick } from "../common/language.js";

const MARKS = { ready: ICONS.check, notice: ICONS.info, act: ICONS.alert, brake: ICONS.stop, waiting: ICONS.pause };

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
      show([level, pick(meaning), state.waiting ? _("Read the task, then choose “Drive it”.") : pick(action)]);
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
