// Small helpers for building the page. Text only ever becomes text nodes.

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Record<string, string | number>} [attributes]
 * @param {...(Node | string)} children
 */
export function element(tag, attributes = {}, ...children) {
  const node = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, String(value));
  node.append(...children);
  return node;
}

/**
 * A button that runs action.
 * @param {Record<string, string | number>} attributes
 * @param {(self: HTMLButtonElement) => unknown} action
 * @param {...(Node | string)} children
 */
export function button(attributes, action, ...children) {
  const node = element("button", { type: "button", ...attributes }, ...children);
  node.addEventListener("click", () => action(node));
  return node;
}

/** @param {string} id */
export function byId(id) {
  const node = document.getElementById(id);
  if (!node) throw new Error(`the page has no #${id}`);
  return node;
}

/**
 * Shows control as busy until work ends.
 * @template T
 * @param {HTMLButtonElement} control
 * @param {Promise<T>} work
 */
export async function whileBusy(control, work) {
  control.disabled = true;
  control.ariaBusy = "true";
  try {
    return await work;
  } finally {
    control.disabled = false;
    control.ariaBusy = null;
  }
}

let toastTimer = 0;

/** @param {string} text */
export function toast(text) {
  const node = byId("toast");
  node.textContent = text;
  node.hidden = false;
  window.clearTimeout(toastTimer);
  toastTimer = window.setTimeout(() => {
    node.hidden = true;
  }, 3500);
}

/** @param {unknown} error */
export function describe(error) {
  return error instanceof Error ? error.message : String(error);
}
