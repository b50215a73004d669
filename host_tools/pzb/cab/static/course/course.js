// The course: its chapters, the link to each lesson, the progress that this browser keeps, and the way to an exam.

import { html, icon, ICONS } from "../common/dom.js";
import { _, pick } from "../common/language.js";
import { send, way } from "../link/link.js";

// Two exported sites may share an origin, and their own lessons a name.
const PASSED_KEY = `pzb-passed ${location.pathname.replace(/[^/]*$/, "")}`;
const OWN_ADDRESS_KEY = "pzb-address";
const SEED = "([lL][zZ][bB]-)?[A-Za-z0-9]{1,12}";

/**
 * A browser may refuse storage, in a learning platform's frame above all. Then nothing is kept.
 * @param {"localStorage" | "sessionStorage"} kind
 * @param {string} key
 * @param {unknown} [value]
 */
function stored(kind, key, value) {
  try {
    if (value !== undefined) window[kind].setItem(key, JSON.stringify(value));
    return JSON.parse(window[kind].getItem(key));
  } catch {
    return null;
  }
}

export function passedLessons() {
  const names = stored("localStorage", PASSED_KEY);
  return new Set(Array.isArray(names) ? names : []);
}

let noted;
export function noteProgress(scene, { verdict, demonstrated }) {
  if (!verdict?.passed || demonstrated || way === "watch" || noted === scene) return;
  noted = scene;
  stored("localStorage", PASSED_KEY, [...passedLessons().add(scene.lesson.name)]);
  document.getElementById("lessons")?.replaceChildren(...lessonOptions(scene, scene.lesson));
}

const linkTo = (name) => `#${name.split("/").map(encodeURIComponent).join("/")}`;

function linkedLesson() {
  try {
    return decodeURIComponent(location.hash.slice(1));
  } catch {
    return "";
  }
}

let shownName;
/** The address always names the lesson in hand. A link is followed once, on opening, and whenever it changes. */
export function keepAddress(scene) {
  if (way === "watch") return;
  if (shownName === undefined) {
    const follow = () => linkedLesson() !== shownName && send("load", { lesson: linkedLesson() });
    // After a reload the address is only our own from before, and the teacher may have moved on since.
    const stale = way !== "site" && stored("sessionStorage", OWN_ADDRESS_KEY) === location.hash;
    shownName = scene.lesson.name;
    if (location.hash && !stale) follow();
    addEventListener("hashchange", follow);
  }
  shownName = scene.lesson.name;
  history.replaceState(null, "", linkTo(shownName));
  stored("sessionStorage", OWN_ADDRESS_KEY, location.hash);
}

/** Pairs of a heading and its lessons, which are numbered through. */
function chaptersOf(scene) {
  const chapters = new Map();
  let number = 0;
  for (const lesson of scene.lessons) {
    const heading = pick(lesson.chapter);
    chapters.set(heading, [...(chapters.get(heading) ?? []), { ...lesson, number: !lesson.free && ++number }]);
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
      number && `${number}. `,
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

/** A modal dialog that is gone when closed. Its keys do not reach the desk. */
export function showDialog(id, label, ...children) {
  document.getElementById(id)?.remove();
  const onkeydown = (event) => event.stopPropagation();
  const dialog = html("dialog", { id, "aria-label": label, onkeydown, onclose: () => dialog.remove() }, children);
  document.body.append(dialog);
  dialog.showModal();
  return dialog;
}

export function showCourse(scene) {
  const passed = passedLessons();
  const tally = (lessons) => {
    const tasks = lessons.filter(({ free }) => !free);
    return { done: tasks.filter(({ name }) => passed.has(name)).length, count: tasks.length };
  };
  function open(lesson) {
    dialog.close();
    send("load", { lesson });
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
        _("This browser keeps your progress. The address bar links to the lesson in hand."),
      ),
      all.done > 0 && html("button", { id: "forget", onclick: forget }, _("Forget the progress")),
    ),
  );
}
