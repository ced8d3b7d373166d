// What the Go side asks of a page. A probe gives false or nothing for "not yet".

const CLICKABLE = "a, button, label, summary, [role=button], [role=tab]";

/** @param {string} text */
const tidy = (text) => text.replace(/\s+/g, " ").trim();

/** @param {Element} element */
// biome-ignore lint/performance/useDomNodeTextContent: tests ask what a person sees
const textOf = (element) => tidy(element instanceof HTMLElement ? element.innerText : (element.textContent ?? ""));

/** @param {string} selector */
const shown = (selector) =>
  [...document.querySelectorAll(selector)].filter((element) => element.checkVisibility({ visibilityProperty: true }));

/**
 * Whether a person could use the element now: the page's scripts have run, it
 * is enabled, and nothing covers its middle.
 * @param {Element} element
 */
function usable(element) {
  if (document.readyState !== "complete" || element.matches(":disabled, [aria-busy=true]")) return false;
  element.scrollIntoView({ block: "center", inline: "nearest", behavior: "instant" });
  const box = element.getClientRects()[0];
  return box && element.contains(document.elementFromPoint(box.x + box.width / 2, box.y + box.height / 2));
}

// biome-ignore lint/correctness/noUnusedVariables: script.go appends the call
const probes = {
  /** @param {string} selector */
  present: (selector) => document.querySelector(selector),
  /** @param {string} selector */
  visible: (selector) => shown(selector)[0],
  /** @param {string} selector */
  gone: (selector) => shown(selector).length === 0,
  /** @param {string} selector */
  usable: (selector) => shown(selector).find(usable),
  /** @param {string} selector */
  text: (selector) => shown(selector).map(textOf)[0],
  /** @param {string} selector */
  count: (selector) => shown(selector).length,
  /** @type {(selector: string, text: string) => boolean} */
  hasText: (selector, text) => shown(selector).some((element) => textOf(element).includes(tidy(text))),
  /** @param {string} part */
  at: (part) => location.href.includes(part) && document.readyState === "complete",

  /** @param {string} label */
  labelled(label) {
    const name = (/** @type {Element} */ element) => element.getAttribute("aria-label") ?? textOf(element);
    const matches = shown(CLICKABLE).filter((element) => name(element).includes(tidy(label)));
    return matches.sort((a, b) => name(a).length - name(b).length).find(usable);
  },

  /**
   * Readies a field for typing, or sets one that is not typed into.
   * @type {(selector: string, value: string) => "type" | "set" | undefined}
   */
  prepare(selector, value) {
    const field = /** @type {HTMLInputElement | undefined} */ (shown(selector).find(usable));
    if (!field) return undefined;
    field.focus();
    if (value && !/^(select|date|time|month|range|color)/.test(field.type)) {
      field.select();
      return "type";
    }
    field.value = value;
    if (field.value !== value) return undefined;
    for (const type of ["input", "change"]) field.dispatchEvent(new Event(type, { bubbles: true }));
    return "set";
  },

  /** Waits out transitions and the next paint, so that colours and sizes are final. */
  async settle() {
    for (let frame = 0; frame < 2; frame++) await new Promise(requestAnimationFrame);
    const brief = document.getAnimations().filter((a) => Number(a.effect?.getComputedTiming().endTime) < 1000);
    await Promise.allSettled(brief.map((animation) => animation.finished));
  },
};
