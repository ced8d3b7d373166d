// Lists of devices: the manager, and the screen that frees a slot.
import { api } from "../lib/api.js";
import { confirmDialog } from "../lib/dialog.js";
import { h, icon } from "../lib/dom.js";
import { dateTime, t } from "../lib/i18n.js";
import { emptyState, load } from "../lib/state.js";
import { actionButton, banner } from "./parts.js";

/**
 * @typedef {{id: string, name: string, lastUsedAt: string, current: boolean, overLimit: boolean}} Device
 * @typedef {import("../lib/dom.js").Child} Child
 */

/** @type {(devices: Device[], action: (device: Device) => Child) => HTMLElement} */
function deviceList(devices, action) {
  const row = (/** @type {Device} */ device) =>
    h(
      "li",
      { class: "item wrap", "data-device": device.id },
      icon(/Android|iOS/.test(device.name) ? "smartphone" : "laptop"),
      h(
        "div",
        { class: "grow" },
        h(
          "p",
          { class: "cluster tight" },
          h("span", { class: "strong" }, device.name),
          device.current && h("span", { class: "badge success" }, t("account.devices.this")),
          device.overLimit && h("span", { class: "badge warning" }, t("account.devices.over_limit")),
        ),
        h("p", { class: "muted small" }, t("account.devices.last_used", { Time: dateTime(device.lastUsedAt) })),
      ),
      action(device),
    );
  return h("div", { class: "card flush" }, h("ul", { class: "list" }, devices.map(row)));
}

/** @type {(device: Device, remove: () => unknown) => HTMLElement} */
const removeButton = (device, remove) =>
  actionButton(t("account.devices.remove"), remove, {
    class: "button danger small",
    "aria-label": `${t("account.devices.remove")}: ${device.name}`,
  });

/**
 * The answer to DEVICE_LIMIT_REACHED and DEVICE_OVER_LIMIT.
 * @param {import("../lib/api.js").ApiError} refusal
 * @param {(choice: {ticket: string, deviceId: string}) => unknown} replace
 */
export function limitScreen(refusal, replace) {
  const { devices, ticket, canUpgrade } = refusal.body;
  const choose = (/** @type {Device} */ device) =>
    !device.current && removeButton(device, () => replace({ ticket, deviceId: device.id }));
  return h(
    "div",
    { class: "stack", "data-device-limit": true },
    h("p", null, refusal.message),
    deviceList(devices, choose),
    h("p", { class: "muted small" }, t("account.devices.carry_on")),
    canUpgrade && h("a", { class: "button soft", href: "/shop" }, icon("sparkle"), t("account.devices.upgrade")),
  );
}

/**
 * Fills a region with the learner's devices.
 * @param {Element} region
 */
export function deviceManager(region) {
  /** @param {Device} device */
  async function remove(device) {
    const text = device.current ? t("account.devices.remove_this") : t("account.devices.remove_other");
    if (!(await confirmDialog({ title: device.name, text, submit: t("account.devices.remove"), danger: true }))) return;
    await api.delete(`/api/auth/devices/${device.id}`);
    if (device.current) location.assign("/login");
    else await deviceManager(region);
  }

  return load(region, async () => {
    const { devices, maxDevices, unlimited, canUpgrade } = await api.get("/api/auth/devices");
    if (!devices.length)
      return h("div", { class: "card" }, emptyState({ icon: "devices", text: t("account.devices.none") }));
    return [
      !unlimited && h("p", { class: "muted" }, t("account.devices.count", { Used: devices.length, Limit: maxDevices })),
      deviceList(devices, (device) => removeButton(device, () => remove(device))),
      canUpgrade && !unlimited && devices.length >= maxDevices && banner("", t("account.devices.upgrade_hint")),
    ];
  });
}
