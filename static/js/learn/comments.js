// A lesson's discussion: threads, newest first, each with its replies.

import { api } from "../lib/api.js";
import { confirmDialog } from "../lib/dialog.js";
import { fill, find, findAll, h, icon } from "../lib/dom.js";
import { busy, onSubmit } from "../lib/form.js";
import { dateTime, t } from "../lib/i18n.js";
import { load } from "../lib/state.js";
import { toastError } from "../lib/toast.js";
import { reactionButton } from "./reaction.js";

/**
 * @typedef {object} Comment
 * @property {string} id
 * @property {string} author
 * @property {string} text
 * @property {string} createdAt
 * @property {boolean} staff
 * @property {boolean} mine
 * @property {boolean} hidden
 * @property {boolean} liked
 * @property {number} likes
 * @property {Comment[]} replies
 *
 * @typedef {object} Discussion
 * @property {(text: string, parentId?: string) => Promise<Comment>} post
 * @property {(change: number) => void} count
 */

/** What has been typed and not sent, by lesson, so that changing lessons loses nothing. */
const drafts = new Map();

/** @type {(lessonId: string, details: () => Promise<any>, signal: AbortSignal) => Promise<void>} */
export function showComments(lessonId, details, signal) {
  const path = `/api/learn/lessons/${lessonId}/comments`;
  const threads = h("ol", { class: "stack" });
  const invitation = h("p", { class: "muted" }, t("learn.js.no_comments"));
  const more = h("button", { type: "button", class: "button" }, t("learn.js.more_comments"));
  let total = 0;
  let cursor = "";

  /** @type {Discussion} */
  const discussion = {
    async post(text, parentId) {
      const comment = await api.post(path, { text, parentId });
      discussion.count(1);
      return comment;
    },
    count(change) {
      total += change;
      invitation.hidden = total > 0;
      if (!signal.aborted) for (const badge of findAll("[data-comment-count]")) fill(badge, total || null);
    },
  };

  async function loadPage() {
    const page = cursor ? await api.get(`${path}?cursor=${cursor}`, { signal }) : (await details()).discussion;
    threads.append(...page.comments.map((/** @type {Comment} */ comment) => thread(comment, discussion)));
    cursor = page.next;
    more.hidden = !cursor;
    discussion.count(page.total - total);
  }

  more.addEventListener("click", () => busy(more, loadPage).catch(toastError));
  discussion.count(0);
  return load(find("#discussion"), async () => {
    await loadPage();
    const form = composer(lessonId, t("learn.js.write"), async (text) => {
      threads.prepend(thread(await discussion.post(text), discussion));
    });
    return [form, invitation, threads, more];
  });
}

/** @type {(draftKey: string, label: string, send: (text: string) => Promise<void>) => HTMLFormElement} */
function composer(draftKey, label, send) {
  const input = h("textarea", { name: "text", rows: 2, required: true, placeholder: label, "aria-label": label });
  input.value = drafts.get(draftKey) ?? "";
  input.addEventListener("input", () => drafts.set(draftKey, input.value));
  const submit = h("button", { class: "button primary small push" }, icon("send"), t("learn.js.send"));
  const form = h("form", { class: "stack tight composer" }, h("div", { class: "field" }, input), submit);
  return onSubmit(form, async ({ text }) => {
    await send(text);
    drafts.delete(draftKey);
    input.value = "";
  });
}

/** @type {(head: Comment, discussion: Discussion) => HTMLElement} */
function thread(head, discussion) {
  const replies = h("ol", { class: "stack replies" });
  /** @type {HTMLFormElement | undefined} */
  let form;

  /** @param {Comment} reply */
  const add = (reply) => replies.append(entry(reply, discussion, answer));

  function answer() {
    form ??= composer(head.id, t("learn.js.write_reply"), async (text) => {
      add(await discussion.post(text, head.id));
      form?.remove();
    });
    replies.after(form);
    find("textarea", HTMLTextAreaElement, form).focus();
  }

  head.replies.forEach(add);
  return entry(head, discussion, answer, replies);
}

/** @type {(comment: Comment, discussion: Discussion, answer: () => void, replies?: HTMLElement) => HTMLElement} */
function entry(comment, discussion, answer, replies) {
  const item = h("li", { class: comment.staff ? "comment staff" : "comment" });
  const path = `/api/learn/comments/${comment.id}`;

  function showHidden() {
    const body = h("div", { class: "grow" }, h("p", { class: "muted" }, t("learn.js.hidden")), replies);
    return fill(item, avatar(icon("chat")), body);
  }

  async function retract() {
    const question = { title: t("learn.js.delete_title"), submit: t("learn.js.delete"), danger: true };
    if (!(await confirmDialog(question))) return;
    await api.delete(path);
    discussion.count(-1);
    if (replies?.children.length) showHidden();
    else item.remove();
  }

  if (comment.hidden) return showHidden();
  const look = "button quiet small";
  const actions = [
    reactionButton({
      path: `${path}/like`,
      symbol: "heart",
      label: t("learn.js.like"),
      look,
      on: comment.liked,
      count: comment.likes,
    }),
    h("button", { type: "button", class: look, onclick: answer }, t("learn.js.reply")),
    comment.mine &&
      h("button", { type: "button", class: look, onclick: () => retract().catch(toastError) }, t("learn.js.delete")),
  ];
  const name = comment.author || t("learn.js.learner");
  const byline = [
    h("strong", { class: "truncate" }, name),
    comment.staff && h("span", { class: "badge accent" }, t("learn.js.teacher")),
    h("time", { class: "small muted", datetime: comment.createdAt }, dateTime(comment.createdAt)),
  ];
  const body = [
    h("p", { class: "cluster" }, byline),
    h("p", { class: "lines" }, comment.text),
    h("div", { class: "comment-actions" }, actions),
    replies,
  ];
  const initial = name.match(/[\p{L}\p{N}]/u)?.[0].toUpperCase() ?? "•";
  return fill(item, avatar(comment.staff ? icon("logo") : initial), h("div", { class: "grow" }, body));
}

/** @param {Node | string} face */
function avatar(face) {
  return h("span", { class: "avatar", "aria-hidden": true }, face);
}
