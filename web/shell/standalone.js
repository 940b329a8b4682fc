/**
 * Runs in the single file's worker. PyScript cannot start one from file://, so this is bare
 * Pyodide, with the little of PyScript that worker.py uses.
 */

import { loadPyodide } from "./pyodide.js";

/** @param {Record<string, ArrayBuffer>} files */
async function start(files) {
  const pyodide = await loadPyodide({ indexURL: "https://picc.invalid" }, async (resource) => {
    return new Response(files[String(resource).split("/").pop() ?? ""]);
  });
  const extractDir = pyodide.runPython("import site; site.getsitepackages()[0]");
  for (const name of Object.keys(files).filter((name) => name.endsWith(".whl"))) {
    pyodide.unpackArchive(files[name], "zip", { extractDir });
  }
  pyodide.FS.writeFile("bytecode.zlib", new Uint8Array(files["bytecode.zlib"]));
  Object.assign(globalThis, { fetchNow: (/** @type {string} */ name) => files[name] });
  const xworker = {
    postMessage: postMessage.bind(globalThis),
    onmessage: (/** @type {Event} */ _) => {},
  };
  pyodide.registerJsModule("polyscript", { xworker });
  pyodide.runPython(new TextDecoder().decode(files["worker.py"]));
  self.onmessage = (event) => xworker.onmessage(event);
}

self.onmessage = ({ data }) =>
  start(data).then(
    () => postMessage("ready"),
    (error) => postMessage(new Error(error.message)),
  );
