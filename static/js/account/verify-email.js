// Confirms an e-mail on a press, never on opening: mail scanners open every link.
import { api } from "../lib/api.js";
import { fill, find, h } from "../lib/dom.js";
import { onSubmit } from "../lib/form.js";
import { t } from "../lib/i18n.js";
import { emptyState } from "../lib/state.js";
import { claim } from "./claim.js";

const token = new URLSearchParams(location.search).get("token");
const form = document.querySelector("form");

if (form) {
  onSubmit(form, async () => {
    if (!(await claim(null, (force) => api.post("/api/auth/verify-email", { token, force })))) return;
    const action = h("a", { class: "button primary", href: "/learn" }, t("account.continue"));
    fill(
      find("main"),
      emptyState({ icon: "check-circle", tone: "success", title: t("account.email.confirmed"), action }),
    );
  });
} else {
  find("#sign-in", HTMLAnchorElement).search = `?next=${encodeURIComponent(location.pathname + location.search)}`;
}
