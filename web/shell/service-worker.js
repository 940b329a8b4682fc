/**
 * Keeps one whole version of the site for offline use.
 *
 * The page's files are in folders named after their content. So whichever page is loaded, the new
 * one from the network or the stored one, it can only ever meet its own files.
 */

/**
 * @typedef {object} Release
 * @property {string} version
 * @property {Record<string, string[]>} parts  The files of each part. See tooling/site.py.
 */

// @ts-expect-error The build defines it.
const { version, parts } = /** @type {Release} */ (RELEASE);
const worker = /** @type {any} */ (self);
const SCOPE = worker.registration.scope;
const PREFIX = `picc ${SCOPE} `;
const CACHE = PREFIX + version;
const PAGE = `${SCOPE}index.html`;
const NAMED_BY_CONTENT = /^(app|runtime)-[0-9a-f]+\//;
const PATIENCE = 4_000;

/** @type {Map<string, Promise<void>>} So that no file is downloaded twice. */
const underWay = new Map();
/** One part after another, in the order in which the page needs them. */
let queue = Promise.resolve();

/** @param {string} file  Its path in the site. */
function store(file) {
  const storing = underWay.get(file) ?? download(file).finally(() => underWay.delete(file));
  underWay.set(file, storing);
  return storing;
}

/** @param {string} file */
async function download(file) {
  const cache = await caches.open(CACHE);
  if (await cache.match(file)) return;
  if (!NAMED_BY_CONTENT.test(file)) return cache.add(new Request(file, { cache: "no-cache" }));
  const kept = await caches.match(file);
  await (kept ? cache.put(file, kept) : cache.add(file));
}

/**
 * Stores a part, and leaves a mark that tells the next version to store it too.
 * @param {string} part
 */
async function storePart(part) {
  if (!Object.hasOwn(parts, part)) return;
  await Promise.all(parts[part].map(store));
  await (await caches.open(CACHE)).put(`stored/${part}`, new Response());
}

/**
 * A first version starts with the page alone, so that Python can start while the rest arrives.
 * A later one takes over only once it can do offline all that the stored one can.
 */
async function partsToInstall() {
  if (!worker.registration.active) return ["page"];
  const wanted = new Set(["page", "python", "app", "bytecode"]);
  for (const part of Object.keys(parts)) if (await caches.match(`stored/${part}`)) wanted.add(part);
  return [...wanted];
}

async function install() {
  try {
    const page = await fetch(PAGE, { cache: "no-cache" });
    const html = await page.text();
    if (!html.includes(version)) throw new Error("The site is being replaced.");
    await Promise.all((await partsToInstall()).map(storePart));
    const headers = { "Content-Type": "text/html; charset=utf-8" };
    await (await caches.open(CACHE)).put(PAGE, new Response(html, { headers }));
  } catch (error) {
    await caches.delete(CACHE);
    throw error;
  }
  await worker.skipWaiting();
}

async function activate() {
  // The version before this one stays, for the tabs that still run it.
  const others = (await caches.keys()).filter((name) => name.startsWith(PREFIX) && name !== CACHE);
  await Promise.all(others.slice(0, -1).map((name) => caches.delete(name)));
  await worker.clients.claim();
}

/**
 * The host's file, if all of it comes in time. Half a page would show a result and run no script.
 * @param {Request} request
 */
async function fromHost(request) {
  const signal = AbortSignal.timeout(PATIENCE);
  const response = await fetch(request.url, { cache: "no-cache", redirect: "manual", signal });
  if (response.type === "opaqueredirect") return response;
  return response.ok ? new Response(await response.arrayBuffer(), response) : undefined;
}

/**
 * For the page and the manual, whose names stay the same from one version to the next.
 * @param {Request} request
 * @param {string} file
 */
async function newest(request, file) {
  const response =
    (await fromHost(request).catch(() => undefined)) ??
    (await caches.match(file, { cacheName: CACHE }));
  return response ?? fetch(request);
}

/**
 * For the files that never change. They are stored on the way.
 * @param {Request} request
 * @param {string} file
 */
async function stored(request, file) {
  if (Object.values(parts).flat().includes(file)) await store(file).catch(() => {});
  return (await caches.match(file)) ?? fetch(request);
}

/**
 * @param {string} type
 * @param {(event: any) => void} listener
 */
const on = (type, listener) => worker.addEventListener(type, listener);

on("install", (event) => event.waitUntil(install()));
on("activate", (event) => event.waitUntil(activate()));
on("message", (event) => {
  // Offline, this fails, and the next visit asks again.
  queue = queue.then(() => storePart(event.data)).catch(() => {});
  event.waitUntil(queue);
});
on("fetch", (event) => {
  /** @type {Request} */
  const request = event.request;
  const address = request.url.split(/[?#]/)[0];
  if (request.method !== "GET" || !address.startsWith(SCOPE)) return;
  const file = address.replace(/\/$/, "/index.html").slice(SCOPE.length);
  if (NAMED_BY_CONTENT.test(file)) event.respondWith(stored(request, file));
  else if (file === "index.html" || file.startsWith("manual/")) {
    event.respondWith(newest(request, file));
  }
});

export {};
