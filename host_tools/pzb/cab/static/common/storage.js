// What a browser keeps. It may refuse, in a learning platform's frame above all. Then nothing is kept.

/**
 * @param {"localStorage" | "sessionStorage"} kind
 * @param {string} key
 * @param {unknown} [value] to store first
 */
export function stored(kind, key, value) {
  try {
    if (value !== undefined) window[kind].setItem(key, JSON.stringify(value));
    return JSON.parse(window[kind].getItem(key));
  } catch {
    return null;
  }
}
