// The viewer's name over the picture, and the test of whether it can be read.

import { h } from "../lib/dom.js";

const MARGIN = 8;
const BAR_HEIGHT = 68;
// Below the stylesheet's size, because a phone set to small text scales that down.
const MIN_TEXT_SIZE = 9;
const MAX_LENGTH = 60;
// The page's own furniture passes over the player as it scrolls or opens.
const MAY_COVER = "header, nav, dialog";

/** Properties that can hide text, with the values at which they do not. */
const NEUTRAL = {
  visibility: "visible",
  "content-visibility": "visible",
  "overflow-x": "visible",
  contain: "none",
  clip: "auto",
  "clip-path": "none",
  "mask-image": "none",
  "-webkit-mask-image": "none",
  filter: "none",
  "mix-blend-mode": "normal",
  transform: "none",
  rotate: "none",
  scale: "none",
  "background-color": "rgba(0, 0, 0, 0)",
  "background-image": "none",
  "font-family": "sans-serif",
  "letter-spacing": "normal",
  "-webkit-text-security": "none",
  "-webkit-text-stroke-width": "0px",
};

/**
 * @param {HTMLElement} root
 * @param {HTMLVideoElement} video
 */
export function createWatermark(root, video) {
  let text = "";
  let mark = h("div");
  let spot = { x: 0, y: 0 };
  let placedFor = "";

  /** Draws the mark afresh. */
  function show(newText = text) {
    text = shorten(newText);
    mark.remove();
    mark = h("div", { class: "player-watermark", "aria-hidden": true, translate: "no" }, text);
    root.append(mark);
    move();
  }

  function move() {
    spot = { x: Math.random(), y: Math.random() };
    placedFor = "";
    place();
  }

  /** Keeps the mark on the picture, since black bars beside it could be cropped away. */
  function place() {
    const { clientWidth, clientHeight } = root;
    const layout = [clientWidth, clientHeight, video.videoWidth, video.videoHeight, innerWidth].join();
    if (layout === placedFor) return;
    placedFor = layout;

    const scale = Math.min(clientWidth / video.videoWidth, clientHeight / video.videoHeight);
    const width = video.videoWidth * scale || clientWidth;
    const height = video.videoHeight * scale || clientHeight;
    const left = (clientWidth - width) / 2 + MARGIN;
    const top = (clientHeight - height) / 2 + MARGIN;
    mark.style.maxWidth = `${width - 2 * MARGIN}px`;
    const right = clientWidth - left - mark.offsetWidth;
    const bottom = Math.min(clientHeight - top, clientHeight - BAR_HEIGHT) - mark.offsetHeight;
    mark.style.left = `${left + spot.x * Math.max(0, right - left)}px`;
    mark.style.top = `${top + spot.y * Math.max(0, bottom - top)}px`;
  }

  function isLegible() {
    const inPlace = mark.parentNode === root && video.parentNode === root;
    if (!inPlace || !text.trim() || mark.textContent !== text || mark.childElementCount) return false;
    place();
    const letters = document.createRange();
    letters.selectNodeContents(mark);
    const box = letters.getBoundingClientRect();
    const inFrame = [root, video].every((frame) => contains(frame.getBoundingClientRect(), box));
    return (
      box.height >= MIN_TEXT_SIZE &&
      box.width >= 3 * Math.min(text.length, 10) &&
      inFrame &&
      isPlain(mark) &&
      isOnTop(mark, box)
    );
  }

  new ResizeObserver(place).observe(root);
  video.addEventListener("resize", place);
  return { show, move, isLegible };
}

/**
 * Cuts the middle out of a text that would not fit on a phone. The account code is at its end.
 * @param {string} text
 */
function shorten(text) {
  const letters = [...text];
  if (letters.length <= MAX_LENGTH) return text;
  return `${letters.slice(0, MAX_LENGTH / 2).join("")}…${letters.slice(1 - MAX_LENGTH / 2).join("")}`;
}

/** @param {HTMLElement} mark */
function isPlain(mark) {
  const style = getComputedStyle(mark);
  // A browser gives an empty value for a property that it does not have.
  const neutral = Object.entries(NEUTRAL).every(([name, value]) => [value, ""].includes(style.getPropertyValue(name)));
  const inked = [style, getComputedStyle(mark, "::first-line")].every(
    ({ color, webkitTextFillColor }) => isOpaque(color) && isOpaque(webkitTextFillColor),
  );
  const unadorned = ["::before", "::after"].every((part) =>
    ["none", "normal"].includes(getComputedStyle(mark, part).content),
  );
  return (
    neutral && inked && unadorned && Number(style.opacity) >= 0.5 && Number.parseFloat(style.fontSize) >= MIN_TEXT_SIZE
  );
}

/** @type {(mark: HTMLElement, box: DOMRect) => boolean} */
function isOnTop(mark, box) {
  return [0.1, 0.5, 0.9].every((share) => {
    // A point outside the window finds nothing, and one under a scroll bar finds the document.
    const top = document.elementFromPoint(box.left + share * box.width, box.top + box.height / 2);
    return !top || top === mark || top === document.documentElement || top.closest(MAY_COVER);
  });
}

/** @param {string} color a computed one, which names its alpha only when that is below 1 */
function isOpaque(color) {
  return !/rgba|\//.test(color);
}

/** @type {(outer: DOMRect, inner: DOMRect) => boolean} */
function contains(outer, inner) {
  return (
    inner.left >= outer.left && inner.right <= outer.right && inner.top >= outer.top && inner.bottom <= outer.bottom
  );
}
