// The course page. Lessons change in place, so that full screen and the chosen speed carry on.

import { watchSession } from "../account/session.js";
import { api } from "../lib/api.js";
import { find, findAll, pageData } from "../lib/dom.js";
import { t } from "../lib/i18n.js";
import { createPlayer } from "../player/player.js";
import { showComments } from "./comments.js";
import { showMaterials } from "./materials.js";
import { bindOutline } from "./outline.js";
import { upNext } from "./upnext.js";

/** @typedef {import("./outline.js").Lesson} Lesson */

watchSession();

const page = pageData("page");
const outline = bindOutline(find("#outline"), page.course, choose);
const next = upNext(find("#up-next"), choose);
const nextButton = find("#next-lesson", HTMLAnchorElement);

/** @type {Lesson} */
let current;
/** Ends whatever is still loading for the lesson before. */
let visit = new AbortController();

const player = createPlayer(find("#player"), {
  async onProgress(position, { id }, played) {
    outline.update(id, await api.put(`/api/learn/lessons/${id}/progress`, { position, played }, { keepalive: true }));
  },
  onEnded: () => next.offer(outline.after(current), outline.isFinished()),
  onRefusal: (error) => error.handled || api.recover(error),
  onRetry: (position, autoplay) => play(autoplay, position),
});
player.video.addEventListener("play", next.withdraw);

/** @type {(autoplay: boolean, position?: number) => Promise<void>} */
async function play(autoplay, position) {
  const { id } = current;
  const { signal } = visit;
  try {
    const playback = await api.post(`/api/learn/lessons/${id}/play`, {}, { signal });
    if (!signal.aborted) await player.load({ ...playback, id, autoplay, position: position || playback.position });
  } catch (error) {
    if (!signal.aborted) player.fail(error);
  }
}

/** @type {(lesson: Lesson, autoplay: boolean) => void} */
function open(lesson, autoplay) {
  visit.abort();
  visit = new AbortController();
  current = lesson;
  player.clear();
  next.withdraw();
  outline.select(lesson);

  find("#lesson-title").textContent = lesson.title;
  find("#lesson-place").textContent = t("learn.js.lesson_of", { Number: lesson.number, Total: outline.size });
  const following = outline.after(lesson);
  nextButton.hidden = !following;
  if (following) nextButton.search = addressOf(following);

  play(autoplay);
  const details = shared(`/api/learn/lessons/${lesson.id}`, visit.signal);
  showMaterials(lesson.id, details);
  showComments(lesson.id, details, visit.signal);
}

/**
 * Lets several parts of the page wait for one call, which is made again only if it fails.
 * @type {(path: string, signal: AbortSignal) => () => Promise<any>}
 */
function shared(path, signal) {
  /** @type {Promise<any> | undefined} */
  let answer;
  return () => {
    answer ??= api.get(path, { signal }).catch((error) => {
      answer = undefined;
      throw error;
    });
    return answer;
  };
}

/** @param {Lesson} lesson one that the learner has asked for */
function choose(lesson) {
  if (lesson !== current) {
    history.pushState(null, "", addressOf(lesson));
    open(lesson, true);
  }
  scrollTo({ top: 0 });
}

/** @param {Lesson} lesson */
function addressOf(lesson) {
  return `?lesson=${lesson.id}`;
}

/** @param {string | undefined} name which of the panes a narrow screen shows */
function showPane(name) {
  find(".classroom").dataset.pane = name;
  for (const tab of findAll("[data-show]")) tab.setAttribute("aria-pressed", String(tab.dataset.show === name));
}

for (const tab of findAll("[data-show]")) tab.addEventListener("click", () => showPane(tab.dataset.show));
nextButton.addEventListener("click", outline.follow);
addEventListener("popstate", () => {
  const lesson = outline.find(new URLSearchParams(location.search).get("lesson"));
  if (lesson && lesson !== current) open(lesson, false);
});

const first = outline.find(page.lesson.id) ?? page.lesson;
if (location.hash === "#comments") showPane("comments");
history.replaceState(null, "", addressOf(first) + location.hash);
open(first, false);
