// How a course and a plan look wherever they appear.

import { h, icon } from "../lib/dom.js";
import { date, money, t } from "../lib/i18n.js";
import { amountIn, holdingOf, isFree, learner, page, waysToPay } from "./shop.js";

/** @typedef {import("./shop.js").Course} Course */

/** @param {import("./shop.js").Price} price */
export function priceText(price) {
  if (isFree(price)) return t("shop.free");
  const [way] = waysToPay(price);
  return way ? money(amountIn(price, way.currency), way.currency) : t("shop.not_sold_here");
}

/** @param {number} days */
export const termText = (days) => (days ? t("count.days", { Count: days }) : t("shop.for_life"));

/** @param {string | null} until */
export const untilText = (until) => (until ? t("shop.until", { Date: date(until) }) : t("shop.for_life"));

/** @param {number} minutes */
export function lengthText(minutes) {
  return minutes < 120 ? t("count.minutes", { Count: minutes }) : t("shop.hours", { Hours: Math.round(minutes / 60) });
}

/** @param {Course} course */
export function cover(course) {
  if (!course.coverUrl) return h("div", { class: "cover tiled", "aria-hidden": true }, [...course.title][0]);
  return h("img", { class: "cover", src: course.coverUrl, alt: "", loading: "lazy" });
}

/** @param {Course} course */
export function courseCard(course) {
  const holding = holdingOf(course.id);
  const size = [t("count.modules", { Count: course.moduleCount }), t("count.lessons", { Count: course.lessonCount })];
  const standing = holding
    ? h("span", { class: "badge success" }, icon("check"), t("shop.yours"))
    : h("span", { class: "price" }, priceText(course.price));
  return h(
    "a",
    { class: "card flush stack course-card", href: `?screen=course/${course.id}` },
    cover(course),
    h(
      "div",
      { class: "card-body stack tight grow" },
      h("h3", null, course.title),
      h("p", { class: "muted small grow" }, size.join(" · ")),
      h(
        "div",
        { class: "cluster between" },
        standing,
        h("span", { class: "muted small" }, holding ? untilText(holding.until) : termText(course.days)),
      ),
    ),
  );
}

/** @param {import("../lib/dom.js").Child[]} lines */
export function ticks(lines) {
  const items = lines
    .filter(Boolean)
    .map((line) => h("li", { class: "row top" }, icon("check-circle"), h("span", { class: "grow" }, line)));
  return h("ul", { class: "stack tight ticks" }, items);
}

/** @param {import("./shop.js").Plan} plan */
export function planCard(plan) {
  const own = learner?.subscriptions.find((s) => s.planId === plan.id && s.active);
  const titles = page.courses.filter((course) => plan.courseIds.includes(course.id)).map((course) => course.title);
  const action = own
    ? h("a", { class: "button soft", href: "?screen=mine" }, icon("check"), untilText(own.until))
    : h("a", { class: "button primary", href: `?screen=buy/plan/${plan.id}` }, t("shop.subscribe"));
  return h(
    "div",
    { class: `card stack plan-card ${plan.tier}` },
    h("div", { class: "row between top" }, h("h3", null, plan.title), tierBadge(plan.tier)),
    h(
      "p",
      null,
      h("span", { class: "price" }, priceText(plan.price)),
      " ",
      h("span", { class: "muted nowrap" }, `/ ${termText(plan.days)}`),
    ),
    plan.description && h("p", { class: "muted lines" }, plan.description),
    h("div", { class: "grow" }, ticks(plan.allCourses ? [t("shop.all_courses")] : titles)),
    (own || isFree(plan.price) || waysToPay(plan.price).length > 0) && action,
  );
}

/** @param {string} tier */
export function tierBadge(tier) {
  const tone = { pro: "accent", ultra: "warning" }[tier] ?? "";
  return h("span", { class: `badge ${tone}` }, tier === "ultra" && icon("sparkle"), t(`shop.tier.${tier}`));
}

/** @type {(title: string, ...content: import("../lib/dom.js").Child[]) => HTMLElement} */
export const section = (title, ...content) => h("section", { class: "stack" }, h("h2", null, title), ...content);
