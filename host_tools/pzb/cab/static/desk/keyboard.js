// The keyboard as a desk.

import { all } from "../common/dom.js";
import { send } from "../link/link.js";
import { tread } from "./sifa.js";

const KEYS = { w: "WT", f: "FT", b: "BT", t: "PT" };
const held = new Map(); // how to let each go, by its place, which stays the same whatever Shift does meanwhile
let tabbed = false; // the focus was last moved by the keyboard

export function listen(current) {
  addEventListener(
    "keydown",
    (event) => {
      const { scene, state } = current();
      if (!scene || scene.viewer || event.ctrlKey || event.metaKey || event.altKey) return;
      if (document.activeElement.closest("input:not([type=checkbox]), dialog")) return;
      const key = event.key.toLowerCase();
      tabbed = key === "tab" || (tabbed && !/^\d$/.test(key));
      if (key === "arrowup" || key === "arrowdown") send("notch", { faster: key === "arrowup", held: event.repeat });
      else if (scene.sifa && (key === "s" || key === " ")) press(event, tread);
      else if (Object.hasOwn(KEYS, key)) press(event, (down) => send("key", { name: KEYS[key], down }));
      else if (event.repeat) return;
      else if (key === "p") send("pause", { paused: !(state.paused || state.waiting) });
      else if (/^\d$/.test(key) && document.querySelector(`[data-panel="${key}"]`)) send("panel", { key });
      else if (key === "enter" && isEntering(state)) send("panel", { key });
      else return;
      // The key must not also work the button or the list that has the focus.
      all("select:focus").forEach((list) => list.blur());
      event.preventDefault();
      event.stopPropagation();
    },
    true,
  );
  addEventListener("pointerdown", () => (tabbed = false));
  addEventListener("keyup", (event) => letGo(event.code, event) && event.preventDefault());
  addEventListener("blur", (event) => [...held.keys()].forEach((code) => letGo(code, event)));
}

/** Enter then belongs to the unit, unless Tab has led to a button. A click leaves the last softkey focused. */
function isEntering({ unit }) {
  return unit && unit.screen !== "closed" && !tabbed;
}

function press(event, act) {
  if (event.repeat) return;
  held.set(event.code, act);
  act(true, event);
}

function letGo(code, event) {
  held.get(code)?.(false, event);
  return held.delete(code);
}
