// The link of an exported site: a worker in place of the server, and a service worker for later visits.

import { _, setLanguage, language } from "../common/language.js";
import * as notice from "../common/notice.js";
import serving from "../generated/serving.js";

const DOWNLOAD_SHARE = 0.8; // of the progress bar; the rest is Python's start
const PNG_SCALE = 2;

export const CHARTS = ["png", "svg"];

const waiting = new Map();
let worker;
let questions = 0;
let touched = false;

export function send(input) {
  worker?.postMessage({ input });
}

export const connect = (onMessage) =>
  attach(new Worker(new URL("worker.js", import.meta.url), { type: "module" }), onMessage);

/** @param {Worker} started */
export function attach(started, onMessage) {
  setLanguage(serving.language ?? language);
  const progress = notice.progress(_("The cab is loading"), _("The first visit fetches about 14 MB."));
  let begun = false;

  function fail(cause) {
    worker?.terminate();
    for (const { reject } of waiting.values()) reject(new Error(cause));
    notice.failure(
      begun ? _("The cab has stopped") : _("The cab could not start"),
      _("Reload the page. If that does not help, use a newer browser, or have the whole folder uploaded again."),
      cause,
    );
  }

  worker = started;
  worker.onerror = (event) => fail(event.message ?? "worker.js");
  worker.onmessage = ({ data }) => {
    if (data.news) {
      if (!begun) {
        notice.close();
        withServiceWorker((all) => all.register(new URL("../../offline.js", import.meta.url)));
      }
      begun = true;
      onMessage(JSON.parse(data.news));
    } else if (data.share) progress(data.share * DOWNLOAD_SHARE);
    else if (data.failed) fail(data.failed);
    else waiting.get(data.number)?.resolve(data);
  };
}

/** Browsers allow a service worker only over HTTPS or on this computer. The cab does not depend on it. */
function withServiceWorker(use) {
  Promise.resolve()
    .then(() => use(navigator.serviceWorker))
    .catch(() => {});
}

const servedBy = await Promise.resolve()
  .then(() => navigator.serviceWorker.controller)
  .catch(() => null);

export async function renew() {
  const registration = servedBy && (await navigator.serviceWorker.getRegistration());
  if (!registration) return false;
  await registration.update().catch(() => {});
  const newest = registration.installing ?? registration.waiting ?? registration.active;
  while (!["activated", "redundant"].includes(newest.state)) {
    await new Promise((resolve) => (newest.onstatechange = resolve));
  }
  return newest.state === "activated" && newest !== servedBy;
}

// If this visit came from the stored copy and the site has changed since, it starts again, unless someone is driving.
withServiceWorker((all) => servedBy && (all.oncontrollerchange = () => touched || location.reload()));
for (const event of ["pointerdown", "keydown"]) addEventListener(event, () => (touched = true), true);

export async function ask(question) {
  const [asked, search] = question.split("?");
  const name = asked === "run.svg" || asked === "run.png" ? "sketch.svg" : asked; // a browser has no matplotlib
  const query = JSON.stringify(Object.fromEntries(new URLSearchParams(search)));
  const number = ++questions;
  const { status, content, type, fileName } = await new Promise((resolve, reject) => {
    waiting.set(number, { resolve, reject });
    worker.postMessage({ number, name, query });
  }).finally(() => waiting.delete(number));
  const file = new Blob([content], { type });
  const png = asked === "run.png" && status === 200;
  const saved = png ? fileName.replace(/svg$/, "png") : fileName;
  const headers = saved ? { "Content-Disposition": `attachment; filename="${saved}"` } : {};
  return new Response(png ? await painted(file) : file, { status, headers });
}

async function painted(svg) {
  const image = new Image();
  image.src = URL.createObjectURL(svg);
  await image.decode();
  const canvas = document.createElement("canvas");
  [canvas.width, canvas.height] = [image.width * PNG_SCALE, image.height * PNG_SCALE];
  canvas.getContext("2d").drawImage(image, 0, 0, canvas.width, canvas.height);
  URL.revokeObjectURL(image.src);
  return new Promise((resolve) => canvas.toBlob(resolve, "image/png"));
}
