// Full screen for the whole player, watermark included. An iPhone offers it only
// for the bare video, so there the player fills the window instead.

/** @param {HTMLElement} root */
export function fullScreen(root) {
  let changed = () => {};
  const isOn = () => document.fullscreenElement === root || root.classList.contains("full-window");

  /** @param {boolean} on */
  function fillWindow(on) {
    root.classList.toggle("full-window", on);
    document.documentElement.classList.toggle("has-full-window", on);
    changed();
  }

  async function enter() {
    try {
      await root.requestFullscreen({ navigationUI: "hide" });
    } catch {
      fillWindow(true);
    }
  }

  function leave() {
    if (document.fullscreenElement === root) document.exitFullscreen();
    fillWindow(false);
  }

  root.addEventListener("fullscreenchange", () => changed());

  return {
    isOn,
    leave,
    toggle: () => (isOn() ? leave() : enter()),
    /** @param {() => void} listener */
    onChange(listener) {
      changed = listener;
    },
  };
}
