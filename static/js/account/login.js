// The sign-in page.
import { ApiError, api, explain } from "../lib/api.js";
import { fill, find, findAll, h, pageData } from "../lib/dom.js";
import { onSubmit } from "../lib/form.js";
import { t } from "../lib/i18n.js";
import { botUrlOf, resume, resumePending, signIn, storage } from "./flow.js";
import { banner } from "./parts.js";

const WIDGET_STATE = "darsxona.widget-state";
const WIDGET_FIELDS = ["id", "first_name", "last_name", "username", "photo_url", "auth_date", "hash"];

const page = pageData("page");
const query = new URLSearchParams(location.search);

/** @type {import("./flow.js").Journey} */
const journey = {
  region: find("main"),
  botUrl: botUrlOf(page),
  async arrive(result) {
    if (result.isNewUser) {
      const { welcome } = await import("./welcome.js");
      await welcome(journey.region, { webApp: null, signIn: async () => location.assign("/login") });
    }
    location.replace(result.next || page.next);
  },
};

/** @param {string} message */
const warn = (message) => fill(find("#notice"), message && banner("warning", message));

/** @param {string} name */
function showTab(name) {
  for (const tab of findAll("[data-tab]")) {
    const chosen = tab.dataset.tab === name;
    tab.setAttribute("aria-pressed", String(chosen));
    find(`#${tab.dataset.tab}`).hidden = !chosen;
  }
}

/**
 * The widget's fields carry no nonce. The state ties them to this tab, so that
 * a crafted link cannot sign a visitor in to someone else's account.
 */
function drawWidget() {
  const state = storage()?.getItem(WIDGET_STATE) ?? crypto.getRandomValues(new Uint32Array(4)).join("-");
  storage()?.setItem(WIDGET_STATE, state);
  const back = `${location.origin}/login?${new URLSearchParams({ next: page.next, state })}`;
  const script = h("script", {
    src: page.widget,
    "data-telegram-login": page.botName,
    "data-auth-url": back,
    "data-size": "large",
    "data-request-access": "write",
  });
  find("#widget").append(script);
}

function returnFromWidget() {
  if (query.get("state") !== storage()?.getItem(WIDGET_STATE)) return warn(t("account.login.not_completed"));
  const fields = Object.fromEntries([...query].filter(([name]) => WIDGET_FIELDS.includes(name)));
  return signIn(journey, "/api/auth/telegram", fields);
}

/** Goes straight on if the session lives, and otherwise says what became of it. */
async function checkSession() {
  try {
    const { scope } = await api.get("/api/auth/session");
    if (scope === "panel") location.replace(page.next);
  } catch (error) {
    if (!(error instanceof ApiError && resume(journey, error))) warn(explain(error));
  }
}

async function start() {
  // What came back from a provider is used once, and must not stay in the history.
  history.replaceState(null, "", `/login?${new URLSearchParams({ next: page.next })}`);
  if (query.has("hash")) return returnFromWidget();
  if (query.get("external") === "vouched") return signIn(journey, "/api/auth/external", {});
  if (query.has("external")) return warn(t("account.login.not_completed"));
  if (!resumePending(journey) && page.hasSession) return checkSession();
}

for (const tab of findAll("[data-tab]")) tab.addEventListener("click", () => showTab(tab.dataset.tab ?? ""));
onSubmit(find("#sign-in", HTMLFormElement), (values) => signIn(journey, "/api/auth/login", values));
onSubmit(find("#sign-up", HTMLFormElement), (values) => signIn(journey, "/api/auth/register", values));
if (page.widget) drawWidget();
start().catch((error) => warn(explain(error)));
