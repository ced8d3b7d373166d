// The shop window: every course and plan on sale.

import { fill, h } from "../lib/dom.js";
import { t } from "../lib/i18n.js";
import { emptyState } from "../lib/state.js";
import { courseCard, planCard, section } from "./cards.js";
import { page } from "./shop.js";

// Fewer courses than this are quicker to scroll than to search.
const SEARCH_FROM = 7;

/** @type {import("./router.js").Render} */
export async function render() {
  const { courses, plans, school } = page;
  return [
    h("header", { class: "shop-hero tiled" }, h("h1", null, school), h("p", null, t("shop.tagline"))),
    courses.length
      ? courseList()
      : emptyState({ icon: "bag", title: t("shop.empty.title"), text: t("shop.empty.text") }),
    plans.length > 0 && section(t("shop.plans"), h("div", { class: "grid" }, plans.map(planCard))),
    h("p", { class: "center small" }, h("a", { href: "?screen=terms" }, t("shop.terms"))),
  ];
}

function courseList() {
  const grid = h("div", { class: "grid" }, page.courses.map(courseCard));
  const label = t("shop.search");
  const search = h("input", { type: "search", placeholder: label, "aria-label": label });
  search.addEventListener("input", () => {
    const found = page.courses.filter((course) =>
      fold(`${course.title} ${course.description}`).includes(fold(search.value)),
    );
    fill(grid, found.length ? found.map(courseCard) : h("p", { class: "muted" }, t("shop.not_found")));
  });
  return section(t("shop.tab.catalog"), page.courses.length >= SEARCH_FROM && search, grid);
}

/** @param {string} text whose apostrophes may be any of the seven that people type for oʻ and gʻ */
const fold = (text) =>
  text
    .trim()
    .toLowerCase()
    .replace(/['ʻʼ‘’`´]/g, "'")
    .replaceAll("ё", "е");
