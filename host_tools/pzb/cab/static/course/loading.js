// How the lesson in hand changes: by a button or by a link, and never at the cost of an exam without a question.

import { question } from "../common/dialog.js";
import { _ } from "../common/language.js";
import { stored } from "../common/storage.js";
import { renew, send, way } from "../link/link.js";

export const SEED = "([lL][zZ][bB]-)?[A-Za-z0-9]{1,12}";
const OWN_ADDRESS_KEY = "pzb-address";
const LONGEST_SHOWN_LINK = 80;

let scene, state;
let seeking = false; // for the lesson of a link, which meanwhile stays in the address bar

/** An exam that has not begun is at stake only in a class, where the teacher may have set it. */
const endsExam = (lesson) => scene.exam && (!state.waiting || (way === "class" && lesson !== scene.lesson.name));

/** `how` may name a device and a mode. */
export async function load(lesson, how = {}) {
  if (way === "watch") return;
  if (endsExam(lesson)) {
    send("pause", { paused: true });
    const text = state.verdict
      ? _("This discards the exam's sheet. Have you printed or saved it?")
      : _("This ends the exam. It cannot be taken up again where it stands.");
    if (!(await question(text, _("Stay in the exam"), _("Leave the exam")))) return showAddress();
  }
  send("load", { lesson, ...how });
}

export const linkTo = (name) => `#${name.split("/").map(encodeURIComponent).join("/")}`;

function showAddress() {
  if (seeking) return;
  history.replaceState(null, "", linkTo(scene.lesson.name));
  stored("sessionStorage", OWN_ADDRESS_KEY, location.hash);
}

async function followLink() {
  let name = location.hash.slice(1);
  try {
    name = decodeURIComponent(name);
  } catch {}
  if (!name || name === scene.lesson.name) return showAddress();
  if (scene.lessons.some((lesson) => lesson.name === name) || RegExp(`^exam/${SEED}$`, "i").test(name)) {
    return load(name);
  }
  seeking = true;
  send("pause", { paused: true });
  const fields = { name: name.slice(0, LONGEST_SHOWN_LINK) };
  if (way === "site") {
    const givenUp = question(_("Looking for “{name}” in a newer version of this site …", fields), _("Cancel"));
    const [outcome] = await Promise.race([renew().then((newer) => [newer]), givenUp.then(() => [])]);
    const missing = _("This site has no lesson “{name}”. If it is just being uploaded, look again later.", fields);
    if (outcome || (outcome === false && (await question(missing, _("Close"), _("Look again"))))) {
      return location.reload();
    }
  } else {
    await question(
      _("The link names no lesson of this course: “{name}”. Choose one from the list.", fields),
      _("Close"),
    );
  }
  seeking = false;
  showAddress();
}

/** The address names the lesson in hand. A link is followed on opening, and whenever it changes. */
export function keepAddress(latestScene, latestState) {
  const before = scene;
  [scene, state] = [latestScene, latestState];
  if (way === "watch" || scene === before) return;
  if (before) return showAddress();
  addEventListener("hashchange", followLink);
  // After a reload the address is only our own from before, and the teacher may have moved on since.
  if (way !== "site" && stored("sessionStorage", OWN_ADDRESS_KEY) === location.hash) showAddress();
  else followLink();
  // A site's run lives in its tab.
  if (way === "site") addEventListener("beforeunload", (event) => endsExam() && event.preventDefault());
}
