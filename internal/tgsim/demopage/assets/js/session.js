// Who the visitor is, and their chat as last heard from the server.

import { request } from "./api.js";

/** @type {import("./api.js").Setup} */
export const setup = await request("setup");

export let person = setup.people.find(({ id }) => `#${id}` === location.hash) ?? setup.people[0];

/** @type {import("./api.js").State} */
export let state = { messages: [], keyboard: [], commands: [], menu: { text: "", url: "" }, unread: {} };

/** Fires "person" on a switch, and "state" when the chat has changed. */
export const changes = new EventTarget();

let latestRefresh = 0;
let shown = "";

/** Fetches the chat. An answer that a later request overtook is dropped. */
export async function refresh() {
  const turn = ++latestRefresh;
  const fresh = await request(`people/${person.id}`);
  const summary = JSON.stringify([person.id, fresh]);
  if (turn !== latestRefresh || summary === shown) return;
  shown = summary;
  state = fresh;
  changes.dispatchEvent(new Event("state"));
}

/** @param {import("./api.js").Person} next */
export function become(next) {
  if (next === person) return;
  person = next;
  history.replaceState(null, "", `#${next.id}`);
  changes.dispatchEvent(new Event("person"));
  return refresh();
}

/**
 * Does something as the current person, and shows its effect at once.
 * @param {string} action
 * @param {object} [input]
 */
export async function act(action, input = {}) {
  const result = await request(`people/${person.id}/${action}`, input);
  await refresh();
  return result;
}
