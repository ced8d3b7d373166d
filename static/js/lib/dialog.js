// Modal dialogs, on the browser's own <dialog>: it traps and restores the focus.

import { h, icon, uniqueId } from "./dom.js";
import { onSubmit } from "./form.js";
import { t } from "./i18n.js";

/** @typedef {import("./dom.js").Child} Child */

/**
 * Shows a dialog. `closed` gives what was passed to `close`, or undefined if it was dismissed.
 * @param {{title: string, body: Child, dismissible?: boolean, wide?: boolean}} options
 */
export function openDialog({ title, body, dismissible = true, wide = false }) {
  const titleId = uniqueId();
  /** @type {any} */
  let result;
  let wanted = dismissible;
  /** @param {unknown} [value] */
  const close = (value) => {
    result = value;
    wanted = true;
    element.close();
  };
  const dismiss = h(
    "button",
    { type: "button", class: "button quiet square small", "aria-label": t("ui.js.close"), onclick: () => close() },
    icon("close"),
  );
  const heading = h("h2", { id: titleId, class: "grow" }, title);
  const element = h(
    "dialog",
    { class: wide ? "dialog wide" : "dialog", "aria-labelledby": titleId },
    h("div", { class: "stack" }, h("div", { class: "row" }, heading, dismissible && dismiss), body),
  );
  /** @type {Promise<any>} */
  const closed = new Promise((resolve) => {
    element.addEventListener("close", () => {
      // Browsers do not let a page refuse Escape for good, so it comes back instead.
      if (!wanted) return element.showModal();
      element.remove();
      resolve(result);
    });
  });
  element.querySelector("input, textarea, select")?.setAttribute("autofocus", "");
  document.body.append(element);
  element.showModal();
  return { element, close, closed };
}

/**
 * Shows a form that stays open, with its errors, until action succeeds. Gives
 * action's result (true if it has none), or undefined if the person gave up.
 * @param {object} options
 * @param {string} options.title
 * @param {Child} options.body
 * @param {(values: Record<string, any>) => unknown} options.action
 * @param {string} [options.submit] the button's label
 * @param {boolean} [options.danger]
 */
export function formDialog({ title, body, action, submit = t("ui.js.confirm"), danger = false }) {
  const actions = h(
    "div",
    { class: "actions" },
    h("button", { type: "button", class: "button", onclick: () => dialog.close() }, t("ui.js.cancel")),
    h("button", { type: "submit", class: danger ? "button primary danger" : "button primary" }, submit),
  );
  const form = h("form", { class: "stack" }, body, actions);
  const dialog = openDialog({ title, body: form });
  onSubmit(form, async (values) => dialog.close((await action(values)) ?? true));
  return dialog.closed;
}

/**
 * Asks a yes or no question.
 * @param {{title: string, text?: string, submit?: string, danger?: boolean}} options
 */
export async function confirmDialog({ text, ...options }) {
  return (await formDialog({ ...options, body: text && h("p", null, text), action: () => true })) === true;
}
