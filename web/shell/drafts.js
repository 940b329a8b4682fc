/**
 * The user's own markets, in IndexedDB. Editing an example or a link starts a new draft, so
 * nothing that is opened overwrites one. Where storage is refused, the page runs without.
 */

import { workspaceOf, viewOfReleased } from "./markets.js";

const VERSION = 1;
const STORE = "drafts";

/** @typedef {{id: string, workspace: import("./types.js").Workspace, saved: number, title: string}} Entry */
/** @typedef {import("./types.js").Market} Market */

/** @type {IDBDatabase | undefined} */
let database;
/** @type {Map<string, Entry["workspace"]>} Finding it out takes loading the whole draft. */
const workspaceOfReleased = new Map();

/**
 * @template T
 * @param {IDBRequest<T>} request
 * @returns {Promise<T>}
 */
const settled = (request) =>
  new Promise((resolve, reject) => {
    request.onsuccess = () => resolve(request.result);
    request.onerror = () => reject(request.error);
  });

export async function connect() {
  try {
    const request = indexedDB.open("picc", VERSION);
    request.onupgradeneeded = () => {
      // Markets stand apart, so that listing drafts does not load every one of them.
      request.result.createObjectStore(STORE, { keyPath: "id" });
      request.result.createObjectStore("markets");
    };
    database = await settled(request);
    database.onversionchange = () => database?.close();
  } catch {
    database = undefined;
  }
}

/** @returns {Promise<Entry[]>} Newest first. */
export async function list() {
  if (!database) return [];
  const entries = await settled(database.transaction(STORE).objectStore(STORE).getAll());
  for (const entry of entries.filter(({ workspace }) => !workspace)) {
    if (!workspaceOfReleased.has(entry.id))
      workspaceOfReleased.set(
        entry.id,
        workspaceOf((await load(entry.id))?.market.view ?? "result"),
      );
    entry.workspace = workspaceOfReleased.get(entry.id);
  }
  return entries.sort((a, b) => b.saved - a.saved);
}

/**
 * @param {string} id
 * @returns {Promise<{market: Market, saved: number} | undefined>}
 */
export async function load(id) {
  const transaction = database?.transaction([STORE, "markets"]);
  if (!transaction) return undefined;
  const [entry, market] = await Promise.all(
    [STORE, "markets"].map((store) => settled(transaction.objectStore(store).get(id))),
  );
  if (!entry || !market) return undefined;
  // Only a draft from before the doors has no workspace.
  const view = entry.workspace ? market.view : viewOfReleased(market.view, market);
  return { market: { ...market, view }, saved: entry.saved };
}

/**
 * @param {(entries: IDBObjectStore, markets: IDBObjectStore) => void} change
 * @returns {Promise<void>}
 */
const write = (change) =>
  new Promise((resolve, reject) => {
    if (!database) return resolve();
    const transaction = database.transaction([STORE, "markets"], "readwrite");
    change(transaction.objectStore(STORE), transaction.objectStore("markets"));
    transaction.oncomplete = () => resolve();
    transaction.onabort = () => reject(transaction.error);
    transaction.commit(); // at once, in case the page is about to close
  });

/**
 * @param {Entry} entry
 * @param {Market} market
 */
export function save(entry, market) {
  return write((entries, markets) => {
    entries.put({ ...entry, version: VERSION });
    markets.put(market, entry.id);
  });
}

/** @param {string} id */
export const remove = (id) => write((...stores) => stores.forEach((store) => store.delete(id)));

export const clear = () => write((...stores) => stores.forEach((store) => store.clear()));
