// Tells a teacher whose cab this is.

import { _, restoreLanguage } from "../common/language.js";
import { banner } from "../common/notice.js";
import serving from "../generated/serving.js";

const { name } = await (await fetch("pupil")).json();
restoreLanguage(serving.language);
banner(_("You are watching {name}. The controls do nothing here.", { name }));
