/**
 * Runs in the single file's worker. PyScript cannot start one from file://, so this is bare
 * Pyodide, with the little of PyScript that worker.py uses.
 */

import { loadPyodide } from "./pyodide.js";

/** @param {Record<string, Blob>} files */
export async function start(files) {
  const pyodide = await loadPyodide({ indexURL: "https://picc.invalid/" }, async (resource) => {
    return new Response(files[String(resource).split("/").pop() ?? ""]);
  });
  for (const name of Object.keys(files).filter((name) => /\.whl$|^page\.zip$/.test(name))) {
    pyodide.unpackArchive(await files[name].arrayBuffer(), "zip");
  }
  const xworker = {
    postMessage: postMessage.bind(globalThis),
    onmessage: (/** @type {Event} */ _) => {},
  };
  pyodide.registerJsModule("polyscript", { xworker });
  pyodide.runPython(await files["worker.py"].text());
  globalThis.onmessage = (event) => xworker.onmessage(event);
}
