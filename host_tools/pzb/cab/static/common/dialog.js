// Modal dialogs. Unlike the browser's own, they do not hold up the page's link.

import { html } from "./dom.js";

/** It is gone when closed. Its keys do not reach the desk. */
export function showDialog(id, label, ...children) {
  document.getElementById(id)?.remove();
  const onkeydown = (event) => event.stopPropagation();
  const dialog = html("dialog", { id, "aria-label": label, onkeydown, onclose: () => dialog.remove() }, children);
  document.body.append(dialog);
  dialog.showModal();
  return dialog;
}

/**
 * Esc declines, and so does Enter under a driver's hand.
 * @param {string} text
 * @param {string} no
 * @param {string} [yes]
 * @returns {Promise<boolean>}
 */
export function question(text, no, yes) {
  const button = (value, label) =>
    html("button", { value, class: value === "no" && "primary", onclick: () => dialog.close(value) }, label);
  const buttons = html("div", {}, button("no", no), yes && button("yes", yes));
  const dialog = showDialog("question", text, html("p", {}, text), buttons);
  return new Promise((resolve) => dialog.addEventListener("close", () => resolve(dialog.returnValue === "yes")));
}
