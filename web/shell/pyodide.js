/** Runs in the worker: Pyodide's loader, made to work on careless hosts. */

import { loadPyodide as load } from "pyodide";
// @ts-expect-error The package gives this module no types.
import createPyodideModule from "pyodide/pyodide.asm.mjs";

/**
 * The large files, with their types. They are stored compressed, under these names and ".zlib",
 * since many hosts compress nothing, and few know the type that streaming insists on.
 */
const COMPRESSED = new Map([
  ["pyodide.asm.wasm", "application/wasm"],
  ["python_stdlib.zip", "application/zip"],
]);

/**
 * @param {Response} response
 * @param {string} type
 */
const inflated = (response, type) =>
  new Response(response.body?.pipeThrough(new DecompressionStream("deflate")), {
    headers: { "Content-Type": type },
  });

/**
 * @param {{indexURL: string}} options
 * @param {typeof fetch} [get]  Where the files come from.
 */
export async function loadPyodide(options, get = fetch.bind(globalThis)) {
  // Pyodide hangs, or blames a zip file, when something is missing. So name it at once.
  globalThis.fetch = async (resource, init) => {
    const address = String(resource instanceof Request ? resource.url : resource);
    const name = address.split("/").pop() ?? "";
    const type = COMPRESSED.get(name);
    const response = await get(type ? `${address}.zlib` : resource, init).catch(() => undefined);
    if (response?.ok) return type ? inflated(response, type) : response;
    const error = new Error(
      `${name} could not be loaded (${response?.status ?? "no connection"}).`,
    );
    postMessage(error);
    throw error;
  };
  const instantiate = WebAssembly.instantiateStreaming;
  WebAssembly.instantiateStreaming = async (source, imports) => {
    return instantiate(source, imports).catch((error) => {
      postMessage(new Error(`pyodide.asm.wasm could not be compiled: ${error.message}`));
      throw error;
    });
  };
  const pyodide = await load({ ...options, createPyodideModule });
  // All that the start makes stays in use. worker.py turns the collector on again.
  pyodide.runPython("import gc; gc.disable()");
  // PyScript only logs an error in worker.py, and calls the worker ready.
  const { runPython } = pyodide;
  pyodide.runPython = (...given) => {
    try {
      return runPython(...given);
    } catch (error) {
      postMessage(new Error(String(error).trim().split("\n").pop()));
      throw error;
    }
  };
  // PyScript only logs a fatal error, and the shell would wait for an answer for ever.
  // @ts-expect-error This hook is not in the published types.
  pyodide._api.on_fatal = (error) => postMessage(new Error(String(error)));
  return pyodide;
}
