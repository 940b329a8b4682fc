/**
 * PyScript always opens IndexedDB, which fails in a frame whose storage is blocked. It has nothing
 * to keep for us, so it gets a database that is always empty.
 */

/** @param {unknown} result */
function succeeding(result) {
  const request = Object.assign(new EventTarget(), {
    result,
    onsuccess: (/** @type {object} */ _) => {},
  });
  setTimeout(() => request.onsuccess({ target: request }));
  return request;
}

const store = {
  getAllKeys: () => succeeding([]),
  clear: () => succeeding(undefined),
  put: () => succeeding(undefined),
};
const database = { objectStoreNames: { length: 1 }, transaction: () => transaction, close() {} };
/** @type {object} */
const transaction = { db: database, objectStore: () => store };

export function replaceIndexedDB() {
  Object.defineProperty(globalThis, "indexedDB", {
    value: { open: () => Object.assign(succeeding(database), { transaction }) },
  });
}
