/** Installs the service worker. */

const PATIENCE = 60_000;

/**
 * Settles once this version is stored, or cannot be. Python starts after that, so its files are
 * fetched once, and a page that has solved anything also works offline.
 */
export async function keepOffline() {
  try {
    const registration = await navigator.serviceWorker.register("service-worker.js");
    const coming = registration.installing ?? registration.waiting;
    await new Promise((resolve) => {
      if (!coming) return resolve(undefined);
      setTimeout(resolve, PATIENCE);
      coming.onstatechange = () =>
        ["activated", "redundant"].includes(coming.state) && resolve(undefined);
    });
  } catch {
    // Plain HTTP and private windows refuse service workers. The page still works online.
  }
}
