// The chat with the assistant, or with the school's staff where there is none.

import { api } from "../lib/api.js";
import { fill, h, icon } from "../lib/dom.js";
import { onSubmit } from "../lib/form.js";
import { t } from "../lib/i18n.js";
import { emptyState } from "../lib/state.js";
import { askToWrite } from "./shop.js";

/** @typedef {{role: string, text: string}} Message */

const PATH = "/api/shop/assistant";
const MAX_QUESTION = 2000;
const CHECK_FOR_STAFF = 8000;

/** @type {import("./router.js").Render} */
export async function render(_, signal) {
  const first = await api.get(PATH, { signal });
  const log = h("div", { class: "chat-log", role: "log" });
  const allowance = h("span", { class: "badge accent" });
  const label = t("shop.assistant.placeholder");
  const input = h("textarea", {
    name: "message",
    rows: 1,
    maxlength: MAX_QUESTION,
    placeholder: label,
    "aria-label": label,
    required: true,
  });
  const send = h("button", { class: "button primary square", "aria-label": t("shop.assistant.send") }, icon("send"));
  const form = h(
    "form",
    { class: "stack tight chat-form" },
    h("div", { class: "field" }, h("div", { class: "row tight" }, input, send)),
  );
  let shown = "";

  /** @param {{messages: Message[], remaining: number, byStaff: boolean}} chat */
  function draw({ messages, remaining, byStaff }) {
    allowance.textContent = t("shop.assistant.remaining", { Number: remaining });
    const state = JSON.stringify(messages);
    if (state === shown) return;
    shown = state;
    const text = t(byStaff ? "shop.assistant.intro_staff" : "shop.assistant.intro");
    const waiting =
      messages.at(-1)?.role === "learner" && h("p", { class: "muted small center" }, t("shop.assistant.forwarded"));
    fill(
      log,
      messages.length ? [...messages.map(bubble), waiting] : emptyState({ icon: byStaff ? "chat" : "sparkle", text }),
    );
    requestAnimationFrame(toEnd);
  }

  onSubmit(form, async ({ message }) => {
    const pending = [
      bubble({ role: "learner", text: message }),
      h("p", { class: "bubble assistant typing", "aria-hidden": true }, "•••"),
    ];
    log.append(...pending);
    toEnd();
    try {
      await api.post(PATH, { message });
    } finally {
      for (const node of pending) node.remove();
    }
    // What was typed meanwhile is the next question.
    if (input.value === message) input.value = "";
    draw(await api.get(PATH, { signal }));
    if (first.byStaff) askToWrite();
  });
  input.addEventListener("keydown", (event) => {
    if (event.key !== "Enter" || event.shiftKey || event.isComposing) return;
    event.preventDefault();
    form.requestSubmit();
  });
  if (first.byStaff) {
    // A check that fails is made up for by the next.
    const timer = setInterval(() => document.hidden || api.get(PATH, { signal }).then(draw, () => {}), CHECK_FOR_STAFF);
    signal.addEventListener("abort", () => clearInterval(timer));
  }

  draw(first);
  return h(
    "div",
    { class: "narrow stack chat" },
    h("div", { class: "page-header" }, h("h1", null, t("shop.tab.assistant")), allowance),
    log,
    form,
  );
}

/** @param {Message} message */
function bubble({ role, text }) {
  return h(
    "p",
    { class: `bubble lines ${role}` },
    role === "staff" && h("strong", null, t("shop.assistant.staff")),
    text,
  );
}

function toEnd() {
  scrollTo(0, document.body.scrollHeight);
}
