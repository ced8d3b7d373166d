// Taking one's data away, and deleting the account.
import { api } from "../lib/api.js";
import { formDialog, openDialog } from "../lib/dialog.js";
import { h } from "../lib/dom.js";
import { field } from "../lib/form.js";
import { t } from "../lib/i18n.js";
import { toast } from "../lib/toast.js";
import { actionButton, banner } from "./parts.js";

/** @typedef {import("./parts.js").Host} Host */

/** @param {Host} host */
export async function exportData(host) {
  const json = JSON.stringify(await api.get("/api/auth/account/export"), null, 2);
  if (host.webApp) return showToCopy(json);
  const href = URL.createObjectURL(new Blob([json], { type: "application/json" }));
  h("a", { href, download: "darsxona-account.json" }).click();
}

/**
 * Telegram's web views cannot save a file that a page has made.
 * @param {string} json
 */
function showToCopy(json) {
  const text = h(
    "textarea",
    { readonly: true, rows: 12, class: "mono small", "aria-label": t("account.export.title") },
    json,
  );
  async function copy() {
    text.select();
    await navigator.clipboard.writeText(json).then(
      () => toast(t("account.export.copied")),
      () => {}, // Where the clipboard is withheld, the text is at least selected.
    );
  }
  openDialog({
    title: t("account.export.title"),
    body: [text, actionButton(t("account.export.copy"), copy, { class: "button primary" })],
  });
}

/**
 * Gives true if the account was deleted.
 * @param {Host} host
 */
export async function deleteAccount(host) {
  const { nextDeletionFlags } = await api.post("/api/auth/account/history");
  const deleted = await formDialog({
    title: t("account.delete.title"),
    body: [
      h("p", null, t("account.delete.text")),
      nextDeletionFlags && banner("warning", t("account.delete.flag_warning")),
      field(t("account.delete.reason"), h("input", { name: "reason", autocomplete: "off" })),
    ],
    submit: t("account.delete.submit"),
    danger: true,
    action: (values) => api.delete("/api/auth/account", values),
  });
  if (!deleted) return false;
  if (host.webApp) location.reload();
  else location.assign("/login");
  return true;
}
