// The list of a course's lessons, kept in step with what is watched.

import { find, findAll } from "../lib/dom.js";
import { t } from "../lib/i18n.js";

/**
 * @typedef {{position: number, percent: number, completed: boolean}} Progress
 * @typedef {Progress & {id: string, number: number, title: string}} Lesson
 */

/**
 * @param {HTMLElement} root
 * @param {{modules: {lessons: Lesson[]}[]}} course
 * @param {(lesson: Lesson) => void} choose
 */
export function bindOutline(root, course, choose) {
  const lessons = course.modules.flatMap((module) => module.lessons);
  /** @param {string | null} id */
  const byId = (id) => lessons.find((lesson) => lesson.id === id);
  /** @param {Lesson} lesson */
  const lineOf = (lesson) => find(`[data-lesson="${lesson.id}"]`, HTMLElement, root);
  const doneCount = () => lessons.filter((lesson) => lesson.completed).length;

  /** @param {MouseEvent} click on a link to a lesson. One that asks for a new tab is left alone. */
  function follow(click) {
    const link = click.currentTarget;
    if (!(link instanceof HTMLAnchorElement) || click.ctrlKey || click.metaKey || click.shiftKey) return;
    const lesson = byId(new URLSearchParams(link.search).get("lesson"));
    if (!lesson) return;
    click.preventDefault();
    choose(lesson);
  }
  for (const line of findAll("[data-lesson]", root)) line.addEventListener("click", follow);

  return {
    size: lessons.length,
    find: byId,
    follow,
    /** @type {(lesson: Lesson) => Lesson | undefined} */
    after: (lesson) => lessons[lesson.number],
    isFinished: () => doneCount() === lessons.length,

    /** @param {Lesson} lesson */
    select(lesson) {
      const line = lineOf(lesson);
      root.querySelector("[aria-current]")?.removeAttribute("aria-current");
      line.setAttribute("aria-current", "true");
      line.closest("details")?.setAttribute("open", "");
      // Only the list scrolls: scrollIntoView would take the video off a phone's screen.
      const list = find(".outline-modules", HTMLElement, root);
      list.scrollTop = line.offsetTop - list.clientHeight / 3;
    },

    /** @type {(id: string, progress: Progress) => void} */
    update(id, progress) {
      const lesson = byId(id);
      if (!lesson) return;
      Object.assign(lesson, progress);
      lineOf(lesson).classList.toggle("completed", lesson.completed);
      find(".lesson-arc", SVGElement, lineOf(lesson)).setAttribute("stroke-dasharray", `${lesson.percent} 100`);

      const percent = Math.floor(lessons.reduce((sum, each) => sum + each.percent, 0) / lessons.length);
      find("progress", HTMLProgressElement, root).value = percent;
      find("[data-percent]", HTMLElement, root).textContent = `${percent}%`;
      find("[data-done]", HTMLElement, root).textContent = t("learn.js.done_of", {
        Done: doneCount(),
        Total: lessons.length,
      });
    },
  };
}
