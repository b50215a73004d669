// The course: its chapters, the progress, and the way to an exam.

import { showDialog } from "../common/dialog.js";
import { html, icon, ICONS } from "../common/dom.js";
import { _, pick } from "../common/language.js";
import { stored } from "../common/storage.js";
import { way } from "../link/link.js";
import { linkTo, load, SEED } from "./loading.js";

// Two exported sites may share an origin, and their own lessons a name.
const PASSED_KEY = `pzb-passed ${location.pathname.replace(/[^/]*$/, "")}`;

export let pupilName;
let passedInClass; // the teacher's computer keeps these, since a phone may serve one pupil after another

export function passedLessons() {
  if (way === "class") return passedInClass;
  const names = stored("localStorage", PASSED_KEY);
  return new Set(Array.isArray(names) ? names : []);
}

/** Before anything of a new scene is built. */
export function takeProgress(scene) {
  pupilName = scene.pupil?.name;
  passedInClass = new Set(scene.pupil?.passed);
}

let noted;
export function noteProgress(scene, { verdict, demonstrated }) {
  if (!verdict?.passed || demonstrated || way === "watch" || noted === scene) return;
  noted = scene;
  const passed = passedLessons().add(scene.lesson.name);
  if (way !== "class") stored("localStorage", PASSED_KEY, [...passed]);
  document.getElementById("lessons")?.replaceChildren(...lessonOptions(scene, scene.lesson));
}

/** The lessons that have a number. A teacher's own have none, so that those of the course are the same everywhere. */
export const numbered = (scene) => scene.lessons.filter(({ name, free }) => !free && !name.startsWith("own/"));

/** Pairs of a heading and its lessons. */
function chaptersOf(scene) {
  const chapters = new Map();
  const course = numbered(scene);
  for (const lesson of scene.lessons) {
    const heading = pick(lesson.chapter);
    chapters.set(heading, [...(chapters.get(heading) ?? []), { ...lesson, number: course.indexOf(lesson) + 1 }]);
  }
  return [...chapters];
}

/** For a select. Without a `present` lesson they are a teacher's, and show no progress. */
export function lessonOptions(scene, present) {
  const passed = present ? passedLessons() : new Set();
  const option = ({ name, title, number }) =>
    html(
      "option",
      { value: name, selected: name === present?.name },
      number > 0 && `${number}. `,
      pick(title),
      passed.has(name) && " ✓",
    );
  const groups = chaptersOf(scene).map(([label, lessons]) => html("optgroup", { label }, lessons.map(option)));
  return !present || scene.lessons.some(({ name }) => name === present.name) ? groups : [...groups, option(present)];
}

/** `start` gets the exam's name as a lesson. */
export function examForm(label, start) {
  const rule = _("Up to 12 letters or digits, without umlauts. The same code gives everybody the same route.");
  const value = String(1000 + Math.floor(Math.random() * 9000));
  const seed = html("input", { id: "seed", value, required: "", pattern: SEED, title: rule, autocomplete: "off" });
  const lzb = html("input", { id: "exam-lzb", type: "checkbox" });
  seed.addEventListener("input", () => (seed.value = seed.value.trim()));
  function onsubmit(event) {
    event.preventDefault();
    start(`exam/${lzb.checked && !seed.value.includes("-") ? "lzb-" : ""}${seed.value}`);
  }
  return html(
    "form",
    { class: "exam-form", onsubmit },
    html("label", {}, _("Code of the exam"), seed),
    html("label", { class: "box" }, lzb, _("with LZB and Sifa")),
    html("button", { id: "exam", class: "primary" }, label),
    html("p", {}, rule),
  );
}

export function showCourse(scene) {
  const passed = passedLessons();
  const tally = (lessons) => {
    const tasks = lessons.filter(({ free }) => !free);
    return { done: tasks.filter(({ name }) => passed.has(name)).length, count: tasks.length };
  };
  function open(lesson) {
    dialog.close();
    load(lesson);
  }
  function item({ name, title, number }) {
    const onclick = (event) => event.ctrlKey || event.metaKey || (event.preventDefault(), open(name));
    const tick = html("span", { role: "img", "aria-label": _("Passed") }, icon(ICONS.check));
    const mark = html("span", { class: "mark" }, passed.has(name) ? tick : number || icon(ICONS.play));
    const attributes = { href: linkTo(name), onclick, "aria-current": name === scene.lesson.name && "page" };
    return html("li", { "data-passed": passed.has(name) && "" }, html("a", attributes, mark, pick(title)));
  }
  function chapter([heading, lessons]) {
    const { done, count } = tally(lessons);
    const title = html("h3", {}, heading, count > 0 && html("small", {}, `${done}/${count}`));
    return html("section", {}, title, html("ul", {}, lessons.map(item)));
  }
  function forget() {
    if (!confirm(_("Forget which lessons have been passed in this browser?"))) return;
    stored("localStorage", PASSED_KEY, []);
    document.getElementById("lessons")?.replaceChildren(...lessonOptions(scene, scene.lesson));
    showCourse(scene);
  }
  const all = tally(scene.lessons);
  const progress = _("{done} of {count} passed", all);
  const dialog = showDialog(
    "course",
    _("The course"),
    html(
      "div",
      { class: "bar" },
      html("h2", {}, _("The course")),
      html("label", {}, html("progress", { value: all.done, max: all.count }), progress),
      html("button", { id: "close-course", onclick: () => dialog.close() }, _("Close")),
    ),
    html(
      "div",
      { class: "chapters" },
      chaptersOf(scene).map(chapter),
      html("section", {}, html("h3", {}, _("Exam")), examForm(_("To the exam"), open)),
    ),
    html(
      "div",
      { class: "bar" },
      html(
        "p",
        { class: "quiet" },
        way === "class"
          ? _("You drive as {name}. Your teacher's computer keeps your progress.", { name: pupilName })
          : _("This browser keeps your progress. The address bar links to the lesson in hand."),
      ),
      all.done > 0 && way !== "class" && html("button", { id: "forget", onclick: forget }, _("Forget the progress")),
    ),
  );
}
