// The bar at the top: which lesson and unit, the run's clock, sound and language.

import { lessonOptions } from "../course/course.js";
import { load } from "../course/loading.js";
import { choice, html, icon, ICONS, onChange, set } from "../common/dom.js";
import * as horn from "../common/horn.js";
import { _, language } from "../common/language.js";
import { send, way } from "../link/link.js";
import UNITS from "../generated/units.js";
import { views } from "./views.js";

const CHIP = "M7 3h10v18H7zM2 5h4v2H2zM2 11h4v2H2zM2 17h4v2H2zM18 5h4v2h-4zM18 11h4v2h-4zM18 17h4v2h-4z";
const PACES = [
  [0.25, "¼"],
  [1, "1×"],
  [4, "4×"],
];

export function header(scene, cab, changeLanguage) {
  const languages = choice(
    _("Language"),
    [
      ["de", "DE"],
      ["en", "EN"],
    ],
    changeLanguage,
    { id: "language" },
  );
  languages.show(language);
  const clock = !scene.viewer && !scene.board && runClock(scene);
  const phone = !scene.viewer && views(scene, cab);
  const restart = () => load(scene.lesson.name);
  const element = html(
    "header",
    {},
    html("h1", {}, html("img", { src: "static/icon.svg", alt: "" }), "PZB", html("span", {}, _("Driving cab"))),
    phone.elements,
    !scene.viewer && [lessons(scene), units(scene)],
    html("div", { class: "spring" }),
    scene.board && html("span", { class: "badge", id: "board" }, _("The board supervises")),
    clock.elements,
    !scene.viewer && html("button", { id: "restart", onclick: restart }, labelled(ICONS.restart, _("Restart"))),
    way === "site" && html("a", { id: "builder", href: "builder.html", title: _("Build a cab") }, icon(CHIP)),
    soundButton(),
    languages.element,
  );
  return { element, update: (state) => [clock, phone].forEach((part) => part && part.update(state)) };
}

const labelled = (mark, text) => [icon(mark), html("span", { class: "word" }, text)];

function lessons(scene) {
  function onchange({ target }) {
    const chosen = target.value;
    target.value = scene.lesson.name; // until the next scene comes, which it may not
    load(chosen);
  }
  return html("select", { id: "lessons", "aria-label": _("Lesson"), onchange }, lessonOptions(scene, scene.lesson));
}

function units(scene) {
  const change = (device) => device !== scene.device && load(scene.lesson.name, { device });
  const titles = Object.entries(UNITS).map(([name, unit]) => [name, unit.title]);
  const { element, buttons, show } = choice(_("Unit"), titles, change, { id: "units" });
  for (const button of buttons.filter(({ value }) => !scene.lesson.devices.includes(value))) {
    button.disabled = true;
    button.title = _("This lesson is written for another unit.");
  }
  show(scene.device);
  return element;
}

function runClock(scene) {
  let stands = false;
  const pause = html("button", { id: "pause", onclick: () => send("pause", { paused: !stands }) });
  const label = onChange(() =>
    pause.replaceChildren(...(stands ? labelled(ICONS.play, _("Resume")) : labelled(ICONS.pause, _("Pause")))),
  );
  const pace = choice(_("Slow and fast motion"), PACES, (factor) => send("pace", { factor }), {
    id: "pace",
    title: _("Slow and fast motion"),
  });
  return {
    elements: [pause, !scene.exam && pace.element],
    update(state) {
      stands = state.paused;
      pause.disabled = state.waiting;
      label(stands);
      pace.show(state.pace);
    },
  };
}

function soundButton() {
  const button = html("button", { id: "sound", "aria-label": _("Sound"), title: _("Sound") });
  function show() {
    button.replaceChildren(icon(horn.muted ? ICONS.silent : ICONS.sound));
    set(button, "aria-pressed", !horn.muted);
  }
  button.addEventListener("click", () => {
    horn.mute(!horn.muted);
    show();
  });
  show();
  return button;
}
