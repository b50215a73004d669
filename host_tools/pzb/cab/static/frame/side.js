// The column beside the cab: the lesson, and the teacher's tools.

import { noteProgress } from "../course/course.js";
import { keepAddress } from "../course/loading.js";
import { choice, html } from "../common/dom.js";
import { faults } from "../tools/faults.js";
import { _ } from "../common/language.js";
import { lesson } from "../course/lesson.js";
import { save } from "../tools/save.js";
import { scope } from "../tools/scope.js";

let open = "lesson";
let lessonName;

export function side(scene) {
  if (lessonName !== scene.lesson.name) open = "lesson";
  lessonName = scene.lesson.name;
  const pages = { lesson: lesson(scene), ...(!scene.exam && { faults: faults(scene), magnet: scope(), save: save() }) };
  let latest;
  const tabs = choice(
    _("Driving cab"),
    Object.entries({ lesson: _("Lesson"), faults: _("Faults"), magnet: _("Magnet"), save: _("Save") }),
    turnTo,
    { id: "tabs" },
  );

  function turnTo(name) {
    open = name;
    tabs.show(name);
    for (const [other, page] of Object.entries(pages)) page.element.hidden = other !== name;
    if (latest) pages[open].update(latest);
  }

  tabs.element.hidden = scene.exam;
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
      keepAddress(scene, state);
      noteProgress(scene, state);
      pages[open].update(state);
    },
  };
}
