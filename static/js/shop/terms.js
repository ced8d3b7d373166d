// The terms of purchase, with the fair-use caps.

import { api } from "../lib/api.js";
import { h, icon } from "../lib/dom.js";
import { t } from "../lib/i18n.js";
import { backLink } from "./action.js";
import { ticks } from "./cards.js";

export async function termsBody() {
  const { text, fairUse, notice } = await api.get("/api/shop/terms");
  return h(
    "div",
    { class: "stack" },
    h("p", { class: "lines" }, text),
    h("h2", null, t("shop.fair_use")),
    ticks(fairUse),
    h("p", { class: "banner" }, icon("info"), notice),
  );
}

/** @type {import("./router.js").Render} */
export async function render() {
  return h(
    "div",
    { class: "narrow stack" },
    backLink(),
    h("h1", null, t("shop.terms")),
    h("div", { class: "card" }, await termsBody()),
  );
}
