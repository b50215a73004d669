// The unit's fault table: each case can be injected, and opens to its remedies.

import { html, onChange, set, write } from "../common/dom.js";
import { _, pgettext, pick } from "../common/language.js";
import { send } from "../link/link.js";

export function faults(scene) {
  const rows = scene.cases.map(row);
  function filter(event) {
    const words = event.target.value.toLowerCase().split(/\s+/);
    for (const { element } of rows) {
      element.hidden = !words.every((word) => element.firstChild.textContent.toLowerCase().includes(word));
    }
  }
  const lasting = scene.cases.some((fault) => fault.can_last) && lastingChoice();
  const show = onChange(([present, own]) => [...rows, lasting].forEach((one) => one && one.show(present, own)));
  return {
    element: html(
      "section",
      { id: "faults", class: "scroll" },
      html("p", { class: "quiet" }, _("This unit’s fault table. Open a case for its remedy, or inject it.")),
      html("input", { type: "search", placeholder: _("Search"), "aria-label": _("Search"), oninput: filter }),
      lasting.element,
      rows.map(({ element }) => element),
    ),
    update: (state) => show([state.faults, state.lesson_faults]),
  };
}

function lastingChoice() {
  const onchange = () => send("fault", { case: "lasting", present: box.checked });
  const box = html("input", { type: "checkbox", id: "lasting", onchange });
  return {
    element: html("label", { class: "tick-box" }, box, _("Stubborn faults: only the last remedy helps")),
    show: (all) => (box.checked = all.includes("lasting")),
  };
}

function row(fault) {
  let present = false;
  const button = html("button", {
    class: "primary",
    onclick: () => send("fault", { case: fault.id, present: !present }),
  });
  const badge = html("span", { class: "badge" }, pgettext("fault", "injected"));
  const element = html(
    "details",
    {
      name: "fault",
      "data-case": fault.id,
      ontoggle: () => element.open && element.scrollIntoView({ block: "nearest" }),
    },
    html("summary", {}, fault.code && html("b", {}, fault.code, " "), pick(fault.title), " ", badge),
    fault.injectable ? button : html("p", { class: "quiet" }, _("This case comes from handling, or with time.")),
    fault.notes.map((note) => html("p", {}, pick(note))),
    fault.stages.map(stage),
    fault.reading && labelled(_("Our reading"), fault.reading),
    html("p", { class: "quiet" }, fault.source),
  );
  return {
    element,
    show(all, ofLesson) {
      set(button, "hidden", ofLesson.includes(fault.id));
      present = all.includes(fault.id);
      set(badge, "hidden", !present);
      write(button, present ? _("Remove the cause") : _("Inject"));
    },
  };
}

const labelled = (label, text) => html("p", {}, html("b", {}, label, ": "), pick(text));

function stage({ when, meanwhile, steps, question, consequences }, index) {
  const step = ({ text, details }) =>
    html(
      "li",
      {},
      pick(text),
      details.length > 0 &&
        html(
          "ul",
          {},
          details.map((detail) => html("li", {}, pick(detail))),
        ),
    );
  return [
    html("h3", {}, index ? _("If that does not help") : _("Remedy"), when && `, ${pick(when)}`),
    meanwhile.map((text) => labelled(_("Meanwhile"), text)),
    steps.length > 0 && html("ol", {}, steps.map(step)),
    question && html("p", {}, pick(question)),
    consequences.map((text) => labelled(_("Consequence"), text)),
  ];
}
