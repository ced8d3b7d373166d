// What the learner has: courses, subscriptions and payments.

import { api } from "../lib/api.js";
import { formDialog } from "../lib/dialog.js";
import { h, icon } from "../lib/dom.js";
import { date, money, t } from "../lib/i18n.js";
import { emptyState } from "../lib/state.js";
import { toast, toastError } from "../lib/toast.js";
import { watcher } from "./action.js";
import { courseCard, section, tierBadge, untilText } from "./cards.js";
import { href, show } from "./router.js";
import { host, reloadLearner } from "./shop.js";

/** @typedef {import("./shop.js").Subscription} Subscription */

/** @type {import("./router.js").Render} */
export async function render(_, signal) {
  const [{ tier, courses, subscriptions }, { payments }] = await Promise.all([
    reloadLearner(),
    api.get("/api/shop/payments"),
  ]);
  const toCatalog = h("a", { class: "button primary", href: href("catalog") }, t("shop.to_catalog"));
  return [
    h(
      "div",
      { class: "page-header" },
      h("h1", null, t(host.webApp ? "shop.tab.mine" : "shop.tab.purchases")),
      tierBadge(tier),
    ),
    subscriptions.length > 0 &&
      section(t("shop.plans"), h("div", { class: "grid" }, subscriptions.map(subscriptionCard))),
    courses.length
      ? section(t("shop.mine.courses"), await watchAll(signal), h("div", { class: "grid" }, courses.map(courseCard)))
      : emptyState({ icon: "book", title: t("shop.mine.empty"), text: t("shop.mine.empty_text"), action: toCatalog }),
    payments.length > 0 &&
      section(
        t("shop.mine.payments"),
        h("div", { class: "card flush" }, h("ul", { class: "list" }, payments.map(paymentRow))),
      ),
  ];
}

/** @param {AbortSignal} signal */
async function watchAll(signal) {
  const watch = await watcher("", signal);
  const onclick = () => Promise.resolve(watch()).catch(toastError);
  return h(
    "button",
    { type: "button", class: "button primary watch-all", onclick },
    t("handoff.start_watching"),
    icon("external"),
  );
}

/** @param {Subscription} subscription */
function subscriptionCard(subscription) {
  const { planId, title, active, until, renewal, onSale } = subscription;
  const renews = renewal === "active";
  let [tone, status] = active
    ? ["success", untilText(until)]
    : ["", t("shop.mine.ended", { Date: until ? date(until) : "" })];
  if (renewal === "failed") tone = "warning";
  const note = renews || renewal === "failed" ? `shop.mine.renewal_${renewal}` : "shop.mine.renewal_off";
  const canRenew = onSale && until && !(renews && active);
  return h(
    "div",
    { class: "card stack tight subscription" },
    h("div", { class: "cluster between" }, h("h3", null, title), h("span", { class: `badge ${tone}` }, status)),
    h("p", { class: "muted small grow" }, t(note)),
    canRenew && h("a", { class: "button soft", href: href(`buy/plan/${planId}`) }, icon("refresh"), t("shop.renew")),
    (renews || renewal === "failed") &&
      h(
        "button",
        { type: "button", class: "button danger", onclick: () => cancel(subscription) },
        t("shop.mine.cancel"),
      ),
  );
}

/** @param {Subscription} subscription */
async function cancel({ planId, title }) {
  const cancelled = await formDialog({
    title: t("shop.mine.cancel_title"),
    body: h("p", null, t("shop.mine.cancel_text", { Title: title })),
    submit: t("shop.mine.cancel_confirm"),
    danger: true,
    action: () => api.post(`/api/shop/subscriptions/${planId}/cancel`),
  });
  if (!cancelled) return;
  toast(t("shop.mine.cancelled"));
  await show();
}

/** @param {{orderId: string, title: string, provider: string, amount: number, currency: string, state: string, paidAt: string}} payment */
function paymentRow({ orderId, title, provider, amount, currency, state, paidAt }) {
  return h(
    "li",
    { class: "item" },
    h(
      "div",
      { class: "grow" },
      h("p", { class: "strong" }, title),
      h("p", { class: "muted small" }, `${date(paidAt)} · ${t(`shop.provider.${provider}`)}`),
      h("p", { class: "muted small mono" }, orderId),
    ),
    state !== "paid" && h("span", { class: "badge warning" }, t(`shop.mine.${state}`)),
    h("span", { class: "strong nowrap" }, money(amount, currency)),
  );
}
