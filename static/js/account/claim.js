// Proving a phone or an e-mail that is another account's only login.
import { ApiError } from "../lib/api.js";
import { openDialog } from "../lib/dialog.js";
import { h } from "../lib/dom.js";
import { t } from "../lib/i18n.js";
import { linkByPassword } from "./link.js";

/**
 * Sends a proof. If that would leave another account with no way in, it first
 * offers to link that account. Gives false if the learner did not go through with it.
 * @param {import("./parts.js").Host | null} host
 * @param {(force: boolean) => Promise<any>} prove
 */
export async function claim(host, prove) {
  try {
    return (await prove(false)) ?? true;
  } catch (error) {
    if (!(error instanceof ApiError) || error.code !== "CONTACT_IN_USE") throw error;
    const choice = await ask(error.message, Boolean(host?.webApp));
    if (choice === "take") return (await prove(true)) ?? true;
    if (choice === "link" && host) await linkByPassword(host, error.body.login);
    return false;
  }
}

/** @type {(message: string, canLinkHere: boolean) => Promise<string | undefined>} */
function ask(message, canLinkHere) {
  /** @type {(choice: string, label: string, look: string) => HTMLElement} */
  const button = (choice, label, look) =>
    h("button", { type: "button", class: look, onclick: () => dialog.close(choice) }, label);
  const dialog = openDialog({
    title: t("account.claim.title"),
    body: [
      h("p", null, message),
      canLinkHere
        ? button("link", t("account.claim.link"), "button primary")
        : h("p", { class: "muted" }, t("account.link.on_web")),
      button("take", t("account.claim.take"), "button danger"),
    ],
  });
  return dialog.closed;
}
