// Keys and levers. Each shows what the server says, so a demonstration or a desk moves them too.

import { html, set, write } from "../common/dom.js";
import { pgettext } from "../common/language.js";
import { send } from "../link/link.js";

const LEVER_STEP = 5;

/**
 * A key that is down for as long as a finger, the mouse, Space or Enter holds it.
 * @param {(down: boolean, event: Event) => void} act
 */
export function key(name, attributes, label, act = (down) => send("key", { name, down })) {
  const holders = new Set(); // so that neither a second finger nor the focus moving on lets it go
  function hold(holder, down, event) {
    const was = holders.size > 0;
    if (down) holders.add(holder);
    else holders.delete(holder);
    if (was !== holders.size > 0) act(!was, event);
  }
  const byKeyboard = (down) => (event) => [" ", "Enter"].includes(event.key) && hold("keyboard", down, event);
  const lift = (event) => hold(event.pointerId, false, event);
  const handlers = {
    onpointerdown(event) {
      if (element.disabled) return;
      element.setPointerCapture(event.pointerId);
      hold(event.pointerId, true, event);
    },
    onpointerup: lift,
    onpointercancel: lift,
    onlostpointercapture: lift,
    onkeydown: byKeyboard(true),
    onkeyup: byKeyboard(false),
    onblur: (event) => hold("keyboard", false, event),
    oncontextmenu: (event) => event.preventDefault(),
  };
  const element = html("button", { "data-key": name, ...handlers, ...attributes }, label);
  return {
    element,
    update({ unit, advice }) {
      set(element, "aria-pressed", Boolean(unit?.keys.includes(name)));
      set(element, "data-due", advice?.key === name);
    },
  };
}

/** As in a cab, power is pushed away and the brake is pulled towards the driver. */
export function lever(name) {
  const pulled = name === "brake";
  const label = pulled ? pgettext("lever", "Brake") : pgettext("lever", "Power");
  const value = html("output", { "aria-hidden": true });
  const slot = html("div", { class: "slot" }, html("div", { class: "fill" }), html("div", { class: "grip" }));
  let sent;
  function drag(event) {
    if (!gate.hasPointerCapture(event.pointerId)) return;
    const { top, height } = slot.getBoundingClientRect();
    const down = Math.max(0, Math.min((event.clientY - top) / height, 1));
    const percent = Math.round(((pulled ? down : 1 - down) * 100) / LEVER_STEP) * LEVER_STEP;
    if (percent !== sent) send("lever", { name, percent });
    sent = percent;
  }
  function grab(event) {
    gate.setPointerCapture(event.pointerId);
    sent = undefined;
    drag(event);
  }
  const described = {
    role: "slider",
    "aria-label": label,
    "aria-orientation": "vertical",
    "aria-keyshortcuts": "ArrowUp ArrowDown",
  };
  const gate = html(
    "div",
    { class: "gate", tabindex: 0, ...described, onpointerdown: grab, onpointermove: drag },
    slot,
  );
  return {
    element: html(
      "div",
      { class: "lever", id: name },
      html("span", { class: "plate" }, label, html("kbd", {}, pulled ? "↓" : "↑")),
      gate,
      value,
    ),
    update(state) {
      slot.style.setProperty("--setting", `${state[name]}%`);
      set(gate, "aria-valuenow", state[name]);
      write(value, `${state[name]} %`);
    },
  };
}
