// The signal at the vehicle magnet, as an oscilloscope would show it, with the decoder's three levels below.

import { choice, html, onChange, svg } from "../common/dom.js";
import { _ } from "../common/language.js";
import { ask } from "../link/link.js";

const WIDTH = 300;
const HEIGHT = 370;
const WAVE = { top: 20, height: 110 };
const LEVELS = { top: 160, height: 42, pitch: 66 };
const FULL_SCALE = 4096;
const CHANNELS = [500, 1000, 2000];

let form = "dip";

export function scope() {
  const screen = html("div");
  const forms = choice(
    _("Form of signal"),
    [
      ["dip", _("Prototype: dip")],
      ["tone", _("Model: tone")],
    ],
    (chosen) => {
      form = chosen;
      load();
    },
  );
  let requests = 0;

  async function load() {
    forms.show(form);
    const request = ++requests;
    const signal = await ask(`signal?form=${form}`).then(
      (response) => response.json(),
      () => null,
    );
    if (request === requests)
      screen.replaceChildren(...(signal ? draw(signal) : [html("p", {}, _("No magnet has been passed yet."))]));
  }

  const follow = onChange(load);
  return {
    element: html(
      "section",
      { id: "scope", class: "scroll" },
      html(
        "p",
        { class: "quiet" },
        _(
          "The signal at the vehicle magnet during the latest passage, simulated and judged by the firmware’s decoder.",
        ),
      ),
      forms.element,
      screen,
    ),
    update: (state) => follow(state.passages),
  };
}

function draw(signal) {
  const { hz, levels, thresholds, samples } = signal;
  const totalMs = levels.length * signal.block_ms;
  const x = (ms) => Math.min(ms / totalMs, 1) * WIDTH;
  const points = (values, y) =>
    values.map((value, index) => `${(index / (values.length - 1)) * WIDTH},${y(value)}`).join(" ");
  const most = Math.max(...levels.flat(), ...thresholds.flat()) * 1.15;
  const frame = (top, height, label) => [
    svg("rect", { class: "well", y: top, width: WIDTH, height }),
    svg("rect", {
      class: "coupled",
      x: x(signal.begin_ms),
      y: top,
      height,
      width: x(signal.begin_ms + signal.coupling_ms) - x(signal.begin_ms),
    }),
    svg("text", { y: top - 5 }, label),
  ];
  const channel = (name, index) => {
    const top = LEVELS.top + index * LEVELS.pitch;
    const curve = (rows, kind) =>
      svg("polyline", {
        class: kind,
        points: points(
          rows.map((row) => row[index]),
          (v) => top + LEVELS.height * (0.95 - v / most),
        ),
      });
    return svg(
      "g",
      { "data-hz": name },
      frame(top, LEVELS.height, `${name} Hz`),
      curve(thresholds, "threshold"),
      curve(levels, "level"),
    );
  };
  const speed = Math.round(signal.speed_kmh);
  const found = signal.found_ms !== null;
  const summary = found
    ? _("{hz} Hz at {speed} km/h: coupled for {coupling_ms}\u00A0ms, found after {found_ms}\u00A0ms.", {
        hz,
        speed,
        ...signal,
      })
    : _("{hz} Hz at {speed} km/h: the magnet was not armed, so the signal stays as it is.", { hz, speed });
  const foundX = x(signal.begin_ms + signal.found_ms);
  return [
    html("p", { id: "passage" }, summary),
    svg(
      "svg",
      { viewBox: `0 0 ${WIDTH} ${HEIGHT}`, role: "img", "aria-label": summary },
      frame(WAVE.top, WAVE.height, _("Input")),
      svg("polyline", { class: "wave", points: points(samples, (v) => WAVE.top + WAVE.height * (1 - v / FULL_SCALE)) }),
      CHANNELS.map(channel),
      found && svg("path", { class: "found", d: `M${foundX} ${WAVE.top}V334` }),
      svg("text", { y: 352 }, _("dashed: threshold")),
      svg("text", { x: WIDTH, y: 352, "text-anchor": "end" }, `${totalMs} ms`),
    ),
  ];
}
