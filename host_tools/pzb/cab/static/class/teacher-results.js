// The class's results: their file, the CSV, the exams' sheets, and the earlier classes.

import { question } from "../common/dialog.js";
import { html, onChange, write } from "../common/dom.js";
import { _, language, ngettext, pgettext, pick } from "../common/language.js";
import { showSheets } from "../course/sheet.js";
import { send } from "../link/link.js";

const FETCH_CSV_MS = 3000;

let csv; // the latest, which can still be saved after pzb has ended
let fetchedAtMs = -Infinity;

async function fetchCsv() {
  fetchedAtMs = performance.now();
  try {
    const response = await fetch(`results.csv?lang=${language}`);
    const name = response.headers.get("Content-Disposition").split('"')[1];
    csv = { name, file: await response.blob() };
  } catch {
    // pzb has ended, and the copy from before stands.
  }
}

async function saveCsv() {
  await fetchCsv();
  const href = URL.createObjectURL(csv.file);
  html("a", { href, download: csv.name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

export function results() {
  let state;
  const [path, remark] = [html("span", { id: "path" }), html("p", { id: "remark", role: "status" })];
  const unwritten = html("p", { id: "unwritten", role: "alert" });
  const where = html("p", {}, _("This file holds the pupils' names and results, until you delete it:"), " ", path);
  const [sheets, list, count] = [html("div", { class: "row" }), html("ul"), html("summary")];
  const earlier = html("details", { id: "earlier" }, count, list);
  const removal = html("button", { id: "delete", onclick: () => remove(state.file.name) }, _("Delete this class"));

  async function remove(name) {
    const text = _("Delete {name} for good, with all its names, results and sheets?", { name });
    if (await question(text, _("Cancel"), _("Delete"))) send("delete", { name, language });
  }
  async function resume(name) {
    const text = _("This ends the present class. Its results stay in its file.");
    if (!state.pupils.length || (await question(text, _("Cancel"), pgettext("class", "Resume")))) {
      send("resume", { name, language });
    }
  }

  const showEarlier = onChange(([names, empty]) => {
    const item = (name) =>
      html(
        "li",
        {},
        html("span", {}, name),
        html("button", { value: "resume", onclick: () => resume(name) }, pgettext("class", "Resume")),
        html("button", { value: "delete", onclick: () => remove(name) }, _("Delete")),
      );
    list.replaceChildren(...names.map(item));
    write(count, ngettext("{count} earlier class", "{count} earlier classes", names.length));
    [earlier.hidden, earlier.open, removal.hidden] = [names.length === 0, empty, empty];
  });
  const showExams = onChange((exams) => {
    const button = ({ name, title, sheets: count }) =>
      html(
        "button",
        { value: name, onclick: () => showSheets(`sheets?exam=${encodeURIComponent(name)}`) },
        ngettext("{exam}: print {count} sheet", "{exam}: print {count} sheets", count, { exam: pick(title) }),
      );
    sheets.replaceChildren(...exams.map(button));
  });

  const save = html("button", { id: "csv", onclick: saveCsv }, _("Save the results as CSV"));
  const actions = html("div", { class: "row" }, save, sheets, removal);
  return {
    element: html(
      "section",
      { id: "results" },
      html("h2", {}, _("Results")),
      where,
      unwritten,
      actions,
      earlier,
      remark,
    ),
    update(latest, connected) {
      state = latest;
      const { file } = state;
      if (connected && performance.now() - fetchedAtMs > FETCH_CSV_MS) fetchCsv();
      const failed = _(
        "The file cannot be written ({reason}). pzb keeps trying. Save the CSV before you end the class.",
        {
          reason: file?.failure,
        },
      );
      where.hidden = !file;
      write(path, file?.path ?? "");
      write(unwritten, file?.failure ? failed : "");
      write(remark, pick(file?.remark));
      showEarlier([file?.earlier ?? [], !file || state.pupils.length === 0]);
      showExams(state.exams);
    },
  };
}
