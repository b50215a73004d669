// The sheet that ends an exam, laid out for paper: the chart, and each mistake with its rule.

import { showDialog } from "../common/dialog.js";
import { html, write } from "../common/dom.js";
import { _, language, pgettext } from "../common/language.js";
import { stored } from "../common/storage.js";
import { ask } from "../link/link.js";
import { pupilName } from "./course.js";

const NAME_KEY = "pzb-examinee";

/** The cab's own sheet, or with a teacher's `question` a list of them. */
export async function showSheets(question = "sheet?") {
  const response = await ask(`${question}&lang=${language}`).catch(() => null);
  const sheets = response?.ok && (await response.json());
  if (!sheets) return;
  const dialog = showDialog(
    "sheet",
    _("Exam sheet"),
    html(
      "div",
      { class: "actions" },
      html("button", { id: "print", class: "primary", onclick: () => print() }, _("Print, or save as PDF")),
      html("button", { id: "close-sheet", onclick: () => dialog.close() }, _("Close")),
    ),
    [sheets].flat().map(page),
  );
}

export const showSheet = () => showSheets();

function page(sheet) {
  const chart = new DOMParser().parseFromString(sheet.chart, "image/svg+xml").documentElement;
  const fact = (what, value) => html("div", {}, html("dt", {}, what), html("dd", {}, value));
  const date = new Date(sheet.began).toLocaleString(language, { dateStyle: "medium", timeStyle: "short" });
  const name = sheet.name ?? pupilName;
  return html(
    "article",
    {},
    // It opens under a driver's hands, and the Sifa's space bar must not print.
    html("h2", { tabindex: -1, autofocus: "" }, `${sheet.title}: ${sheet.passed ? _("Passed") : _("Not passed")}`),
    html(
      "dl",
      {},
      fact(pgettext("sheet", "Name"), name ? html("bdi", {}, name) : nameField()),
      fact(pgettext("sheet", "Date"), date),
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

let typedName = stored("sessionStorage", NAME_KEY) ?? "";
/** Paper gets the name as text, since a field would cut a long one. */
function nameField() {
  const printed = html("bdi", { id: "printed-name" }, typedName);
  function oninput(event) {
    typedName = event.target.value;
    stored("sessionStorage", NAME_KEY, typedName);
    write(printed, typedName);
  }
  const label = pgettext("sheet", "Name");
  return [
    html("input", { id: "examinee", "aria-label": label, autocomplete: "off", value: typedName, oninput }),
    printed,
  ];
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
