// Bar and line charts of one series. A screen reader gets the same figures as a table.

import { fill, h, svg } from "./dom.js";
import { number, t } from "./i18n.js";
import { emptyState } from "./state.js";

const HEIGHT = 208;
const TOP = 8;
const BASELINE = HEIGHT - 24;
const CHARACTER_WIDTH = 7;

/**
 * @typedef {object} Series
 * @property {string} title what the values are, such as "Minutes a day"
 * @property {{label: string, value: number}[]} points none below zero
 * @property {(value: number) => string} [format] writes a value with its unit
 * @property {(value: number) => string} [axis] writes a value on the axis; format by default
 *
 * @typedef {(spots: {x: number, y: number}[], slot: number) => SVGElement[]} Marks
 */

/** @param {Series} series */
export function barChart(series) {
  return chart(series, (spots, slot) => {
    const width = Math.min(slot * 0.68, 44);
    const rx = Math.min(3, width / 2);
    return spots.map(({ x, y }) =>
      svg("rect", { class: "chart-mark", x: x - width / 2, y, width, height: BASELINE - y, rx }),
    );
  });
}

/** @param {Series} series */
export function lineChart(series) {
  return chart(series, (spots, slot) => {
    const line = `M${spots.map(({ x, y }) => `${x} ${y}`).join("L")}`;
    const dots = slot >= 16 ? spots : [];
    return [
      svg("path", { class: "chart-area", d: `${line}V${BASELINE}H${spots[0].x}z` }),
      svg("path", { class: "chart-line", d: line }),
      ...dots.map(({ x, y }) => svg("circle", { class: "chart-mark", cx: x, cy: y, r: 3.5 })),
    ];
  });
}

/** @type {(series: Series, marks: Marks) => HTMLElement} */
function chart(series, marks) {
  const { title, points, format = number } = series;
  if (!points.some(({ value }) => value > 0)) return emptyState({ icon: "chart", text: t("ui.js.no_data") });

  const drawing = svg("svg", { "aria-hidden": true });
  const readout = h("p", { class: "chart-readout truncate", "aria-hidden": true });
  const rows = points.map(({ label, value }) =>
    h("tr", null, h("th", { scope: "row" }, label), h("td", null, format(value))),
  );
  const table = h("table", null, h("caption", null, title), h("tbody", null, rows));
  const figure = h("figure", { class: "chart" }, readout, drawing, h("div", { class: "visually-hidden" }, table));

  // Drawn at its real width, since a scaled drawing would shrink its text on a phone.
  new ResizeObserver(() => {
    if (figure.clientWidth) fill(drawing, draw(series, marks, figure.clientWidth, readout));
  }).observe(figure);
  return figure;
}

/** @type {(series: Series, marks: Marks, width: number, readout: HTMLElement) => SVGElement[]} */
function draw({ points, format = number, axis = format }, marks, width, readout) {
  const levels = ticks(points.map(({ value }) => value));
  const left = longest(levels.map(axis)) + 8;
  const slot = Math.max(1, width - left) / points.length;
  const y = (/** @type {number} */ value) => BASELINE - (value / levels[levels.length - 1]) * (BASELINE - TOP);
  const spots = points.map(({ value }, i) => ({ x: left + slot * (i + 0.5), y: y(Math.max(0, value)) }));

  const rules = levels.flatMap((level) => [
    svg("line", { class: "chart-rule", x1: left, x2: width, y1: y(level), y2: y(level) }),
    svg("text", { x: left - 8, y: y(level) + 4, "text-anchor": "end" }, axis(level)),
  ]);
  const names = points.map(({ label }) => (label.length > 12 ? `${label.slice(0, 11)}…` : label));
  const every = Math.ceil((longest(names) + 10) / slot);
  const labels = names
    .map((name, i) => svg("text", { x: spots[i].x, y: HEIGHT - 4, "text-anchor": "middle" }, name))
    .filter((_, i) => i % every === 0);
  const slots = points.map(({ label, value }, i) =>
    svg("rect", {
      class: "chart-slot",
      x: left + slot * i,
      width: slot,
      height: BASELINE,
      onpointerenter: () => fill(readout, `${label}: `, h("strong", null, format(value))),
    }),
  );
  return [...rules, ...marks(spots, slot), ...labels, ...slots];
}

/**
 * Round levels from zero to just past the highest value; whole ones if the values are whole.
 * @param {number[]} values
 */
function ticks(values) {
  const highest = Math.max(...values);
  const rough = Math.max(highest / 4, values.every(Number.isInteger) ? 1 : 0.01);
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = power * ([1, 2, 5].find((factor) => factor * power >= rough) ?? 10);
  return Array.from({ length: Math.ceil(highest / step) + 1 }, (_, i) => i * step);
}

/** @param {string[]} texts */
function longest(texts) {
  return CHARACTER_WIDTH * Math.max(...texts.map((text) => text.length));
}
