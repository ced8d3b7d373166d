// What the Mini App keeps between loads. In a frame, any kind of storage may be forbidden.

const DEVICE_KEY = "darsxona_device";
const DEVICE_SHAPE = /^[0-9a-f]{32}$/;
// Some clients accept a DeviceStorage request and never answer it.
const DEVICE_STORAGE_WAIT = 700;

/** @type {(area: "localStorage" | "sessionStorage", key: string) => string | null} */
export function recall(area, key) {
  try {
    return window[area].getItem(key);
  } catch {
    return null;
  }
}

/** @type {(area: "localStorage" | "sessionStorage", key: string, value: string) => void} */
export function remember(area, key, value) {
  try {
    window[area].setItem(key, value);
  } catch {
    // The caller has other places, or can do without.
  }
}

/**
 * This client's random id. It must survive a reload, since launch data belongs to the device that first showed it.
 * @param {any} webApp
 */
export async function deviceId(webApp) {
  const deviceStorage = webApp.isVersionAtLeast("9.0") ? webApp.DeviceStorage : null;
  /** @type {() => Promise<string | null>} */
  const fromTelegram = () =>
    new Promise((resolve) => {
      if (!deviceStorage) return resolve(null);
      setTimeout(resolve, DEVICE_STORAGE_WAIT, null);
      deviceStorage.getItem(DEVICE_KEY, (/** @type {unknown} */ _, /** @type {string | null} */ value) =>
        resolve(value),
      );
    });

  const kept = [recall("sessionStorage", DEVICE_KEY), recall("localStorage", DEVICE_KEY), window.name];
  const id = kept.find(isDeviceId) ?? [await fromTelegram()].find(isDeviceId) ?? randomId();
  remember("sessionStorage", DEVICE_KEY, id);
  remember("localStorage", DEVICE_KEY, id);
  // A frame's name is the last thing that outlives a reload.
  if (recall("sessionStorage", DEVICE_KEY) !== id) window.name = id;
  deviceStorage?.setItem(DEVICE_KEY, id);
  return id;
}

/** @type {(value: string | null) => value is string} */
const isDeviceId = (value) => DEVICE_SHAPE.test(value ?? "");

function randomId() {
  return [...crypto.getRandomValues(new Uint8Array(16))].map((byte) => byte.toString(16).padStart(2, "0")).join("");
}
