// The teacher's page: how to join, orders for all cabs, and the class at a glance.

import { languageChoice } from "./class-language.js";
import { examForm, lessonOptions } from "../course/course.js";
import { html, onChange, set, write } from "../common/dom.js";
import { _, language, ngettext, pick } from "../common/language.js";
import { connect, send } from "../link/link.js";
import { overview } from "./teacher-table.js";

const KEEP_RESULTS_MS = 3000;

const page = document.getElementById("teacher");
let scene, state;
let parts = [];
let connected = true;
let results; // the latest CSV, which can still be saved after pzb has ended

const card = (id, heading, ...children) => html("section", { id }, html("h2", {}, heading), children);
const field = (label, control) => html("label", {}, label, control);
const button = (id, label, onclick, main) => html("button", { id, onclick, class: main && "primary" }, label);

function joining() {
  const codes = [0, 1].map(() => html("img", { alt: _("QR code of the address") }));
  const lines = [0, 1].map(() => html("p", { class: "address" }));
  const large = html("dialog", { onclick: () => large.close() }, codes[1], lines[1], button("close", _("Close")));
  const others = html("select", { id: "addresses", onchange: () => showAddress(others.value) });
  const choice = field(_("If the phones do not find it, try another address"), others);

  function showAddress(address) {
    for (const code of codes) set(code, "src", `code.svg?address=${encodeURIComponent(address)}`);
    for (const line of lines) write(line, address);
  }
  const show = onChange((addresses) => {
    others.replaceChildren(...addresses.map((address) => html("option", { value: address }, new URL(address).host)));
    choice.hidden = addresses.length < 2;
    showAddress(addresses[0]);
  });
  const project = button("project", _("Show it large, without names"), () => large.showModal());
  return {
    element: card("joining", _("Joining"), codes[0], lines[0], choice, project, large),
    update: () => show(state.addresses),
  };
}

function orders() {
  const option = (value, ...label) => html("option", { value }, label);
  const devices = Object.entries(scene.devices);
  const lessons = html("select", { id: "lessons" }, lessonOptions(scene));
  const units = html(
    "select",
    { id: "units" },
    option("", _("As each pupil has chosen")),
    devices.map(([device, { name }]) => option(device, name)),
  );
  const fault = (device) => (one) => option(`${device} ${one.id}`, one.code && `${one.code} `, pick(one.title));
  const faults = html(
    "select",
    { id: "faults" },
    devices.map(([device, { name, cases }]) => html("optgroup", { label: name }, cases.map(fault(device)))),
  );
  const load = () => send("load", { lesson: lessons.value, device: units.value || null });
  function inject() {
    const [device, id] = faults.value.split(" ");
    send("inject", { device, case: id });
  }
  const report = html("p", { id: "reached", role: "status" });
  const show = onChange(([, count]) => {
    const reached = ngettext("The last order reached {count} cab.", "The last order reached {count} cabs.", count);
    write(report, count === null ? "" : reached);
  });
  const element = card(
    "orders",
    _("For all cabs"),
    field(_("Lesson"), lessons),
    field(_("Unit"), units),
    html(
      "div",
      { class: "row" },
      button("set", _("Set the lesson"), load, true),
      button("pause", _("Pause all"), () => send("pause", { paused: true })),
    ),
    examForm(_("Set the exam"), (lesson) => send("load", { lesson, device: units.value || null })),
    field(_("Fault, for the cabs with that unit"), faults),
    html(
      "div",
      { class: "row" },
      button("inject", _("Inject the fault"), inject),
      button("clear", _("Clear all faults"), () => send("clear")),
    ),
    report,
  );
  return { element, update: () => show(state.order) };
}

async function keepResults() {
  try {
    const response = await fetch(`results.csv?lang=${language}`);
    const name = response.headers.get("Content-Disposition").split('"')[1];
    results = { name, file: await response.blob() };
  } catch {
    // pzb has ended, and the copy from before stands.
  }
}

async function saveResults() {
  await keepResults();
  const href = URL.createObjectURL(results.file);
  html("a", { href, download: results.name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

function heading() {
  const count = html("span", { id: "count" });
  const lost = html("p", { id: "lost", role: "alert" });
  const title = html("h1", {}, html("img", { src: "static/icon.svg", alt: "" }), "PZB ", html("span", {}, _("Class")));
  const save = button("csv", _("Save the results as CSV"), saveResults);
  return {
    element: html("header", {}, title, count, save, languageChoice(build), lost),
    update() {
      write(count, _("{count} of {most} cabs", { count: state.pupils.length, most: scene.most }));
      write(lost, connected ? "" : _("pzb no longer answers. Save the results before you close this page."));
    },
  };
}

function build() {
  document.title = `PZB · ${_("Class")}`;
  parts = [heading(), joining(), orders(), overview(scene)];
  const [top, code, forAll, table] = parts.map((part) => part.element);
  page.replaceChildren(top, html("aside", {}, code, forAll), html("main", {}, table));
  show();
}

function show() {
  for (const part of parts) part.update(state);
}

connect(
  (message) => {
    [state, connected] = [message.state, true];
    if (scene) return show();
    scene = message.scene;
    build();
    keepResults();
    setInterval(() => connected && keepResults(), KEEP_RESULTS_MS);
  },
  () => {
    connected = false;
    show();
  },
);
