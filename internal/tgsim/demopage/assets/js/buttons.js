// The bot's inline and reply keyboards.

import { ask, askForContact } from "./dialogs.js";
import { button, byId, element, toast, whileBusy } from "./dom.js";
import { follow, openApp } from "./phone.js";
import { act, setup } from "./session.js";

/** @typedef {import("./api.js").Button} Button */

/**
 * @param {Button[][]} rows
 * @param {number} [message] the message that they hang from; none for the reply keyboard
 */
export function keyboard(rows, message) {
  return rows.map((row) => element("div", { class: "row" }, ...row.map((key) => draw(key, message))));
}

/**
 * @param {Button} key
 * @param {number} [message]
 */
function draw(key, message) {
  const attributes = { "data-testid": message ? "inline-button" : "reply-button", "data-text": key.text };
  const node = button(attributes, (self) => press(key, self, message), key.text);
  if (key.url || key.loginUrl) node.dataset.mark = "↗";
  if (key.webApp) node.dataset.mark = "▢";
  return node;
}

/**
 * @param {Button} key
 * @param {HTMLButtonElement} control
 * @param {number} [message]
 */
async function press(key, control, message) {
  if (key.url) return follow(key.url);
  if (key.webApp) return openApp(key.webApp);
  if (key.requestContact) return askForContact(byId("chat"), () => act("press", { text: key.text }));
  if (key.loginUrl) {
    const { query } = await act("login");
    return follow(`${key.loginUrl}${key.loginUrl.includes("?") ? "&" : "?"}${query}`);
  }
  if (key.copyText) {
    await navigator.clipboard.writeText(key.copyText);
    return toast("Copied");
  }
  if (!key.data) return act("press", { text: key.text });

  const { text, alert } = await whileBusy(control, act("tap", { message, text: key.data }));
  if (text && alert) return ask(byId("chat"), { kind: "alert", title: setup.bot.name, text });
  if (text) toast(text);
}
