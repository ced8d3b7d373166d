// Short notices that leave by themselves.

import { explain } from "./api.js";
import { h, icon } from "./dom.js";

const ICONS = { success: "check-circle", accent: "info", warning: "alert", danger: "alert" };

// Screen readers announce a change only in a region that was there before it.
const region = h("div", { class: "toasts", role: "status" });
document.body.append(region);

/**
 * @param {string} message
 * @param {keyof typeof ICONS} [tone]
 */
export function toast(message, tone = "success") {
  // Anywhere else, a modal dialog would cover it.
  const host = [...document.querySelectorAll("dialog[open]")].pop() ?? document.body;
  if (region.parentNode !== host) host.append(region);
  host.addEventListener("close", () => document.body.append(region), { once: true });

  const notice = h("div", { class: `toast banner ${tone}` }, icon(ICONS[tone]), message);
  region.append(notice);
  const readingTime = 3000 + 50 * message.length;
  setTimeout(() => notice.remove(), readingTime);
}

/** @param {unknown} error */
export function toastError(error) {
  const message = explain(error);
  if (message) toast(message, "danger");
}
