// What follows paying: a wait for the provider's confirmation, and then the way to the course.

import { api } from "../lib/api.js";
import { h, icon } from "../lib/dom.js";
import { money, t } from "../lib/i18n.js";
import { emptyState } from "../lib/state.js";
import { watchAction } from "./action.js";
import { href, show } from "./router.js";
import { host, reloadLearner } from "./shop.js";

// Even the longest wait stays well inside the API's rate limit.
const FIRST_CHECK = 400;
const SLOWEST_CHECK = 6000;

/** @type {import("./router.js").Render} */
export async function render([id], signal) {
  const path = `/api/shop/orders/${encodeURIComponent(id)}`;
  const order = await api.get(path, { signal });
  const again = order.courseId ? `course/${order.courseId}` : `buy/plan/${order.planId}`;
  if (order.status === "paid") return paid(order, signal);
  if (order.status !== "pending") {
    const action = h("a", { class: "button primary", href: href(again) }, t("shop.order.again"));
    return emptyState({
      icon: "receipt",
      tone: "warning",
      title: t(`shop.order.${order.status}`),
      text: order.title,
      action,
    });
  }

  awaitChange(path, signal, FIRST_CHECK);
  const byStars = order.provider === "stars";
  const label = t(byStars ? "shop.order.pay_in_telegram" : "shop.pay", { Amount: money(order.amount, order.currency) });
  const link = { class: "button primary", href: order.payUrl, target: byStars ? "_blank" : null, rel: "noopener" };
  const action = [h("span", { class: "spinner" }), !host.webApp && order.payUrl && h("a", link, label)];
  return h(
    "div",
    { role: "status" },
    emptyState({ icon: "clock", title: t("shop.order.pending"), text: t("shop.order.pending_text"), action }),
  );
}

/** @type {(path: string, signal: AbortSignal, wait: number) => void} */
function awaitChange(path, signal, wait) {
  setTimeout(async () => {
    // A failed check is simply followed by the next.
    const order = await api.get(path, { signal }).catch(() => null);
    if (signal.aborted) return;
    if (order && order.status !== "pending") show();
    else awaitChange(path, signal, Math.min(wait * 1.5, SLOWEST_CHECK));
  }, wait);
}

/** @type {(order: {title: string, courseId: string | null, amount: number}, signal: AbortSignal) => Promise<HTMLElement>} */
async function paid({ title, courseId, amount }, signal) {
  const { courses } = await reloadLearner();
  const stillOpen = !courseId || courses.some((course) => course.id === courseId);
  if (host.webApp?.isVersionAtLeast("6.1")) host.webApp.HapticFeedback.notificationOccurred("success");
  return h(
    "div",
    { class: "card stack order-paid", role: "status" },
    h("span", { class: "order-seal" }, icon("check")),
    h("h1", null, t(amount ? "shop.order.paid" : "shop.order.enrolled")),
    h("p", { class: "strong" }, title),
    host.webApp && h("p", { class: "muted" }, t("shop.order.opens_in_browser")),
    stillOpen && (await watchAction(courseId ?? "", signal)),
    h("a", { class: "button quiet", href: href("mine") }, t(host.webApp ? "shop.tab.mine" : "shop.tab.purchases")),
  );
}
