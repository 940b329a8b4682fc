/** Holds the market, sends requests about it, and shows their answers. */

import { fromBase64 } from "./bytes.js";
import { breathe, find, messageOf, onClick, parse, part, save } from "./dom.js";
import { Editor } from "./editor.js";
import { listFiles } from "./file-list.js";
import { Panel } from "./panel.js";
import { isUnpacked, prepared, unpacked } from "./prepared.js";
import { Cancelled } from "./python.js";
import { Queue } from "./queue.js";

/** @typedef {import("./types.js").Answer} Answer */
/** @typedef {import("./types.js").Market} Market */
/** @typedef {import("./types.js").Purpose} Purpose */

const NARROW = 580;
const UNBOUND =
  "This is a new allocation, so the result that you published no longer binds it. To keep its seats, give its saved file under Changes.";

/** @param {Market["choices"]} choices */
export const isPublished = (choices) => Boolean(choices.published || choices.timetable);

/** Fires "opened" when another market is put on the page, and "edited" when the user changes it. */
export class Workbench extends EventTarget {
  #seed = find("seed", HTMLInputElement);
  #lottery = find("lottery", HTMLSelectElement);
  /** @type {Market["files"]} */
  #files = [];
  /** @type {Market["choices"]} */
  #choices = {};
  #workedIn = "result";
  #queue;

  /** @param {import("./python.js").Python} python */
  constructor(python) {
    super();
    this.python = python;
    this.#queue = new Queue(python);
    this.editor = new Editor(({ pasted, replaced }) => {
      // Whoever edits the text may be mending the very matching that was set aside.
      const { ignore_matching: _, ...others } = this.#choices;
      this.#choices = replaced ? {} : others;
      this.#edited(replaced);
      this.#mindPublished(others);
      if (pasted) this.request("review");
    });
    this.panel = new Panel({
      request: (view, form, control) => this.#show(view, form, control),
      choose: (key, value) => this.#choose({ [key]: value }),
      worked: (view) => {
        this.#workedIn = view;
        this.dispatchEvent(new Event("edited"));
      },
      goTo: (line) => this.editor.goTo(line),
      solve: () => this.run(),
    });
    for (const control of [this.#seed, this.#lottery])
      control.addEventListener("input", () => this.#edited(false));
    let wasNarrow = this.isNarrow;
    addEventListener("resize", () => {
      const isCurrent =
        !this.#queue.pending && part("stale").hidden && part("view").querySelector(".stage");
      if (wasNarrow !== this.isNarrow && isCurrent)
        this.#show(this.panel.view, this.panel.fields(this.panel.view));
      wasNarrow = this.isNarrow;
    });
    onClick("run", () => this.run());
    onClick("cancel", () => {
      this.#queue.clear();
      python.cancel();
      this.status("Cancelled.");
      part("run").focus();
    });
  }

  /** @returns {Market} */
  get market() {
    const [seed, lottery] = [Number(this.#seed.value), this.#lottery.value];
    return {
      text: this.editor.text,
      files: this.#files,
      choices: this.#choices,
      seed,
      lottery,
      fields: this.panel.kept.of("stored", "typed", "hidden"),
      privateFields: this.panel.kept.of("private"),
      view: this.#workedIn,
    };
  }

  get isSolving() {
    return this.#queue.pending === "run";
  }

  get isNarrow() {
    return part("view").clientWidth < NARROW;
  }

  /**
   * @param {Partial<Market>} market
   * @param {boolean} isOwn  Whether it is the user's work, to be kept as a new draft.
   */
  open(market, isOwn = false) {
    const { text = "", files = [], choices = {}, seed = 0, lottery = "single" } = market;
    const before = this.#choices;
    this.panel.kept.restore(market.fields ?? {}, market.privateFields ?? {});
    this.panel.sent();
    this.#workedIn = market.view ?? "result";
    this.editor.open(text);
    this.#choices = choices;
    this.#seed.value = String(seed);
    this.#lottery.value = lottery === "per-school" ? lottery : "single";
    this.#listFiles(files);
    this.#outdate();
    this.#queue.abandonOutdated();
    this.dispatchEvent(new Event("opened"));
    if (!isOwn) return;
    this.dispatchEvent(new Event("edited"));
    this.#mindPublished(before);
  }

  /** @param {Market["choices"]} before  Seats that were given out are never dropped in silence. */
  #mindPublished(before) {
    if (isPublished(before) && !isPublished(this.#choices)) part("alert").textContent = UNBOUND;
  }

  /** @param {import("./types.js").Example} example */
  openExample({ text, view }) {
    this.open({ text });
    this.request("run", view);
  }

  /** @param {Market["files"]} files */
  changeFiles(files) {
    this.#listFiles(files);
    this.#edited(false);
    if (files.length) this.request("open", "result");
  }

  /** For a change to the text that happened unseen. */
  touch() {
    this.#edited(true);
  }

  run() {
    const view = ["input", "generate"].includes(this.panel.view) ? "result" : this.panel.view;
    this.request("run", view, this.panel.fields(view));
  }

  /**
   * @param {Purpose} purpose
   * @param {string} view
   * @param {Record<string, string>} form
   * @returns {Promise<Answer | undefined>}
   */
  request(purpose, view = this.panel.view, form = {}) {
    if (!Number.isSafeInteger(this.market.seed)) {
      this.status("The seed must be a whole number.", "error");
      return Promise.resolve(undefined);
    }
    const isPlain = (purpose === "show" || purpose === "run") && !Object.keys(form).length;
    if (isPlain && this.#presentPrepared(view)) return Promise.resolve(undefined);
    if (purpose === "show" && this.isSolving) purpose = "run";
    this.panel.sent();
    if (purpose === "run" || purpose === "open") this.status("Solving…");
    return this.#queue.add(purpose, (isWanted) => this.#ask(purpose, view, form, isWanted));
  }

  /** @param {Answer} answer */
  present(answer, content = parse(answer.html ?? "")) {
    const { view, html, isFrame, status, state, marks, download, open, choose } = answer;
    if (download) {
      save(download.name, new Blob([fromBase64(download.base64)], { type: download.type }));
      this.panel.remark(download.note);
    }
    // Whatever measures the page comes first. Laying out the new view in this task would stall it.
    if (marks) this.editor.mark(marks);
    if (view && html !== undefined) {
      // On a phone the view is above the input, and out of sight of whoever is there.
      const isAway =
        part("source").contains(document.activeElement) &&
        part("source").offsetLeft === part("view").offsetLeft;
      this.panel.show(view, content, isFrame);
      if (isAway && state !== "error") part("tabs").scrollIntoView();
    }
    // An example that the build has solved stays verified, although Python has only read it.
    const isLess = state === "read" && part("status").dataset.state === "verified";
    if (status && !isLess) this.status(status, state);
    if (choose) {
      this.panel.revealOutcome();
      this.#seed.value = String(choose.seed ?? this.#seed.value);
      this.#lottery.value = choose.lottery ?? this.#lottery.value;
      this.#choose(choose.changes);
      this.request("run", choose.view, this.panel.fields(choose.view));
    }
    if (!open) return;
    this.panel.kept.dropHidden();
    this.open({ ...this.market, ...open, files: [] }, true);
    this.request("run", open.view, this.panel.fields(open.view));
  }

  /**
   * @param {string} text
   * @param {string} state
   */
  status(text, state = "idle") {
    const status = part("status");
    if (status.textContent !== text) status.textContent = text;
    status.dataset.state = state;
  }

  /**
   * @param {string} view
   * @param {Record<string, string>} form
   * @param {string} [control]  The name of the one that was used, if it was in the view.
   */
  #show(view, form, control) {
    // The first example is opened once it is unpacked, which would undo this.
    if (!isUnpacked()) return void unpacked.then(() => this.#show(view, form, control));
    const isStep = (control === "go" || control === "step") && part("stale").hidden;
    // Until Python is there, nothing can have been done in a view that is worth waiting for.
    const isEarly = !control && document.body.dataset.python !== "ready";
    if ((isStep || isEarly) && this.#presentPrepared(view, control && form[control])) return;
    this.request("show", view, form);
  }

  /**
   * @param {string} view
   * @param {string} [step]
   * @returns {boolean} Whether the build has the answer, which overtakes any that is on its way.
   */
  #presentPrepared(view, step) {
    const answer = prepared(this.market, view, this.isNarrow, step);
    if (!answer) return false;
    this.#queue.clear();
    this.present(answer);
    return true;
  }

  /**
   * @param {Purpose} purpose
   * @param {string} view
   * @param {Record<string, string>} form
   * @param {() => boolean} isWanted
   */
  async #ask(purpose, view, form, isWanted) {
    const { market } = this;
    const { choices, seed, lottery } = market;
    try {
      const answer = await this.python.ask(market, {
        purpose,
        view,
        form,
        stored: this.panel.kept.of("stored"),
        choices,
        seed,
        lottery,
        narrow: this.isNarrow,
      });
      const content = parse(answer.html ?? "");
      await breathe().then(() => this.panel.released);
      if (isWanted() || answer.download) this.present(answer, content);
      return answer;
    } catch (error) {
      if (!(error instanceof Cancelled)) this.status(messageOf(error), "error");
      return undefined;
    }
  }

  /** @param {Record<string, string | null>} changes  Null clears a choice. */
  #choose(changes) {
    const all = Object.entries({ ...this.#choices, ...changes });
    this.#choices = Object.fromEntries(
      all.flatMap(([key, value]) => (value === null ? [] : [[key, value]])),
    );
    this.#edited(false, false);
  }

  /**
   * @param {boolean} replaced  Whether all of the text gave way, which starts a new draft.
   * @param {boolean} showsStale
   */
  #edited(replaced, showsStale = true) {
    this.#workedIn = "result";
    if (replaced) this.panel.kept.dropHidden();
    this.#outdate(showsStale);
    if (replaced) this.dispatchEvent(new Event("opened"));
    this.dispatchEvent(new Event("edited"));
  }

  #outdate(showsStale = true) {
    this.#queue.outdate();
    this.editor.mark([]);
    this.panel.outdate(showsStale);
    this.status("Changed. Press Run to solve.");
  }

  /** @param {Market["files"]} files */
  #listFiles(files) {
    this.#files = files;
    listFiles(files, (rest) => this.changeFiles(rest));
  }
}
