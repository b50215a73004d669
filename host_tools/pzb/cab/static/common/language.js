// The page's own words come from the program's catalogue. What the session sends has both languages.

import german from "../generated/catalogue.js";

export let language = navigator.language.toLowerCase().startsWith("de") ? "de" : "en";

export function setLanguage(chosen) {
  language = document.documentElement.lang = chosen;
}

/** The user's choice lasts for the tab, if the browser allows storage: in a learning platform's frame it may not. */
export function chooseLanguage(chosen) {
  setLanguage(chosen);
  try {
    sessionStorage.language = chosen;
  } catch {}
}

export function restoreLanguage(otherwise) {
  setLanguage(otherwise ?? language);
  try {
    setLanguage(sessionStorage.language ?? language);
  } catch {}
}

const filled = (text, fields) => text.replace(/\{(\w+)\}/g, (whole, name) => fields[name] ?? whole);
const translated = (key, english) => (language === "de" && german[key]) || english;

/**
 * The first argument must be a plain literal, or the catalogue will not find it.
 * @type {(english: string, fields?: object) => string}
 */
export const _ = (english, fields = {}) => filled(translated(english, english), fields);

/** For two texts that are alike in English only. */
export const pgettext = (context, english, fields = {}) =>
  filled(translated(`${context}\x04${english}`, english), fields);

export const ngettext = (singular, plural, count, fields = {}) =>
  filled(translated(singular, [singular, plural])[count === 1 ? 0 : 1], { count, ...fields });

/**
 * A figure stays on one line with its unit.
 * @type {(text?: {de: string, en: string} | null) => string}
 */
export const pick = (text) => (text?.[language] ?? "").replace(/(\d) (km\/h|km|m|s|Hz)(?!\p{L})/gu, "$1\u00A0$2");

export const hasKeyboard = !matchMedia("(hover: none)").matches;

/** A phone is spared the keyboard's keys, as in "WT (key W)". */
export const pickHint = (text) =>
  hasKeyboard ? pick(text) : pick(text).replace(/ \(((Taste|key) [A-Z]|(Pfeil|arrow) [↑↓])\)/g, "");
