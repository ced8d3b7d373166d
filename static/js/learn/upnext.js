// What follows the end of a lesson: the next one after a short wait, or a word of praise.

import { fill, h, icon } from "../lib/dom.js";
import { t } from "../lib/i18n.js";

const WAIT_SECONDS = 8;

/** @typedef {import("./outline.js").Lesson} Lesson */

/**
 * @param {HTMLElement} banner
 * @param {(lesson: Lesson) => void} choose
 */
export function upNext(banner, choose) {
  /** @type {number | undefined} */
  let timer;

  function withdraw() {
    clearInterval(timer);
    banner.hidden = true;
  }

  /** @param {Lesson} lesson */
  function countDownTo(lesson) {
    let left = WAIT_SECONDS;
    const seconds = h("span", { class: "badge success", "aria-hidden": true }, left);
    const stay = h("button", { type: "button", class: "button small", onclick: withdraw }, t("learn.js.stay"));
    fill(banner, seconds, h("p", { class: "grow" }, t("learn.js.up_next", { Title: lesson.title })), stay);
    timer = setInterval(() => {
      // Someone who is writing a comment is not to be carried off in mid-sentence.
      if (document.activeElement instanceof HTMLTextAreaElement) withdraw();
      else if (--left > 0) fill(seconds, left);
      else choose(lesson);
    }, 1000);
  }

  return {
    withdraw,
    /** @type {(lesson: Lesson | undefined, finished: boolean) => void} */
    offer(lesson, finished) {
      withdraw();
      if (lesson) countDownTo(lesson);
      else if (finished) fill(banner, icon("sparkle"), h("p", { class: "grow" }, t("learn.js.course_done")));
      banner.hidden = !lesson && !finished;
    },
  };
}
