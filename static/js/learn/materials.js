// What stands under a lesson's video: its like and favourite buttons, notes and files.

import { fill, find, h, icon } from "../lib/dom.js";
import { number, t } from "../lib/i18n.js";
import { load } from "../lib/state.js";
import { reactionButton } from "./reaction.js";

/** @type {(lessonId: string, details: () => Promise<any>) => Promise<void>} */
export function showMaterials(lessonId, details) {
  const path = `/api/learn/lessons/${lessonId}`;
  const reactions = fill(find("#reactions"));
  return load(find("#materials"), async () => {
    const { notesHtml, attachments, likes, liked, favourite } = await details();
    fill(
      reactions,
      reactionButton({
        path: `${path}/like`,
        symbol: "heart",
        label: t("learn.js.like"),
        look: "button",
        on: liked,
        count: likes,
      }),
      reactionButton({
        path: `${path}/favourite`,
        symbol: "bookmark",
        label: t("learn.js.favourite"),
        look: "button square",
        on: favourite,
      }),
    );
    if (!notesHtml && !attachments.length) return h("p", { class: "muted" }, t("learn.js.no_notes"));
    const files = h("ul", { class: "stack tight", "aria-label": t("learn.js.files") }, attachments.map(attachment));
    return [notesHtml && notes(notesHtml), attachments.length > 0 && files];
  });
}

/** @param {string} html made by the server from Markdown, with every tag of the author's escaped */
function notes(html) {
  const prose = h("div", { class: "prose" });
  prose.innerHTML = html;
  return prose;
}

/** @param {{name: string, size: number, url: string}} file */
function attachment({ name, size, url }) {
  const about = [h("span", { class: "grow strong" }, name), h("span", { class: "small muted nowrap" }, fileSize(size))];
  return h("li", null, h("a", { class: "item attachment", href: url }, icon("file"), about, icon("download")));
}

/** @param {number} bytes */
function fileSize(bytes) {
  const kilobytes = Math.ceil(bytes / 1024);
  if (kilobytes < 1024) return t("learn.js.kilobytes", { Size: number(kilobytes) });
  return t("learn.js.megabytes", { Size: number(Math.round(kilobytes / 102.4) / 10) });
}
