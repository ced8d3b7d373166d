// Resetting a password: a phone, then the bot's code with the new password.
import { api } from "../lib/api.js";
import { fill, find, h } from "../lib/dom.js";
import { onSubmit } from "../lib/form.js";
import { t } from "../lib/i18n.js";
import { emptyState } from "../lib/state.js";
import { banner, botButton, codeField, newPasswordField, phoneField, submitButton } from "./parts.js";

const region = find("#step");

function askForPhone() {
  const form = h(
    "form",
    { class: "stack" },
    h("p", { class: "muted" }, t("account.reset.intro")),
    phoneField(),
    submitButton(t("account.reset.send")),
  );
  onSubmit(form, async (values) => {
    const { requestId, message, botUrl } = await api.post("/api/auth/password/forgot", values);
    // The address holds the step, so it survives a trip to Telegram and back.
    history.replaceState(null, "", `/reset?request=${requestId}`);
    askForCode(requestId, message, botUrl);
  });
  fill(region, form);
}

/** @type {(requestId: string, note: string, botUrl?: string) => void} */
function askForCode(requestId, note, botUrl) {
  const form = h(
    "form",
    { class: "stack" },
    banner("", note),
    codeField(),
    newPasswordField(),
    submitButton(t("account.reset.save")),
    botButton(botUrl),
    h("a", { class: "button quiet", href: "/reset" }, t("account.proof.resend")),
  );
  onSubmit(form, async (values) => {
    const { message } = await api.post("/api/auth/password/reset", { requestId, ...values });
    const action = h("a", { class: "button primary", href: "/login" }, t("account.login.sign_in"));
    fill(region, emptyState({ icon: "check-circle", tone: "success", text: message, action }));
  });
  fill(region, form);
}

const requestId = new URLSearchParams(location.search).get("request");
if (requestId) askForCode(requestId, t("account.proof.by_code"));
else askForPhone();
