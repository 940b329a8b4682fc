/** Runs in the worker: the module that PyScript takes for Pyodide. */

import { replaceIndexedDB } from "./no-storage.js";

export { version } from "pyodide";
export { loadPyodide } from "./pyodide.js";

replaceIndexedDB();
