// A button that is on or off, such as a like. It answers at once, and goes back if the server refuses.

import { api } from "../lib/api.js";
import { fill, h, icon } from "../lib/dom.js";
import { number } from "../lib/i18n.js";
import { toastError } from "../lib/toast.js";

/**
 * @param {object} options
 * @param {string} options.path takes PUT for on and DELETE for off
 * @param {string} options.symbol the icon's name
 * @param {string} options.label
 * @param {string} options.look the button's classes
 * @param {boolean} options.on
 * @param {number} [options.count] how many people have it on, if that is shown
 */
export function reactionButton({ path, symbol, label, look, on, count }) {
  const others = count === undefined ? undefined : count - Number(on);
  const button = h("button", { type: "button", class: look, title: label, onclick: toggle });
  // Quick taps must reach the server in the order in which they were made.
  let saving = Promise.resolve();

  function draw() {
    const total = others !== undefined && others + Number(on);
    button.setAttribute("aria-pressed", String(on));
    fill(button, icon(symbol), h("span", { class: "visually-hidden" }, label), total ? number(total) : null);
  }

  function toggle() {
    on = !on;
    const wanted = on;
    draw();
    saving = saving
      .then(() => (wanted ? api.put(path) : api.delete(path)))
      .catch((error) => {
        on = !wanted;
        draw();
        toastError(error);
      });
  }

  draw();
  return button;
}
