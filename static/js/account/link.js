// Joining a web account and a Telegram account, from either side.
import { ApiError, api } from "../lib/api.js";
import { confirmDialog, formDialog, openDialog } from "../lib/dialog.js";
import { find, h } from "../lib/dom.js";
import { field, onSubmit } from "../lib/form.js";
import { t } from "../lib/i18n.js";
import { toast } from "../lib/toast.js";
import { actionButton, botButton, loginField, passwordField, submitButton } from "./parts.js";

/** @typedef {import("./parts.js").Host} Host */

/** Slow enough to stay well inside the learner's API rate. */
const CHECK_EVERY = 4000;

/** Shows a link code on the web, and resolves once it has been used or dismissed. */
export async function offerLinkCode() {
  const { code, botUrl, expiresInMinutes } = await api.post("/api/telegram-users/verification-code");
  const dialog = openDialog({
    title: t("account.link.title"),
    body: [
      h("p", null, t("account.link.send_code", { Minutes: expiresInMinutes })),
      h("p", { class: "link-code mono", "data-link-code": true }, code),
      botButton(botUrl, "button primary"),
    ],
  });
  const timer = setInterval(async () => {
    const session = await api.get("/api/auth/session").catch(() => null);
    if (!session?.user.telegramVerified) return;
    dialog.close();
    toast(t("account.link.done"));
  }, CHECK_EVERY);
  await dialog.closed;
  clearInterval(timer);
}

/**
 * "I already have an account". Gives true once the Mini App is signed in to that account.
 * @param {Host} host
 */
export async function joinExisting(host) {
  const title = t("account.link.existing");
  if (!host.webApp) {
    await openDialog({ title, body: h("p", null, t("account.link.on_web")) }).closed;
    return false;
  }
  const input = h("input", {
    name: "code",
    class: "code",
    autocapitalize: "characters",
    autocomplete: "off",
    required: true,
  });
  const form = h(
    "form",
    { class: "stack" },
    field(t("account.link.code"), input, t("account.link.code_hint")),
    submitButton(t("account.link.submit")),
    actionButton(t("account.link.use_password"), async () => dialog.close(await linkByPassword(host)), {
      class: "button quiet",
    }),
  );
  const dialog = openDialog({ title, body: form });
  onSubmit(form, async (values) => dialog.close(await link(host, values)));
  return (await dialog.closed) === true;
}

/** @type {(host: Host, login?: string) => Promise<boolean>} */
export async function linkByPassword(host, login = "") {
  const who = loginField();
  find("input", HTMLInputElement, who).value = login;
  const body = [who, passwordField()];
  const action = (/** @type {object} */ values) => link(host, values);
  return (
    (await formDialog({ title: t("account.link.existing"), body, submit: t("account.link.submit"), action })) === true
  );
}

/** @type {(host: Host, credentials: object) => Promise<boolean>} */
async function link(host, credentials) {
  try {
    await api.post("/api/telegram-users/link", { ...credentials, initData: host.webApp.initData }, { hooks: false });
  } catch (error) {
    if (!(error instanceof ApiError && error.body.canRestore)) throw error;
    const question = { title: t("account.flow.deleted_title"), text: error.message, submit: t("account.flow.restore") };
    if (!(await confirmDialog(question))) throw error;
    return link(host, { ...credentials, restore: true });
  }
  toast(t("account.link.done"));
  await host.signIn();
  return true;
}
