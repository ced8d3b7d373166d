// A Mini App that writes down whatever Telegram tells it.

const app = Reflect.get(window, "Telegram").WebApp;

/** @type {(...words: unknown[]) => void} */
const log = (...words) => document.getElementById("log")?.append(`${words.join(" ")}\n`);

/** @type {(id: string, action: () => void) => void} */
const onClick = (id, action) => document.getElementById(id)?.addEventListener("click", action);

document.body.style.cssText = "color: var(--tg-theme-text-color); background: var(--tg-theme-bg-color)";
log("hello", app.initDataUnsafe.user.first_name, app.isVersionAtLeast("9.0"), app.isVersionAtLeast("10.0"));
app.onEvent("themeChanged", () => log("theme", app.colorScheme));
app.DeviceStorage.getItem("seen", (/** @type {null} */ _, /** @type {string?} */ seen) => {
  app.DeviceStorage.setItem("seen", "before");
  log("seen", seen ?? "never");
});

onClick("contact", () => app.requestContact(() => log("phone shared")));
onClick("write", () => app.requestWriteAccess((/** @type {boolean} */ ok) => log("write", ok)));
onClick("link", () => app.openLink("/login.html"));
app.BackButton.show().onClick(() => log("back"));
app.MainButton.setParams({ text: "Buy", is_visible: true }).onClick(async () => {
  const link = await (await fetch("/invoice")).text();
  app.openInvoice(link, (/** @type {string} */ status) => log("invoice", status));
});
