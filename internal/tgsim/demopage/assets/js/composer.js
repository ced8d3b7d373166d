// The message field, with the command menu, the menu button and the reply keyboard.

import { keyboard } from "./buttons.js";
import { button, byId, element } from "./dom.js";
import { openApp } from "./phone.js";
import { act, changes, state } from "./session.js";

const input = /** @type {HTMLTextAreaElement} */ (byId("input"));
const commandList = byId("command-list");

let quoted = 0;
let shownKeyboard = "";

/** @param {import("./api.js").Message} [message] none cancels the reply */
export function replyTo(message) {
  quoted = message?.id ?? 0;
  byId("replying").hidden = !message;
  byId("replying-text").textContent = message?.text ?? "";
  if (message) input.focus();
}

/** @param {string} text */
async function send(text) {
  if (!text.trim()) return;
  const message = quoted;
  input.value = "";
  replyTo();
  showCommands(false);
  try {
    await act("send", { text, message });
  } catch (error) {
    input.value ||= text;
    throw error;
  }
}

/**
 * @param {boolean} open
 * @param {string} [prefix]
 */
function showCommands(open, prefix = "/") {
  const matches = open ? state.commands.filter(({ command }) => `/${command}`.startsWith(prefix)) : [];
  commandList.replaceChildren(
    ...matches.map(({ command, description }) =>
      button(
        { "data-testid": "command", "data-command": command },
        () => send(`/${command}`),
        element("b", {}, `/${command}`),
        element("span", {}, description),
      ),
    ),
  );
  commandList.hidden = matches.length === 0;
  byId("commands").ariaExpanded = String(matches.length > 0);
}

function render() {
  byId("start").hidden = state.messages.length > 0;
  byId("commands").hidden = state.commands.length === 0;
  Object.assign(byId("menu-button"), { hidden: !state.menu.url, textContent: state.menu.text });
  if (shownKeyboard !== JSON.stringify(state.keyboard)) {
    shownKeyboard = JSON.stringify(state.keyboard);
    byId("keyboard").replaceChildren(...keyboard(state.keyboard));
  }
}

/** Connects the composer to the page. */
export function mountComposer() {
  byId("compose").addEventListener("submit", (event) => {
    event.preventDefault();
    send(input.value);
  });
  input.addEventListener("keydown", (event) => {
    if (event.key === "Escape") showCommands(false);
    if (event.key !== "Enter" || event.shiftKey || event.isComposing) return;
    event.preventDefault();
    send(input.value);
  });
  input.addEventListener("input", () => showCommands(input.value.startsWith("/"), input.value));
  byId("commands").addEventListener("click", () => showCommands(Boolean(commandList.hidden)));
  byId("history").addEventListener("click", () => showCommands(false));
  byId("start").addEventListener("click", () => send("/start"));
  byId("menu-button").addEventListener("click", () => openApp(state.menu.url));
  byId("replying-cancel").addEventListener("click", () => replyTo());
  changes.addEventListener("state", render);
  changes.addEventListener("person", () => {
    replyTo();
    showCommands(false);
  });
}
