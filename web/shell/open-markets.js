/** Holds the market in each workspace. The one in front is in the page's controls. */

import { isPublished, nothing } from "./markets.js";
import { find, tell } from "./dom.js";
import { Editor } from "./editor.js";
import { listFiles } from "./file-list.js";
import { Kept } from "./kept.js";
import { say } from "./language.js";

/** @typedef {import("./types.js").Workspace} Workspace */
/** @typedef {import("./types.js").Market} Market */

const FIRST_VIEW = { market: "result", allocation: "open" };

/**
 * Fires "opened" when another market is put in the workspace in front, and "edited" when the user
 * changes it.
 */
export class OpenMarkets extends EventTarget {
  /** @type {Workspace} The one in front. */
  workspace = "market";
  /** The work inside views, on the market in front. */
  kept = new Kept();
  /** The view in which that market opens again. */
  workedIn = FIRST_VIEW.market;
  #behind = { market: { ...nothing(), view: FIRST_VIEW.allocation }, kept: new Kept() };
  #seed = find("seed", HTMLInputElement);
  #lottery = find("lottery", HTMLSelectElement);
  /** @type {Market["files"]} */
  #files = [];
  /** @type {Market["choices"]} */
  #choices = {};
  #listeners;

  /**
   * @param {object} listeners
   * @param {(why: "replaced" | "edited" | "chosen") => void} listeners.outdated  The view no longer
   *   shows the market in front.
   * @param {() => void} listeners.pasted
   * @param {(rest: Market["files"]) => void} listeners.removedFile
   */
  constructor(listeners) {
    super();
    this.#listeners = listeners;
    this.editor = new Editor(({ pasted, replaced }) => {
      // Whoever edits the text may be mending the very matching that was set aside.
      const { ignore_matching: _, ...others } = this.#choices;
      this.#choices = replaced ? {} : others;
      this.#edited("edited", replaced);
      this.#mindPublished(others);
      if (pasted) listeners.pasted();
    });
    for (const control of [this.#seed, this.#lottery])
      control.addEventListener("input", () => this.#edited("edited"));
  }

  /** @returns {Market} */
  get market() {
    return {
      text: this.editor.text,
      files: this.#files,
      choices: this.#choices,
      seed: Number(this.#seed.value),
      lottery: this.#lottery.value,
      fields: this.kept.of("stored", "typed", "hidden"),
      privateFields: this.kept.of("private"),
      view: this.workedIn,
    };
  }

  /** @param {Workspace} workspace */
  on(workspace) {
    return workspace === this.workspace ? this.market : this.#behind.market;
  }

  /**
   * Puts a market in the workspace in front.
   * @param {Partial<Market>} market
   * @param {boolean} isOwn  Whether it is the user's work, to be kept as a new draft.
   */
  open(market, isOwn = false) {
    const before = this.#choices;
    this.kept.restore(market.fields ?? {}, market.privateFields ?? {});
    this.#load({ ...nothing(), view: FIRST_VIEW[this.workspace], ...market });
    this.dispatchEvent(new Event("opened"));
    if (!isOwn) return;
    this.dispatchEvent(new Event("edited"));
    this.#mindPublished(before);
  }

  /**
   * @param {Workspace} workspace  It stays in front, or behind.
   * @param {Partial<Market>} market
   */
  put(workspace, market) {
    if (workspace === this.workspace) return this.open(market);
    this.#behind.market = { ...nothing(), ...market };
    this.#behind.kept.restore(market.fields ?? {}, market.privateFields ?? {});
  }

  swap() {
    const { market, kept } = this.#behind;
    this.#behind = { market: this.market, kept: this.kept };
    this.workspace = this.workspace === "market" ? "allocation" : "market";
    this.kept = kept;
    this.#load(market);
  }

  /** @param {Market["files"]} files */
  changeFiles(files) {
    this.#setFiles(files);
    this.#edited("edited");
  }

  /** @param {{choices: Market["choices"], seed?: number | null, lottery?: string | null}} settings */
  changeSettings({ choices, seed, lottery }) {
    this.#choices = choices;
    this.#seed.value = String(seed ?? this.#seed.value);
    this.#lottery.value = lottery ?? this.#lottery.value;
    this.#edited("chosen");
  }

  /** @param {string} view  Something that is kept has changed in it. */
  worked(view) {
    this.workedIn = view;
    this.dispatchEvent(new Event("edited"));
  }

  /** For a change to the text that happened unseen. */
  touch() {
    this.#edited("edited", true);
  }

  /** @param {Market} market */
  #load({ text, files, choices, seed, lottery, view }) {
    this.workedIn = view;
    this.editor.open(text);
    this.#choices = choices;
    this.#seed.value = String(seed);
    this.#lottery.value = lottery === "per-school" ? lottery : "single";
    this.#setFiles(files);
    this.#listeners.outdated("replaced");
  }

  /** @param {Market["files"]} files */
  #setFiles(files) {
    this.#files = files;
    listFiles(this.workspace, this.market, this.#listeners.removedFile);
  }

  /**
   * @param {"edited" | "chosen"} why
   * @param {boolean} isAllNew  Whether all of the text gave way, which starts a new draft.
   */
  #edited(why, isAllNew = false) {
    if (this.workspace === "market") this.workedIn = FIRST_VIEW.market;
    if (isAllNew) this.kept.dropHidden();
    this.#listeners.outdated(why);
    if (isAllNew) this.dispatchEvent(new Event("opened"));
    this.dispatchEvent(new Event("edited"));
  }

  /** @param {Market["choices"]} before  Seats that were given out are never dropped in silence. */
  #mindPublished(before) {
    if (isPublished(before) && !isPublished(this.#choices)) tell(say("shell.unbound"));
  }
}
