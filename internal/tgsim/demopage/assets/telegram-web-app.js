// A stand-in for the script that Telegram gives Mini Apps: the part of
// window.Telegram.WebApp that a shop needs. It is one classic script because the
// original is. In a frame it talks to the demo page by postMessage; in a tab of
// its own it draws its buttons itself and leaves the dialogs to window.TelegramSimulator.

(() => {
  /**
   * @typedef {(...values: unknown[]) => void} Listener
   * @typedef {{ok?: boolean, status?: string, response?: string}} Answer
   * @typedef {{type: string, id?: number} & Record<string, unknown>} Request
   */

  const framed = window.parent !== window;
  const root = document.documentElement.style;

  // Launch parameters. As with the original, a reload finds them in sessionStorage.

  const STORAGE_KEY = "__telegram__initParams";
  /** @type {Record<string, string | undefined>} */
  const launch = JSON.parse(sessionStorage.getItem(STORAGE_KEY) ?? "{}");
  for (const [name, value] of new URLSearchParams(location.hash.replace(/^#([^?]*\?)?/, ""))) {
    if (name.startsWith("tgWebApp")) launch[name] = value;
  }
  sessionStorage.setItem(STORAGE_KEY, JSON.stringify(launch));

  /** @param {string} query */
  function parseSigned(query) {
    const fields = [...new URLSearchParams(query)];
    return Object.fromEntries(fields.map(([name, value]) => [name, value.startsWith("{") ? JSON.parse(value) : value]));
  }

  // Events.

  /** @type {Map<string, Set<Listener>>} */
  const listeners = new Map();

  /** @type {(name: string, listener: Listener) => void} */
  const onEvent = (name, listener) => {
    listeners.set(name, (listeners.get(name) ?? new Set()).add(listener));
  };

  /** @type {(name: string, listener: Listener) => void} */
  const offEvent = (name, listener) => {
    listeners.get(name)?.delete(listener);
  };

  /** @type {(name: string, detail?: object) => void} */
  const emit = (name, detail) => {
    for (const listener of [...(listeners.get(name) ?? [])]) listener.call(webApp, detail);
  };

  // Requests to the client.

  /** @type {Request[]} */
  const sent = [];
  /** @type {Map<unknown, (answer: Answer) => void>} */
  const waiting = new Map();

  /** @param {Request} request */
  function post(request) {
    sent.push(request);
    if (framed) window.parent.postMessage(request, location.origin);
  }

  /** @param {string} type */
  const pending = (type) => sent.find((request) => request.type === type && waiting.has(request.id));

  /** @type {(request: Request, then: (answer: Answer) => void) => void} */
  const ask = (request, then) => {
    if (pending(request.type)) throw new Error(`WebApp: ${request.type} is already open`);
    const id = Math.random() + 1; // Never mistaken for a request from before a reload.
    waiting.set(id, then);
    post({ ...request, id });
  };

  /** @type {(id: unknown, answer: Answer) => void} */
  const settle = (id, answer) => {
    const then = waiting.get(id);
    waiting.delete(id);
    then?.(answer);
  };

  // Main and back buttons.

  /**
   * In a tab of its own, there is no client to draw a button.
   * @param {string} testId
   * @param {string} event
   * @param {string} place
   */
  function ownButton(testId, event, place) {
    const node = document.createElement("button");
    node.dataset.testid = testId;
    node.style.cssText = `position:fixed;z-index:1000;height:48px;border:0;font:600 15px system-ui;${place}`;
    node.addEventListener("click", () => emit(event));
    /** @type {(visible: boolean, text: string, active?: boolean) => void} */
    return (visible, text, active = true) => {
      Object.assign(node, { textContent: text, disabled: !active });
      if (visible && !framed && webApp.initData) document.documentElement.append(node);
      else node.remove();
    };
  }

  /**
   * Returns a button that calls sync on every change, whether by method or by assignment.
   * @template {{isVisible: boolean}} Fields
   * @param {string} event
   * @param {Fields} fields
   * @param {(fields: Fields) => void} sync
   */
  function clientButton(event, fields, sync) {
    /** @param {object} changes */
    const change = (changes) => {
      sync(Object.assign(fields, changes));
      return button;
    };
    /** @param {typeof onEvent} subscribe */
    const chained = (subscribe) => (/** @type {Listener} */ listener) => {
      subscribe(event, listener);
      return button;
    };
    Object.assign(fields, {
      show: () => change({ isVisible: true }),
      hide: () => change({ isVisible: false }),
      onClick: chained(onEvent),
      offClick: chained(offEvent),
    });
    /** @type {Fields} */
    const button = new Proxy(fields, { set: (_, name, value) => Boolean(change({ [name]: value })) });
    return { button, change };
  }

  const drawBack = ownButton("app-back", "backButtonClicked", "top:0;left:0;width:48px");
  const back = clientButton("backButtonClicked", { isVisible: false }, ({ isVisible }) => {
    post({ type: "backButton", visible: isVisible });
    drawBack(isVisible, "←");
  });

  /** @type {Record<string, string>} */
  const PARAMS = {
    text: "text",
    color: "color",
    text_color: "textColor",
    is_active: "isActive",
    is_visible: "isVisible",
  };
  const drawMain = ownButton(
    "main-button",
    "mainButtonClicked",
    "bottom:0;left:0;width:100%;background:#1d74bd;color:#fff",
  );
  const mainFields = {
    text: "Continue",
    color: "",
    textColor: "",
    isVisible: false,
    isActive: true,
    isProgressVisible: false,
    /** @type {(text: string) => object} */
    setText: (text) => main.change({ text }),
    /** @type {() => object} */
    enable: () => main.change({ isActive: true }),
    /** @type {() => object} */
    disable: () => main.change({ isActive: false }),
    /** @type {(leaveActive?: boolean) => object} */
    showProgress: (leaveActive) => main.change({ isProgressVisible: true, isActive: Boolean(leaveActive) }),
    /** @type {() => object} */
    hideProgress: () => main.change({ isProgressVisible: false, isActive: true }),
    /** @type {(params: object) => object} */
    setParams: (params) =>
      main.change(Object.fromEntries(Object.entries(params).map(([name, value]) => [PARAMS[name] ?? name, value]))),
  };
  const main = clientButton("mainButtonClicked", mainFields, (fields) => {
    const { text, color, textColor, isVisible: visible, isActive: active, isProgressVisible: busy } = fields;
    if (!text.trim() || text.length > 64) throw new Error("WebApp: the main button takes 1 to 64 characters");
    post({ type: "mainButton", text, color, textColor, visible, active, busy });
    drawMain(visible, text, active);
  });

  // Theme.

  /** @param {string} color as #rrggbb */
  function isDark(color) {
    const [red = 0, green = 0, blue = 0] = [1, 3, 5].map((at) => Number.parseInt(color.slice(at, at + 2), 16));
    return 0.3 * red + 0.59 * green + 0.11 * blue < 128;
  }

  /** @type {Record<string, string>} a colour or the name of one, by request type */
  const painted = {};

  /** @type {(type: string, choice: string) => void} */
  const paint = (type, choice) => {
    painted[type] = choice;
    const color = webApp.themeParams[choice] ?? choice;
    post({ type, color, textColor: isDark(color) ? "#ffffff" : "#111b21" });
  };

  /** @param {Record<string, string>} theme */
  function applyTheme(theme) {
    webApp.themeParams = theme;
    webApp.colorScheme = isDark(theme.bg_color ?? "#ffffff") ? "dark" : "light";
    root.setProperty("--tg-color-scheme", webApp.colorScheme);
    for (const [name, color] of Object.entries(theme))
      root.setProperty(`--tg-theme-${name.replaceAll("_", "-")}`, color);
    for (const [type, choice] of Object.entries(painted)) paint(type, choice);
    emit("themeChanged");
  }

  function measure() {
    webApp.viewportHeight = window.innerHeight;
    webApp.viewportStableHeight = window.innerHeight;
    for (const name of ["height", "stable-height"])
      root.setProperty(`--tg-viewport-${name}`, `${window.innerHeight}px`);
    emit("viewportChanged", { isStateStable: true });
  }

  // DeviceStorage, kept apart for each person.

  const storagePrefix = () => `tgsim:${webApp.initDataUnsafe.user?.id}:`;

  /** @type {(result: unknown, callback?: Listener) => object} */
  const stored = (result, callback) => {
    setTimeout(() => callback?.(null, result));
    return deviceStorage;
  };

  const deviceStorage = {
    /** @type {(key: string, callback: Listener) => object} */
    getItem: (key, callback) => stored(localStorage.getItem(storagePrefix() + key), callback),
    /** @type {(key: string, value: string, callback?: Listener) => object} */
    setItem(key, value, callback) {
      localStorage.setItem(storagePrefix() + key, value);
      return stored(true, callback);
    },
    /** @type {(key: string, callback?: Listener) => object} */
    removeItem(key, callback) {
      localStorage.removeItem(storagePrefix() + key);
      return stored(true, callback);
    },
    /** @type {(callback?: Listener) => object} */
    clear(callback) {
      for (const key of Object.keys(localStorage)) if (key.startsWith(storagePrefix())) localStorage.removeItem(key);
      return stored(true, callback);
    },
  };

  /** @type {Record<string, () => object>} a browser has nothing to shake */
  const haptics = {
    impactOccurred: () => haptics,
    notificationOccurred: () => haptics,
    selectionChanged: () => haptics,
  };

  const version = launch.tgWebAppVersion ?? "6.0";
  const noInsets = { top: 0, right: 0, bottom: 0, left: 0 };

  const webApp = {
    initData: launch.tgWebAppData ?? "",
    initDataUnsafe: parseSigned(launch.tgWebAppData ?? ""),
    version,
    platform: launch.tgWebAppPlatform ?? "unknown",
    colorScheme: "light",
    themeParams: /** @type {Record<string, string>} */ ({}),
    isExpanded: true,
    viewportHeight: 0,
    viewportStableHeight: 0,
    safeAreaInset: noInsets,
    contentSafeAreaInset: noInsets,
    MainButton: main.button,
    BackButton: back.button,
    HapticFeedback: haptics,
    DeviceStorage: deviceStorage,
    onEvent,
    offEvent,
    ready: () => post({ type: "ready" }),
    expand: () => post({ type: "expand" }),
    close: () => post({ type: "close" }),
    /** @param {string} wanted */
    isVersionAtLeast: (wanted) => version.localeCompare(wanted, "en", { numeric: true }) >= 0,
    /** @param {string} color */
    setHeaderColor: (color) => paint("headerColor", color),
    /** @param {string} color */
    setBackgroundColor: (color) => paint("backgroundColor", color),
    /** @param {string} color */
    setBottomBarColor: (color) => paint("bottomBarColor", color),

    /** @param {string} link */
    openLink(link) {
      const url = new URL(link, location.href);
      if (!/^https?:$/.test(url.protocol)) throw new Error("WebApp: openLink takes only http and https");
      post({ type: "openLink", url: url.href });
      window.open(url, "_blank", "noopener");
    },
    /** @param {string} url */
    openTelegramLink(url) {
      if (new URL(url).hostname !== "t.me") throw new Error("WebApp: openTelegramLink takes only t.me links");
      post({ type: "openTelegramLink", url });
    },
    /** @type {(url: string, callback?: Listener) => void} */
    openInvoice(url, callback) {
      if (!/^https:\/\/t\.me\/(\$|invoice\/)[\w=-]+$/.test(url)) throw new Error("WebApp: that is not an invoice link");
      ask({ type: "openInvoice", url }, ({ status }) => {
        callback?.(status);
        emit("invoiceClosed", { url, status });
      });
    },
    /** @param {Listener} [callback] */
    requestContact(callback) {
      ask({ type: "requestContact" }, ({ ok = false, response }) => {
        const signed = response ? { response, responseUnsafe: parseSigned(response) } : {};
        const detail = { status: ok ? "sent" : "cancelled", ...signed };
        callback?.(ok, detail);
        emit("contactRequested", detail);
      });
    },
    /** @param {Listener} [callback] */
    requestWriteAccess(callback) {
      ask({ type: "requestWriteAccess" }, ({ ok = false }) => {
        callback?.(ok);
        emit("writeAccessRequested", { status: ok ? "allowed" : "cancelled" });
      });
    },
    /** @type {(text: string, callback?: Listener) => void} */
    showConfirm: (text, callback) => ask({ type: "showConfirm", text }, ({ ok = false }) => callback?.(ok)),
    /** @type {(text: string, callback?: Listener) => void} */
    showAlert: (text, callback) => ask({ type: "showAlert", text }, () => callback?.()),
  };

  window.addEventListener("message", ({ source, origin, data }) => {
    if (!framed || source !== window.parent || origin !== location.origin) return;
    if (data.event) emit(data.event);
    else if (data.theme) applyTheme(data.theme);
    else settle(data.id, data.result);
  });
  window.addEventListener("resize", measure);

  for (const side of Object.keys(noInsets)) {
    root.setProperty(`--tg-safe-area-inset-${side}`, "0px");
    root.setProperty(`--tg-content-safe-area-inset-${side}`, "0px");
  }
  applyTheme(JSON.parse(launch.tgWebAppThemeParams ?? "{}"));
  measure();
  post({ type: "load" });

  /** @type {(type: string, result: Answer) => void} */
  const answer = (type, result) => {
    const request = pending(type);
    if (!request) throw new Error(`the Mini App is not waiting on ${type}`);
    settle(request.id, result);
  };
  Object.assign(window, { Telegram: { WebApp: webApp }, TelegramSimulator: { sent, pending, answer } });
})();
