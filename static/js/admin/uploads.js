// File inputs with data-upload="kind". Their files go up one after another, each
// with a row in #uploads, and are then handed to the input's data-api route.

import { ApiError, explain } from "../lib/api.js";
import { fill, find, h, icon } from "../lib/dom.js";
import { values } from "../lib/form.js";
import { lang, t } from "../lib/i18n.js";
import { call, follow } from "./actions.js";
import { onRender } from "./regions.js";
import { transfer } from "./transfer.js";

const list = find("#uploads");
const naturally = new Intl.Collator(lang, { numeric: true });
let queue = Promise.resolve();
let unfinished = 0;

/** @type {(input: HTMLInputElement, file: File) => void} */
function add(input, file) {
  const kind = input.dataset.upload ?? "";
  const fields = input.form ? values(input.form) : {};
  const cancelled = new AbortController();
  const bar = h("progress", { value: 0, max: 1, "aria-label": file.name });
  const note = h("p", { class: "small muted" });
  const retry = h("button", { type: "button", class: "button small", onclick: enqueue }, t("ui.js.retry"));
  const cancel = h(
    "button",
    { type: "button", class: "button quiet square small", "aria-label": t("ui.js.cancel"), onclick: dismiss },
    icon("close"),
  );
  const name = h("p", { class: "strong truncate" }, file.name);
  const row = h("li", { class: "item" }, h("div", { class: "grow stack tight" }, name, bar, note), retry, cancel);
  let uploadId = "";

  function dismiss() {
    cancelled.abort();
    row.remove();
  }

  /** @param {number} share */
  function onProgress(share) {
    bar.setAttribute("value", String(share));
    fill(note, t("admin.js.uploading", { Percent: Math.floor(share * 100) }));
  }

  async function send() {
    cancelled.signal.throwIfAborted();
    const limit = Number(input.dataset.limit);
    if (file.size > limit) throw new ApiError(413, { message: t("admin.js.too_large", { Limit: limit / 2 ** 20 }) });
    if (kind === "cover") return call(input, file);
    const onStall = () => fill(note, t("admin.js.reconnecting"));
    uploadId ||= await transfer(file, { kind, signal: cancelled.signal, onProgress, onStall });
    fill(note, t("admin.js.checking"));
    return call(input, { ...fields, uploadId });
  }

  /** @param {unknown} error */
  function fail(error) {
    if (error instanceof ApiError && error.code === "UPLOAD_UNFINISHED") uploadId = "";
    fill(note, h("span", { class: "danger toned", role: "alert" }, explain(error) || t("admin.js.stopped")));
    bar.hidden = true;
    // A file that is too large or of the wrong kind would only be refused again.
    retry.hidden = error instanceof ApiError && [400, 413].includes(error.status);
  }

  function enqueue() {
    retry.hidden = true;
    bar.hidden = false;
    fill(note, t("admin.js.queued"));
    unfinished++;
    queue = queue
      .then(send)
      .finally(() => unfinished--)
      .then((answer) => {
        row.remove();
        return follow(input, answer);
      }, fail);
  }

  list.append(row);
  enqueue();
}

/** @param {HTMLInputElement} input */
function addChosen(input) {
  const files = [...(input.files ?? [])].sort((a, b) => naturally.compare(a.name, b.name));
  input.value = "";
  for (const file of files) add(input, file);
  list.scrollIntoView({ block: "nearest" });
}

// Each input has a listener of its own: its region may be replaced while its file dialog is open.
onRender((root) => {
  for (const input of root.querySelectorAll("input")) {
    if (input.dataset.upload) input.addEventListener("change", () => addChosen(input));
  }
});

window.addEventListener("beforeunload", (event) => {
  if (unfinished) event.preventDefault();
});
