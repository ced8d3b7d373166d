// Feeds an HLS playlist to a video element: through hls.js, or natively on older iPhones.

import { ApiError, api } from "../lib/api.js";
import { t } from "../lib/i18n.js";

const HLS_JS = new URL("../../vendor/hls-1.7.5.light.min.js", import.meta.url).href;
const REFUSALS = [401, 403, 429];

/** The browser has no way to play HLS. */
export class UnsupportedError extends Error {}

/**
 * @typedef {object} Qualities
 * @property {string[]} names lowest first
 * @property {(index: number) => void} choose -1 leaves the choice to the connection's speed
 *
 * @typedef {object} Options
 * @property {number} position where to start fetching, in seconds
 * @property {AbortSignal} signal ends the stream and empties the video
 * @property {(error: Error) => unknown} onError gets an ApiError if the server refused
 * @property {(qualities: Qualities) => void} onQualities
 */

/** @type {(video: HTMLVideoElement, url: string, options: Options) => Promise<void>} */
export async function openStream(video, url, options) {
  // Chromium plays HLS natively too, but only hls.js offers a choice of quality.
  const hasMediaSource = "MediaSource" in window || "ManagedMediaSource" in window;
  const Hls = hasMediaSource ? (await import(HLS_JS)).default : undefined;
  if (options.signal.aborted) return;
  if (Hls?.isSupported()) openWithHlsJs(Hls, video, url, options);
  else if (video.canPlayType("application/vnd.apple.mpegurl")) openNatively(video, url, options);
  else throw new UnsupportedError();
}

/** @type {(Hls: any, video: HTMLVideoElement, url: string, options: Options) => void} */
function openWithHlsJs(Hls, video, url, { position, signal, onError, onQualities }) {
  const hls = new Hls({
    startPosition: position,
    // A worker would need blob: scripts in the CSP.
    enableWorker: false,
    // Video fetched ahead and never watched costs mobile data and counts against the daily cap.
    maxMaxBufferLength: 30,
    backBufferLength: 60,
    xhrSetup(/** @type {XMLHttpRequest} */ request, /** @type {string} */ address) {
      request.open("GET", address);
      request.setRequestHeader("Accept-Language", api.headers()["Accept-Language"]);
      request.addEventListener("readystatechange", () => {
        if (request.readyState !== request.DONE || !REFUSALS.includes(request.status)) return;
        onError(new ApiError(request.status, bodyOf(request)));
      });
    },
  });
  signal.addEventListener("abort", () => hls.destroy());

  hls.on(Hls.Events.MANIFEST_PARSED, () => {
    /** @type {{width: number, height: number}[]} */
    const levels = hls.levels;
    onQualities({
      names: levels.map(({ width, height }) => `${Math.min(width, height)}p`),
      choose(index) {
        hls.nextLevel = index;
      },
    });
  });

  let recovered = false;
  hls.on(Hls.Events.ERROR, (/** @type {string} */ _, /** @type {any} */ { fatal, type, error }) => {
    if (!fatal) return;
    if (type !== Hls.ErrorTypes.MEDIA_ERROR || recovered) return onError(error);
    recovered = true;
    hls.recoverMediaError();
  });

  hls.loadSource(url);
  hls.attachMedia(video);
}

/** @type {(video: HTMLVideoElement, url: string, options: Options) => void} */
function openNatively(video, url, { signal, onError }) {
  // The element hides the server's answer, so ask again to learn whether it was a refusal.
  async function diagnose() {
    const response = await fetch(url, { headers: api.headers(), signal }).catch(() => undefined);
    // The page has the cookie and the system's player may not, so its address can lapse for the player alone.
    if (response?.ok) return onError(new ApiError(403, { code: "PLAYBACK_EXPIRED", message: t("player.js.failed") }));
    if (!response || !REFUSALS.includes(response.status)) return onError(new Error(video.error?.message));
    onError(new ApiError(response.status, await response.json().catch(() => null)));
  }
  video.addEventListener("error", diagnose, { signal });
  signal.addEventListener("abort", () => {
    video.removeAttribute("src");
    video.load();
  });
  video.src = url;
}

/** @param {XMLHttpRequest} request */
function bodyOf({ response }) {
  try {
    return JSON.parse(response instanceof ArrayBuffer ? new TextDecoder().decode(response) : response);
  } catch {
    return null; // a proxy's own error page
  }
}
