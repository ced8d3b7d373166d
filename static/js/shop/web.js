// The shop in an ordinary browser, signed in by the panel's cookies or not at all.

import { api } from "../lib/api.js";
import { fill, find } from "../lib/dom.js";
import { errorState } from "../lib/state.js";
import { listen, show } from "./router.js";
import { host, page, reloadLearner } from "./shop.js";

async function start() {
  try {
    if (page.signedIn) await reloadLearner();
    await show();
  } catch (error) {
    fill(find("#screen"), errorState(error, start));
  }
}

api.on(["SESSION_EXPIRED", "SESSION_EXPIRED_AGE", "SESSION_TOKEN_MISSING", "DEVICE_OVER_LIMIT"], () => host.signIn());
listen();
start();
