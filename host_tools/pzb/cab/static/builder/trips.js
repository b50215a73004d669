// Step 4: saves the board's recording, and shows each trip's chart and events.

import { html, write } from "../common/dom.js";
import { decoded, save } from "./saving.js";
import { _ } from "./words.js";

export function trips(board) {
  const list = html("select", {
    id: "trips",
    "aria-label": _("Trip"),
    hidden: true,
    "data-board": true,
    onchange: show,
  });
  const chart = html("img", { id: "chart", alt: _("Chart"), hidden: true });
  const events = html("pre", { id: "events", tabindex: 0, hidden: true });
  const saveChart = html("a", { download: "pzb-trip.svg", hidden: true }, _("Save the chart"));

  async function show() {
    const trip = await board
      .ask({ job: "trip", number: Number(list.value) })
      .catch((error) => ({ events: error.message }));
    URL.revokeObjectURL(chart.src);
    if (trip.chart) chart.src = saveChart.href = URL.createObjectURL(new Blob([trip.chart], { type: "image/svg+xml" }));
    [chart.hidden, saveChart.hidden, events.hidden] = [!trip.chart, !trip.chart, false];
    write(events, trip.events);
  }

  async function download(run, report) {
    const bar = html("progress", { max: 1, "aria-label": _("Download") });
    report.append(bar);
    const recording = await run({ job: "download" }, ({ share }) => share && (bar.value = share));
    save(recording.name, decoded(recording.content));
    list.replaceChildren(...recording.trips.map((text, index) => html("option", { value: index + 1 }, text)));
    list.value = recording.chosen;
    for (const element of [list, chart, saveChart, events]) element.hidden = !recording.chosen;
    if (recording.chosen) await show();
    if (recording.locked) await run({ job: "saved" });
    const said = [
      _("Saved: {name}", recording),
      !recording.chosen && _("The recording holds no trip."),
      recording.locked && _("The locked short-distance memory has been read; the lock code will now unlock it."),
      recording.broken && _("The recorder is broken (U3); this is what it still has. Step 1 renews it."),
      ...recording.damage,
    ];
    return said.filter(Boolean).join("\n");
  }

  return [board.button("download", _("Read out and save"), download), list, chart, saveChart, events];
}
