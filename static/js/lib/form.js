// Forms that talk to the API. Nothing here clears an input, so a refusal keeps what was typed.

import { ApiError, explain } from "./api.js";
import { findAll, h, icon, uniqueId } from "./dom.js";
import { t } from "./i18n.js";

/**
 * Runs action on submit, with the button busy, and shows what it throws.
 * @param {HTMLFormElement} form
 * @param {(values: Record<string, any>, submitter: HTMLElement | null) => unknown} action
 */
export function onSubmit(form, action) {
  // The browser's own messages would be in its language, not the page's.
  form.noValidate = true;
  let running = false;
  form.addEventListener("input", ({ target }) => {
    if (target instanceof HTMLElement) clearFieldError(target);
  });
  form.addEventListener("submit", async (event) => {
    event.preventDefault();
    if (running) return;
    running = true;
    clearErrors(form);
    try {
      requireFilled(form);
      const button = event.submitter ?? form.querySelector('button:not([type="button"])');
      await busy(button, () => action(values(form), event.submitter));
    } catch (error) {
      showError(form, error);
    } finally {
      running = false;
    }
  });
  return form;
}

/**
 * Marks a button busy while work runs. It is not disabled, which would drop the focus.
 * @template T
 * @param {Element | null} button
 * @param {() => T} work
 */
export async function busy(button, work) {
  button?.setAttribute("aria-busy", "true");
  button?.addEventListener("click", swallow, true);
  try {
    return await work();
  } finally {
    button?.removeAttribute("aria-busy");
    button?.removeEventListener("click", swallow, true);
  }
}

/**
 * A form's values by name, as typed. A checkbox gives a boolean, or with a
 * value attribute the list of the checked values of that name.
 * @param {HTMLFormElement} form
 */
export function values(form) {
  const data = new FormData(form);
  /** @type {Record<string, any>} */
  const all = Object.fromEntries(data);
  for (const box of form.querySelectorAll("input")) {
    if (box.type !== "checkbox" || !box.name) continue;
    all[box.name] = box.hasAttribute("value") ? data.getAll(box.name) : box.checked;
  }
  return all;
}

/**
 * Puts each field's error under its input, and anything else in a banner on top.
 * @param {HTMLFormElement} form
 * @param {unknown} error
 */
export function showError(form, error) {
  clearErrors(form);
  const message = explain(error);
  if (!message) return;
  const fields = Object.entries(error instanceof ApiError ? error.fields : {});
  const unplaced = fields.length ? [] : [message];
  for (const [name, text] of fields) {
    const input = findAll(`[name="${CSS.escape(name)}"]`, form).find((element) => element.offsetParent);
    if (input) markInvalid(input, text);
    else unplaced.push(text);
  }
  if (unplaced.length) {
    const banner = h("div", { class: "banner danger form-error", role: "alert" }, icon("alert"), unplaced.join(" "));
    form.prepend(banner);
    banner.scrollIntoView({ block: "nearest" });
  }
  findAll("[aria-invalid]", form)[0]?.focus();
}

/** @param {HTMLFormElement} form */
export function clearErrors(form) {
  for (const banner of findAll(".form-error", form)) banner.remove();
  for (const input of findAll("[aria-invalid]", form)) clearFieldError(input);
}

/**
 * An error to throw from an action that has checked an input itself.
 * @type {(name: string, message: string) => ApiError}
 */
export const fieldError = (name, message) =>
  new ApiError(400, { code: "INVALID_INPUT", message, fields: { [name]: message } });

/**
 * A labelled input, for a form built in script.
 * @type {(label: string, input: HTMLElement, hint?: string) => HTMLElement}
 */
export function field(label, input, hint) {
  input.id ||= uniqueId();
  const note = hint ? h("p", { class: "hint", id: uniqueId() }, hint) : null;
  if (note) input.setAttribute("aria-describedby", note.id);
  return h("div", { class: "field" }, h("label", { for: input.id }, label), input, note);
}

/** @param {HTMLFormElement} form */
function requireFilled(form) {
  const required = /** @type {HTMLInputElement[]} */ (findAll("[required][name]", form));
  const empty = required.filter((input) => input.offsetParent && input.validity.valueMissing);
  if (!empty.length) return;
  const fields = Object.fromEntries(empty.map((input) => [input.name, t("ui.js.required")]));
  throw new ApiError(400, { code: "INVALID_INPUT", fields });
}

/** @type {WeakMap<HTMLElement, HTMLElement>} */
const notes = new WeakMap();

/** @type {(input: HTMLElement, text: string) => void} */
function markInvalid(input, text) {
  const note = h("p", { class: "field-error", id: uniqueId(), role: "alert" }, text);
  const holder = input.closest("div.field, fieldset.field");
  if (holder) holder.append(note);
  else (input.closest("label") ?? input).after(note);
  notes.set(input, note);
  input.setAttribute("aria-invalid", "true");
  input.setAttribute("aria-describedby", `${input.getAttribute("aria-describedby") ?? ""} ${note.id}`.trim());
}

/** @param {HTMLElement} input */
function clearFieldError(input) {
  const note = notes.get(input);
  if (!note) return;
  notes.delete(input);
  note.remove();
  input.removeAttribute("aria-invalid");
  const others = (input.getAttribute("aria-describedby") ?? "").split(" ").filter((id) => id !== note.id);
  input.setAttribute("aria-describedby", others.join(" "));
}

/** @param {Event} event */
function swallow(event) {
  event.preventDefault();
  event.stopImmediatePropagation();
}
