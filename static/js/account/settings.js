// The account's settings, the same in the Mini App and on the web.
import { api } from "../lib/api.js";
import { confirmDialog, formDialog } from "../lib/dialog.js";
import { h, icon } from "../lib/dom.js";
import { field, onSubmit } from "../lib/form.js";
import { dateTime, lang, t } from "../lib/i18n.js";
import { load } from "../lib/state.js";
import { toast } from "../lib/toast.js";
import { deviceManager } from "./devices.js";
import { deleteAccount, exportData } from "./leaving.js";
import { joinExisting, offerLinkCode } from "./link.js";
import { actionButton, emailField, newPasswordField, preferenceFields } from "./parts.js";
import { editPhone } from "./phone.js";
import { installStepUp } from "./stepup.js";
import { switchLanguage } from "./welcome.js";

/**
 * @typedef {import("./parts.js").Host} Host
 * @typedef {import("./parts.js").User} User
 * @typedef {import("../lib/dom.js").Child} Child
 * @typedef {(name: string, label: string, work: () => unknown) => HTMLElement} Change a button that redraws the screen
 */

const ACCOUNT = "/api/auth/account";

/** @type {(region: Element, host: Host) => Promise<void>} */
export function settings(region, host) {
  installStepUp();
  /** @type {Change} */
  const change = (name, label, work) =>
    actionButton(label, () => Promise.resolve(work()).then(() => settings(region, host)), { "data-action": name });

  return load(region, async () => {
    const account = await api.get(ACCOUNT);
    const devices = h("div", { class: "stack tight" });
    if (host.webApp) deviceManager(devices);
    return h(
      "div",
      { class: "stack loose settings" },
      section(t("account.settings.profile"), profile(account.user)),
      section(t("account.settings.ways_in"), list(...contacts(host, account, change), ...links(host, account, change))),
      host.webApp && section(t("account.devices.title"), devices),
      section(t("account.settings.events"), events(account.events)),
      section(t("account.settings.data"), list(...leaving(host))),
    );
  });
}

/** @type {(title: string, body: Child) => HTMLElement} */
const section = (title, body) => h("section", { class: "stack tight" }, h("h2", null, title), body);

/** @type {(...rows: Child[]) => HTMLElement} */
const list = (...rows) => h("div", { class: "card flush" }, h("ul", { class: "list" }, ...rows));

/** @type {(symbol: string, title: string, detail: Child, ...actions: Child[]) => HTMLElement} */
const row = (symbol, title, detail, ...actions) =>
  h(
    "li",
    { class: "item wrap" },
    icon(symbol),
    h(
      "div",
      { class: "grow" },
      h("p", { class: "strong" }, title),
      h("p", { class: "cluster tight muted small" }, detail),
    ),
    h("div", { class: "cluster tight" }, ...actions),
  );

/** @param {User} user */
function profile(user) {
  /** @type {(name: "firstName" | "lastName" | "address", label: string, autocomplete: string) => HTMLElement} */
  const text = (name, label, autocomplete) => field(label, h("input", { name, value: user[name], autocomplete }));
  const form = h(
    "form",
    { class: "card stack" },
    h(
      "div",
      { class: "pair" },
      text("firstName", t("account.field.first_name"), "given-name"),
      text("lastName", t("account.field.last_name"), "family-name"),
    ),
    text("address", t("account.field.address"), "street-address"),
    h("div", { class: "pair" }, preferenceFields(user)),
    h(
      "div",
      { class: "cluster between" },
      h(
        "p",
        { class: "muted small" },
        `${t("account.settings.code")}: `,
        h("span", { class: "mono" }, user.id.toUpperCase()),
      ),
      h("button", { type: "submit", class: "button primary" }, t("ui.js.save")),
    ),
  );
  return onSubmit(form, async (values) => {
    await api.patch(ACCOUNT, values);
    if (values.language === lang) toast(t("ui.js.saved"));
    else switchLanguage(values.language);
  });
}

/** @type {(value: string | null, proven: boolean) => Child} */
function contactDetail(value, proven) {
  if (!value) return t("account.settings.not_set");
  const badge = proven
    ? h("span", { class: "badge success" }, t("account.settings.proven"))
    : h("span", { class: "badge" }, t("account.settings.unproven"));
  return [h("span", { class: "anywhere" }, value), badge];
}

/** @type {(host: Host, account: {user: User, canVerifyEmail: boolean}, change: Change) => Child[]} */
function contacts(host, { user, canVerifyEmail }, change) {
  /** @param {unknown} present */
  const verb = (present) => (present ? t("account.settings.change") : t("account.settings.add"));
  /** @type {(title: string, body: Child) => Promise<any>} */
  const edit = (title, body) =>
    formDialog({ title, body, submit: t("ui.js.save"), action: (values) => api.patch(ACCOUNT, values) });

  async function editEmail() {
    const saved = await edit(t("account.field.email"), emailField(user.email));
    if (saved?.pendingEmail) toast(t("account.email.sent", { Email: saved.pendingEmail }));
  }
  async function resend() {
    await api.post("/api/auth/verify-email/resend");
    toast(t("account.email.sent", { Email: user.email ?? "" }));
  }
  async function editPassword() {
    if (await edit(t("account.field.password"), newPasswordField())) toast(t("ui.js.saved"));
  }
  const provable = user.phone && !user.phoneVerified && user.telegramVerified;
  return [
    row(
      "phone",
      t("account.field.phone"),
      contactDetail(user.phone, user.phoneVerified),
      change("phone", provable ? t("ui.js.confirm") : verb(user.phone), () => editPhone(host, user)),
    ),
    row(
      "mail",
      t("account.field.email"),
      contactDetail(user.email, user.emailVerified),
      user.email && !user.emailVerified && canVerifyEmail && actionButton(t("ui.js.confirm"), resend),
      change("email", verb(user.email), editEmail),
    ),
    row(
      "key",
      t("account.field.password"),
      user.hasPassword ? "••••••••" : t("account.settings.not_set"),
      change("password", verb(user.hasPassword), editPassword),
    ),
  ];
}

/** @type {(host: Host, account: {user: User, canLinkGoogle: boolean}, change: Change) => Child[]} */
function links(host, { user, canLinkGoogle }, change) {
  /** @type {(name: string, title: string, text: string, path: string) => HTMLElement} */
  const unlink = (name, title, text, path) =>
    change(name, t("account.settings.unlink"), async () => {
      if (await confirmDialog({ title, text, submit: t("account.settings.unlink"), danger: true }))
        await api.delete(path);
    });
  const linkGoogle = async () => location.assign((await api.post("/api/auth/google")).url);
  const [linked, unlinked] = [t("account.settings.linked"), t("account.settings.not_linked")];
  return [
    user.telegramVerified
      ? row(
          "telegram",
          "Telegram",
          user.telegramUsername ? `@${user.telegramUsername}` : linked,
          unlink("unlink-telegram", "Telegram", t("account.settings.unlink_telegram"), "/api/telegram-users/link"),
        )
      : row(
          "telegram",
          "Telegram",
          t("account.settings.why_telegram"),
          change("link-telegram", t("account.link.submit"), offerLinkCode),
        ),
    user.googleLinked
      ? row(
          "google",
          "Google",
          linked,
          unlink("unlink-google", "Google", t("account.settings.unlink_google"), "/api/auth/google"),
        )
      : canLinkGoogle &&
        !host.webApp &&
        row("google", "Google", unlinked, actionButton(t("account.link.submit"), linkGoogle)),
    host.webApp &&
      !user.hasPassword &&
      row(
        "link",
        t("account.link.existing"),
        t("account.link.existing_hint"),
        change("existing", t("account.link.submit"), () => joinExisting(host)),
      ),
  ];
}

/** @param {{text: string, detail: string, at: string}[]} all */
function events(all) {
  const entry = (/** @type {(typeof all)[0]} */ { text, detail, at }) =>
    h(
      "li",
      null,
      h("p", null, text),
      h("p", { class: "muted small" }, [detail, dateTime(at)].filter(Boolean).join(" · ")),
    );
  return h("div", { class: "card" }, h("ol", { class: "events stack tight" }, all.map(entry)));
}

/** @param {Host} host */
const leaving = (host) => [
  row(
    "download",
    t("account.export.title"),
    t("account.export.text"),
    actionButton(t("account.export.submit"), () => exportData(host), { "data-action": "export" }),
  ),
  row(
    "trash",
    t("account.delete.title"),
    t("account.delete.hint"),
    actionButton(t("account.delete.submit"), () => deleteAccount(host), {
      class: "button danger small",
      "data-action": "delete",
    }),
  ),
];
