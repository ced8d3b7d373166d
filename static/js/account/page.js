// The settings and devices pages of the panel.
import { deviceManager } from "./devices.js";
import { watchSession } from "./session.js";
import { settings } from "./settings.js";

watchSession();
const [account, devices] = [document.querySelector("#settings"), document.querySelector("#devices")];
if (account) settings(account, { webApp: null, signIn: async () => location.assign("/login") });
if (devices) deviceManager(devices);
