// Forms and buttons that call the API, described by their markup:
//
//   data-api="PUT /api/admin/x"  the route; a form sends its fields
//   data-confirm="..."           asks first, with this text
//   data-ask="id"                asks first, with the fields in that <template>
//   data-danger                  colours the question's button
//   data-next="/admin/x"         where to go afterwards; else the answer's next; else stay and refresh
//   data-download                saves the answer as a file
//   data-quiet                   shows no "saved"
//
// Any other data- attribute is a value to send, or the start value of the question's field of that name.

import { api } from "../lib/api.js";
import { formDialog } from "../lib/dialog.js";
import { find, findAll, h } from "../lib/dom.js";
import { busy, onSubmit } from "../lib/form.js";
import { t } from "../lib/i18n.js";
import { toast, toastError } from "../lib/toast.js";
import { onRender, refresh } from "./regions.js";

/** @typedef {Record<string, any>} Values */

const RESERVED = ["api", "confirm", "ask", "danger", "next", "download", "quiet", "upload", "limit"];
const BOOLEANS = new Map([
  ["true", true],
  ["false", false],
]);

/** @param {HTMLElement} control */
function valuesOf(control) {
  const entries = Object.entries(control.dataset).filter(([name]) => !RESERVED.includes(name));
  return Object.fromEntries(entries.map(([name, text = ""]) => [name, BOOLEANS.get(text) ?? text]));
}

/**
 * Calls a control's route, and gives the answer.
 * @type {(control: HTMLElement, values: Values | Blob) => Promise<any>}
 */
export async function call(control, values) {
  const [method, path] = (control.dataset.api ?? "").split(" ");
  if ("download" in control.dataset) {
    return save(await api.request(method, `${path}?${new URLSearchParams(/** @type {Values} */ (values))}`));
  }
  const body = values instanceof Blob ? values : { ...valuesOf(control), ...values };
  const response = await api.request(method, path, method === "DELETE" ? undefined : body);
  return response.status === 204 ? null : response.json();
}

/**
 * Shows what a call has changed.
 * @type {(control: HTMLElement, answer: any) => Promise<void>}
 */
export async function follow(control, answer) {
  const next = control.dataset.next ?? answer?.next;
  if (next) return location.assign(next);
  await refresh();
  if (!("quiet" in control.dataset || "download" in control.dataset)) toast(t("ui.js.saved"), "success");
}

/** @param {Response} response */
async function save(response) {
  const name = response.headers.get("Content-Disposition")?.match(/filename="([^"]+)"/)?.[1] ?? "";
  const url = URL.createObjectURL(await response.blob());
  h("a", { href: url, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(url), 60_000);
}

/** @param {HTMLElement} button */
function ask(button) {
  const { confirm, ask: id } = button.dataset;
  const template = id ? find(`template#${id}`, HTMLTemplateElement) : null;
  const body = h("div", { class: "stack" }, confirm && h("p", null, confirm));
  if (template) body.append(template.content.cloneNode(true));
  for (const [name, value] of Object.entries(valuesOf(button)))
    body.querySelector(`input[name="${name}"]`)?.setAttribute("value", String(value));
  // The page may have a field with the same id as one of the question's.
  for (const element of findAll("[id], [for], [aria-describedby]", body)) {
    for (const name of ["id", "for", "aria-describedby"]) {
      if (element.hasAttribute(name)) element.setAttribute(name, `ask-${element.getAttribute(name)}`);
    }
  }
  return formDialog({
    title: template?.dataset.title ?? button.getAttribute("aria-label") ?? button.textContent?.trim() ?? "",
    submit: template?.dataset.submit,
    danger: "danger" in button.dataset,
    body,
    action: (values) => call(button, values),
  });
}

/** @param {HTMLElement} button */
async function press(button) {
  if (button.dataset.confirm || button.dataset.ask) {
    const answer = await ask(button);
    if (answer !== undefined) await follow(button, answer);
  } else {
    await follow(button, await busy(button, () => call(button, {})));
  }
}

/** Makes the page's forms and buttons work. */
export function installActions() {
  document.addEventListener("click", ({ target }) => {
    const button = target instanceof Element && target.closest("button[data-api]");
    if (button instanceof HTMLElement) press(button).catch(toastError);
  });
  onRender((root) => {
    for (const form of root.querySelectorAll("form")) {
      if (form.dataset.api) onSubmit(form, async (values) => follow(form, await call(form, values)));
    }
  });
}
