/**
 * Keeps the address in step with the view, so that Back and Forward move between views.
 *
 * Each entry of the history also notes what lies on this tab's workspaces, which a reload opens again.
 */

import { workspaceOf, knownView, layoutOf } from "./markets.js";
import { part } from "./dom.js";
import { language, languageOfLink } from "./language.js";

/** @typedef {import("./types.js").Place} Place */

export const linkInAddress = () => new URLSearchParams(location.hash.slice(1));

/** @param {URLSearchParams} link */
export const holdsMarket = (link) => link.has("d") || link.has("v");

/** @returns {Place | undefined} Where this tab was, if it has been here before. */
export const placeInHistory = () => (history.state?.version === 1 ? history.state : undefined);

export class Address {
  /** @type {{data: string, workspace: string} | undefined} Of the link whose market is still unchanged. */
  #link;
  /** @type {string | null | undefined} */
  #lastData;
  #view = "result";
  /** A view that the page turns to by itself makes no entry, which Back could never get past. */
  #hasActed = false;
  #isKept = false;

  /**
   * @param {import("./controller.js").Controller} controller
   * @param {import("./menus.js").Menus} menus
   */
  constructor(controller, menus) {
    this.controller = controller;
    this.menus = menus;
    for (const kind of ["click", "keydown", "change", "drop", "paste"])
      addEventListener(kind, () => (this.#hasActed = true), { capture: true });
    part("view").addEventListener("shown", () => this.write());
    menus.addEventListener("changed", () => this.write());
    // A link has done its job once the user moves on. Kept, it would hide their draft on reload.
    for (const kind of ["opened", "edited"])
      controller.addEventListener(kind, () => {
        if (this.#link?.workspace !== controller.workspace) return;
        this.#link = undefined;
        this.write();
      });
  }

  /** Until the page has opened on whatever the address asks for, that must stay as it is. */
  keep() {
    this.#isKept = true;
    this.write();
  }

  /** @param {URLSearchParams} link  It has just been opened. */
  opened(link) {
    this.#lastData = link.get("d");
    this.#link = { data: link.get("d") ?? "", workspace: this.controller.workspace };
  }

  /** @returns {string | undefined} The view to show, unless the new address is a link to open. */
  arrive() {
    this.#hasActed = false;
    const link = linkInAddress();
    const isSeen = placeInHistory() && link.get("d") === this.#lastData;
    return holdsMarket(link) && !isSeen ? undefined : (knownView(link.get("view")) ?? "result");
  }

  write() {
    if (!this.#isKept) return;
    const { view } = this.controller.panel;
    const isStep = view !== this.#view && this.#hasActed;
    if (view !== this.#view) this.#hasActed = false;
    this.#view = view;
    const place = { version: 1, view, workspaces: { ...this.menus.lying } };
    const hash = this.#hash(view);
    if (hash === location.hash && JSON.stringify(place) === JSON.stringify(history.state)) return;
    try {
      history[isStep ? "pushState" : "replaceState"](place, "", location.href.split("#")[0] + hash);
    } catch {
      // A sandboxed frame has no history to keep.
    }
  }

  /** @param {string} view */
  #hash(view) {
    /** @type {Record<string, string>} */
    const lang = languageOfLink() ? { lang: language.chosen } : {};
    if (this.#link?.workspace === workspaceOf(view))
      return `#${new URLSearchParams({ v: "1", ...layoutOf(view, this.controller.market), ...lang, d: this.#link.data })}`;
    const fields = String(new URLSearchParams(view === "result" ? lang : { view, ...lang }));
    return fields && `#${fields}`;
  }
}
