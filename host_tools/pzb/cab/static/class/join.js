// The page on which a pupil gives a name and gets a cab.

import { html, write } from "../common/dom.js";
import { _, language } from "../common/language.js";
import { languageChoice } from "./class-language.js";

const name = html("input", { id: "name", required: "", maxlength: 40, autocomplete: "off", enterkeyhint: "go" });
const refusal = html("p", { id: "refusal", role: "alert" });

async function join(event) {
  event.preventDefault();
  const button = event.target.querySelector("#join");
  button.disabled = true; // a second tap must not take a second cab
  try {
    const response = await fetch(`join?lang=${language}`, { method: "POST", body: name.value });
    if (response.ok) return location.reload();
    write(refusal, await response.text());
  } catch {
    write(refusal, _("The teacher's computer does not answer. Are you on the same network?"));
  }
  button.disabled = false;
}

function build() {
  const languages = languageChoice(build);
  document.title = `PZB · ${_("Join the class")}`;
  write(refusal, "");
  const form = html(
    "form",
    { onsubmit: join },
    html("img", { src: "static/icon.svg", alt: "" }),
    html("h1", {}, _("Join the class")),
    html("label", {}, _("Your name or nickname"), name),
    html("button", { id: "join", class: "primary" }, _("To my cab")),
    refusal,
    html("p", {}, _("Your teacher sees this name and how you drive. Both are stored on the teacher's computer.")),
    languages,
  );
  document.getElementById("notice").replaceChildren(form);
  name.focus();
}

build();
