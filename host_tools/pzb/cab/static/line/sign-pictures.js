// The signs, drawn once for both the strip and the windscreen. Each has its foot at 0,0 and is at most 70 high.

import { all, set, svg, write } from "../common/dom.js";

const rect = (kind, x, y, width, height) => svg("rect", { class: kind, x, y, width, height });
const path = (kind, d) => svg("path", { class: kind, d });
const mast = (height) => rect("mast", -1.3, -height, 2.6, height);
const digit = (sign, y) => svg("text", { class: sign.kmh >= 100 ? "digit two" : "digit", y }, sign.kmh / 10);
const at = (y, scale, ...parts) => svg("g", { transform: `translate(0 ${y}) scale(${scale})` }, parts);

function light(name, cx, cy, more = "") {
  const colour = name.split("-").at(-1);
  return svg(
    "g",
    { class: `light ${colour} ${more}`, "data-light": name },
    svg("circle", { class: "halo", cx, cy, r: 8 }),
    svg("circle", { cx, cy, r: 4.2 }),
  );
}

/** Zs 3 or Zs 3v, which is there only while it shows a figure. `y` is its top. */
const indicator = (place, y) =>
  svg("g", { "data-figure": place }, rect("screen", -7.5, y, 15, 14), svg("text", { class: place, y: y + 11.5 }));

const mastPlate = (y, height) => [
  rect("white", -2.6, y, 5.2, height),
  rect("red", -2.6, y + height / 3, 5.2, height / 3),
];
const distantBoard = () => [rect("white edged", -6, -17, 12, 17), path("ink", "M-5 -16l5 7.5 5-7.5M-5 -1l5-7.5 5 7.5")];

function stripes(width, top, height) {
  const half = width / 2;
  const one = (y) => `M${-half} ${y + half}L${half} ${y}v3L${-half} ${y + half + 3}z`;
  const rows = Array.from({ length: Math.floor((height - half + 3) / 6) }, (unused, row) => one(top + 6 * row));
  return [rect("white", -half, top, width, height), path("black", rows.join(""))];
}

// The heads have their lower edge at 0.
const hvMainHead = () => [
  path("screen", "M-10 0V-34l5-5h10l5 5V0z"),
  light("green", 0, -31),
  light("red", 0, -19.5),
  light("yellow", 0, -8),
];
const hvDistantHead = () => [
  path("screen", "M-15 0V-21L1 -41H15V-20L-1 0z"),
  light("upper-yellow", 7, -34),
  light("upper-green", 7, -23),
  light("lower-yellow", -7, -18),
  light("lower-green", -7, -7),
];
const ksHead = (red, yellow) => [
  rect("screen", -11, -27, 22, 27),
  red && light("red", 0, -20),
  light("green", yellow ? -5.3 : 0, -9),
  yellow && light("yellow", 5.3, -9),
];

function hvMain(sign) {
  if (!sign.next) return [mast(36), mastPlate(-18, 15), at(-20, 0.92, hvMainHead()), indicator("above", -70)];
  const heads = [at(-36, 0.66, hvMainHead()), at(-12, 0.57, hvDistantHead())];
  return [
    mast(40),
    mastPlate(-11, 9),
    heads,
    at(-13, 0.7, indicator("above", -83)),
    at(-2, 0.7, indicator("below", -14)),
  ];
}

const ksMain = (sign) => [
  mast(32),
  mastPlate(-15, 9),
  sign.next && path("board small", "M-3.4 -5.4h6.8L0 0z"),
  at(-29, 1, ksHead(true, Boolean(sign.next))),
  indicator("above", -70),
  sign.next && indicator("below", -29),
];

const word = (text, y) => svg("text", { class: "word", y }, text);
const lzbBoard = () => [mast(30), rect("white edged", -14, -46, 28, 17), word("LZB", -33.5)];

const PICTURES = {
  main: (sign) => (sign.system === "ks" ? ksMain(sign) : hvMain(sign)),
  distant: (sign) => [
    mast(42),
    at(-1, 0.82, distantBoard()),
    sign.system === "ks" ? at(-34, 1, ksHead(false, true)) : at(-29, 1, hvDistantHead()),
    indicator("below", sign.system === "ks" ? -34 : -29.5),
  ],
  shunting: () => [
    mast(24),
    mastPlate(-18, 15),
    rect("screen", -17, -49, 34, 28),
    light("red", -10.5, -42),
    light("red", 0, -42),
    light("white", -6, -28),
    light("white", 10.5, -39),
  ],
  "crossing-signal": () => [
    mast(40),
    stripes(7, -34, 31),
    rect("screen", -8, -64, 16, 28),
    light("white", 0, -56, "blinks"),
    light("yellow", 0, -44),
  ],
  crossing: () => [
    mast(46),
    path("saltire", "M-7 -58L7 -34M7 -58L-7 -34"),
    path("tips", "M-7 -58L7 -34M7 -58L-7 -34"),
    svg("g", { class: "barrier", "data-light": "open" }, path("boom", "M10 0V-44"), path("bands", "M10 0V-44")),
    svg("g", { class: "barrier", "data-light": "closed" }, path("boom", "M-14 -12H26"), path("bands", "M-14 -12H26")),
  ],
  ne1: () => [stripes(5, -34, 34), path("white edged thick", "M-19 -34h38l-8-20h-22z")],
  ne2: () => [mast(20), at(-18, 1.9, distantBoard())],
  test: () => [mast(20), rect("white edged", -15, -36, 30, 17), word("PZB", -23.5)],
  lzb: lzbBoard,
  "lzb-end": () => [lzbBoard(), path("struck", "M-13 -30L13 -45")],
  warning: (sign) => [mast(30), path("board", "M-19 -58H19L0 -25z"), digit(sign, -43)],
  restriction: (sign) => [mast(32), rect("white edged", -11, -57, 22, 26), digit(sign, -38.5)],
  trap: () => [mast(20), svg("circle", { class: "white edged", cy: -29, r: 9 }), path("ink", "M0 -35v6l4 3")],
  end: () => [mast(20), rect("white", -12, -34, 24, 16), rect("red", -10, -32, 20, 12)],
};

/** `show` takes a look of signs.js. */
export function picture(sign) {
  const element = svg("g", { class: "sign" }, PICTURES[sign.kind](sign));
  const lights = all("[data-light]", element);
  const figures = all("[data-figure]", element);
  function show(look) {
    set(element, "data-aspect", look.aspect);
    set(element, "data-blinking", look.lit.includes("blinking") && "");
    for (const one of lights) set(one, "data-lit", look.lit.includes(one.dataset.light) && "");
    for (const one of figures) {
      set(one, "display", look[one.dataset.figure] ? null : "none");
      write(one.lastElementChild, look[one.dataset.figure] ?? "");
    }
  }
  return { element, show };
}
