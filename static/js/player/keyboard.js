// Keyboard control, while the focus is in the player.

/**
 * @param {HTMLElement} root
 * @param {HTMLVideoElement} video
 * @param {ReturnType<typeof import("./controls.js").bindControls>} controls
 * @param {ReturnType<typeof import("./fullscreen.js").fullScreen>} screen
 */
export function bindKeyboard(root, video, controls, screen) {
  /** @param {number} seconds */
  function skip(seconds) {
    if (video.duration) video.currentTime = Math.min(video.duration, Math.max(0, video.currentTime + seconds));
  }

  // By the key's place and not its letter, so that they work on a Cyrillic layout too.
  /** @type {Record<string, () => unknown>} */
  const actions = {
    Space: controls.toggle,
    KeyK: controls.toggle,
    ArrowLeft: () => skip(-5),
    ArrowRight: () => skip(5),
    KeyJ: () => skip(-10),
    KeyL: () => skip(10),
    Home: () => skip(-Infinity),
    End: () => skip(Infinity),
    ArrowUp: () => controls.setVolume(video.volume + 0.1),
    ArrowDown: () => controls.setVolume(video.volume - 0.1),
    KeyM: controls.toggleSound,
    Comma: () => controls.changeSpeed(-1),
    Period: () => controls.changeSpeed(1),
    KeyF: screen.toggle,
    Escape: screen.leave,
  };

  root.addEventListener("keydown", (event) => {
    const action = actions[event.code];
    if (!action || event.ctrlKey || event.metaKey || event.altKey || belongsToControl(event)) return;
    event.preventDefault();
    action();
  });
}

/** @param {KeyboardEvent} event */
function belongsToControl({ target, code }) {
  if (!(target instanceof Element)) return false;
  if (code === "Space") return target.matches("button, select");
  return /^(Arrow|Home|End)/.test(code) && target.matches("select, .player-volume");
}
