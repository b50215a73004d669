// The line of text that says what the lamps mean and what to do next.

import { html, icon, ICONS, onChange, set } from "./dom.js";
import { pick, t } from "./texts.js";

const MARKS = { ready: ICONS.check, notice: ICONS.info, act: ICONS.alert, brake: ICONS.stop, waiting: ICONS.pause };

export function advice() {
  const element = html("section", { id: "advice", "aria-live": "polite" });
  const show = onChange(([level, meaning, action, note]) => {
    set(element, "data-level", level);
    element.replaceChildren(
      html("span", { class: "mark" }, icon(MARKS[level])),
      html("p", { class: meaning.length > 120 && "long" }, html("span", {}, meaning), " ", html("strong", {}, action)),
      html("p", { id: "note", hidden: !note }, note),
    );
  });
  return {
    element,
    update(state) {
      const note = pick(state.note) || (state.paused && !state.verdict ? t("paused") : "");
      const { level, meaning, action } = state.advice ?? { level: "waiting" };
      show(state.waiting ? [level, pick(meaning), t("waitingAction"), note] : [level, pick(meaning), pick(action), note]);
    },
  };
}
