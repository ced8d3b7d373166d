// Keeps the stretches of a video that were really played, as against skipped by seeking.

/** @typedef {[from: number, to: number]} Span in seconds */

/** @param {HTMLVideoElement} video */
export function trackPlayed(video) {
  /** @type {Span[]} */
  let spans = [];
  /** @type {Span | undefined} the stretch that is growing */
  let open;

  function extend() {
    const now = video.currentTime;
    if (video.seeking || video.readyState < video.HAVE_METADATA) return;
    if (open) {
      open[1] = Math.max(open[1], now);
    } else {
      open = [now, now];
      spans.push(open);
    }
  }

  video.addEventListener("timeupdate", extend);
  video.addEventListener("playing", extend);
  video.addEventListener("seeking", () => {
    open = undefined;
  });

  return {
    /** Hands over what has been played since the last call. */
    take() {
      const taken = spans.filter(([from, to]) => to > from);
      open &&= [open[1], open[1]];
      spans = open ? [open] : [];
      return taken;
    },
    /** @param {Span[]} unsaved what could not be saved, to be handed over again */
    putBack(unsaved) {
      spans.unshift(...unsaved);
    },
    reset() {
      spans = [];
      open = undefined;
    },
  };
}
