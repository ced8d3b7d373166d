// The inputs and rows that the account's screens share.
import { h, icon } from "../lib/dom.js";
import { busy, field } from "../lib/form.js";
import { t } from "../lib/i18n.js";
import { toastError } from "../lib/toast.js";

/**
 * @typedef {import("../lib/dom.js").Child} Child
 *
 * @typedef {object} User an account, as the API gives it
 * @property {string} id
 * @property {string} firstName
 * @property {string} lastName
 * @property {string} address
 * @property {string} language
 * @property {string} currency
 * @property {string | null} phone
 * @property {string | null} email
 * @property {string | null} telegramUsername
 * @property {boolean} phoneVerified
 * @property {boolean} emailVerified
 * @property {boolean} telegramVerified
 * @property {boolean} googleLinked
 * @property {boolean} hasPassword
 *
 * @typedef {object} Host the page that shows the account's screens
 * @property {any} webApp Telegram.WebApp, or null in an ordinary browser
 * @property {(extra?: object) => Promise<unknown>} signIn signs in again from the start
 */

/** @type {(value?: string | null, required?: boolean) => HTMLElement} */
export const phoneField = (value, required = true) =>
  field(
    t("account.field.phone"),
    h("input", { name: "phone", type: "tel", autocomplete: "tel", placeholder: "90 123 45 67", value, required }),
  );

/** @type {(value?: string | null) => HTMLElement} */
export const emailField = (value) =>
  field(
    t("account.field.email"),
    h("input", { name: "email", inputmode: "email", autocomplete: "email", autocapitalize: "none", value }),
  );

export const loginField = () =>
  field(
    t("account.field.login"),
    h("input", {
      name: "login",
      autocomplete: "username",
      autocapitalize: "none",
      spellcheck: "false",
      required: true,
    }),
  );

export const passwordField = () =>
  field(
    t("account.field.password"),
    h("input", { name: "password", type: "password", autocomplete: "current-password", required: true }),
  );

/** @param {boolean} [required] */
export const newPasswordField = (required = true) =>
  field(
    t("account.field.new_password"),
    h("input", { name: "password", type: "password", autocomplete: "new-password", required }),
    t("account.field.password_hint"),
  );

/** It has no length limit, since a pasted code may carry spaces. */
export const codeField = () =>
  field(
    t("account.field.code"),
    h("input", { name: "code", class: "code", inputmode: "numeric", autocomplete: "one-time-code", required: true }),
  );

/** @type {(label: string, name: string, options: Record<string, string>, chosen: string) => HTMLElement} */
const selectField = (label, name, options, chosen) =>
  field(
    label,
    h(
      "select",
      { name },
      Object.entries(options).map(([value, text]) => h("option", { value, selected: value === chosen }, text)),
    ),
  );

/** @param {User} user */
export const preferenceFields = (user) => [
  selectField(
    t("account.field.language"),
    "language",
    { uz: "Oʻzbekcha", ru: "Русский", en: "English" },
    user.language,
  ),
  selectField(
    t("account.field.currency"),
    "currency",
    { UZS: t("currency.som"), XTR: "Telegram Stars" },
    user.currency,
  ),
];

/** @param {string} label */
export const submitButton = (label) => h("button", { type: "submit", class: "button primary wide" }, label);

/**
 * A button that is busy while its action runs, and shows what the action throws.
 * @type {(label: Child, action: () => unknown, attributes?: Record<string, string>) => HTMLElement}
 */
export function actionButton(label, action, attributes = {}) {
  const button = h("button", { type: "button", class: "button small", ...attributes }, label);
  button.addEventListener("click", () => busy(button, action).catch(toastError));
  return button;
}

/** @type {(tone: string, ...content: Child[]) => HTMLElement} */
export const banner = (tone, ...content) =>
  h(
    "div",
    { class: `banner ${tone}`, role: tone === "danger" ? "alert" : "status" },
    icon(tone === "danger" || tone === "warning" ? "alert" : "info"),
    h("p", null, ...content),
  );

/** @type {(title: string, text?: string) => HTMLElement} */
export const heading = (title, text) =>
  h("div", { class: "stack tight" }, h("h1", null, title), text && h("p", { class: "muted" }, text));

/** @type {(url: string | undefined, look?: string) => import("../lib/dom.js").Leaf} */
export const botButton = (url, look = "button") =>
  url && h("a", { class: look, href: url, target: "_blank", rel: "noopener" }, icon("telegram"), t("account.open_bot"));

/**
 * Keeps the values that are not empty.
 * @param {Record<string, any>} values
 */
export const filled = (values) => Object.fromEntries(Object.entries(values).filter(([, value]) => value !== ""));
