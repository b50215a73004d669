// The class at a glance: a row for each pupil, and the mistakes and forced brakes of them all.

import { question } from "../common/dialog.js";
import { html, onChange, set, write } from "../common/dom.js";
import { _, language, ngettext, pick } from "../common/language.js";
import { send } from "../link/link.js";

const doings = () => ({
  away: _("not connected"),
  demo: _("watches the demonstration"),
  passed: _("has passed"),
  failed: _("has not passed"),
  mending: _("works on the injected fault"),
  "fault-solved": _("has remedied the fault"),
  "fault-removed": _("fault taken back"),
  reading: _("reads the task"),
  paused: _("has paused"),
  braked: _("under a forced brake"),
  standing: _("stands"),
  driving: _("drives"),
});

export function overview(scene) {
  const rows = new Map();
  const body = html("tbody");
  const headings = [_("Name"), _("Lesson"), _("Now"), _("Passed"), _("Failed runs"), _("Forced brakes"), _("Cab")];
  const head = html("tr", {}, ...headings.map((text) => html("th", { scope: "col" }, text)));
  const table = html("table", { id: "pupils" }, html("thead", {}, head), body);
  const empty = html("p", { class: "empty" }, _("Nobody has joined yet. Have the class scan the code."));
  const causes = html("ul", { id: "causes" });
  const summary = html("section", {}, html("h2", {}, _("Forced brakes in the whole class")), causes);
  const rules = html("ul", { id: "rules" });
  const mistakes = html("section", {}, html("h2", {}, _("The rules that the class broke most")), rules);
  const showRules = onChange((broken) => {
    const item = ({ rule, pupils, times }) =>
      html(
        "li",
        {},
        html("b", {}, ngettext("{count} pupil, {times} ×", "{count} pupils, {times} ×", pupils, { times })),
        pick(rule),
      );
    rules.replaceChildren(...broken.map(item));
    mistakes.hidden = broken.length === 0;
  });

  // Rows stay where they are, so that a button does not go from under the pointer.
  const arrange = onChange((numbers) => body.replaceChildren(...numbers.map((number) => rows.get(number).element)));
  const showCauses = onChange((totals) => {
    const bar = (count) => html("meter", { value: count, max: totals[0][1], "aria-hidden": true });
    causes.replaceChildren(...totals.map(([cause, count]) => html("li", {}, bar(count), `${count} × ${cause}`)));
    summary.hidden = totals.length === 0;
  });

  return {
    element: html("div", {}, html("section", { class: "wide", tabindex: 0 }, table, empty), mistakes, summary),
    update({ pupils, rules: broken }, connected) {
      showRules(broken);
      const totals = new Map();
      for (const pupil of pupils) {
        if (!rows.has(pupil.number)) rows.set(pupil.number, row(scene, pupil));
        rows.get(pupil.number).update(connected ? pupil : { ...pupil, doing: "away" });
        for (const [cause, count] of pupil.brakes) totals.set(pick(cause), (totals.get(pick(cause)) ?? 0) + count);
      }
      const byName = (one, other) => one.name.localeCompare(other.name, language, { numeric: true });
      arrange([...pupils].sort(byName).map((pupil) => pupil.number));
      showCauses([...totals].sort((one, other) => other[1] - one[1]));
      empty.hidden = pupils.length > 0;
    },
  };
}

function row(scene, { number, name }) {
  const [title, doing, passed, failed] = [0, 1, 2, 3].map(() => html("span"));
  const [unit, detail] = [0, 1].map(() => html("small"));
  const [passes, brakes] = [0, 1].map(() => html("ul"));
  const list = (element) => onChange((lines) => element.replaceChildren(...lines.map((line) => html("li", {}, line))));
  const [showPasses, showBrakes] = [passes, brakes].map(list);
  async function remove() {
    const text = _("Remove {name}, with the results?", { name });
    if (await question(text, _("Cancel"), _("Remove"))) send("remove", { pupil: number });
  }
  const element = html(
    "tr",
    { "data-pupil": number },
    html("th", { scope: "row" }, html("bdi", {}, name)),
    html("td", {}, title, unit),
    html("td", { class: "doing" }, doing, detail),
    html("td", { class: "passed" }, html("details", {}, html("summary", {}, passed), passes)),
    html("td", { class: "failed" }, failed),
    html("td", { class: "brakes" }, brakes),
    html(
      "td",
      { class: "links" },
      html("a", { href: `cab/${number}/`, target: "_blank" }, _("Watch")),
      html("button", { onclick: remove, "aria-label": _("Remove {name}", { name }), title: _("Remove") }, "×"),
    ),
  );
  return {
    element,
    update(pupil) {
      const { steps } = pupil;
      const step = steps > 0 && _("step {step} of {steps}", { step: Math.min(pupil.done + 1, steps), steps });
      set(element, "data-doing", pupil.doing);
      write(title, pick(pupil.lesson));
      write(unit, scene.devices[pupil.device]?.name ?? pupil.device);
      write(doing, doings()[pupil.doing]);
      write(detail, [step, pupil.doing !== "away" && `${pupil.speed_kmh} km/h`].filter(Boolean).join(" · "));
      write(passed, pupil.passed.length);
      write(failed, pupil.failed);
      showPasses(pupil.passed.map(pick));
      showBrakes(pupil.brakes.map(([cause, count]) => `${count} × ${pick(cause)}`));
    },
  };
}
