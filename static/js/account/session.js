// Tells a learner why their session has ended, on whatever page they are.
import { api } from "../lib/api.js";
import { openDialog } from "../lib/dialog.js";
import { h } from "../lib/dom.js";
import { t } from "../lib/i18n.js";

const ENDINGS = [
  "SESSION_TOKEN_MISSING",
  "SESSION_EXPIRED",
  "SESSION_EXPIRED_AGE",
  "DEVICE_OVER_LIMIT",
  "ACCOUNT_BLOCKED",
  "ACCOUNT_SUSPENDED",
];

export function watchSession() {
  let told = false;
  api.on(ENDINGS, (refusal) => {
    if (told) return;
    told = true;
    // A dialog cannot be seen behind a video that fills the screen.
    if (document.fullscreenElement) document.exitFullscreen().catch(() => {});

    const elsewhere = refusal.body.reason === "signed_in_elsewhere";
    const href = `/login?next=${encodeURIComponent(location.pathname + location.search)}`;
    const label =
      refusal.code === "DEVICE_OVER_LIMIT" ? t("account.session.choose_device") : t("account.session.sign_in");
    const { element } = openDialog({
      title: elsewhere ? t("account.session.elsewhere") : t("account.session.ended"),
      dismissible: false,
      body: [
        h("p", null, refusal.message),
        elsewhere && h("p", { class: "muted small" }, t("account.session.not_you")),
        h("a", { class: "button primary", href }, label),
      ],
    });
    element.dataset.sessionEnded = refusal.code;
  });
}
