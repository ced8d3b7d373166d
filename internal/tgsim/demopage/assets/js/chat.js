// The conversation.

import { keyboard } from "./buttons.js";
import { replyTo } from "./composer.js";
import { button, byId, element } from "./dom.js";
import { richText } from "./richtext.js";
import { act, changes, person, setup, state } from "./session.js";

const clock = new Intl.DateTimeFormat("en-GB", { timeStyle: "short" });

/**
 * Messages on screen, by person, id and edit. They are left in place, so that
 * a new message takes away no one's focus or selection.
 * @type {Map<string, HTMLElement>}
 */
let drawn = new Map();

/** @param {import("./api.js").Message} message */
function draw(message) {
  const { id, kind, fromBot, date } = message;
  const node = element("div", {
    class: "message",
    "data-testid": "message",
    "data-id": id,
    "data-kind": kind,
    "data-from": fromBot ? "bot" : "me",
  });
  if (kind === "service") {
    node.append(message.text);
    return node;
  }
  const time = element("time", { datetime: date }, message.edits ? "edited " : "", clock.format(new Date(date)));
  node.append(element("div", { class: "bubble" }, ...richText(message.nodes), time), ...keyboard(message.buttons, id));
  if (fromBot) {
    node.append(button({ class: "reply", "data-testid": "reply", "aria-label": "Reply" }, () => replyTo(message), "↩"));
  }
  return node;
}

function render() {
  const list = byId("messages");
  const next = new Map(
    state.messages.map((message) => {
      const key = `${person.id}/${message.id}/${message.date}/${message.edits}`;
      return [key, drawn.get(key) ?? draw(message)];
    }),
  );
  for (const [key, node] of drawn) if (!next.has(key)) node.remove();
  const last = list.lastElementChild;
  [...next.values()].forEach((node, index) => {
    if (list.children[index] !== node) list.insertBefore(node, list.children[index] ?? null);
  });
  drawn = next;
  if (list.lastElementChild !== last) byId("history").scrollTop = 0;

  byId("intro").hidden = next.size > 0;
  if (state.unread[person.id]) act("read", { message: state.messages.at(-1)?.id });
}

/** Connects the conversation to the page. */
export function mountChat() {
  byId("bot-name").textContent = setup.bot.name;
  changes.addEventListener("state", render);
}
