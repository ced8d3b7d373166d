// Draws each element with data-chart, from the points in the JSON block that it names.

import { barChart, lineChart } from "../lib/chart.js";
import { findAll, pageData } from "../lib/dom.js";
import { number, som, stars, t } from "../lib/i18n.js";
import { onRender } from "./regions.js";

/** @param {number} tiyin */
function shortSom(tiyin) {
  const sum = tiyin / 100;
  return sum >= 1e6 ? t("admin.js.millions", { Number: number(sum / 1e6) }) : number(sum);
}

/** @type {Record<string, {format: (value: number) => string, axis?: (value: number) => string}>} */
const UNITS = {
  tiyin: { format: som, axis: shortSom },
  stars: { format: stars, axis: number },
  percent: { format: (value) => `${value}%` },
};

onRender((root) => {
  for (const place of findAll("[data-chart]", root)) {
    const { chart = "", title = "", unit = "" } = place.dataset;
    const draw = "line" in place.dataset ? lineChart : barChart;
    place.append(draw({ title, points: pageData(chart), ...UNITS[unit] }));
  }
});
