// Hosts the Mini App: its frame, Telegram's controls around it, and what it asks of Telegram.

import { ask, askForContact, askForWriteAccess, askToPay } from "./dialogs.js";
import { byId, describe, element, toast } from "./dom.js";
import { act, changes, setup, state } from "./session.js";

/**
 * A message from telegram-web-app.js. Each type fills the fields that it needs.
 * @typedef {{type: string, id?: number, url: string, text: string, color: string, textColor: string, visible: boolean, active: boolean, busy: boolean}} AppRequest
 */

const phone = byId("phone");
const mainButton = /** @type {HTMLButtonElement} */ (byId("main-button"));
const darkScheme = matchMedia("(prefers-color-scheme: dark)");

/** @type {HTMLIFrameElement | undefined} */
let frame;

/**
 * @param {string} url
 * @param {string} [startParam]
 */
export async function openApp(url, startParam = "") {
  if (new URL(url).origin !== location.origin) {
    throw new Error(`The Mini App is at ${new URL(url).origin}. Open the demo at that address.`);
  }
  const launch = await act("launch", { url, startParam, dark: darkScheme.matches });
  closeApp();
  // The frame shares this tab's storage, but a real launch starts with none.
  sessionStorage.clear();
  frame = element("iframe", { src: launch.url, title: "Mini App", "data-testid": "app-frame" });
  byId("app-body").append(frame);
  byId("app").hidden = false;
  byId("app-idle").hidden = true;
}

function closeApp() {
  frame?.remove();
  frame = undefined;
  resetControls();
  byId("app").hidden = true;
  byId("app-idle").hidden = false;
}

function resetControls() {
  byId("app-back").hidden = true;
  byId("app-footer").hidden = true;
  for (const id of ["app-header", "app-body", "app-footer"]) byId(id).removeAttribute("style");
}

/**
 * Follows a link as Telegram would: its own links stay inside, the rest get a new tab.
 * @param {string} link
 */
export async function follow(link) {
  const url = new URL(link);
  if (url.hostname !== "t.me") return window.open(url, "_blank", "noopener");
  if (url.pathname.startsWith("/$")) return askToPay(byId("chat"), link);
  if (url.pathname.split("/")[1] !== setup.bot.username) return toast(`In Telegram this opens ${link}`);

  const startParam = url.searchParams.get("startapp");
  if (startParam !== null) return openApp(state.menu.url, startParam);
  closeApp();
  const start = url.searchParams.get("start");
  if (start !== null) await act("send", { text: `/start ${start}` });
}

/**
 * Does what the app asks, and returns the answer if it awaits one.
 * @param {AppRequest} request
 */
async function serve(request) {
  const { style: header } = byId("app-header");
  switch (request.type) {
    case "load":
      return resetControls();
    case "close":
      return closeApp();
    case "headerColor":
      header.background = request.color;
      header.color = request.textColor;
      return;
    case "backgroundColor":
      byId("app-body").style.background = request.color;
      return;
    case "bottomBarColor":
      byId("app-footer").style.background = request.color;
      return;
    case "backButton":
      byId("app-back").hidden = !request.visible;
      return;
    case "mainButton":
      return showMainButton(request);
    case "openTelegramLink":
      await follow(request.url);
      return;
    case "openInvoice":
      return { status: await askToPay(phone, request.url) };
    case "requestContact":
      return shareContact();
    case "requestWriteAccess":
      return { ok: await askForWriteAccess(phone) };
    case "showConfirm":
      return { ok: await ask(phone, { kind: "confirm", title: setup.bot.name, text: request.text }) };
    case "showAlert":
      return { ok: await ask(phone, { kind: "alert", title: setup.bot.name, text: request.text }) };
  }
}

/** @param {AppRequest} look */
function showMainButton({ visible, active, busy, text, color, textColor }) {
  byId("app-footer").hidden = !visible;
  Object.assign(mainButton, { textContent: text, disabled: !active, ariaBusy: String(busy) });
  Object.assign(mainButton.style, { background: color, color: textColor });
}

async function shareContact() {
  let response = "";
  const ok = await askForContact(phone, async () => {
    ({ response } = await act("contact"));
  });
  return { ok, response };
}

/** @param {object} message */
function tell(message) {
  frame?.contentWindow?.postMessage(message, location.origin);
}

/** Connects the phone to the page. */
export function mountPhone() {
  window.addEventListener("message", async ({ source, origin, data }) => {
    if (origin !== location.origin || source !== frame?.contentWindow) return;
    const asker = frame;
    const result = await serve(data).catch((error) => {
      toast(describe(error));
      return { ok: false, status: "failed" };
    });
    if (data.id && asker === frame) tell({ id: data.id, result });
  });
  darkScheme.addEventListener("change", () => tell({ theme: setup.themes[darkScheme.matches ? "dark" : "light"] }));
  mainButton.addEventListener("click", () => tell({ event: "mainButtonClicked" }));
  byId("app-back").addEventListener("click", () => tell({ event: "backButtonClicked" }));
  byId("app-close").addEventListener("click", closeApp);
  byId("open-app").addEventListener("click", () => openApp(state.menu.url));
  byId("app-title").textContent = setup.bot.name;
  changes.addEventListener("person", closeApp);
  changes.addEventListener("state", () => {
    byId("open-app").hidden = !state.menu.url;
  });
}
