// The teacher's page: how to join, orders for all cabs, and the class at a glance.

import { languageChoice } from "./class-language.js";
import { examForm, lessonOptions } from "../course/course.js";
import { all, html, onChange, set, write } from "../common/dom.js";
import { _, ngettext, pick } from "../common/language.js";
import { connect, send } from "../link/link.js";
import { question } from "../common/dialog.js";
import { results } from "./teacher-results.js";
import { overview } from "./teacher-table.js";

const page = document.getElementById("teacher");
let scene, state, connectedTo;
let parts = [];
let connected = true;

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
  async function load(lesson) {
    const count = state.pupils.filter((pupil) => pupil.examined).length;
    const text = ngettext("This ends the exam of {count} pupil.", "This ends the exams of {count} pupils.", count);
    if (count && !(await question(text, _("Cancel"), _("End the exams")))) return;
    send("load", { lesson, device: units.value || null });
  }
  function inject() {
    const [device, id] = faults.value.split(" ");
    send("inject", { device, case: id });
  }
  const report = html("p", { id: "reached", role: "status" });
  const show = onChange(([, count, remark]) => {
    const reached = ngettext("The last order reached {count} cab.", "The last order reached {count} cabs.", count);
    write(report, count === null ? "" : `${reached} ${pick(remark)}`);
    set(report, "data-remark", Boolean(remark));
  });
  const element = card(
    "orders",
    _("For all cabs"),
    field(_("Lesson"), lessons),
    field(_("Unit"), units),
    html(
      "div",
      { class: "row" },
      button("set", _("Set the lesson"), () => load(lessons.value), true),
      button("pause", _("Pause all"), () => send("pause", { paused: true })),
    ),
    examForm(_("Set the exam"), load),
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

function heading() {
  const count = html("span", { id: "count" });
  const lost = html("p", { id: "lost", role: "alert" });
  const title = html("h1", {}, html("img", { src: "static/icon.svg", alt: "" }), "PZB ", html("span", {}, _("Class")));
  return {
    element: html("header", {}, title, count, languageChoice(build), lost),
    update() {
      write(count, connected ? _("{count} of {most} cabs", { count: state.pupils.length, most: scene.most }) : "");
      const ended = _("The class has ended, or pzb has stopped. To go on, start pzb again and resume the class there.");
      write(lost, connected ? "" : ended);
    },
  };
}

function build() {
  const fields = () => /** @type {HTMLInputElement[]} */ (all("select, input", page));
  const typed = new Map(fields().map(({ id, value, checked }) => [id, { value, checked }]));
  parts = [heading(), joining(), orders(), results(), overview(scene)];
  const [top, code, forAll, ...rest] = parts.map((part) => part.element);
  page.replaceChildren(top, html("aside", {}, code, forAll), html("main", {}, rest));
  show();
  for (const field of fields().filter(({ id }) => typed.has(id))) {
    Object.assign(field, typed.get(field.id)).dispatchEvent(new Event("change"));
  }
}

function show() {
  document.title = `PZB · ${connected ? _("Class") : _("The class has ended")}`;
  set(page, "data-ended", !connected);
  for (const part of parts) part.update(state, connected);
}

connect(
  (message) => {
    [state, connected] = [message.state, true];
    if (!message.scene) return show();
    // Another class may have begun on this port, whose addresses and lessons are its own.
    const isNew = !scene || !connectedTo.every((address) => state.addresses.includes(address));
    [scene, connectedTo] = [message.scene, state.addresses];
    if (isNew) page.replaceChildren();
    build();
  },
  () => {
    connected = false;
    show();
  },
);
