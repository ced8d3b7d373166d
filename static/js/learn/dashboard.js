// Draws the dashboard's charts.

import { barChart } from "../lib/chart.js";
import { find, pageData } from "../lib/dom.js";
import { number, t } from "../lib/i18n.js";

/** @type {{day: string, minutes: number, lessonsDone: number}[]} */
const days = pageData("days");

/** @param {"minutes" | "lessonsDone"} figure */
const points = (figure) =>
  days.map((day) => ({ label: `${day.day.slice(8)}.${day.day.slice(5, 7)}`, value: day[figure] }));

find("#minutes-chart").append(
  barChart({
    title: t("learn.js.minutes_a_day"),
    points: points("minutes"),
    format: (minutes) => t("learn.js.minutes", { Minutes: number(minutes) }),
    axis: number,
  }),
);
find("#lessons-chart").append(
  barChart({
    title: t("learn.js.lessons_a_day"),
    points: points("lessonsDone"),
    format: (count) => t("count.lessons", { Count: count }),
    axis: number,
  }),
);
