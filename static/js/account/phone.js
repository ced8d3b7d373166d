// Proving and changing the phone.
import { api } from "../lib/api.js";
import { formDialog } from "../lib/dialog.js";
import { h } from "../lib/dom.js";
import { t } from "../lib/i18n.js";
import { claim } from "./claim.js";
import { actionButton, botButton, codeField, phoneField } from "./parts.js";

/** @typedef {import("./parts.js").Host} Host @typedef {import("./parts.js").User} User */

/** @param {Host} host */
export const canShareContact = ({ webApp }) => Boolean(webApp?.isVersionAtLeast?.("6.9"));

/**
 * Asks Telegram for the learner's own contact: one tap. Gives false if they decline.
 * @param {Host} host
 */
export async function shareContact(host) {
  /** @type {[boolean, {response?: string}?]} */
  const [shared, details] = await new Promise((resolve) =>
    host.webApp.requestContact((/** @type {any[]} */ ...all) => resolve(/** @type {any} */ (all))),
  );
  // Telegram may say yes without the signed answer. The bot gets the contact all the same.
  if (!shared || !details?.response) return shared;
  return Boolean(await claim(host, (force) => api.post("/api/auth/contact", { response: details.response, force })));
}

/** @type {(host: Host, user: User) => Promise<unknown>} */
export function editPhone(host, user) {
  const title = t("account.field.phone");
  if (!user.telegramVerified) {
    const body = [phoneField(user.phone), h("p", { class: "muted small" }, t("account.phone.unproven_hint"))];
    return formDialog({
      title,
      body,
      submit: t("ui.js.save"),
      action: (values) => api.patch("/api/auth/account", values),
    });
  }
  return !user.phone && canShareContact(host) ? shareContact(host) : proveByCode(host, user);
}

/** @type {(host: Host, user: User) => Promise<unknown>} */
async function proveByCode(host, user) {
  const title = t("account.field.phone");
  const prompt = await formDialog({
    title,
    body: [h("p", { class: "muted" }, t("account.phone.intro")), phoneField(user.phoneVerified ? "" : user.phone)],
    submit: t("account.continue"),
    action: (values) => api.post("/api/auth/send-phone-otp", values),
  });
  if (!prompt) return;
  return formDialog({
    title,
    body: [
      h("p", { class: "muted" }, t("account.phone.share_then_code")),
      canShareContact(host)
        ? actionButton(t("account.phone.share"), () => shareContact(host), { class: "button soft" })
        : botButton(prompt.botUrl),
      codeField(),
    ],
    action: ({ code }) =>
      claim(host, (force) => api.post("/api/auth/verify-phone-otp", { requestId: prompt.requestId, code, force })),
  });
}
