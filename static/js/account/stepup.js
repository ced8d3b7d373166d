// Asks for confirmation whenever the server wants it, and then repeats the request.
import { api } from "../lib/api.js";
import { openDialog } from "../lib/dialog.js";
import { h } from "../lib/dom.js";
import { t } from "../lib/i18n.js";
import { proofForm } from "./proof.js";

/** @param {{scope?: string}} [options] the back office passes "staff" */
export function installStepUp({ scope } = {}) {
  const query = scope ? `?scope=${scope}` : "";
  const begin = () => api.post(`/api/auth/step-up${query}`);

  api.on("STEP_UP_REQUIRED", async () => {
    const prompt = await begin();
    /** @param {object} answer */
    const verify = async (answer) => {
      await api.post(`/api/auth/step-up/verify${query}`, answer);
      dialog.close(true);
    };
    const body = prompt.methods.includes("google") ? byGoogle() : proofForm(prompt, verify, begin);
    const dialog = openDialog({ title: t("account.proof.title"), body });
    return (await dialog.closed) === true;
  });
}

function byGoogle() {
  const href = `/auth/google/start?next=${encodeURIComponent(location.pathname)}`;
  return [
    h("p", null, t("account.proof.by_google")),
    h("a", { class: "button primary", href }, t("account.login.google")),
  ];
}
