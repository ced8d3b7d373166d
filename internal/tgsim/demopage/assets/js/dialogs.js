// The dialogs that Telegram itself shows: payment, contact, permission and alerts.

import { button, describe, element, whileBusy } from "./dom.js";
import { act, person, setup } from "./session.js";

/**
 * @typedef {object} Question
 * @property {"pay" | "contact" | "write-access" | "confirm" | "alert"} kind
 * @property {string} title
 * @property {string} text
 * @property {string} [note]
 * @property {string} [accept] the label of the accepting button
 * @property {() => Promise<unknown>} [work] runs on accepting; if it throws, the dialog stays and says why
 */

/**
 * Asks over pane, and resolves to whether the person accepted.
 * @param {HTMLElement} pane
 * @param {Question} question
 * @returns {Promise<boolean>}
 */
export function ask(pane, { kind, title, text, note, accept = "OK", work = async () => {} }) {
  const dialog = element("dialog", { "data-testid": "dialog", "data-kind": kind, "aria-label": title });
  const problem = element("p", { class: "error", role: "alert", "data-testid": "dialog-error", hidden: "" });
  const cancel = button({ class: "cancel", "data-testid": "dialog-cancel" }, () => dialog.close(), "Cancel");
  cancel.hidden = kind === "alert";

  /** @param {HTMLButtonElement} control */
  async function onAccept(control) {
    cancel.disabled = true;
    try {
      await whileBusy(control, work());
      dialog.close("accepted");
    } catch (error) {
      problem.textContent = describe(error);
      problem.hidden = false;
      cancel.disabled = false;
    }
  }

  dialog.append(element("h2", {}, title), element("p", {}, text));
  if (note) dialog.append(element("p", { class: "note" }, note));
  dialog.append(problem, button({ class: "primary", "data-testid": "dialog-accept" }, onAccept, accept), cancel);
  dialog.addEventListener("cancel", (event) => cancel.disabled && event.preventDefault());

  const { left, width } = pane.getBoundingClientRect();
  if (width > 0) dialog.style.setProperty("--centre", `${left + width / 2}px`);
  document.body.append(dialog);
  dialog.showModal();
  return new Promise((resolve) => {
    dialog.addEventListener("close", () => {
      dialog.remove();
      resolve(dialog.returnValue === "accepted");
    });
  });
}

/**
 * Offers to pay an invoice link, and resolves to openInvoice's status.
 * @param {HTMLElement} pane
 * @param {string} url
 */
export async function askToPay(pane, url) {
  const invoice = await act("invoice", { url });
  let attempted = false;
  const paid = await ask(pane, {
    kind: "pay",
    title: invoice.title,
    text: invoice.description,
    note: `${invoice.subscription ? "Renews every 30 days. " : ""}These Stars are not real.`,
    accept: invoice.subscription ? `Subscribe for ★ ${invoice.stars} a month` : `Confirm and pay ★ ${invoice.stars}`,
    async work() {
      attempted = true;
      const { declined } = await act("pay", { url });
      if (declined) throw new Error(declined);
    },
  });
  if (paid) return "paid";
  return attempted ? "failed" : "cancelled";
}

/**
 * @param {HTMLElement} pane
 * @param {() => Promise<unknown>} work sends the contact
 */
export function askForContact(pane, work) {
  const text = `${setup.bot.name} will know your phone number, ${person.phone}.`;
  return ask(pane, { kind: "contact", title: "Share your phone number?", text, accept: "Share", work });
}

/** @param {HTMLElement} pane */
export function askForWriteAccess(pane) {
  const text = `${setup.bot.name} will be able to send you messages.`;
  return ask(pane, {
    kind: "write-access",
    title: "Allow messages?",
    text,
    accept: "Allow",
    work: () => act("write-access"),
  });
}
