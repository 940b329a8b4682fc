/** Runs in the worker: the module that PyScript takes for Pyodide. */

import { replaceIndexedDB } from "./no-storage.js";

export { version } from "pyodide";
export { loadPyodide } from "./pyodide.js";

replaceIndexedDB();

/**
 * For worker.py, which cannot await in the middle of an import. Only a worker may block like this.
 * @param {string} address
 * @returns {ArrayBuffer | undefined}
 */
function fetchNow(address) {
  const request = new XMLHttpRequest();
  request.open("GET", address, false);
  request.responseType = "arraybuffer";
  try {
    request.send();
  } catch {
    return undefined;
  }
  return request.status === 200 ? request.response : undefined;
}

Object.assign(globalThis, { fetchNow });
