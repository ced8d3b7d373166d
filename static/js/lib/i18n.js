// Sentences and formats, matching what the server writes.

const SPACE = "\u00a0";

/** The page's language. */
export const lang = document.documentElement.lang;

/** @type {Record<string, string | Record<string, string>>} */
const sentences = {};
for (const block of document.querySelectorAll("script[data-sentences]")) {
  Object.assign(sentences, JSON.parse(block.textContent ?? ""));
}

const plurals = new Intl.PluralRules(lang);
const zone = document.querySelector('meta[name="time-zone"]')?.getAttribute("content") ?? "";
// Russian conventions give 31.12.2026 and a 24-hour clock, which all three languages use here.
/** @type {Intl.DateTimeFormatOptions} */
const inSchool = { timeZone: zone && zone !== "Local" ? zone : undefined };

/**
 * Translates a sentence that the template exported with .Sentences. Count chooses the plural form.
 * @param {string} id
 * @param {Record<string, string | number>} [args]
 */
export function t(id, args = {}) {
  const entry = sentences[id];
  if (entry === undefined) {
    console.error(`the page was not given the sentence ${id}`);
    return id;
  }
  const sentence = typeof entry === "string" ? entry : (entry[plurals.select(Number(args.Count))] ?? entry.other);
  return sentence.replace(/{{\.(\w+)}}/g, (_, name) => String(args[name] ?? ""));
}

/** @param {number} n as 1 250 000, or 12,5 */
export function number(n) {
  const [whole, fraction] = String(Math.round(n * 100) / 100).split(".");
  return whole.replace(/\B(?=(\d{3})+$)/g, SPACE) + (fraction ? `,${fraction}` : "");
}

/** @param {number} tiyin */
export function som(tiyin) {
  return number(tiyin / 100).replace(/,\d$/, "$&0") + SPACE + t("currency.som");
}

/** @param {number} n */
export function stars(n) {
  return `${number(n)}${SPACE}⭐`;
}

/** @type {(amount: number, currency: string) => string} */
export const money = (amount, currency) => (currency === "XTR" ? stars(amount) : som(amount));

/** @param {string | number | Date} at as 31.12.2026, in the school's time zone */
export function date(at) {
  return new Date(at).toLocaleDateString("ru", inSchool);
}

/** @param {string | number | Date} at as 23:59, in the school's time zone */
export function time(at) {
  return new Date(at).toLocaleTimeString("ru", { ...inSchool, hour: "2-digit", minute: "2-digit" });
}

/** @param {string | number | Date} at */
export function dateTime(at) {
  return `${date(at)} ${time(at)}`;
}

/** @param {number} seconds as 4:05 or 1:04:05 */
export function duration(seconds) {
  const s = Number.isFinite(seconds) ? Math.max(0, Math.floor(seconds)) : 0;
  const two = (/** @type {number} */ n) => String(Math.floor(n) % 60).padStart(2, "0");
  return s >= 3600 ? `${Math.floor(s / 3600)}:${two(s / 60)}:${two(s)}` : `${Math.floor(s / 60)}:${two(s)}`;
}
