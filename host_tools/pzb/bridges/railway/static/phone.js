// The phone's page. A key lights up only once the unit has it.

import { all, set } from "./static/common/dom.js";
import { sound } from "./static/common/horn.js";

const REPEAT_MS = 250; // the bridge lets go of a key that is not repeated
const RETRY_MS = 700;
const SILENCE_MS = 2000; // the bridge repeats itself twice a second
const BLINK_MS = 500;

const language = navigator.language.toLowerCase().startsWith("de") ? "de" : "en";
const buttons = all("[data-key]");
const held = new Map(); // the key under each finger
let socket, scene;

function write(id, text) {
  const element = document.getElementById(id);
  if (element.textContent !== text) element.textContent = text;
}

function show(state) {
  const { device, fitted, speed_kmh, unit, action, note, key, alarm } = state;
  write("speed", `${speed_kmh ?? "–"}`);
  write("action", action?.[language] ?? "");
  write("note", note?.[language] ?? "");
  document.body.classList.toggle("braking", Boolean(unit?.brake));
  document.body.classList.toggle("alarm", Boolean(alarm));
  set(document.getElementById("action"), "role", alarm ? "alert" : "status");
  document.body.classList.toggle("lost", !unit);
  if (device) document.querySelector("[data-lamp='55']").textContent = device === "i60m" ? "45" : "55";
  for (const lamp of all("[data-lamp]")) {
    lamp.dataset.state = unit?.lamps[lamp.dataset.lamp] ?? "off";
    if (fitted) lamp.hidden = !fitted.includes(lamp.dataset.lamp);
  }
  for (const button of buttons) {
    set(button, "aria-pressed", Boolean(unit?.keys.includes(button.dataset.key)));
    button.classList.toggle("wanted", button.dataset.key === key);
  }
  sound(alarm ? "alarm" : (unit?.horn ?? "off"));
  if (alarm) navigator.vibrate?.(BLINK_MS / 2);
}

function connect() {
  const mine = (socket = new WebSocket(`ws://${location.host}/link`));
  let watchdog;

  function lose() {
    clearTimeout(watchdog);
    mine.onclose = mine.onmessage = null;
    mine.close();
    show({ action: scene?.no_link });
    setTimeout(connect, RETRY_MS);
  }

  function watch() {
    clearTimeout(watchdog);
    watchdog = setTimeout(lose, SILENCE_MS);
  }

  watch();
  mine.onclose = lose;
  mine.onmessage = ({ data }) => {
    const news = JSON.parse(data);
    watch();
    scene = news.scene ?? scene;
    write("title", scene.title[language]);
    show(news.state);
  };
}

function tell() {
  if (socket.readyState === WebSocket.OPEN) socket.send(JSON.stringify({ keys: [...held.values()] }));
}

function press(finger, button) {
  held.set(finger, button.dataset.key);
  tell();
}

function letGo(finger) {
  if (held.delete(finger)) tell();
}

for (const button of buttons) {
  button.onpointerdown = ({ pointerId }) => press(pointerId, button);
  button.onkeydown = ({ key }) => [" ", "Enter"].includes(key) && press(key, button);
  button.oncontextmenu = (event) => event.preventDefault(); // a long press must hold the key
}
onpointerup = onpointercancel = ({ pointerId }) => letGo(pointerId);
addEventListener("keyup", ({ key }) => letGo(key));
for (const type of ["blur", "visibilitychange"]) addEventListener(type, () => [...held.keys()].forEach(letGo));

document.documentElement.lang = language;
setInterval(() => held.size && tell(), REPEAT_MS);
setInterval(() => document.body.classList.toggle("second-half"), BLINK_MS);
connect();
