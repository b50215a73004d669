// Makes elements. Text only ever goes in as text, so nothing from a lesson file can become markup.

const SVG = "http://www.w3.org/2000/svg";

/**
 * @typedef {Record<string, string | number | boolean | null | undefined | ((event: any) => unknown)>} Attributes
 * @typedef {Node | string | number | false | null | undefined | Children} Child
 * @typedef {Child[]} Children
 */

function fill(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith("on")) element.addEventListener(name.slice(2), value);
    else set(element, name, value);
  }
  element.append(...children.flat(Infinity).filter((child) => child || child === 0));
  return element;
}

/** @type {<T extends keyof HTMLElementTagNameMap>(tag: T, attributes?: Attributes, ...children: Children) => HTMLElementTagNameMap[T]} */
export const html = (tag, attributes = {}, ...children) => fill(document.createElement(tag), attributes, children);
/** @type {(tag: keyof SVGElementTagNameMap, attributes?: Attributes, ...children: Children) => SVGElement} */
export const svg = (tag, attributes = {}, ...children) =>
  fill(document.createElementNS(SVG, tag), attributes, children);

/** @type {(selector: string, within?: ParentNode) => HTMLElement[]} */
export const all = (selector, within = document) => Array.from(within.querySelectorAll(selector));

/**
 * `false` removes an attribute, except for ARIA's, which spell it out.
 * @param {Element} element
 * @param {string} name
 */
export function set(element, name, value) {
  if (value === null || value === undefined || (value === false && !name.startsWith("aria-"))) {
    element.removeAttribute(name);
  } else if (element.getAttribute(name) !== String(value)) {
    element.setAttribute(name, value);
  }
}

/** @param {Element} element */
export function write(element, text) {
  if (element.textContent !== String(text)) element.textContent = text;
}

/** A function that calls `action` only when its argument differs from the last one. */
export function onChange(action) {
  let last;
  return (value) => {
    const now = JSON.stringify(value ?? null);
    if (now !== last) {
      last = now;
      action(value);
    }
  };
}

/** A row of buttons of which one is pressed. `options` are pairs of value and label. */
export function choice(label, options, choose, attributes = {}) {
  const buttons = options.map(([value, text]) => html("button", { value, onclick: () => choose(value) }, text));
  return {
    element: html("div", { class: "choice", role: "group", "aria-label": label, ...attributes }, buttons),
    buttons,
    show: (chosen) => buttons.forEach((button) => set(button, "aria-pressed", button.value === String(chosen))),
  };
}

export const icon = (path) =>
  svg("svg", { class: "icon", viewBox: "0 0 24 24", "aria-hidden": true }, svg("path", { d: path }));

export const ICONS = {
  play: "M7 4l13 8-13 8z",
  pause: "M6 4h4v16H6zM14 4h4v16h-4z",
  restart: "M12 4V1L7 5.5 12 10V7a6 6 0 1 1-6 6H3a9 9 0 1 0 9-9z",
  watch: "M12 5C7 5 3 8.5 1 12c2 3.5 6 7 11 7s9-3.5 11-7c-2-3.5-6-7-11-7zm0 3a4 4 0 1 1 0 8 4 4 0 0 1 0-8z",
  sound: "M3 9v6h4l5 5V4L7 9zM15 8v8a4.5 4.5 0 0 0 0-8zM15 3v2.2a7.2 7.2 0 0 1 0 13.6V21a9.3 9.3 0 0 0 0-18z",
  silent:
    "M3 9v6h4l5 5V4L7 9zM16 8l-1.4 1.4 2.6 2.6-2.6 2.6L16 16l2.6-2.6 2.6 2.6 1.4-1.4L20 12l2.6-2.6L21.2 8l-2.6 2.6z",
  check: "M9 16.2l-4.2-4.2L3 13.8l6 6 12-12L19.2 6z",
  cross: "M5 7l2-2 5 5 5-5 2 2-5 5 5 5-2 2-5-5-5 5-2-2 5-5z",
  info: "M10.5 4h3v3h-3zM10.5 9.5h3V20h-3z",
  alert: "M10.4 3h3.2l-.5 12h-2.2zM10.5 17.5h3v3h-3z",
  stop: "M3 9.5h18v5H3z",
};
