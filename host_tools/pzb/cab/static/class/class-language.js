// The choice of language on the joining page and the teacher's. The cab takes it over.

import { choice } from "../common/dom.js";
import { _, chooseLanguage, language, restoreLanguage } from "../common/language.js";
import serving from "../generated/serving.js";

restoreLanguage(serving.language);

export function languageChoice(rebuild) {
  function choose(chosen) {
    chooseLanguage(chosen);
    rebuild();
  }
  const options = ["de", "en"].map((code) => [code, code.toUpperCase()]);
  const { element, buttons, show } = choice(_("Language"), options, choose, { id: "language" });
  for (const button of buttons) button.type = "button";
  show(language);
  return element;
}
