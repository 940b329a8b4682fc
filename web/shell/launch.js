/** The two ways of starting a worker that runs worker.py. */

import { fromBase64, inflate, toBase64 } from "./bytes.js";
import { part, site } from "./dom.js";
import { keepTheExtras } from "./offline.js";

/** @param {string} path */
const absolute = (path) => new URL(path, location.href).href;

/** @returns {Promise<Worker>} */
async function withPyScript() {
  const [script, { PyWorker, hooks }] = await Promise.all([
    fetch(absolute(`${site.app}/worker.py`)).catch(() => undefined),
    import(absolute(`${site.runtime}/pyscript/core.js`)),
  ]);
  // PyScript waits for ever if this one is missing.
  if (!script?.ok) throw new Error("worker.py could not be loaded.");
  // PyScript would rebuild this hook with eval, which our policy forbids. We use nothing from it.
  hooks.worker.onBeforeRunAsync.clear();
  return PyWorker(absolute(`${site.app}/worker.py`), {
    // Without this, PyScript fetches Pyodide from a CDN.
    version: absolute(`${site.runtime}/boot.js`),
    config: absolute(`${site.app}/worker.json`),
  });
}

/**
 * A page from disk or in a sandbox has no origin, and WebKit then lets no Blob reach a worker. So
 * the script goes in a data: URL, and the files as buffers.
 * @returns {Promise<Worker>}
 */
async function fromThisFile() {
  /** @type {Record<string, ArrayBuffer>} */
  const files = {};
  for (const [name, packed] of Object.entries(JSON.parse(part("packed").textContent ?? ""))) {
    files[name] = fromBase64(packed).buffer;
  }
  const source = await inflate(new Uint8Array(files["standalone.js.zlib"]));
  const script = toBase64(new Uint8Array(await source.arrayBuffer()));
  const worker = new Worker(`data:text/javascript;base64,${script}`, { type: "module" });
  return new Promise((resolve, reject) => {
    worker.onmessage = ({ data }) => (data instanceof Error ? reject(data) : resolve(worker));
    worker.onerror = () => reject(new Error("This browser would not start a worker."));
    worker.postMessage(files, Object.values(files));
  });
}

export async function launch() {
  if (typeof WebAssembly === "undefined") throw new Error("This browser has no WebAssembly.");
  if (site.standalone) return fromThisFile();
  if (location.protocol === "file:") {
    throw new Error("This page needs a web server. To work from a file, open picc.html instead.");
  }
  const worker = await withPyScript();
  worker.postMessage({ folder: absolute(`${site.app}/`) });
  keepTheExtras();
  return worker;
}
