// Carries a sign-in from its first request to its end, through whatever the server asks on the way.
import { ApiError, api } from "../lib/api.js";
import { device } from "../lib/device.js";
import { fill, h } from "../lib/dom.js";
import { t } from "../lib/i18n.js";
import { limitScreen } from "./devices.js";
import { actionButton, banner, botButton, heading } from "./parts.js";
import { proofForm } from "./proof.js";

/**
 * A phone often reloads this tab while its owner is in Telegram reading the
 * code, so the open challenge is kept here.
 */
const PENDING = "darsxona.pending-sign-in";

/**
 * @typedef {object} Journey
 * @property {Element} region where the steps are drawn
 * @property {string} botUrl
 * @property {(result: any) => unknown} arrive is called once signed in
 */

/**
 * Makes one request of a sign-in. A refusal that has a next step is drawn; any
 * other is thrown, for the form that asked to show.
 * @param {Journey} journey
 * @param {string} path
 * @param {object} body
 */
export async function signIn(journey, path, body) {
  let result;
  try {
    result = await api.post(path, { ...body, device: device() }, { hooks: false });
  } catch (error) {
    const screen =
      error instanceof ApiError && nextStep(journey, error, (extra) => signIn(journey, path, { ...body, ...extra }));
    if (!screen) throw error;
    show(journey, screen);
    return;
  }
  remember(null);
  if (result.token === null) show(journey, flagged(journey.botUrl));
  else await journey.arrive(result);
}

/**
 * Draws the screen for a refusal that did not come from signIn, and says whether there is one.
 * @param {Journey} journey
 * @param {ApiError} refusal
 */
export function resume(journey, refusal) {
  const screen = nextStep(journey, refusal, async () => {});
  if (screen) show(journey, screen);
  return Boolean(screen);
}

/**
 * Brings back the code form after a reload, and says whether there was one.
 * @param {Journey} journey
 */
export function resumePending(journey) {
  const pending = JSON.parse(storage()?.getItem(PENDING) ?? "null");
  return (
    pending?.page === location.pathname &&
    pending.until > Date.now() &&
    resume(journey, new ApiError(401, pending.body))
  );
}

/** @param {object | null} body */
export function remember(body) {
  const lifetime = 10 * 60 * 1000;
  storage()?.setItem(PENDING, JSON.stringify(body && { body, page: location.pathname, until: Date.now() + lifetime }));
}

/** @type {(journey: Journey, refusal: ApiError, repeat: (extra: object) => Promise<void>) => import("../lib/dom.js").Child} */
function nextStep(journey, refusal, repeat) {
  const startOver = h(
    "a",
    { class: "button quiet", href: "/login", onclick: () => remember(null) },
    t("account.flow.start_over"),
  );
  const primary = { class: "button primary" };
  switch (refusal.code) {
    case "REVERIFY_REQUIRED": {
      remember(refusal.body);
      const { requestId } = refusal.body;
      const form = proofForm(
        /** @type {import("./proof.js").Prompt} */ (refusal.body),
        (answer) => signIn(journey, "/api/auth/reverify", answer),
        () => api.post("/api/auth/reverify/resend", { requestId }),
      );
      return [heading(t("account.proof.title")), form, startOver];
    }
    case "DEVICE_LIMIT_REACHED":
    case "DEVICE_OVER_LIMIT":
      remember(null);
      return [
        heading(t("account.devices.limit_title")),
        limitScreen(refusal, (choice) => signIn(journey, "/api/auth/devices/replace", choice)),
        startOver,
      ];
    case "CONFIRM_SWITCH":
      return [
        heading(t("account.flow.switch_title"), refusal.message),
        actionButton(t("account.flow.switch"), () => repeat({ switch: true }), primary),
        h("a", { class: "button", href: "/learn" }, t("account.flow.stay")),
      ];
    case "ACCOUNT_SUSPENDED":
    case "ACCOUNT_BLOCKED":
    case "DEVICE_BLOCKED":
      return [...closedDoor(refusal, () => repeat({ restore: true }), journey.botUrl), startOver];
    default:
      return null;
  }
}

/**
 * What a deleted or blocked account is shown.
 * @type {(refusal: ApiError, restore: () => unknown, botUrl?: string) => import("../lib/dom.js").Leaf[]}
 */
export function closedDoor(refusal, restore, botUrl) {
  if (refusal.body.canRestore) {
    const button = actionButton(t("account.flow.restore"), restore, { class: "button primary" });
    return [heading(t("account.flow.deleted_title"), refusal.message), button];
  }
  return [heading(t("account.flow.closed_title")), banner("danger", refusal.message), botButton(botUrl)];
}

/** @param {string} [botUrl] */
export const flagged = (botUrl) => [
  heading(t("account.flow.closed_title"), t("account.flow.flagged")),
  botButton(botUrl),
];

/** @type {(journey: Journey, screen: import("../lib/dom.js").Child) => void} */
function show({ region }, screen) {
  fill(region, screen);
  region.querySelector("input")?.focus();
}

/** Strict privacy settings make the very mention of storage throw. */
export function storage() {
  try {
    return sessionStorage;
  } catch {
    return null;
  }
}

/** @param {{botName: string}} page */
export const botUrlOf = ({ botName }) => (botName ? `https://t.me/${botName}` : "");
