// The page that a link from Telegram opens. Only this script's POST spends the link.
import { ApiError } from "../lib/api.js";
import { fill, find, h, pageData } from "../lib/dom.js";
import { t } from "../lib/i18n.js";
import { errorState } from "../lib/state.js";
import { botUrlOf, remember, resumePending, signIn } from "./flow.js";
import { botButton, heading } from "./parts.js";

const page = pageData("page");
const token = new URLSearchParams(location.search).get("token");

/** @type {import("./flow.js").Journey} */
const journey = {
  region: find("main"),
  botUrl: botUrlOf(page),
  arrive: (result) => location.replace(result.next || "/learn"),
};

/** @type {(message: string, next?: string) => void} */
function offerNewLink(message, next = "/learn") {
  fill(
    journey.region,
    heading(t("account.handoff.stale"), message),
    botButton(journey.botUrl && `${journey.botUrl}?start=learn`, "button primary"),
    h("a", { class: "button", href: `/login?next=${encodeURIComponent(next)}` }, t("account.handoff.other_way")),
  );
}

async function open() {
  if (!token) return resumePending(journey) || offerNewLink(t("account.handoff.missing"));
  try {
    remember(null);
    await signIn(journey, "/api/auth/handoff", { token });
    // A reload now brings back the code form, and does not try the spent link.
    if (document.querySelector("[data-proof]")) history.replaceState(null, "", "/handoff");
  } catch (error) {
    if (!(error instanceof ApiError) || error.status !== 401) fill(journey.region, errorState(error, open));
    else if (error.body.signedIn) location.replace(error.body.next);
    else offerNewLink(error.message, error.body.next);
  }
}

open();
