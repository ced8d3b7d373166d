// The JSON API as pages call it.

import { lang, t } from "./i18n.js";

const REFRESH_PATH = "/api/auth/refresh";

/** A refusal by the server, or a failure to reach it. The message is fit to show. */
export class ApiError extends Error {
  /**
   * @param {number} status 0 when no answer came
   * @param {any} body the answer's JSON, if it had any
   */
  constructor(status, body) {
    super(body?.message || (status ? t("ui.js.unexpected") : t("ui.js.offline")));
    this.name = "ApiError";
    this.status = status;
    /** @type {string} */
    this.code = body?.code ?? (status ? "UNEXPECTED" : "NETWORK");
    /** @type {Record<string, string>} what is wrong with each named input */
    this.fields = body?.fields ?? {};
    /** @type {Record<string, any>} the whole answer: reason, requestId, devices and so on */
    this.body = body ?? {};
    /** Set once the person has been told, so that nobody tells them again. */
    this.handled = false;
  }
}

/**
 * Deals with an error in front of the person, and says whether to repeat the request.
 * @typedef {(error: ApiError) => boolean | void | Promise<boolean | void>} Hook
 *
 * @typedef {object} Bearer credentials for a page that cannot rely on cookies
 * @property {string} deviceId
 * @property {string | null} [token]
 * @property {string | null} [refreshToken]
 *
 * @typedef {object} Options
 * @property {AbortSignal} [signal]
 * @property {boolean} [keepalive] lets the request outlive the page
 * @property {boolean} [hooks] false skips the hooks, for a request made inside one
 */

/** Most pages want the shared `api` below. */
export function createClient() {
  /** @type {Bearer | undefined} */
  let bearer;
  /** @type {Map<string, Hook>} */
  const hooks = new Map();
  /** @type {Map<string, Promise<boolean>>} */
  const remedies = new Map();

  /** The headers that identify the caller, for a request made some other way. */
  function headers() {
    /** @type {Record<string, string>} */
    const all = { "Accept-Language": lang };
    if (bearer) all["X-Device-Id"] = bearer.deviceId;
    if (bearer?.token) all.Authorization = `Bearer ${bearer.token}`;
    return all;
  }

  /** @type {(method: string, path: string, body: unknown, options: Options) => Promise<Response>} */
  async function send(method, path, body, { signal, keepalive }) {
    const raw = body === undefined || body instanceof FormData || body instanceof Blob;
    const response = await fetch(path, {
      method,
      headers: { Accept: "application/json", ...(!raw && { "Content-Type": "application/json" }), ...headers() },
      body: raw ? body : JSON.stringify(body),
      credentials: bearer ? "omit" : "same-origin",
      signal,
      keepalive,
    }).catch((cause) => {
      throw signal?.aborted ? cause : new ApiError(0, null);
    });
    if (!response.ok) throw new ApiError(response.status, await response.json().catch(() => null));
    return response;
  }

  /**
   * Requests that fail together share one refresh or one dialog.
   * @type {(name: string, remedy: () => Promise<boolean>) => Promise<boolean>}
   */
  function shared(name, remedy) {
    const running = remedies.get(name) ?? remedy().finally(() => remedies.delete(name));
    remedies.set(name, running);
    return running;
  }

  /** Renews the access token. Throws the server's refusal if the session is over. */
  function refresh() {
    return shared(REFRESH_PATH, async () => {
      const body = bearer ? { refreshToken: bearer.refreshToken } : {};
      const { token, refreshToken } = (await parse(await send("POST", REFRESH_PATH, body, {}))) ?? {};
      if (bearer) Object.assign(bearer, { token, refreshToken });
      return true;
    });
  }

  /** @type {typeof send} */
  async function sendFresh(method, path, body, options) {
    try {
      return await send(method, path, body, options);
    } catch (error) {
      if (!isStaleToken(error)) throw error;
      await refresh();
      return send(method, path, body, options);
    }
  }

  /**
   * Sends a request with refresh and hooks, and gives the successful answer unread.
   * @type {(method: string, path: string, body?: unknown, options?: Options) => Promise<Response>}
   */
  async function request(method, path, body, options = {}) {
    const tried = new Set();
    for (;;) {
      try {
        return await sendFresh(method, path, body, options);
      } catch (error) {
        if (!(error instanceof ApiError) || options.hooks === false || tried.has(error.code)) throw error;
        tried.add(error.code);
        if (!(await recover(error))) throw error;
      }
    }
  }

  /**
   * Runs the hook for an error, if there is one, and says whether to try again.
   * @param {ApiError} error
   */
  async function recover(error) {
    const hook = hooks.get(error.code);
    if (!hook) return false;
    const again = await shared(error.code, async () => (await hook(error)) === true);
    error.handled = !again;
    return again;
  }

  /** @type {(method: string, fallback?: object) => (path: string, body?: unknown, options?: Options) => Promise<any>} */
  const verb = (method, fallback) => (path, body, options) =>
    request(method, path, body ?? fallback, options).then(parse);

  return {
    /** @type {(path: string, options?: Options) => Promise<any>} */
    get: (path, options) => request("GET", path, undefined, options).then(parse),
    post: verb("POST", {}),
    put: verb("PUT", {}),
    patch: verb("PATCH", {}),
    delete: verb("DELETE"),
    request,
    refresh,
    recover,
    headers,
    /**
     * Stops using cookies. A refresh writes the new tokens into the given object.
     * @param {Bearer} credentials
     */
    useBearer(credentials) {
      bearer = credentials;
    },
    /** @type {(codes: string | string[], hook: Hook) => void} */
    on(codes, hook) {
      for (const code of [codes].flat()) hooks.set(code, hook);
    },
  };
}

/** The page's one client, so that a hook set by one module serves them all. */
export const api = createClient();

/**
 * Whether a refresh would mend this error.
 * @param {unknown} error
 */
export function isStaleToken(error) {
  return error instanceof ApiError && error.code === "SESSION_EXPIRED" && error.body.reason === "token_expired";
}

/**
 * What to tell the person about a failure; nothing if they know already.
 * @param {unknown} error
 */
export function explain(error) {
  if (error instanceof ApiError) return error.handled ? "" : error.message;
  if (error instanceof DOMException && error.name === "AbortError") return "";
  console.error(error);
  return t("ui.js.unexpected");
}

/** @param {Response} response */
async function parse(response) {
  if (!response.headers.get("Content-Type")?.includes("json")) return null;
  return response.json().catch(() => {
    throw new ApiError(0, null);
  });
}
