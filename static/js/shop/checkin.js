// The daily check-in: a streak, today's mood and note, and a month's calendar.

import { api } from "../lib/api.js";
import { fill, h, icon } from "../lib/dom.js";
import { field, onSubmit } from "../lib/form.js";
import { t } from "../lib/i18n.js";
import { load } from "../lib/state.js";
import { toastError } from "../lib/toast.js";
import { show } from "./router.js";
import { askToWrite, learner } from "./shop.js";

/**
 * @typedef {{day: string, mood: string, note: string}} Entry
 * @typedef {{today: string, month: string, streak: number, longest: number, days: Entry[], reminder: boolean}} Diary
 */

const PATH = "/api/shop/checkin";
const MAX_NOTE = 500;
/** @type {Record<string, string>} */
const MOODS = { bad: "😣", low: "😕", okay: "😐", good: "🙂", great: "🤩" };

/** @type {import("./router.js").Render} */
export async function render() {
  /** @type {Diary} */
  const diary = await api.get(PATH);
  const today = diary.days.find(({ day }) => day === diary.today);
  const month = h("div", { class: "card stack" });
  const streak = h(
    "header",
    { class: "shop-hero tiled streak" },
    icon("flame"),
    h("h1", null, t("shop.checkin.streak", { Days: t("count.days", { Count: diary.streak }) })),
    h("p", null, t("shop.checkin.longest", { Days: t("count.days", { Count: diary.longest }) })),
  );
  const done =
    today && h("p", { class: "banner success", role: "status" }, icon("check-circle"), t("shop.checkin.done"));
  return h(
    "div",
    { class: "split even" },
    h("div", { class: "stack" }, streak, done || form(), learner?.hasTelegram && reminder(diary.reminder)),
    fill(month, calendar(diary, month)),
  );
}

function form() {
  const moods = Object.entries(MOODS).map(([mood, face]) =>
    h(
      "label",
      { title: t(`shop.mood.${mood}`) },
      h("input", { type: "radio", name: "mood", value: mood, "aria-label": t(`shop.mood.${mood}`) }),
      h("span", { "aria-hidden": true }, face),
    ),
  );
  const element = h(
    "form",
    { class: "card stack" },
    h("fieldset", null, h("legend", null, t("shop.checkin.mood")), h("div", { class: "moods" }, moods)),
    field(t("shop.checkin.note"), h("input", { name: "note", maxlength: MAX_NOTE, autocomplete: "off" })),
    h("button", { class: "button primary" }, icon("check"), t("shop.checkin.submit")),
  );
  return onSubmit(element, (values) => api.post(PATH, values).then(show));
}

/** @param {boolean} enabled */
function reminder(enabled) {
  const box = h("input", { type: "checkbox", id: "reminder", checked: enabled });
  box.addEventListener("change", async () => {
    try {
      await api.put(`${PATH}/reminder`, { enabled: box.checked });
      if (box.checked) askToWrite();
    } catch (error) {
      box.checked = !box.checked;
      toastError(error);
    }
  });
  return h("label", { class: "card check" }, box, t("shop.checkin.reminder"));
}

/** @type {(diary: Diary, region: HTMLElement) => import("../lib/dom.js").Leaf[]} */
function calendar({ month, today, days }, region) {
  const [year, number] = month.split("-").map(Number);
  /** @type {(step: number, name: string, label: string) => HTMLElement} */
  const turn = (step, name, label) => {
    const other = new Date(Date.UTC(year, number - 1 + step)).toISOString().slice(0, 7);
    const onclick = () => load(region, async () => calendar(await api.get(`${PATH}?month=${other}`), region));
    return h(
      "button",
      { type: "button", class: "button quiet square", "aria-label": label, disabled: other > today, onclick },
      icon(name),
    );
  };
  const blanks = (new Date(Date.UTC(year, number - 1)).getUTCDay() + 6) % 7;
  const cells = Array.from({ length: new Date(Date.UTC(year, number, 0)).getUTCDate() }, (_, at) => {
    const day = `${month}-${String(at + 1).padStart(2, "0")}`;
    const entry = days.find((e) => e.day === day);
    const attributes = { class: entry ? "day checked" : "day", "aria-current": day === today ? "date" : null };
    return h("span", attributes, at + 1, entry && h("span", { class: "visually-hidden" }, t("shop.checkin.checked")));
  });
  const written = days.filter(({ mood, note }) => mood || note).reverse();
  return [
    h(
      "div",
      { class: "row between" },
      turn(-1, "chevron-left", t("shop.checkin.earlier")),
      h("h2", null, `${t("shop.months").split(" ")[number - 1]} ${year}`),
      turn(1, "chevron-right", t("shop.checkin.later")),
    ),
    h(
      "div",
      { class: "calendar" },
      t("shop.weekdays")
        .split(" ")
        .map((name) => h("span", { class: "muted small" }, name)),
      Array.from({ length: blanks }, () => h("span")),
      cells,
    ),
    written.length > 0 && h("ul", { class: "list" }, written.map(entryRow)),
  ];
}

/** @param {Entry} entry */
function entryRow({ day, mood, note }) {
  return h(
    "li",
    { class: "item" },
    h("span", { class: "badge" }, Number(day.slice(-2))),
    mood && h("span", { "aria-hidden": true }, MOODS[mood]),
    h("span", { class: "grow lines" }, [mood && t(`shop.mood.${mood}`), note].filter(Boolean).join(" · ")),
  );
}
