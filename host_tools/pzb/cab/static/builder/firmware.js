// Step 1: pzb.uf2 for a shipped board and a unit, from the one image and the patch that images.py has made.

import { question } from "../common/dialog.js";
import { html, write } from "../common/dom.js";
import about from "./about.js";
import { decoded, save } from "./saving.js";
import { _, pick } from "./words.js";

const NEWLINE = 10;
const chosen = { board: "pico", unit: about.boards.pico };

async function image(board, unit) {
  const response = await fetch(new URL("firmware.bin", import.meta.url), { cache: "no-cache" });
  if (!response.ok) throw new Error(`firmware.bin: HTTP ${response.status}`);
  const unpacked = new Response(response.body.pipeThrough(new DecompressionStream("gzip"))); // which checks its CRC
  const all = new Uint8Array(await unpacked.arrayBuffer());
  const end = all.indexOf(NEWLINE);
  const uf2 = all.subarray(end + 1);
  const patches = JSON.parse(new TextDecoder().decode(all.subarray(0, end)));
  for (const [offset, page] of patches[board][unit ?? ""]) uf2.set(decoded(page), offset);
  return uf2;
}

export function firmware() {
  if (!about.micropython) {
    const lacking = _(
      "This site was exported without MicroPython, so it has no firmware. Whoever exports it adds --micropython, or runs pzb build once before. The other steps work with a board that has its firmware.",
    );
    return html("p", { id: "no-firmware", class: "warning" }, lacking);
  }
  const erases = _(
    "Dragging pzb.uf2 onto a Pico erases all that is on it: recorded trips, settings and your own files.",
  );
  const saveFirst = _("If it has trips that you want to keep, save them first, in step 4.");
  const report = html("p", { class: "report", role: "status" });
  const description = html("p", { class: "quiet" });
  const options = (pairs) => pairs.map(([value, text]) => html("option", { value }, text));
  const boards = html("select", { id: "boards" }, options(Object.keys(about.boards).map((name) => [name, name])));
  const units = html("select", { id: "units" }, options(Object.entries(about.units)));

  function show(board, unit) {
    Object.assign(chosen, { board, unit });
    [boards.value, units.value, units.disabled] = [board, unit, !unit];
    write(description, pick(about.descriptions[board]));
    write(report, "");
  }

  async function onclick() {
    const { board, unit } = chosen;
    if (!(await question(`${erases} ${saveFirst}`, _("Cancel"), _("Download pzb.uf2")))) return;
    try {
      save("pzb.uf2", await image(board, unit));
      write(report, _("Saved: {name}", { name: `pzb.uf2 (${[board, about.units[unit]].filter(Boolean).join(", ")})` }));
    } catch (error) {
      write(
        report,
        _("The firmware could not be fetched ({cause}). Go online, and try again.", { cause: error.message }),
      );
    }
  }

  boards.onchange = () => show(boards.value, about.boards[boards.value]);
  units.onchange = () => show(chosen.board, units.value);
  show(chosen.board, chosen.unit);
  return [
    html("div", { class: "row" }, html("label", {}, _("Board"), boards), html("label", {}, _("Unit"), units)),
    description,
    html("p", { class: "warning" }, erases),
    html(
      "div",
      { class: "action" },
      html("button", { id: "uf2", class: "primary", onclick }, _("Download pzb.uf2")),
      report,
    ),
    html(
      "p",
      {},
      _("Hold BOOTSEL, plug the Pico in, and drag the file onto the drive RPI-RP2."),
      " ",
      _("A Pico 2 will not do."),
    ),
  ];
}
