// A screen's one main action: Telegram's main button inside it, and an ordinary button elsewhere.

import { api } from "../lib/api.js";
import { h, icon } from "../lib/dom.js";
import { busy } from "../lib/form.js";
import { t } from "../lib/i18n.js";
import { toastError } from "../lib/toast.js";
import { host } from "./shop.js";

const MAX_LABEL = 64;

/**
 * Offers an action until the signal ends. Put `element` on the screen; inside Telegram there is none.
 * @param {string} label
 * @param {() => unknown} run
 * @param {AbortSignal} signal
 * @returns {{element: HTMLElement | null, relabel: (label: string) => void}}
 */
export function mainAction(label, run, signal) {
  const attempt = async () => {
    try {
      await run();
    } catch (error) {
      toastError(error);
    }
  };
  const native = host.webApp?.MainButton;
  if (!native) {
    const element = h("button", { type: "button", class: "button primary wide main-action" }, label);
    element.addEventListener("click", () => busy(element, attempt));
    return { element, relabel: (text) => element.replaceChildren(text) };
  }

  let running = false;
  const press = async () => {
    // The button is outside the page, so a modal dialog does not cover it.
    if (running || document.querySelector("dialog[open]")) return;
    running = true;
    native.showProgress();
    await attempt();
    running = false;
    if (!signal.aborted) native.hideProgress();
  };
  const relabel = (/** @type {string} */ text) => {
    if (!signal.aborted) native.setParams({ text: text.slice(0, MAX_LABEL), is_visible: true });
  };
  if (!signal.aborted) native.onClick(press);
  signal.addEventListener("abort", () => native.offClick(press).hideProgress().hide());
  relabel(label);
  return { element: null, relabel };
}

/**
 * Gives the function that opens a course, or with "" all of them, in the browser.
 * Telegram opens a link only during a tap, so a fresh one is always kept ready.
 * @param {string} courseId
 * @param {AbortSignal} signal
 */
export async function watcher(courseId, signal) {
  if (!host.webApp) return () => location.assign(courseId ? `/learn/${courseId}` : "/learn");

  let link = { url: "", staleAt: 0 };
  let timer = 0;
  const renew = async () => {
    const { url, expiresIn } = await api.post("/api/shop/handoff", { courseId }, { signal });
    // The other half of its life is for the browser to start in.
    const freshFor = (expiresIn * 1000) / 2;
    link = { url, staleAt: Date.now() + freshFor };
    clearTimeout(timer);
    timer = setTimeout(renewQuietly, freshFor * 0.9);
  };
  // If this fails, the tap tries again and says why.
  const renewQuietly = () => renew().catch(() => {});
  signal.addEventListener("abort", () => clearTimeout(timer));
  document.addEventListener("visibilitychange", () => document.hidden || renewQuietly(), { signal });
  await renew();

  return async () => {
    if (Date.now() >= link.staleAt) await renew();
    host.webApp.openLink(link.url);
    link.staleAt = 0;
    renewQuietly();
  };
}

/** @type {(courseId: string, signal: AbortSignal) => Promise<HTMLElement | null>} */
export async function watchAction(courseId, signal) {
  return mainAction(t("handoff.start_watching"), await watcher(courseId, signal), signal).element;
}

/** The way back on the web. Telegram has a button of its own. */
export function backLink(screen = "catalog") {
  return !host.webApp && h("a", { class: "back-link", href: `?screen=${screen}` }, icon("arrow-left"), t("ui.js.back"));
}
