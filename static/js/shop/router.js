// Moves between screens. A screen is named in ?screen=, since Telegram keeps its launch data in the fragment.

import { find, findAll, h, icon } from "../lib/dom.js";
import { t } from "../lib/i18n.js";
import { emptyState, load } from "../lib/state.js";
import * as catalog from "./catalog.js";
import { host, learner } from "./shop.js";

/**
 * Draws a screen from the rest of its name. The signal ends when the learner leaves it.
 * @typedef {(args: string[], signal: AbortSignal) => Promise<import("../lib/dom.js").Child>} Render
 */

/** @type {Map<string, () => Promise<{render: Render}>>} all but the first are fetched when wanted */
const SCREENS = new Map(
  Object.entries({
    catalog: async () => catalog,
    course: () => import("./course.js"),
    buy: () => import("./checkout.js"),
    order: () => import("./order.js"),
    mine: () => import("./mine.js"),
    assistant: () => import("./assistant.js"),
    checkin: () => import("./checkin.js"),
    terms: () => import("./terms.js"),
    account: () => import("./account.js"),
  }),
);
const OPEN_TO_ALL = ["catalog", "course", "terms"];
const TABS = ["catalog", "mine", "assistant", "checkin", "account"];

/** @type {string[]} inside Telegram, what the back button returns to; a frame's history is its parent's */
const trail = [];
let visit = new AbortController();

const current = () => new URLSearchParams(location.search).get("screen") || "catalog";

/** @param {string} screen */
export const href = (screen) => `?screen=${screen}`;

/**
 * @param {string} screen
 * @param {{replace?: boolean}} [options] replace leaves the present screen out of the way back
 */
export function go(screen, { replace = false } = {}) {
  const url = new URL(location.href);
  if (!replace) trail.push(current());
  url.searchParams.set("screen", screen);
  history[replace || host.webApp ? "replaceState" : "pushState"](null, "", url);
  find("#screen").focus({ preventScroll: true });
  scrollTo(0, 0);
  return show();
}

/** Draws the present screen, afresh. */
export function show() {
  visit.abort();
  visit = new AbortController();
  const { signal } = visit;
  const [name, ...args] = current().split("/");
  const isTab = TABS.includes(name);
  if (isTab) trail.length = 0;
  host.webApp?.BackButton[isTab ? "hide" : "show"]();
  for (const tabs of findAll("#tabs")) tabs.hidden = Boolean(host.webApp) && !isTab;
  for (const tab of findAll("#tabs a")) tab.ariaCurrent = tab.getAttribute("href") === href(name) ? "page" : null;

  return load(find("#screen"), async () => {
    const fetchScreen = SCREENS.get(name);
    if (!fetchScreen) return notFound();
    if (!learner && !OPEN_TO_ALL.includes(name)) await host.signIn();
    return (await fetchScreen()).render(args, signal);
  });
}

/** Starts following links to screens, and the way back. */
export function listen() {
  document.addEventListener("click", (event) => {
    const link = event.target instanceof Element && event.target.closest('a[href^="?screen="]');
    if (!link || event.ctrlKey || event.metaKey || event.shiftKey) return;
    event.preventDefault();
    go(new URLSearchParams(link.getAttribute("href") ?? "").get("screen") ?? "");
  });
  addEventListener("popstate", show);
  host.webApp?.BackButton.onClick(() => go(trail.pop() ?? "catalog", { replace: true }));
}

export function notFound() {
  const action = h("a", { class: "button", href: href("catalog") }, icon("bag"), t("shop.to_catalog"));
  return emptyState({ icon: "search", title: t("shop.not_found"), action });
}
