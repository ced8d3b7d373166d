// Draws formatted text from the server's parsed tree, so no HTML is ever interpreted here.

import { button, element } from "./dom.js";
import { follow } from "./phone.js";
import { act } from "./session.js";

const TAGS = /** @type {const} */ (["b", "i", "u", "s", "code", "pre", "blockquote"]);
const URL_OR_COMMAND = /(https?:\/\/[^\s<>]*[^\s<>.,;:!?)]|(?<=^|[\s(])\/[a-z]\w*(?![\w/]))/i;

/**
 * @param {import("./api.js").TextNode[]} nodes
 * @param {boolean} [literal] inside code or a link, where nothing else becomes a link
 * @returns {(Node | string)[]}
 */
export function richText(nodes, literal = false) {
  return nodes.flatMap(({ text, style, href = "", children = [] }) => {
    if (text) return literal ? [text] : withLinks(text);
    const content = richText(children, literal || ["a", "code", "pre"].includes(style ?? ""));
    if (style === "a" && /^https?:\/\//i.test(href)) return [link(href, content)];
    if (style === "spoiler") return [element("span", { class: "spoiler", tabindex: 0 }, ...content)];
    const tag = TAGS.find((name) => name === style);
    return tag ? [element(tag, {}, ...content)] : content;
  });
}

/**
 * Makes the URLs and /commands in text tappable.
 * @param {string} text
 * @returns {(Node | string)[]}
 */
export function withLinks(text) {
  return text.split(URL_OR_COMMAND).map((part, index) => {
    if (index % 2 === 0) return part;
    if (!part.startsWith("/")) return link(part, [part]);
    return button({ class: "link" }, () => act("send", { text: part }), part);
  });
}

/**
 * @param {string} href
 * @param {(Node | string)[]} content
 */
function link(href, content) {
  const anchor = element("a", { href, rel: "noopener" }, ...content);
  anchor.addEventListener("click", (event) => {
    event.preventDefault();
    follow(href);
  });
  return anchor;
}
