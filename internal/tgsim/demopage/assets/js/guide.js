// The left column: the switch between people, the tips and the scenarios.

import { request } from "./api.js";
import { button, byId, element, whileBusy } from "./dom.js";
import { withLinks } from "./richtext.js";
import { become, changes, person, setup, state } from "./session.js";

/** @param {import("./api.js").Person} who */
function personSwitch(who) {
  const badge = element("span", { class: "unread", "data-testid": "unread", title: "Unread messages", hidden: "" });
  const node = button(
    { class: "person", "data-testid": "person", "data-id": who.id, "data-role": who.role },
    () => become(who),
    element("span", { class: "avatar", "aria-hidden": "true" }, [...who.name][0] ?? ""),
    element("span", { class: "person-name" }, element("b", {}, who.name), element("small", {}, who.role)),
    badge,
  );
  changes.addEventListener("state", () => {
    node.ariaPressed = String(who === person);
    badge.textContent = String(state.unread[who.id] ?? "");
    badge.hidden = who === person || !state.unread[who.id];
  });
  return node;
}

/** @param {import("./api.js").Scenario} scenario */
function scenarioCard({ id, label, description }) {
  const narration = element("ol", { class: "narration", "data-testid": "narration", "aria-live": "polite" });

  /** @param {HTMLButtonElement} control */
  async function play(control) {
    narration.replaceChildren();
    /** @type {{lines: string[], failure?: string}} */
    const { lines, failure } = await whileBusy(control, request(`scenarios/${id}`, {}));
    narration.append(...lines.map((line) => element("li", {}, line)));
    if (failure) narration.append(element("li", { class: "failure" }, failure));
    narration.scrollIntoView({ block: "nearest" });
  }

  const control = button({ "data-testid": "scenario", "data-id": id }, play, label);
  return element("div", { class: "scenario" }, element("p", {}, description), control, narration);
}

function showTips() {
  byId("tips-section").hidden = person.tips.length === 0;
  byId("tips").replaceChildren(...person.tips.map((tip) => element("li", {}, ...withLinks(tip))));
}

/** @param {string} chosen "chat" or "guide", of which a narrow screen shows one */
function showTab(chosen) {
  document.body.dataset.tab = chosen;
  for (const tab of ["chat", "guide"]) byId(`tab-${tab}`).ariaPressed = String(tab === chosen);
}

/** Connects the column to the page. */
export function mountGuide() {
  byId("people").append(...setup.people.map(personSwitch));
  byId("scenarios").append(...setup.scenarios.map(scenarioCard));
  byId("scenarios-section").hidden = setup.scenarios.length === 0;
  byId("links").append(...setup.links.map(({ label, url }) => element("a", { href: url, target: "_blank" }, label)));
  for (const tab of ["chat", "guide"]) byId(`tab-${tab}`).addEventListener("click", () => showTab(tab));
  byId("tips").addEventListener("click", ({ target }) => target instanceof HTMLButtonElement && showTab("chat"));
  changes.addEventListener("person", showTips);
  showTips();
}
