// Sends one file by the tus protocol. A dropped connection is retried by itself,
// and choosing the same file again, even after a reload, goes on where it stopped.

import { ApiError, api } from "../lib/api.js";

/** Small enough for a proxy's limit on bodies to be easy to set. */
const CHUNK_BYTES = 8 * 1024 * 1024;
const RETRY_SECONDS = [0, 1, 3, 5, 10, 20, 30, 30, 60, 60, 60];
/** No answer, an offset that has moved, an upload still locked, and a server that is restarting. */
const PASSING_STATUSES = [0, 409, 423, 500, 502, 503, 504];

/** @param {any} error what tus-js-client reports */
const statusOf = (error) => error.originalResponse?.getStatus() ?? 0;

/** @param {any} error */
function toApiError(error) {
  try {
    return new ApiError(statusOf(error), JSON.parse(error.originalResponse.getBody()));
  } catch {
    return new ApiError(statusOf(error), null);
  }
}

/**
 * Gives the id of the finished upload.
 * @param {File} file
 * @param {{kind: string, signal: AbortSignal, onProgress: (share: number) => void, onStall: () => void}} options
 * @returns {Promise<string>}
 */
export function transfer(file, { kind, signal, onProgress, onStall }) {
  const { Upload } = /** @type {any} */ (window).tus;
  return new Promise((resolve, reject) => {
    const upload = new Upload(file, {
      endpoint: "/api/admin/uploads",
      chunkSize: CHUNK_BYTES,
      headers: api.headers(),
      metadata: { kind, filename: file.name },
      fingerprint: async () => [kind, file.name, file.size, file.lastModified].join("/"),
      removeFingerprintOnSuccess: true,
      retryDelays: RETRY_SECONDS.map((seconds) => seconds * 1000),
      onShouldRetry: (/** @type {any} */ error) => {
        const passing = PASSING_STATUSES.includes(statusOf(error));
        if (passing) onStall();
        return passing;
      },
      onProgress: (/** @type {number} */ sent) => onProgress(sent / file.size),
      onError: (/** @type {any} */ error) => reject(toApiError(error)),
      onSuccess: () => resolve(upload.url.split("/").pop()),
    });
    signal.addEventListener("abort", () => {
      // What cannot be deleted now is swept away later.
      upload.abort(true).catch(() => {});
      reject(signal.reason);
    });
    upload.findPreviousUploads().then((/** @type {any[]} */ [previous]) => {
      if (previous) upload.resumeFromPreviousUpload(previous);
      if (!signal.aborted) upload.start();
    }, reject);
  });
}
