// Checkout: the way to pay, a promo code, the terms. Every figure on it is the server's.

import { ApiError, api } from "../lib/api.js";
import { openDialog } from "../lib/dialog.js";
import { fill, h, icon } from "../lib/dom.js";
import { clearErrors, fieldError, onSubmit, showError } from "../lib/form.js";
import { money, t } from "../lib/i18n.js";
import { emptyState } from "../lib/state.js";
import { toast, toastError } from "../lib/toast.js";
import { backLink, mainAction } from "./action.js";
import { cover, termText } from "./cards.js";
import { go, notFound } from "./router.js";
import { accountScreens, amountIn, askToWrite, host, isFree, page, reloadLearner, waysToPay } from "./shop.js";
import { termsBody } from "./terms.js";

/** @typedef {{amount: number, discount: number, currency: string, days: number, recurring: boolean}} Quote */

// A learner who has once skipped the phone and password is not asked again on this visit.
let askedForProfile = false;

/** @type {import("./router.js").Render} */
export async function render([kind, id], signal) {
  const course = page.courses.find((c) => kind === "course" && c.id === id);
  const good = course ?? page.plans.find((plan) => plan.id === id);
  if (!good) return notFound();
  const { hasTelegram } = await reloadLearner();
  const ways = waysToPay(good.price).filter(({ name }) => name !== "stars" || hasTelegram);
  if (!ways.length && !isFree(good.price)) return cannotPay(waysToPay(good.price).length > 0);

  const request = { [`${kind}Id`]: id, provider: ways[0]?.name ?? "", promoCode: "" };
  const totals = h("div", { class: "stack tight", "aria-live": "polite" });
  const promo = h("input", {
    name: "promoCode",
    id: "promo",
    autocomplete: "off",
    autocapitalize: "characters",
    maxlength: 64,
  });
  const accept = h("input", { type: "checkbox", name: "acceptTerms", id: "accept-terms" });
  const form = h("form", { class: "stack" });

  /** @param {Record<string, string>} changes kept only if the server accepts them */
  async function requote(changes) {
    const quote = await api.post("/api/shop/quote", { ...request, ...changes }, { signal });
    Object.assign(request, changes);
    fill(totals, totalRows(quote));
    action.relabel(quote.amount ? t("shop.pay", { Amount: money(quote.amount, quote.currency) }) : t("shop.enrol"));
  }

  async function submit() {
    clearErrors(form);
    // A code that was typed and not applied changes the price, which the learner must see first.
    if (promo.value.trim() !== request.promoCode) return requote({ promoCode: promo.value.trim() });
    if (!accept.checked) throw fieldError("acceptTerms", t("shop.accept_first"));
    if (await readyToBuy()) await pay(await api.post("/api/shop/orders", { ...request, acceptTerms: true }));
  }

  /** @param {string} provider */
  async function choose(provider) {
    clearErrors(form);
    try {
      await requote({ provider });
    } catch (error) {
      // The code may be good only in the other currency.
      await requote({ provider, promoCode: "" }).catch(toastError);
      showError(form, error);
    }
  }

  const action = mainAction(t("shop.buy"), () => submit().catch((error) => showError(form, error)), signal);
  onSubmit(form, () => requote({ promoCode: promo.value.trim() }));
  try {
    await requote({});
  } catch (error) {
    if (error instanceof ApiError && error.code === "ALREADY_OWNED") return void go("mine", { replace: true });
    throw error;
  }
  fill(
    form,
    h(
      "div",
      { class: "card row checkout-item" },
      course ? cover(course) : h("span", { class: "state-icon" }, icon("sparkle")),
      h("div", { class: "grow" }, h("h2", null, good.title), h("p", { class: "muted small" }, termText(good.days))),
    ),
    !host.webApp && ways.length > 0 && providerChoices(ways, good.price, choose),
    h(
      "div",
      { class: "card stack" },
      h(
        "div",
        { class: "field" },
        h("label", { for: "promo" }, t("shop.promo")),
        h("div", { class: "row tight" }, promo, h("button", { class: "button soft" }, t("shop.promo_apply"))),
      ),
      totals,
    ),
    h(
      "div",
      { class: "field" },
      h("label", { class: "check" }, accept, t("shop.accept")),
      h("button", { type: "button", class: "link terms-link", onclick: showTerms }, t("shop.read_terms")),
    ),
    action.element,
  );
  return h(
    "div",
    { class: "stack checkout" },
    backLink(course ? `course/${id}` : "catalog"),
    h("h1", null, t("shop.checkout")),
    form,
  );
}

/** @param {boolean} telegramWouldDo */
function cannotPay(telegramWouldDo) {
  if (!telegramWouldDo) return emptyState({ icon: "card", title: t("shop.not_sold_here") });
  const action = h("a", { class: "button primary", href: "/settings" }, t("shop.link_telegram"));
  return emptyState({ icon: "telegram", text: t("shop.stars_need_telegram"), action });
}

/** @type {(ways: import("./shop.js").Provider[], price: import("./shop.js").Price, choose: (name: string) => unknown) => HTMLElement} */
function providerChoices(ways, price, choose) {
  const choices = ways.map(({ name, currency }, at) =>
    h(
      "label",
      { class: "choice" },
      h("input", { type: "radio", name: "provider", value: name, checked: at === 0, onchange: () => choose(name) }),
      h("span", { class: "grow strong" }, t(`shop.provider.${name}`)),
      h("span", { class: "muted nowrap" }, money(amountIn(price, currency), currency)),
    ),
  );
  return h("fieldset", { class: "field" }, h("legend", null, t("shop.way_to_pay")), choices);
}

/** @param {Quote} quote */
function totalRows({ amount, discount, currency, days, recurring }) {
  /** @type {(label: string, value: string, style: string) => HTMLElement} */
  const row = (label, value, style) => h("p", { class: "row between" }, label, h("span", { class: style }, value));
  const terms = recurring ? t("shop.renews_every", { Term: termText(days) }) : t("shop.pay_once");
  return [
    discount > 0 && row(t("shop.price"), money(amount + discount, currency), "nowrap"),
    discount > 0 && row(t("shop.discount"), `−${money(discount, currency)}`, "nowrap toned success"),
    row(t("shop.total"), money(amount, currency), "price large total"),
    amount > 0 && h("p", { class: "muted small" }, terms),
  ];
}

function showTerms() {
  termsBody().then((body) => openDialog({ title: t("shop.terms"), body, wide: true }), toastError);
}

/** Asks for what the account lacks, and says whether buying may go on. */
async function readyToBuy() {
  const { profileComplete, profileRequired: required } = await reloadLearner();
  if (!profileComplete && (required || !askedForProfile)) {
    askedForProfile = true;
    const completed = await (await accountScreens()).completeProfile(host, { required });
    if (required && !completed) return false;
  }
  await askToWrite();
  return true;
}

/** @param {{id: string, status: string, provider: string, payUrl: string}} order */
async function pay({ id, status, provider, payUrl }) {
  if (status === "pending" && provider !== "stars") return location.assign(payUrl);
  if (status === "pending" && host.webApp) {
    const outcome = await new Promise((resolve) => host.webApp.openInvoice(payUrl, resolve));
    // Telegram's word is only a hint: it has said "cancelled" of Stars that were taken.
    const gaveUp =
      ["cancelled", "failed"].includes(outcome) && (await api.get(`/api/shop/orders/${id}`)).status !== "paid";
    if (gaveUp) return toast(t("shop.not_paid"), "accent");
  }
  await go(`order/${id}`, { replace: true });
}
