// Saving the run as a chart, a recording or a vector.

import { html, write } from "../common/dom.js";
import { _, language } from "../common/language.js";
import { ask, CHARTS, send } from "../link/link.js";

const kinds = () => [
  [_("Chart"), _("Speed, curve and events, for a worksheet."), CHARTS],
  [_("Recording"), _("As from a board’s trip recorder, for pzb log."), ["pzblog"]],
  [_("Test vector"), _("A text that pzb replay drives again in the same way."), ["pzb"]],
];

export function save() {
  const report = html("p", { id: "saved", role: "status" });

  async function download(suffix) {
    write(report, _("Making it …"));
    try {
      const response = await ask(`run.${suffix}?lang=${language}`);
      if (!response.ok) return write(report, await response.text());
      const name = response.headers.get("Content-Disposition").split('"')[1];
      const href = URL.createObjectURL(await response.blob());
      html("a", { href, download: name }).click();
      setTimeout(() => URL.revokeObjectURL(href), 60_000);
      if (suffix === "pzblog") send("readout");
      write(report, _("Saved: {name}", { name }));
    } catch {
      write(report, _("No connection to pzb"));
    }
  }

  const forms = kinds().map(([name, about, suffixes]) => [
    html("h3", {}, name),
    html("p", { class: "quiet" }, about),
    html(
      "div",
      { class: "actions" },
      suffixes.map((suffix) => html("button", { value: suffix, onclick: () => download(suffix) }, `.${suffix}`)),
    ),
  ]);
  return {
    element: html(
      "section",
      { id: "save", class: "scroll" },
      html("p", { class: "quiet" }, _("The run since it began, as a file.")),
      forms,
      html("h3", {}, _("Short-distance memory")),
      html(
        "p",
        { class: "quiet" },
        _("The lock code unlocks a locked memory only after a readout. For a board, pzb log does that."),
      ),
      html(
        "div",
        { class: "actions" },
        html("button", { id: "readout", onclick: () => download("pzblog") }, _("Read out")),
      ),
      report,
    ),
    update() {},
  };
}
