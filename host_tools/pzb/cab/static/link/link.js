// The way to the session: a WebSocket to the server, or in an exported site a worker. The page cannot tell which.

import serving from "../generated/serving.js";

/** "server", "class", "watch" (a teacher looks at a pupil's cab, and inputs are ignored) or "site". */
export const { way } = serving;

const ofSite = new URLSearchParams(location.search).has("board") ? "../builder/board-link.js" : "./worker-link.js";
const carrier = await import(way === "site" ? ofSite : "./socket-link.js");

export const send = (type, values = {}) => carrier.send(JSON.stringify({ type, ...values }));
export const { connect } = carrier;

/** Like fetch, for a question of answers.py or downloads.py, such as "signal?form=dip". */
export const { ask } = carrier;

/** Only in a site: fetches a newer version of it. Resolves to whether a reload would show one. */
export const renew = "renew" in carrier ? carrier.renew : null;

/** The kinds of file in which `ask("run.KIND")` gives a chart. */
export const { CHARTS } = carrier;

// One's own cab waits while the phone sleeps or shows something else.
if (way === "class" || way === "site") {
  document.addEventListener("visibilitychange", () => document.hidden && send("pause", { paused: true }));
}
