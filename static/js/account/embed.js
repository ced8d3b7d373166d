// The account's screens, for the shop to show inside its own page.
import { explain } from "../lib/api.js";
import { fill, h } from "../lib/dom.js";
import { t } from "../lib/i18n.js";
import { closedDoor, flagged } from "./flow.js";
import { heading } from "./parts.js";

export { settings } from "./settings.js";
export { completeProfile, welcome } from "./welcome.js";

/**
 * Draws a sign-in that gave no session: refused, or with no error a flagged person's.
 * @param {Element} region
 * @param {import("../lib/api.js").ApiError | null} error
 * @param {import("./parts.js").Host} host
 */
export async function refused(region, error, host) {
  let screen = flagged();
  if (error?.status === 403) screen = closedDoor(error, () => host.signIn({ restore: true }));
  else if (error) screen = [heading(t("account.flow.closed_title"), explain(error))];
  fill(region, h("div", { class: "card stack", "data-refused": true }, screen));
}
