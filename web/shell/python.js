/** The worker's life: starting it, one request at a time, cancelling, and replacing a dead one. */

import { messageOf } from "./dom.js";
import { say } from "./language.js";
import { launch } from "./launch.js";

const START_TIMEOUT = 180_000;
const SIGN_OF_LIFE = 5_000;

/** @typedef {import("./types.js").Answer} Answer */
/** @typedef {import("./types.js").Market} Market */

export class Cancelled extends Error {}
class Silent extends Error {}

export class Python {
  /** @type {Promise<Worker> | undefined} */
  #starting;
  /** @type {Worker | undefined} */
  #worker;
  /** @type {Pick<Market, "text" | "files"> | undefined} What the worker already has. */
  #sent;
  /** @type {((error: Error) => void) | undefined} */
  #abort;
  #isWorking = false;

  /**
   * @param {object} listeners
   * @param {(activity: string, share?: number) => void} listeners.progress
   * @param {(state: "loading" | "ready" | "failed", cause?: string) => void} listeners.runtime
   * @param {() => Promise<unknown>} listeners.prepare  Awaited before each start.
   */
  constructor(listeners) {
    this.listeners = listeners;
  }

  start() {
    if (this.#starting) return this.#starting;
    this.listeners.runtime("loading");
    /** @type {Promise<never>} */
    const timeout = new Promise((_, reject) => {
      setTimeout(() => reject(new Error(say("shell.too-slow"))), START_TIMEOUT);
    });
    this.#starting = Promise.race([this.listeners.prepare().then(launch), timeout]).then(
      (worker) => {
        this.#worker = worker;
        this.listeners.runtime("ready");
        return worker;
      },
      (error) => {
        this.#starting = undefined;
        const cause = say("shell.not-started", { cause: messageOf(error) });
        this.listeners.runtime("failed", cause);
        throw new Error(cause);
      },
    );
    this.#starting.catch(() => {}); // reported above
    return this.#starting;
  }

  /**
   * @param {Market} market
   * @param {import("./types.js").Request} request
   * @returns {Promise<Answer>}
   */
  async ask(market, request) {
    try {
      return await this.#attempt(market, request);
    } catch (error) {
      if (!(error instanceof Silent)) throw error;
      return this.#attempt(market, request);
    }
  }

  /** Python cannot be interrupted without special headers, so a busy worker is replaced. */
  cancel() {
    this.#abort?.(new Cancelled());
  }

  /**
   * @param {Market} market
   * @param {import("./types.js").Request} request
   */
  async #attempt(market, request) {
    try {
      /** @type {Promise<never>} */
      const aborted = new Promise((_, reject) => (this.#abort = reject));
      if (!this.#worker) this.listeners.progress("Waiting for Python");
      const worker = await Promise.race([this.start(), aborted]);
      this.#isWorking = true;
      return await Promise.race([this.#exchange(worker, market, request), aborted]);
    } catch (error) {
      if (this.#isWorking) {
        this.#worker?.terminate();
        this.#worker = this.#starting = this.#sent = undefined;
        this.start();
      }
      throw error;
    } finally {
      this.#isWorking = false;
      this.#abort = undefined;
    }
  }

  /**
   * @param {Worker} worker
   * @param {Market} market
   * @param {import("./types.js").Request} request
   * @returns {Promise<Answer>}
   */
  #exchange(worker, { text, files }, request) {
    const isKnown = this.#sent?.files === files && this.#sent.text === text;
    const sources = isKnown ? {} : { files, text: files.length ? "" : text };
    this.#sent = { text, files };
    return new Promise((resolve, reject) => {
      /** @param {string} cause */
      const died = (cause) => reject(new Error(say("shell.stopped", { cause })));
      const silence = setTimeout(() => reject(new Silent(say("shell.silent"))), SIGN_OF_LIFE);
      worker.onerror = (event) => died(messageOf(event.error ?? event.message));
      worker.addEventListener("error", (event) => died(event.message), { once: true });
      worker.onmessage = ({ data }) => {
        clearTimeout(silence);
        if (typeof data !== "string") return died(messageOf(data));
        const message = JSON.parse(data);
        if (message.answer) resolve(message.answer);
        else if (message.failure) died(message.failure);
        else this.listeners.progress(message.progress, message.share);
      };
      worker.postMessage({ request: JSON.stringify(request), isKnown, ...sources });
    });
  }
}
