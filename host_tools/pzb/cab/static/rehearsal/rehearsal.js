// The page of `pzb emulate`: the parts of a board file, each with its pin.

import { choice, html, set, write } from "../common/dom.js";
import * as horn from "../common/horn.js";
import { _, chooseLanguage, language, restoreLanguage } from "../common/language.js";
import { connect, send } from "../link/link.js";
import { figure, part, SHORTCUTS } from "./parts.js";

const sections = () => [
  { title: _("Lamps"), kinds: ["lamp"] },
  { title: _("Signal"), kinds: ["signal"] },
  { title: _("Instruments"), kinds: ["needle", "digits"] },
  { title: _("Horn and brake"), kinds: ["sounder", "relay"] },
  { title: _("Keys"), kinds: ["key"] },
  { title: _("Levers"), kinds: ["lever"] },
  { title: _("Switches"), kinds: ["choice", "switch"] },
];

const clock = html("p", { id: "clock" });
const lost = html("p", { id: "lost", role: "alert", hidden: true });
let scene, state;
let parts = [];

function build() {
  document.title = `PZB · ${_("Emulated Pico")}`;
  parts = Object.entries(scene.parts).map(([name, about]) => ({ name, ...about, ...part(name, about) }));
  const languages = choice(_("Language"), Object.entries({ de: "DE", en: "EN" }), (chosen) => {
    chooseLanguage(chosen);
    build();
    show();
  });
  languages.show(language);
  const sound = html("button", { id: "sound", "aria-pressed": !horn.muted }, _("Sound"));
  sound.addEventListener("click", () => {
    horn.mute(!horn.muted);
    set(sound, "aria-pressed", !horn.muted);
  });
  const section = ({ title, kinds }) => {
    const elements = parts.filter(({ kind }) => kinds.includes(kind)).map(({ element }) => element);
    return elements.length > 0 && html("section", {}, html("h2", {}, title), html("div", {}, elements));
  };
  const fields = { url: scene.url };
  const hints = !parts.length
    ? [_("No board file is on it. Its parts appear here after: pzb flash --port {url} --board pico-cab", fields)]
    : [
        scene.parts["inputs.wt"] && _("For a train and a line, run: pzb cab --port {url}", fields),
        scene.panel && _("The TM1638 is not emulated."),
      ];
  write(lost, _("No connection to pzb"));
  document.body.replaceChildren(
    html("header", {}, html("h1", {}, _("Emulated Pico")), clock, sound, languages.element),
    lost,
    html("main", {}, sections().map(section)),
    html(
      "footer",
      {},
      hints.map((hint) => hint && html("p", {}, hint)),
    ),
  );
}

function show() {
  const { values, time_s, pace } = state;
  parts.forEach(({ name, update }) => update(values[name]));
  horn.sound(parts.some(({ name, kind }) => kind === "sounder" && values[name]) ? "on" : "off");
  const fields = { seconds: figure(time_s, 1), percent: Math.round(pace * 100) };
  write(clock, pace ? _("Its clock: {seconds} s, at {percent} % of real time", fields) : "");
}

function receive(message) {
  state = message.state;
  if (message.scene) {
    if (!scene) restoreLanguage(message.scene.language);
    scene = message.scene;
    build();
  }
  lost.hidden = true;
  show();
}

function lose() {
  lost.hidden = false;
  horn.sound("off");
}

const held = new Map(); // by the key's place
const letGo = (code) => held.has(code) && (send("set", { name: held.get(code), value: 0 }), held.delete(code));
addEventListener("keydown", (event) => {
  const name = Object.keys(SHORTCUTS).find((name) => SHORTCUTS[name] === event.key.toUpperCase());
  if (!name || event.repeat || event.ctrlKey || event.metaKey || event.altKey) return;
  held.set(event.code, name);
  send("set", { name, value: 1 });
});
addEventListener("keyup", (event) => letGo(event.code));
addEventListener("blur", () => [...held.keys()].forEach(letGo));
connect(receive, lose);
