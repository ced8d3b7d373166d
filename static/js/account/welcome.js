// What a new learner is asked once, and what checkout asks again.
import { api } from "../lib/api.js";
import { formDialog } from "../lib/dialog.js";
import { fill, h, icon } from "../lib/dom.js";
import { fieldError, onSubmit } from "../lib/form.js";
import { lang, t } from "../lib/i18n.js";
import { joinExisting, offerLinkCode } from "./link.js";
import {
  actionButton,
  banner,
  emailField,
  filled,
  heading,
  newPasswordField,
  phoneField,
  preferenceFields,
  submitButton,
} from "./parts.js";
import { canShareContact, shareContact } from "./phone.js";
import { installStepUp } from "./stepup.js";

/** @typedef {import("./parts.js").Host} Host @typedef {import("./parts.js").User} User */

/** @returns {Promise<User>} */
const currentUser = async () => (await api.get("/api/auth/session")).user;

/**
 * Resolves when the learner has finished or skipped.
 * @param {Element} region
 * @param {Host} host
 */
export async function welcome(region, host) {
  installStepUp();
  const user = await currentUser();
  await new Promise((done) => {
    const skip = actionButton(t("account.welcome.skip"), () => done(null), { class: "button quiet", "data-skip": "" });
    const screen = user.hasPassword ? linkTelegram(done) : profileForm(host, user, done);
    fill(region, h("div", { class: "stack welcome", "data-welcome": true }, screen, skip));
  });
  scrollTo(0, 0);
}

/**
 * Without Telegram a forgotten password cannot be reset, so that comes first for a web account.
 * @param {(value: unknown) => void} done
 */
const linkTelegram = (done) => [
  heading(t("account.welcome.title"), t("account.welcome.link_text")),
  actionButton([icon("telegram"), t("account.link.title")], () => offerLinkCode().then(done), {
    class: "button primary",
  }),
];

/** @type {(host: Host, user: User, done: (value: unknown) => void) => HTMLElement[]} */
function profileForm(host, user, done) {
  const form = h(
    "form",
    { class: "stack" },
    phoneStep(host, false),
    newPasswordField(false),
    !user.email && emailField(),
    h("div", { class: "pair" }, preferenceFields(user)),
    submitButton(t("account.continue")),
  );
  onSubmit(form, async (values) => {
    await api.patch("/api/auth/account", filled(values));
    if (values.language !== lang && host.webApp) switchLanguage(values.language);
    done(null);
  });
  const existing = async () => (await joinExisting(host)) && done(null);
  return [
    heading(t("account.welcome.title"), t("account.welcome.text")),
    form,
    actionButton(t("account.link.existing"), existing, { class: "button", "data-existing": "" }),
  ];
}

/**
 * One tap inside Telegram; elsewhere a typed number, which serves as a login until it is proven.
 * @type {(host: Host, required: boolean) => HTMLElement}
 */
function phoneStep(host, required) {
  if (!canShareContact(host)) return phoneField("", required);
  const step = h("div", { class: "stack" });
  const share = async () => (await shareContact(host)) && fill(step, banner("success", t("account.phone.shared")));
  const look = { class: "button soft", "data-share-phone": "" };
  return fill(step, actionButton([icon("phone"), t("account.phone.share")], share, look));
}

/**
 * Asks at checkout for a missing phone and password. Gives false only if they
 * are required and the learner gave up.
 * @type {(host: Host, options: {required: boolean}) => Promise<boolean>}
 */
export async function completeProfile(host, { required }) {
  installStepUp();
  const user = await currentUser();
  if (user.phone && user.hasPassword) return true;
  const saved = await formDialog({
    title: t("account.welcome.before_paying"),
    body: [
      h("p", { class: "muted" }, required ? t("account.welcome.required") : t("account.welcome.optional")),
      !user.phone && phoneStep(host, required),
      !user.hasPassword && newPasswordField(required),
    ],
    submit: t("account.continue"),
    async action(values) {
      const changes = filled(values);
      if (Object.keys(changes).length) await api.patch("/api/auth/account", changes);
      if (required && !(await currentUser()).phone) throw fieldError("phone", t("account.phone.needed"));
    },
  });
  return saved === true || !required;
}

/**
 * Reloads the page in another language. The fragment stays, as Telegram's launch data is in it.
 * @param {string} language
 */
export function switchLanguage(language) {
  const url = new URL(location.href);
  url.searchParams.set("lang", language);
  location.replace(url);
}
