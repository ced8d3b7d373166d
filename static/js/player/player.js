// The video player: it ties the stream, the controls and the watermark together.

import { ApiError, api, isStaleToken } from "../lib/api.js";
import { fill, find, h } from "../lib/dom.js";
import { t } from "../lib/i18n.js";
import { bindControls } from "./controls.js";
import { fullScreen } from "./fullscreen.js";
import { guardPlayback } from "./guard.js";
import { bindKeyboard } from "./keyboard.js";
import { trackPlayed } from "./played.js";
import { openStream, UnsupportedError } from "./stream.js";

const REPORT_EVERY_MS = 10_000;
// Someone who stopped this close to the end has come back to watch again.
const END_MARGIN_SECONDS = 1;

/**
 * @typedef {object} Lesson what to play; callbacks get it back with anything else that was in it
 * @property {string} playlistUrl
 * @property {string} watermark the viewer's name and account code
 * @property {number} [position] seconds to resume from
 * @property {boolean} [autoplay]
 *
 * @typedef {object} Callbacks
 * @property {(position: number, lesson: any, played: import("./played.js").Span[]) => unknown} [onProgress] every
 *   10 s of playback, on pause and on leaving. If it rejects with a 401 or 403, that is a refusal: buffered video
 *   must not play on.
 * @property {(lesson: any) => unknown} [onEnded] after the last onProgress has settled
 * @property {(error: ApiError) => unknown} [onRefusal] playback has stopped, and the player shows why
 * @property {(position: number, autoplay: boolean) => unknown} [onRetry] in place of loading the same playlist
 *   again. It is also called, unasked, when the playlist's address has lapsed.
 */

/**
 * @param {HTMLElement} root the element that partials/player renders
 * @param {Callbacks} [callbacks]
 */
export function createPlayer(root, { onProgress, onEnded, onRefusal, onRetry } = {}) {
  const video = find("video", HTMLVideoElement, root);
  const notice = find(".player-notice", HTMLElement, root);
  const screen = fullScreen(root);
  const controls = bindControls(root, video, screen);
  const guard = guardPlayback(root, video, () =>
    showNotice(t("player.js.unmarked"), t("player.js.resume"), controls.play),
  );
  const played = trackPlayed(video);
  bindKeyboard(root, video, controls, screen);

  /** @type {Lesson | undefined} */
  let lesson;
  /** @type {AbortController | undefined} */
  let stream;
  let position = 0;
  let reported = 0;
  let refreshed = false;
  /** @type {Promise<unknown> | undefined} */
  let reporting;
  /** @type {number | undefined} */
  let timer;

  /** @param {Lesson & Record<string, any>} next */
  async function load(next) {
    stop();
    lesson = next;
    played.reset();
    position = reported = next.position ?? 0;
    notice.hidden = true;
    guard.mark(next.watermark);
    stream = new AbortController();
    const { signal } = stream;
    /** @param {unknown} error */
    const onError = (error) => {
      if (!signal.aborted) fail(error);
    };
    video.addEventListener("loadedmetadata", () => begin(next), { once: true, signal });
    await openStream(video, next.playlistUrl, { position, signal, onError, onQualities: controls.offer }).catch(
      onError,
    );
  }

  /** @param {Lesson} lesson */
  function begin({ position = 0, autoplay }) {
    video.currentTime = position < video.duration - END_MARGIN_SECONDS ? position : 0;
    if (autoplay) controls.play();
  }

  /** Reports where the viewer is, then drops the stream with all that it has buffered. */
  function stop() {
    report();
    release();
  }

  function release() {
    clearInterval(timer);
    video.pause();
    stream?.abort();
    stream = undefined;
    controls.offer();
  }

  function report() {
    if (!stream) return;
    track();
    const spans = played.take();
    if (Math.abs(position - reported) < 0.05 && spans.every(([from, to]) => to - from < 0.05)) return;
    reported = position;
    const current = stream;
    reporting = Promise.resolve(onProgress?.(position, lesson, spans)).catch((error) => {
      if (!(error instanceof ApiError)) throw error;
      if (stream !== current) return;
      if ([401, 403].includes(error.status)) fail(error);
      else played.putBack(spans); // The next report makes up for this one.
    });
  }

  function track() {
    if (stream && video.played.length) position = video.currentTime;
  }

  /** @param {unknown} error */
  async function fail(error) {
    const failed = lesson;
    const autoplay = !video.paused;
    track();
    release();
    if (isStaleToken(error) && !refreshed) {
      refreshed = true;
      error = await api.refresh().then(
        () => undefined,
        (refusal) => refusal,
      );
      if (lesson !== failed) return;
      if (!error) return reload(autoplay);
    }
    if (onRetry && hasLapsed(error) && !refreshed) {
      refreshed = true;
      onRetry(position, autoplay);
      return;
    }
    screen.leave();
    if (error instanceof UnsupportedError) return showNotice(t("player.js.unsupported"));
    const refusal = error instanceof ApiError && error.status ? error : undefined;
    showNotice(refusal?.message ?? t("player.js.failed"), t("ui.js.retry"), () =>
      onRetry ? onRetry(position, true) : reload(true),
    );
    if (refusal) onRefusal?.(refusal);
  }

  /** @param {boolean} autoplay */
  function reload(autoplay) {
    if (lesson) load({ ...lesson, position, autoplay });
  }

  /** @type {(message: string, label?: string, action?: () => unknown) => void} */
  function showNotice(message, label, action) {
    const onclick = () => {
      root.focus();
      action?.();
    };
    notice.hidden = false;
    fill(
      notice,
      h("p", null, message),
      label && h("button", { type: "button", class: "button primary small", onclick }, label),
    );
  }

  video.addEventListener("timeupdate", track);
  video.addEventListener("playing", () => {
    refreshed = false;
  });
  video.addEventListener("play", () => {
    if (!stream || video.paused) return;
    notice.hidden = true;
    clearInterval(timer);
    timer = setInterval(report, REPORT_EVERY_MS);
    guard.start();
  });
  video.addEventListener("pause", () => {
    clearInterval(timer);
    report();
  });
  video.addEventListener("ended", async () => {
    const finished = lesson;
    report();
    await reporting;
    if (stream && lesson === finished) onEnded?.(finished);
  });
  document.addEventListener("visibilitychange", () => document.hidden && report());
  addEventListener("pagehide", report);

  return {
    video,
    load,
    stop,
    /** Stops and forgets the lesson, while the next one is being asked for. */
    clear() {
      stop();
      lesson = undefined;
      position = 0;
      notice.hidden = true;
    },
    play: controls.play,
    pause: () => video.pause(),
    /** Stops and shows an error that the page got itself, such as a refusal to start. */
    fail,
    get position() {
      return position;
    },
  };
}

/** @param {unknown} error */
function hasLapsed(error) {
  return error instanceof ApiError && error.code === "PLAYBACK_EXPIRED";
}
