/** Installs the service worker, and tells it which parts of the site to store. */

import { site } from "./dom.js";

/** Storing the manual would slow a Run that is pressed as soon as Python is there. */
const AFTER_A_FIRST_RUN = 3000;
const PATIENCE = 60_000;

/** @type {ServiceWorkerRegistration | undefined} */
let registered;
let hasStarted = false;
let language = "en";

/** @param {string} part  A key of `parts` in service-worker.js. */
const keep = (part) => registered?.active?.postMessage(part);

/**
 * Settles once this version's service worker runs, or cannot. Python starts after that, so its files
 * are fetched once, and a page that has solved anything also works offline.
 */
export async function keepOffline() {
  try {
    const isStored = await caches.match(`${site.app}/main.js`);
    const registration = await navigator.serviceWorker.register("service-worker.js");
    // A browser looks for a new version only some time after the page has loaded.
    if (!isStored && !registration.installing) await registration.update();
    const coming = registration.installing ?? registration.waiting;
    await new Promise((resolve) => {
      // A stored page has its own files, and need not wait for those of the next version.
      if (!coming || (isStored && registration.active)) return resolve(undefined);
      setTimeout(resolve, PATIENCE);
      coming.onstatechange = () =>
        ["activated", "redundant"].includes(coming.state) && resolve(undefined);
    });
    registered = registration;
    ["python", "app", "bytecode"].forEach(keep);
  } catch {
    // Plain HTTP and private windows refuse service workers. The page still works online.
  }
}

/** Called once Python is ready, so that nobody waits for these. */
export function keepTheExtras() {
  hasStarted = true;
  keep(`${language}.po`);
  setTimeout(() => keep("manual"), AFTER_A_FIRST_RUN);
}

/** @param {string} code  The language that Allocate will speak. */
export function keepLanguage(code) {
  language = code;
  if (hasStarted) keep(`${code}.po`);
}
