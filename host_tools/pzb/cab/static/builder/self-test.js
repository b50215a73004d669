// Step 2: shows what walk.py tells, and sends the answers back.

import { html, onChange, write } from "../common/dom.js";
import { wiring } from "./wiring.js";
import { _, pgettext } from "./words.js";

const SECOND_CLICK_MS = 400; // a double click must not answer the next question, which may be the relay's

export function selfTest(board) {
  const texts = html("div", { id: "texts", role: "status" });
  const answers = html("div", { id: "answers", class: "row" });
  const picture = html("div", { id: "wiring" });
  const stop = html("button", { id: "stop", onclick: () => board.send({ stop: true }) }, _("End the test"));
  const step = html("div", { id: "step", hidden: true, tabindex: -1 }, html("div", {}, texts, answers, stop), picture);
  const verdicts = html("ul", { id: "verdicts" });
  const draw = onChange((wires) => picture.replaceChildren(...wiring(wires)));
  let press;

  function show({ number, texts: said, answers: kind, others, wires }) {
    texts.replaceChildren(...said.map((text) => html("p", {}, text)));
    draw(wires);
    const answer = (word) => board.send({ step: number, answer: word });
    const button = (value, label) => html("button", { value, disabled: true, onclick: () => answer(value) }, label);
    const offered = kind === "enter" ? [button("", "Enter ↵")] : [button("y", _("Yes")), button("n", _("No"))];
    const buttons = kind ? [...offered, button("s", pgettext("self-test", "Skip"))] : [];
    const lamps = Object.entries(others ?? {}).map(([use, value]) => html("option", { value }, use));
    const another = _("Another one is lit …");
    const onchange = ({ target }) => answer(target.value);
    const list =
      kind && lamps.length
        ? [html("select", { "aria-label": another, onchange }, html("option", {}, another), lamps)]
        : [];
    const hadFocus = step.contains(document.activeElement);
    answers.replaceChildren(...buttons, ...list);
    if (hadFocus) step.focus({ preventScroll: true });
    setTimeout(() => buttons.forEach((each) => (each.disabled = false)), SECOND_CLICK_MS);
    press = (key) => buttons.find(({ value }) => value === ({ enter: "", j: "y" }[key] ?? key))?.click();
  }

  function judge({ kind, word, text, notes }) {
    const said = notes.map((note) => html("small", {}, note));
    verdicts.prepend(html("li", { class: kind }, html("b", {}, word), html("div", {}, text, said)));
  }

  step.onkeydown = (event) => event.target === step && !event.repeat && press(event.key.toLowerCase());

  async function walk(run, report) {
    verdicts.replaceChildren();
    try {
      const { summary, finished } = await run({ job: "selftest" }, (news) => {
        if (news.verdict) judge(news.verdict);
        if (!news.step) return;
        show(news.step);
        if (!step.hidden) return;
        step.hidden = false;
        write(report, _("The brake stays applied unless you are told otherwise. Skip what is not fitted."));
        step.focus();
      });
      verdicts.prepend(...verdicts.querySelectorAll(".fail"));
      return finished ? summary : _("Ended early: {summary}", { summary });
    } finally {
      step.hidden = true;
    }
  }

  return [board.button("selftest", _("Start the self-test"), walk), step, verdicts];
}
