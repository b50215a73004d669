// What the link itself has to show: a progress bar, a failure, and whose cab a teacher is watching.

import { html, write } from "./dom.js";
import { _ } from "./language.js";

export function show(attributes, ...children) {
  close();
  const card = html("div", attributes, html("img", { src: "static/icon.svg", alt: "" }), children);
  document.body.append(html("div", { id: "notice" }, card));
}

export function close() {
  document.getElementById("notice")?.remove();
}

/** Returns a function that takes the share that is done. */
export function progress(heading, about) {
  const bar = html("progress", { max: 1, value: 0, "aria-label": heading });
  show({ role: "status" }, html("h1", {}, heading), bar, html("p", {}, about));
  return (share) => (bar.value = share);
}

export function failure(heading, mend, cause) {
  const reload = html("button", { class: "primary", onclick: () => location.reload() }, _("Reload"));
  show({ role: "alert" }, html("h1", {}, heading), html("p", {}, mend), reload, html("small", {}, cause.slice(-400)));
}

export function banner(text) {
  if (!document.getElementById("banner")) {
    document.head.append(html("link", { rel: "stylesheet", href: "static/common/notice.css" }));
    document.body.append(html("p", { id: "banner", role: "status" }));
  }
  write(document.getElementById("banner"), text);
}
