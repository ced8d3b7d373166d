// The control bar. It only ever changes the video, and redraws from the video's events.

import { fill, find, h, icon } from "../lib/dom.js";
import { duration, t } from "../lib/i18n.js";

const IDLE_AFTER_MS = 3000;
const PREFERENCES = "player";
const CHANGES = "play playing pause waiting canplay seeking seeked emptied loadedmetadata timeupdate progress";

/**
 * @param {HTMLElement} root
 * @param {HTMLVideoElement} video
 * @param {ReturnType<typeof import("./fullscreen.js").fullScreen>} screen
 */
export function bindControls(root, video, screen) {
  const playButton = find(".player-play", HTMLElement, root);
  const muteButton = find(".player-mute", HTMLElement, root);
  const enlargeButton = find(".player-enlarge", HTMLElement, root);
  const clock = find(".player-time", HTMLElement, root);
  const seek = find(".player-seek", HTMLInputElement, root);
  const volume = find(".player-volume", HTMLInputElement, root);
  const speed = find(".player-speed", HTMLSelectElement, root);
  const quality = find(".player-quality", HTMLSelectElement, root);
  let scrubbing = false;

  // A refusal to autoplay, or a pause that overtakes the request, leaves the play button showing.
  const play = () => video.play().catch(drawPosition);
  const toggle = () => (video.paused ? play() : video.pause());

  function toggleSound() {
    video.muted = !video.muted && video.volume > 0;
    video.volume ||= 1;
  }

  /** @param {number} level from 0 to 1 */
  function setVolume(level) {
    video.volume = Math.min(1, Math.max(0, level));
    video.muted = false;
  }

  /** @param {number} steps along the menu of speeds */
  function changeSpeed(steps) {
    const option = speed.options[speed.selectedIndex + steps];
    // Loading a lesson resets the rate to the default one.
    if (option) video.playbackRate = video.defaultPlaybackRate = Number(option.value);
  }

  /** @param {import("./stream.js").Qualities} [qualities] */
  function offer(qualities) {
    const options = qualities?.names.map((name, index) => h("option", { value: index }, name)) ?? [];
    fill(quality, h("option", { value: -1 }, t("player.js.auto")), options.reverse());
    quality.value = "-1";
    quality.hidden = options.length < 2;
    quality.onchange = () => qualities?.choose(Number(quality.value));
  }

  function drawPosition() {
    const length = video.duration || 0;
    const at = scrubbing ? seek.valueAsNumber : video.currentTime;
    const starved = video.readyState < video.HAVE_FUTURE_DATA;
    root.dataset.state = video.paused ? "paused" : starved ? "loading" : "playing";
    if (video.paused) relabel(playButton, "play", t("player.js.play"));
    else relabel(playButton, "pause", t("player.js.pause"));
    clock.textContent = `${duration(at)} / ${duration(length)}`;
    seek.max = String(length);
    seek.value = String(at);
    seek.setAttribute("aria-valuetext", clock.textContent);
    shade(seek, "--filled", at / length);
    shade(seek, "--buffered", bufferedUntil(video) / length);
  }

  function drawSettings() {
    const level = video.muted ? 0 : video.volume;
    if (level) relabel(muteButton, "volume", t("player.js.mute"));
    else relabel(muteButton, "mute", t("player.js.unmute"));
    if (screen.isOn()) relabel(enlargeButton, "shrink", t("player.js.shrink"));
    else relabel(enlargeButton, "expand", t("player.js.enlarge"));
    volume.value = String(level);
    shade(volume, "--filled", level);
    speed.value = String(video.playbackRate);
  }

  playButton.addEventListener("click", toggle);
  muteButton.addEventListener("click", toggleSound);
  enlargeButton.addEventListener("click", screen.toggle);
  volume.addEventListener("input", () => setVolume(volume.valueAsNumber));
  speed.addEventListener("change", () => changeSpeed(0));
  // Seeking waits for the release, so that a drag does not fetch every segment on its way.
  seek.addEventListener("input", () => {
    scrubbing = true;
    drawPosition();
  });
  seek.addEventListener("change", () => {
    video.currentTime = seek.valueAsNumber;
  });
  for (const type of ["change", "pointerup", "pointercancel"]) {
    seek.addEventListener(type, () => {
      scrubbing = false;
    });
  }
  for (const type of CHANGES.split(" ")) video.addEventListener(type, drawPosition);
  for (const type of ["volumechange", "ratechange"]) video.addEventListener(type, drawSettings);
  screen.onChange(drawSettings);
  bindSurface(root, video, toggle, screen.toggle);
  rememberPreferences(video);
  drawSettings();

  return { play, toggle, toggleSound, setVolume, changeSpeed, offer };
}

/**
 * Clicks on the picture, and hiding the bar while nobody touches anything.
 * @type {(root: HTMLElement, video: HTMLVideoElement, toggle: () => unknown, enlarge: () => unknown) => void}
 */
function bindSurface(root, video, toggle, enlarge) {
  const onPicture = (/** @type {Event} */ { target }) =>
    target instanceof Element && target.isConnected && !target.closest(".player-bar, .player-notice");
  let timer = 0;
  let onlyWakes = false;
  function wake() {
    root.classList.remove("idle");
    clearTimeout(timer);
    timer = setTimeout(() => {
      // Focus keeps the bar up, which only someone on a keyboard or in a menu wants.
      if (root.querySelector(".player-bar :focus:not(:focus-visible, select)")) root.focus({ preventScroll: true });
      root.classList.add("idle");
    }, IDLE_AFTER_MS);
  }
  root.addEventListener("pointerdown", ({ pointerType }) => {
    // A finger cannot hover, so its first tap just brings the bar back.
    onlyWakes = pointerType === "touch" && root.classList.contains("idle") && !video.paused;
  });
  for (const type of ["mousemove", "click", "keydown", "input"]) root.addEventListener(type, wake);
  video.addEventListener("play", wake);
  root.addEventListener("click", (event) => onPicture(event) && !onlyWakes && toggle());
  root.addEventListener("dblclick", (event) => onPicture(event) && enlarge());
  root.addEventListener("contextmenu", (event) => event.preventDefault());
}

/** @param {HTMLVideoElement} video */
function rememberPreferences(video) {
  const save = () =>
    localStorage.setItem(PREFERENCES, JSON.stringify({ volume: video.volume, rate: video.defaultPlaybackRate }));
  try {
    const { volume = 1, rate = 1 } = JSON.parse(localStorage.getItem(PREFERENCES) ?? "{}");
    video.volume = volume;
    video.playbackRate = video.defaultPlaybackRate = rate;
    save();
  } catch {
    return; // storage is blocked or full, and the defaults will do
  }
  for (const type of ["volumechange", "ratechange"]) video.addEventListener(type, save);
}

/** @type {(button: HTMLElement, iconName: string, label: string) => void} */
function relabel(button, iconName, label) {
  if (button.title === label) return;
  button.title = label;
  button.setAttribute("aria-label", label);
  fill(button, icon(iconName));
}

/** @type {(slider: HTMLElement, property: string, share: number) => void} */
function shade(slider, property, share) {
  slider.style.setProperty(property, `${100 * share || 0}%`);
}

/** @param {HTMLVideoElement} video */
function bufferedUntil({ buffered, currentTime }) {
  for (let i = buffered.length - 1; i >= 0; i--) {
    if (buffered.start(i) <= currentTime + 0.5) return buffered.end(i);
  }
  return 0;
}
