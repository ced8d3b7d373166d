// What a region shows while it has no content: loading, empty or failed.

import { explain } from "./api.js";
import { fill, h, icon } from "./dom.js";
import { t } from "./i18n.js";

/** @typedef {import("./dom.js").Child} Child */

export function loadingState() {
  const label = h("span", { class: "visually-hidden" }, t("ui.js.loading"));
  return h("div", { class: "state", role: "status" }, h("span", { class: "spinner" }), label);
}

/** @param {{icon: string, title?: string, text?: string, action?: Child, tone?: string}} options */
export function emptyState({ icon: name, title, text, action, tone = "accent" }) {
  return h(
    "div",
    { class: "state" },
    h("span", { class: `state-icon ${tone}` }, icon(name)),
    title && h("h2", null, title),
    text && h("p", null, text),
    action,
  );
}

/** @type {(error: unknown, retry: () => unknown) => HTMLElement} */
export function errorState(error, retry) {
  const action = h("button", { type: "button", class: "button", onclick: retry }, icon("refresh"), t("ui.js.retry"));
  const state = emptyState({ icon: "alert", tone: "danger", text: explain(error), action });
  state.setAttribute("role", "alert");
  return state;
}

/** @type {WeakMap<Element, Node>} */
const spinners = new WeakMap();

/**
 * Fills a region with what render gives: a spinner until then, a retry if it fails.
 * Of two loads into one region, the later one wins.
 * @param {Element} region
 * @param {() => Promise<Child>} render
 */
export async function load(region, render) {
  const spinner = loadingState();
  spinners.set(region, spinner);
  fill(region, spinner);
  const content = await render().catch((error) => errorState(error, () => load(region, render)));
  if (spinners.get(region) === spinner) fill(region, content);
}
