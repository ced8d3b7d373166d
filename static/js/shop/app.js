// The shop as a Telegram Mini App. It has no cookies: a device id and a bearer token stand in for them.

import { ApiError, api } from "../lib/api.js";
import { device } from "../lib/device.js";
import { fill, find, h, icon } from "../lib/dom.js";
import { lang, t } from "../lib/i18n.js";
import { emptyState, errorState } from "../lib/state.js";
import { go, listen, show } from "./router.js";
import { accountScreens, host, page, reloadLearner } from "./shop.js";
import { deviceId, recall, remember } from "./storage.js";

const SESSION_KEY = "darsxona.session";
const REFUSALS = ["ACCOUNT_BLOCKED", "ACCOUNT_SUSPENDED"];

const webApp = /** @type {any} */ (window).Telegram?.WebApp;
const screen = find("#screen");
/** @type {import("../lib/api.js").Bearer} */
const bearer = { deviceId: "" };

function followTheme() {
  Object.assign(document.documentElement.dataset, { telegram: "", theme: webApp.colorScheme });
}

/** @param {object} [extra] */
async function signIn(extra) {
  bearer.token = null;
  const body = { initData: webApp.initData, device: device(), ...extra };
  const answer = await api.post("/api/auth/telegram", body, { hooks: false });
  const { token, refreshToken } = answer;
  Object.assign(bearer, { token, refreshToken });
  remember("sessionStorage", SESSION_KEY, JSON.stringify({ initData: webApp.initData, token, refreshToken }));
  return answer;
}

/** A reload keeps its session, so that it spends none of the few sign-ins that a minute allows. */
function resumeSession() {
  const { initData, token, refreshToken } = JSON.parse(recall("sessionStorage", SESSION_KEY) ?? "{}");
  if (initData === webApp.initData) Object.assign(bearer, { token, refreshToken });
}

/** @param {Record<string, string | null>} changes */
function addressWith(changes) {
  const url = new URL(location.href);
  for (const [name, value] of Object.entries(changes)) {
    if (value) url.searchParams.set(name, value);
    else url.searchParams.delete(name);
  }
  return url;
}

/** Draws a refused sign-in. Signing in from there, as by restoring the account, opens the shop. */
async function refuse(/** @type {ApiError | null} */ error) {
  find("#tabs").hidden = true;
  webApp.MainButton.hide();
  const container = h("div");
  fill(screen, container);
  /** @type {typeof signIn} */
  const signInAndEnter = async (extra) => {
    const answer = await signIn(extra);
    if (answer.token) location.reload();
    return answer;
  };
  await (await accountScreens()).refused(container, error, { webApp, signIn: signInAndEnter });
}

async function enter() {
  const query = new URLSearchParams(location.search);
  let isNew = query.has("welcome");
  if (!bearer.token) {
    const answer = await signIn();
    if (!answer.token) return refuse(null);
    isNew ||= answer.isNewUser;
  }
  const { language } = await reloadLearner();
  if (language !== lang && query.get("lang") !== language) {
    return location.replace(addressWith({ lang: language, welcome: isNew ? "1" : null }));
  }
  if (isNew) {
    history.replaceState(null, "", addressWith({ welcome: null }));
    await (await accountScreens()).welcome(fill(screen), host);
    return enter();
  }
  listen();
  // t.me/bot?startapp=course_<slug> is a link to a course.
  const linked = /^course_([\w-]+)$/.exec(webApp.initDataUnsafe.start_param ?? "");
  return linked && !query.has("screen") ? go(`course/${linked[1]}`) : show();
}

async function start() {
  try {
    await enter();
  } catch (error) {
    if (error instanceof ApiError && REFUSALS.includes(error.code)) await refuse(error);
    else if (error instanceof ApiError && error.handled && !bearer.token) await refuse(null);
    else if (error instanceof ApiError && error.code.startsWith("AUTH_DATA_")) fill(screen, reopen());
    else fill(screen, errorState(error, start));
  }
}

/** Only a new launch brings new launch data. */
function reopen() {
  const action = h(
    "button",
    { type: "button", class: "button primary", onclick: () => webApp.close() },
    t("ui.js.close"),
  );
  return emptyState({ icon: "refresh", title: t("shop.reopen.title"), text: t("shop.reopen.text"), action });
}

async function launch() {
  Object.assign(host, { webApp, signIn });
  followTheme();
  webApp.onEvent("themeChanged", followTheme);
  if (webApp.isVersionAtLeast("6.1")) {
    webApp.setHeaderColor("secondary_bg_color");
    webApp.setBackgroundColor("secondary_bg_color");
  }
  webApp.ready();
  webApp.expand();

  bearer.deviceId = await deviceId(webApp);
  resumeSession();
  api.useBearer(bearer);
  api.on(["SESSION_EXPIRED", "SESSION_EXPIRED_AGE", "SESSION_TOKEN_MISSING"], async () =>
    Boolean((await signIn()).token),
  );
  await start();
}

if (webApp?.initData) {
  launch();
} else {
  const action =
    page.botLink && h("a", { class: "button primary", href: page.botLink }, icon("telegram"), t("shop.outside.open"));
  fill(screen, emptyState({ icon: "telegram", title: page.school, text: t("shop.outside.text"), action }));
}
