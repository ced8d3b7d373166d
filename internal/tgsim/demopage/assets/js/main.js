// Starts the page and keeps it in step with the simulator.

import { mountChat } from "./chat.js";
import { mountComposer } from "./composer.js";
import { byId, describe, toast } from "./dom.js";
import { mountGuide } from "./guide.js";
import { mountPhone } from "./phone.js";
import { act, refresh, setup } from "./session.js";

const POLL_MS = 400;
const RETRY_MS = 3000;

async function poll() {
  const online = await refresh().then(
    () => true,
    () => false,
  );
  const status = online ? `@${setup.bot.username}` : "Cannot reach the demo. Is it still running?";
  if (byId("bot-status").textContent !== status) byId("bot-status").textContent = status;
  setTimeout(poll, online ? POLL_MS : RETRY_MS);
}

// Whatever a tap fails to do, the visitor is told why.
window.addEventListener("unhandledrejection", ({ reason }) => toast(describe(reason)));

mountGuide();
mountChat();
mountComposer();
mountPhone();
await poll();

const start = new URLSearchParams(location.search).get("start");
if (start !== null) {
  history.replaceState(null, "", location.pathname + location.hash);
  await act("send", { text: `/start ${start}` });
}
