// The lesson's card: its aim, its steps or the notes of its replay, and its verdict.

import { numbered, passedLessons, showCourse } from "./course.js";
import { verdictHeading } from "./advice.js";
import { html, icon, ICONS, onChange, set } from "../common/dom.js";
import { _, pick, pickHint } from "../common/language.js";
import { send, way } from "../link/link.js";
import { load as loadLesson } from "./loading.js";
import { showSheet } from "./sheet.js";

const LIST_ICON = "M3 5h3v3H3zM8 5h13v3H8zM3 10.5h3v3H3zM8 10.5h13v3H8zM3 16h3v3H3zM8 16h13v3H8z";

/** @returns {any[][]} Pairs of the keys and what they do. */
const shortcuts = (scene) => [
  [["W"], _("Acknowledge: I have seen the signal")],
  [["F"], _("Release: from a supervision or a forced brake")],
  [["B"], _("Override: hold it to pass a signal at stop")],
  ...(scene.sifa ? [[["S"], _("Sifa pedal: a tap presses it afresh, and it stays down")]] : []),
  [["↑", "↓"], _("Faster and slower")],
];

let sheetShownFor;

export function lesson(scene) {
  const { name, title, aim, source, hints, demo, replay } = scene.lesson;
  const course = scene.lessons.filter((other) => !other.free);
  const index = course.findIndex((other) => other.name === name);
  const [steps, notes] = [list(hints), list(replay?.notes ?? [])];
  const outcome = html("div", { class: "outcome", "aria-live": "polite" });

  const labels = {
    start: _("Drive it"),
    watch: _("Watch first"),
    again: _("Try again"),
    next: _("Next lesson"),
    replay: _("Watch the recording"),
    "open-sheet": _("Exam sheet"),
  };
  const button = (id, main, mark, action) =>
    html("button", { id, class: main && "primary", onclick: action }, icon(mark), labels[id]);
  const load = (lesson, mode) => () => loadLesson(lesson, { mode });
  const watch = () => demo && button("watch", false, ICONS.watch, load(name, "demo"));
  const recording = (main) => replay && button("replay", main, ICONS.watch, load(name, "replay"));
  const again = (main) => button("again", main, ICONS.restart, load(name, scene.exam ? "ready" : "drive"));

  function actions({ waiting, verdict, demonstrating, demonstrated, replaying }) {
    const begin = () => send("pause", { paused: false });
    if (waiting) return [recording(true), button("start", !replay, ICONS.play, begin), !replay && watch()];
    if (replaying) return [button("start", replaying.over, ICONS.play, load(name, "drive"))];
    if (demonstrating) return [button("start", false, ICONS.play, load(name, "drive"))];
    if (!verdict) return hints.length ? [] : [recording(false)];
    if (scene.exam) return [button("open-sheet", true, LIST_ICON, showSheet), again(false)];
    if (!verdict.passed) return [again(true), watch()];
    const next = course[index + 1] && button("next", !demonstrated, ICONS.play, load(course[index + 1].name, "ready"));
    return demonstrated ? [button("start", true, ICONS.restart, load(name, "drive")), next] : [next, again(false)];
  }

  function result({ verdict, demonstrating, demonstrated, replaying }) {
    if (verdict) return verdictCard(verdict, demonstrated);
    if (replaying?.over && replay.outcome) {
      const heading = html("h3", {}, _("What the PZB did, and could not do"));
      return html("div", { id: "replayed" }, heading, html("p", {}, pick(replay.outcome)));
    }
    return html("p", { class: "quiet", hidden: !demonstrating }, _("Demonstration. Touch the desk to take over."));
  }

  const show = onChange((progress) => {
    const { done, verdict, waiting, replaying, aside } = progress;
    const state = verdict?.result === "failed" ? "failed" : verdict || waiting || aside ? "later" : "now";
    steps.element.hidden = Boolean(replaying);
    notes.element.hidden = !replaying;
    outcome.replaceChildren(result(progress), html("div", { class: "actions" }, actions(progress)));
    if (replaying) notes.show((number) => (number === replaying.notes - 1 ? "now" : "later"));
    else steps.show((number) => (number < done ? "done" : number > done ? "later" : state));
    const present = replaying ? notes.items[replaying.notes - 1] : steps.items[Math.min(done, hints.length - 1)];
    if (!waiting) present?.scrollIntoView({ block: "nearest" });
    if (scene.exam && verdict && sheetShownFor !== scene && way !== "watch") {
      sheetShownFor = scene;
      showSheet();
    }
  });

  function openCourse() {
    send("pause", { paused: true });
    showCourse(scene);
  }
  const number = numbered(scene).indexOf(course[index]) + 1;
  const unnumbered = index < 0 ? _("No task") : _("Lesson");
  const place = number ? _("Lesson {number} of {count}", { number, count: numbered(scene).length }) : unnumbered;
  const element = html(
    "section",
    { id: "lesson" },
    html(
      "div",
      { class: "scroll" },
      html(
        "div",
        { class: "whereabouts" },
        html(
          "p",
          { class: "eyebrow" },
          scene.exam ? _("Exam") : place,
          way !== "watch" && passedLessons().has(name) && ` · ${_("Passed")}`,
          index >= 0 && html("span", {}, pick(course[index].chapter)),
        ),
        way !== "watch" && html("button", { id: "open-course", onclick: openCourse }, icon(LIST_ICON), _("Course")),
      ),
      html("h2", {}, pick(title)),
      html("p", { class: "aim" }, pick(aim)),
      steps.element,
      notes.element,
      source && html("p", { id: "source", class: "quiet" }, pick(source)),
      scene.lzb && !scene.exam && !hints.length && centre(),
      legend(scene),
    ),
    outcome,
  );
  return {
    element,
    update: ({ done, verdict, waiting, demo: demonstrating, demonstrated, replay: replaying, task, advice }) =>
      // A step is not marked while the instruction is about something else.
      show({ done, verdict, waiting, demonstrating, demonstrated, replaying, aside: task || advice?.step === false }),
  };
}

/** `show` takes a function that says how far each item has got. */
function list(texts) {
  const items = texts.map((text) => html("li", {}, html("span", { class: "mark" }), html("span", {}, pickHint(text))));
  const show = (kindOf) =>
    items.forEach((item, number) => {
      const kind = kindOf(number);
      set(item, "data-step", kind);
      set(item, "aria-current", kind === "now" ? "step" : null);
      item.firstChild.replaceChildren({ done: icon(ICONS.check), failed: icon(ICONS.cross) }[kind] ?? number + 1);
    });
  return { element: html("ol", { class: "steps" }, items), items, show };
}

/** On a free drive, anyone may play the dispatcher. */
function centre() {
  const events = {
    E40: "E40",
    V40: "V40",
    emergency: _("Emergency stop"),
    EL: _("Main breaker off"),
    pantograph: _("Lower the pantograph"),
    none: _("Withdraw the orders"),
    fail: _("Transmission failure"),
  };
  const button = ([what, label]) => html("button", { value: what, onclick: () => send("lzb", { what }) }, label);
  return [
    html("h3", {}, _("From the LZB centre")),
    html("div", { id: "centre", class: "actions" }, Object.entries(events).map(button)),
  ];
}

function verdictCard(verdict, demonstrated) {
  const mark = { passed: ICONS.check, failed: ICONS.cross }[verdict.result] ?? ICONS.info;
  return html(
    "div",
    { id: "verdict", "data-passed": String(verdict.passed), "data-result": verdict.result },
    html("h3", {}, icon(mark), verdictHeading(verdict, demonstrated)),
    html("p", {}, pick(verdict.reason)),
  );
}

function legend(scene) {
  const rows = shortcuts(scene).map(([keys, text]) => [
    html(
      "dt",
      {},
      keys.map((key) => html("kbd", {}, key)),
    ),
    html("dd", {}, text),
  ]);
  return html("div", { class: "legend" }, html("p", { class: "eyebrow" }, _("Keyboard")), html("dl", {}, rows));
}
