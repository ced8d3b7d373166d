// What every page of the back office does.

import { installStepUp } from "../account/stepup.js";
import { api } from "../lib/api.js";
import { openDialog } from "../lib/dialog.js";
import { h } from "../lib/dom.js";
import { t } from "../lib/i18n.js";
import { installActions } from "./actions.js";

installActions();
installStepUp({ scope: "staff" });

// The way in opens in another tab, so that what is typed in this one is not lost.
api.on(["SESSION_EXPIRED", "SESSION_TOKEN_MISSING", "WRONG_SCOPE"], async () => {
  const enter = h("a", { class: "button primary", href: "/admin/enter", target: "_blank" }, t("admin.js.enter_again"));
  await openDialog({ title: t("admin.js.ended"), body: [h("p", null, t("admin.js.ended_note")), enter] }).closed;
});
