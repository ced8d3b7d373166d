// What the shop's screens share: the catalogue, the learner, and where the shop is running.

import { api } from "../lib/api.js";
import { pageData } from "../lib/dom.js";

/**
 * @typedef {{stars: number, tiyin: number}} Price
 * @typedef {{id: string, slug: string, title: string, description: string, price: Price, days: number}} Good
 * @typedef {Good & {features: string[], coverUrl: string, free: boolean, moduleCount: number, lessonCount: number, minutes: number}} Course
 * @typedef {Good & {tier: string, recurring: boolean, allCourses: boolean, courseIds: string[]}} Plan
 * @typedef {{name: string, currency: string}} Provider
 * @typedef {{planId: string, title: string, tier: string, active: boolean, until: string | null, renewal: string, onSale: boolean}} Subscription
 *
 * @typedef {object} Learner
 * @property {string} tier
 * @property {(Course & {until: string | null})[]} courses
 * @property {Subscription[]} subscriptions
 * @property {string} language
 * @property {string} currency
 * @property {boolean} hasTelegram
 * @property {boolean} botCanWrite
 * @property {boolean} profileComplete
 * @property {boolean} profileRequired
 *
 * @typedef {object} Host
 * @property {any} webApp Telegram.WebApp, or null in an ordinary browser
 * @property {(extra?: object) => Promise<any>} signIn
 */

/** @type {{school: string, courses: Course[], plans: Plan[], providers: Provider[], signedIn: boolean, botLink: string}} */
export const page = pageData("page");

/** @type {Host} the Mini App fills this in; as it stands, it is the web's */
export const host = {
  webApp: null,
  signIn() {
    location.assign(`/login?${new URLSearchParams({ next: location.pathname + location.search })}`);
    return new Promise(() => {});
  },
};

/** @type {Learner | null} null for a stranger */
export let learner = null;

/** Reads the learner afresh, after anything that may have changed what they have. */
export async function reloadLearner() {
  const fresh = /** @type {Learner} */ (await api.get("/api/shop/me"));
  learner = fresh;
  return fresh;
}

/** @param {string} courseId */
export const holdingOf = (courseId) => learner?.courses.find((course) => course.id === courseId);

/** @type {(price: Price, currency: string) => number} */
export const amountIn = (price, currency) => (currency === "XTR" ? price.stars : price.tiyin);

/** @param {Price} price */
export const isFree = (price) => !price.stars && !price.tiyin;

/**
 * The ways to pay a price here, with the learner's own currency first.
 * @param {Price} price
 */
export function waysToPay(price) {
  const preferred = learner?.currency === "XTR" ? "XTR" : "UZS";
  const ways = page.providers.filter(({ currency }) => amountIn(price, currency) > 0);
  return ways.sort((a, b) => Number(b.currency === preferred) - Number(a.currency === preferred));
}

/** Loads the account's own screens, with their styles. */
export async function accountScreens() {
  const href = new URL("../../css/account.css", import.meta.url).href;
  if (!document.querySelector(`link[href="${href}"]`)) {
    document.head.append(Object.assign(document.createElement("link"), { rel: "stylesheet", href }));
  }
  return import("../account/embed.js");
}

/** Asks that the bot may write, if it cannot: receipts, codes and reminders all come by it. */
export async function askToWrite() {
  const { webApp } = host;
  const allowed = learner?.botCanWrite && webApp?.initDataUnsafe.user?.allows_write_to_pm;
  if (allowed || askedToWrite || !webApp?.isVersionAtLeast("6.9")) return;
  askedToWrite = true;
  await new Promise((resolve) => webApp.requestWriteAccess(resolve));
}

let askedToWrite = false;
