// Keeps a server-rendered page up to date without reloading it, which would lose
// what is typed and stop an upload. An element with data-region and an id is
// replaced by its new self; while the page holds a data-live, that repeats.

import { findAll } from "../lib/dom.js";

const LIVE_EVERY_MS = 1500;

/** Each region's markup as the server last sent it. */
const sent = new Map(findAll("[data-region]").map((region) => [region.id, region.outerHTML]));

/** @type {((root: HTMLElement) => void)[]} */
const enhancers = [];
let latest = 0;
let timer = 0;

/**
 * Runs enhance on the page now, and on each region that is replaced.
 * @param {(root: HTMLElement) => void} enhance
 */
export function onRender(enhance) {
  enhancers.push(enhance);
  enhance(document.body);
}

/** Brings the regions up to date. If the server cannot be reached, they stay as they are. */
export async function refresh() {
  const turn = ++latest;
  const html = await fetch(location.href, { headers: { Accept: "text/html" } })
    .then((response) => (response.ok ? response.text() : ""))
    .catch(() => "");
  if (turn !== latest) return;
  for (const fresh of findAll("[data-region]", new DOMParser().parseFromString(html, "text/html"))) {
    if (sent.get(fresh.id) !== fresh.outerHTML) replace(fresh);
  }
  watch();
}

/** @param {HTMLElement} fresh */
function replace(fresh) {
  const stale = document.getElementById(fresh.id);
  if (!stale) return;
  const focused = document.activeElement;
  const hadFocus = focused instanceof HTMLElement && stale.contains(focused);
  sent.set(fresh.id, fresh.outerHTML);
  stale.replaceWith(fresh);
  for (const enhance of enhancers) enhance(fresh);
  if (!hadFocus) return;
  const twin = findAll("a, button:enabled", fresh).find((control) => control.outerHTML === focused.outerHTML);
  (twin ?? document.querySelector("main"))?.focus({ preventScroll: true });
}

function watch() {
  clearTimeout(timer);
  if (document.querySelector("[data-live]")) timer = setTimeout(refresh, LIVE_EVERY_MS);
}

watch();
