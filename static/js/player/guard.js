// Lets the video play only while its watermark can be read. This deters a screen
// recording; it cannot stop someone who rewrites the page's scripts.

import { createWatermark } from "./watermark.js";

const CHECK_EVERY_MS = 400;
const MOVE_EVERY_MS = 5000;
const BARE_VIDEO_EVENTS = [
  "enterpictureinpicture",
  "fullscreenchange",
  "webkitbeginfullscreen",
  "webkitpresentationmodechanged",
];

/**
 * @typedef {HTMLVideoElement & {
 *   webkitPresentationMode?: string,
 *   webkitDisplayingFullscreen?: boolean,
 *   webkitSetPresentationMode?: (mode: string) => void,
 * }} AppleVideo
 */

/**
 * @param {HTMLElement} root
 * @param {AppleVideo} video
 * @param {() => void} onPause called when the guard has paused the video
 */
export function guardPlayback(root, video, onPause) {
  const watermark = createWatermark(root, video);
  // play() unpauses at once, but its event, which redraws the mark, comes later.
  // A check in between would pause again for what has just been mended.
  let awaitingStart = false;

  function check() {
    if (video.paused || awaitingStart || (!isBare(video) && watermark.isLegible())) return;
    awaitingStart = true;
    video.pause();
    bringBack(video);
    onPause();
  }

  new MutationObserver(check).observe(root, { childList: true });
  setInterval(check, CHECK_EVERY_MS);
  setInterval(() => {
    check();
    if (!video.paused) watermark.move();
  }, MOVE_EVERY_MS);
  // Timers slow down in a background tab; the video's own clock does not.
  video.addEventListener("timeupdate", check);
  for (const type of BARE_VIDEO_EVENTS) {
    video.addEventListener(type, () => {
      check();
      bringBack(video);
    });
  }

  return {
    mark: watermark.show,
    /** Call as playback starts: it puts back a watermark that was harmed, and checks that it shows. */
    start() {
      awaitingStart = false;
      if (!watermark.isLegible()) watermark.show();
      check();
    },
  };
}

/**
 * Whether the browser is showing the video alone, without what the page draws over it.
 * @param {AppleVideo} video
 */
function isBare(video) {
  return (
    document.pictureInPictureElement === video ||
    document.fullscreenElement === video ||
    video.webkitDisplayingFullscreen ||
    (video.webkitPresentationMode ?? "inline") !== "inline"
  );
}

/** @param {AppleVideo} video */
function bringBack(video) {
  // These reject only when the video is on its way back already.
  if (document.pictureInPictureElement === video) document.exitPictureInPicture().catch(() => {});
  else if (document.fullscreenElement === video) document.exitFullscreen().catch(() => {});
  else if (isBare(video)) video.webkitSetPresentationMode?.("inline");
}
