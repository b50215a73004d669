// The sheet that ends an exam, laid out for paper: the chart, and each mistake with its rule.

import { showDialog } from "./course.js";
import { html } from "../common/dom.js";
import { _, language, pgettext } from "../common/language.js";
import { ask } from "../link/link.js";

export async function showSheet() {
  const response = await ask(`sheet?lang=${language}`).catch(() => null);
  const sheet = response?.ok && (await response.json());
  if (!sheet) return;
  const chart = new DOMParser().parseFromString(sheet.chart, "image/svg+xml").documentElement;
  const fact = (name, value) => html("div", {}, html("dt", {}, name), html("dd", {}, value));
  const name = html("input", { id: "examinee", "aria-label": pgettext("sheet", "Name"), autocomplete: "off" });
  const dialog = showDialog(
    "sheet",
    _("Exam sheet"),
    html(
      "div",
      { class: "actions" },
      html("button", { id: "print", class: "primary", onclick: () => print() }, _("Print, or save as PDF")),
      html("button", { id: "close-sheet", onclick: () => dialog.close() }, _("Close")),
    ),
    // It opens under a driver's hands, and the Sifa's space bar must not print.
    html("h2", { tabindex: -1, autofocus: "" }, `${sheet.title}: ${sheet.passed ? _("Passed") : _("Not passed")}`),
    html(
      "dl",
      {},
      fact(pgettext("sheet", "Name"), name),
      fact(pgettext("sheet", "Date"), new Date().toLocaleString(language, { dateStyle: "medium", timeStyle: "short" })),
      fact(_("Unit"), sheet.unit),
      fact(pgettext("sheet", "Category"), sheet.category),
      fact(pgettext("sheet", "Running time"), `${sheet.duration} min`),
    ),
    html("div", { class: "chart", role: "img", "aria-label": _("Line and speed") }, chart),
    html("p", {}, sheet.reason),
    sheet.mistakes.length > 0 && table(sheet.mistakes),
    html("p", { class: "small" }, _("A simulation for learning. It is no proof of competence for a real railway.")),
  );
}

function table(mistakes) {
  const headings = [pgettext("sheet", "No."), pgettext("sheet", "Where"), _("What happened"), _("The rule")];
  const row = ({ place_m, time, brake, what, rule, source }, index) =>
    html(
      "tr",
      {},
      html("th", { scope: "row" }, index + 1),
      html("td", { class: "where" }, `${place_m} m`, html("small", {}, `${time} min`)),
      html("td", {}, brake && html("b", {}, `${_("Forced brake")}. `), what),
      html("td", {}, rule, source && html("small", {}, source)),
    );
  const head = html(
    "tr",
    {},
    headings.map((heading) => html("th", { scope: "col" }, heading)),
  );
  return html("table", {}, html("thead", {}, head), html("tbody", {}, mistakes.map(row)));
}
