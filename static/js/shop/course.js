// A course's sales page. It tells how many lessons there are, and nothing about them.

import { api } from "../lib/api.js";
import { h, icon } from "../lib/dom.js";
import { t } from "../lib/i18n.js";
import { backLink, mainAction, watchAction } from "./action.js";
import { cover, lengthText, planCard, priceText, section, termText, ticks, untilText } from "./cards.js";
import { go, href, notFound } from "./router.js";
import { holdingOf, host, learner, page, waysToPay } from "./shop.js";

/** @typedef {import("./shop.js").Course} Course */

/** @type {import("./router.js").Render} */
export async function render([id], signal) {
  const course = [...page.courses, ...(learner?.courses ?? [])].find((c) => c.id === id || c.slug === id);
  if (!course) return notFound();
  const plans = page.plans.filter((plan) => plan.allCourses || plan.courseIds.includes(course.id));
  const offersPlans = !course.free && !holdingOf(course.id) && plans.length > 0;
  return [
    backLink(),
    h(
      "div",
      { class: "course-page" },
      h("div", { class: "card flush" }, cover(course)),
      h(
        "div",
        { class: "card stack course-offer" },
        h("h1", null, course.title),
        facts(course),
        await offer(course, signal),
      ),
      h(
        "div",
        { class: "stack loose" },
        course.description && section(t("shop.about"), h("p", { class: "lines" }, course.description)),
        course.features.length > 0 && section(t("shop.features"), h("div", { class: "card" }, ticks(course.features))),
        offersPlans && section(t("shop.in_plans"), h("div", { class: "grid" }, plans.map(planCard))),
      ),
    ),
  ];
}

/** @param {Course} course */
function facts(course) {
  const all = [
    ["layers", t("count.modules", { Count: course.moduleCount })],
    ["book", t("count.lessons", { Count: course.lessonCount })],
    ["clock", lengthText(course.minutes)],
  ];
  return h(
    "ul",
    { class: "course-facts" },
    all.map(([name, text]) => h("li", null, icon(name), text)),
  );
}

/** @type {(course: Course, signal: AbortSignal) => Promise<import("../lib/dom.js").Leaf[]>} */
async function offer(course, signal) {
  const holding = holdingOf(course.id);
  const forSale = page.courses.some((c) => c.id === course.id) && waysToPay(course.price).length > 0;
  const checkout = `buy/course/${course.id}`;
  if (holding) {
    const longer = `${t(course.days ? "shop.renew" : "shop.buy_for_life")} · ${priceText(course.price)}`;
    return [
      h("p", { class: "banner success" }, icon("check-circle"), `${t("shop.yours")} · ${untilText(holding.until)}`),
      await watchAction(course.id, signal),
      holding.until && forSale && h("a", { class: "button soft", href: href(checkout) }, longer),
    ];
  }
  const price = h(
    "p",
    { class: "cluster between" },
    h("span", { class: "price large" }, priceText(course.price)),
    h("span", { class: "badge accent" }, icon("calendar"), termText(course.days)),
  );
  if (course.free) return [price, mainAction(t("shop.enrol"), () => enrol(course), signal).element];
  return [
    price,
    forSale && mainAction(`${t("shop.buy")} · ${priceText(course.price)}`, () => go(checkout), signal).element,
  ];
}

/** @param {Course} course */
async function enrol(course) {
  if (!learner) await host.signIn();
  const order = await api.post("/api/shop/orders", { courseId: course.id });
  await go(`order/${order.id}`, { replace: true });
}
