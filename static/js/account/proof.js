// The form that answers a challenge: the bot's code, or the password where that will do.
import { fill, h } from "../lib/dom.js";
import { onSubmit } from "../lib/form.js";
import { t } from "../lib/i18n.js";
import { toast } from "../lib/toast.js";
import { actionButton, banner, botButton, codeField, passwordField, submitButton } from "./parts.js";

/**
 * @typedef {object} Prompt
 * @property {string} requestId
 * @property {string[]} methods
 * @property {string} botUrl
 * @property {boolean} botReachable
 */

/**
 * @param {Prompt} prompt
 * @param {(answer: object) => Promise<unknown>} answer sends {requestId, code or password}
 * @param {() => Promise<Prompt>} resend
 */
export function proofForm(prompt, answer, resend) {
  const form = h("form", { class: "stack", "data-proof": true });
  const quiet = { class: "link" };

  async function again() {
    prompt = await resend();
    draw("code");
    toast(t("account.proof.resent"));
  }

  /** @param {string | undefined} method */
  function draw(method) {
    const other = prompt.methods.find((name) => name !== method);
    const byCode = method === "code";
    fill(
      form,
      byCode && !prompt.botReachable
        ? [banner("warning", t("account.proof.unreachable")), botButton(prompt.botUrl)]
        : h("p", { class: "muted" }, byCode ? t("account.proof.by_code") : t("account.proof.by_password")),
      byCode ? codeField() : passwordField(),
      submitButton(t("ui.js.confirm")),
      h(
        "div",
        { class: "cluster between small" },
        byCode && actionButton(t("account.proof.resend"), again, quiet),
        other &&
          actionButton(
            byCode ? t("account.proof.use_password") : t("account.proof.use_code"),
            () => draw(other),
            quiet,
          ),
      ),
      byCode &&
        prompt.botReachable &&
        prompt.botUrl &&
        h(
          "p",
          { class: "muted small" },
          `${t("account.proof.no_code")} `,
          h("a", { href: prompt.botUrl, target: "_blank", rel: "noopener" }, t("account.open_bot")),
        ),
    );
    form.querySelector("input")?.focus();
  }

  draw(prompt.methods[0]);
  return onSubmit(form, (values) => answer({ requestId: prompt.requestId, ...values }));
}
