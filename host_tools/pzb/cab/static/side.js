// The column beside the cab: the lesson, and the teacher's tools.

import { choice, html } from "./dom.js";
import { faults } from "./faults.js";
import { lesson } from "./lesson.js";
import { save } from "./save.js";
import { scope } from "./scope.js";
import { t } from "./texts.js";

let open = "lesson";
let lessonName;

export function side(scene) {
  if (lessonName !== scene.lesson.name) open = "lesson";
  lessonName = scene.lesson.name;
  const pages = { lesson: lesson(scene), faults: faults(scene), magnet: scope(), save: save() };
  let latest;
  const tabs = choice(
    t("cab"),
    Object.keys(pages).map((name) => [name, t(name)]),
    turnTo,
    { id: "tabs" },
  );

  function turnTo(name) {
    open = name;
    tabs.show(name);
    for (const [other, page] of Object.entries(pages)) page.element.hidden = other !== name;
    if (latest) pages[open].update(latest);
  }

  turnTo(open);
  return {
    element: html(
      "aside",
      {},
      tabs.element,
      Object.values(pages).map((page) => page.element),
    ),
    update(state) {
      latest = state;
      pages[open].update(state);
    },
  };
}
