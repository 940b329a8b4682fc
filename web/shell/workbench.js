/** Holds the market on each desk, sends requests about the one in front, and shows the answers. */

import { fromBase64 } from "./bytes.js";
import { deskOf, isEmpty, isPublished, nothing } from "./desks.js";
import { breathe, find, messageOf, onClick, parse, part, save, tell } from "./dom.js";
import { Editor } from "./editor.js";
import { listFiles } from "./file-list.js";
import { Kept } from "./kept.js";
import { language, say } from "./language.js";
import { Panel } from "./panel.js";
import { isUnpacked, prepared, unpacked } from "./prepared.js";
import { Cancelled } from "./python.js";
import { Queue } from "./queue.js";

/** @typedef {import("./types.js").Answer} Answer */
/** @typedef {import("./types.js").Desk} Desk */
/** @typedef {import("./types.js").Market} Market */
/** @typedef {import("./types.js").Purpose} Purpose */

const NARROW = 580;
const FIRST_VIEW = { market: "result", allocation: "open" };

/**
 * Fires "opened" when another market is put on the desk in front, "edited" when the user changes
 * it, "switched" when the other desk comes to the front, and "moved" when a market has left Learn.
 */
export class Workbench extends EventTarget {
  /** @type {Desk} */
  desk = "market";
  #behind = { market: { ...nothing(), view: FIRST_VIEW.allocation }, kept: new Kept() };
  #seed = find("seed", HTMLInputElement);
  #lottery = find("lottery", HTMLSelectElement);
  /** @type {Market["files"]} */
  #files = [];
  /** @type {Market["choices"]} */
  #choices = {};
  #workedIn = "result";
  #isReleased = false;
  /** @type {Required<import("./types.js").Before> | undefined} Until the user's change is shown. */
  #before;
  #queue;
  #isEmbed;

  /**
   * @param {import("./python.js").Python} python
   * @param {boolean} isEmbed  It has one market, whatever the view.
   */
  constructor(python, isEmbed) {
    super();
    this.python = python;
    this.#isEmbed = isEmbed;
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
      using: () => this.#noteBefore(),
      worked: (view) => {
        this.#workedIn = view;
        this.dispatchEvent(new Event("edited"));
      },
      goTo: (line) => this.#goToLine(line),
      solve: () => this.run(),
    });
    for (const control of [this.#seed, this.#lottery])
      control.addEventListener("input", () => this.#edited(false));
    let wasNarrow = this.isNarrow;
    addEventListener("resize", () => {
      const isCurrent =
        !this.#queue.pending && part("stale").hidden && part("view").querySelector(".stage");
      if (wasNarrow !== this.isNarrow && isCurrent) this.go(this.panel.view);
      wasNarrow = this.isNarrow;
    });
    onClick("run", () => this.run());
    onClick("again", () => this.request("run", this.#wanted, this.panel.fields(this.#wanted)));
    onClick("cancel", () => {
      this.#queue.clear();
      python.cancel();
      this.#interrupted(say("shell.cancelled"), "idle");
      part(part("again").hidden ? "run" : "again").focus();
    });
  }

  /** The view of the last request. */
  #wanted = "result";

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
      isReleased: this.#isReleased,
    };
  }

  /** @param {Desk} desk */
  on(desk) {
    return desk === this.desk ? this.market : this.#behind.market;
  }

  get isSolving() {
    return this.#queue.pending === "run";
  }

  get isNarrow() {
    return part("view").clientWidth < NARROW;
  }

  /**
   * Puts a market on the desk in front.
   * @param {Partial<Market>} market
   * @param {boolean} isOwn  Whether it is the user's work, to be kept as a new draft.
   */
  open(market, isOwn = false) {
    const before = this.#choices;
    this.panel.kept.restore(market.fields ?? {}, market.privateFields ?? {});
    this.#load({ ...nothing(), view: FIRST_VIEW[this.desk], ...market });
    this.dispatchEvent(new Event("opened"));
    if (!isOwn) return;
    this.dispatchEvent(new Event("edited"));
    this.#mindPublished(before);
  }

  /**
   * @param {Desk} desk  It stays in front, or behind.
   * @param {Partial<Market>} market
   */
  put(desk, market) {
    if (desk === this.desk) return this.open(market);
    this.#behind.market = { ...nothing(), ...market };
    this.#behind.kept.restore(market.fields ?? {}, market.privateFields ?? {});
  }

  /** @param {string} view  Its desk comes to the front, and it is shown empty until it is drawn. */
  turnTo(view) {
    if (!this.#bringDeskOf(view)) this.panel.show(view);
  }

  /** @param {string} view  As when its tab is pressed. */
  go(view) {
    if (!isUnpacked()) return void unpacked.then(() => this.go(view));
    const isBack = this.#bringDeskOf(view) && !isEmpty(this.market);
    if (isBack) this.request("run", view, this.panel.fields(view));
    else this.#show(view, this.panel.fields(view));
  }

  /**
   * Takes a copy of a market to the desk of a view, as a new draft.
   * @param {string} view
   */
  carry(view) {
    const { text, files, choices, seed, lottery } = this.market;
    this.#bringDeskOf(view);
    if (!this.#isEmbed) this.open({ text, files: [...files], choices, seed, lottery, view }, true);
    this.request("run", view);
  }

  /** Puts the allocation into the Market box, to try things on. */
  copyAllocation() {
    const { text, files, choices, seed, lottery } = this.on("allocation");
    this.open({ text, files: [...files], choices, seed, lottery });
    this.request("copy");
  }

  /** @param {import("./types.js").Example} example */
  openExample({ text, view }) {
    this.#bringDeskOf(view);
    // Code that was typed in Study is about no market in particular.
    const { laboratory, counterexample } = this.market.privateFields;
    const typed = Object.entries({ laboratory, counterexample }).filter(([, some]) => some);
    this.open({ text, privateFields: Object.fromEntries(typed) });
    this.request("run", view);
  }

  /** @param {Market["files"]} files */
  changeFiles(files) {
    if (!files.length) return this.close();
    this.#listFiles(files);
    this.#edited(false);
    this.review();
  }

  /** Shows files that have just come: tables are checked, and anything else is solved. */
  review() {
    this.request("open", this.desk === "market" ? "result" : "allocation");
  }

  /** Clears the desk. What lay on it stays among the drafts. */
  close() {
    this.open({});
    if (this.desk === "allocation") return this.go("open");
    this.present({ view: "result", html: "", status: "Type or paste a market, or open files." });
  }

  /** For a change to the text that happened unseen. */
  touch() {
    this.#edited(true);
  }

  run() {
    const instead = { generate: "result", open: "input", input: "allocation" }[this.panel.view];
    const view = instead ?? this.panel.view;
    this.request("run", view, this.panel.fields(view));
  }

  /**
   * @param {Purpose} purpose
   * @param {string} view
   * @param {Record<string, string>} form
   * @returns {Promise<Answer | undefined>}
   */
  request(purpose, view = this.panel.view, form = {}) {
    this.#bringDeskOf(view);
    if (!part("again").hidden) tell("");
    if (!Number.isSafeInteger(this.market.seed)) {
      this.status("The seed must be a whole number.", "error");
      return Promise.resolve(undefined);
    }
    const isView = purpose === "show" || purpose === "run";
    if (isView && this.desk === "allocation" && isEmpty(this.market)) view = "open";
    this.#wanted = view;
    const isPlain = isView && !Object.keys(form).length;
    if (isPlain && this.#presentPrepared(view)) return Promise.resolve(undefined);
    if (purpose === "show" && this.isSolving) purpose = "run";
    this.panel.sent();
    if (purpose === "run" || purpose === "open") this.status("Solving…");
    return this.#queue.add(purpose, (isWanted) => this.#ask(purpose, view, form, isWanted));
  }

  /** @param {Answer} answer */
  present(answer, content = parse(answer.html ?? "")) {
    const { view, html, status, state, marks, download, open, sample, move, choose } = answer;
    if (download) {
      save(download.name, new Blob([fromBase64(download.base64)], { type: download.type }));
      this.panel.remark(download.note);
    }
    // Whatever measures the page comes first. Laying out the new view in this task would stall it.
    if (marks) this.editor.mark(marks);
    if (answer.isRefusal) this.#takeBack();
    if (!choose) this.#before = undefined;
    if (view && html !== undefined) this.#draw(view, content, answer);
    if (answer.alert) tell(answer.alert);
    // An example that the build has solved stays verified, although Python has only read it.
    const isLess = state === "read" && part("status").dataset.state === "verified";
    if (status && !isLess) this.status(status, state);
    if (choose) this.#apply(choose);
    if (move) {
      this.carry(move);
      if (!this.#isEmbed) this.dispatchEvent(new Event("moved"));
    }
    if (sample) {
      const files = sample.files.map(({ name, base64 }) => ({
        name,
        bytes: fromBase64(base64).buffer,
        isSample: true,
      }));
      this.open({ ...sample, files }, true);
      this.request("run", sample.view);
    }
    if (open) {
      this.panel.kept.dropHidden();
      const { market } = this;
      this.#bringDeskOf(open.view);
      this.open({ ...market, ...open, files: [], choices: {} }, true);
      this.request("run", open.view, this.panel.fields(open.view));
    }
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
   * @returns {boolean} Whether that desk was behind.
   */
  #bringDeskOf(view) {
    if (this.#isEmbed || deskOf(view) === this.desk) return false;
    const { market, kept } = this.#behind;
    this.#behind = { market: this.market, kept: this.panel.kept };
    this.desk = deskOf(view);
    this.panel.kept = kept;
    language.isInUse = this.desk === "allocation";
    this.#queue.clear();
    this.#load(market);
    this.panel.show(view);
    this.dispatchEvent(new Event("switched"));
    return true;
  }

  /** @param {Market} market */
  #load({ text, files, choices, seed, lottery, view, isReleased = false }) {
    this.panel.sent();
    this.#workedIn = view;
    this.#isReleased = isReleased;
    this.#before = undefined;
    this.editor.open(text);
    this.#choices = choices;
    this.#seed.value = String(seed);
    this.#lottery.value = lottery === "per-school" ? lottery : "single";
    this.#listFiles(files);
    this.#outdate();
    this.#queue.abandonOutdated();
  }

  /**
   * @param {string} view
   * @param {DocumentFragment} content
   * @param {Answer} answer
   */
  #draw(view, content, { isFrame, isRefusal, state }) {
    // On a phone the view is above the input, and out of sight of whoever is there.
    const isAway =
      part("source").contains(document.activeElement) &&
      part("source").offsetLeft === part("view").offsetLeft;
    const isNextStep = this.desk === "allocation" && view !== this.panel.view;
    if (this.desk === "allocation" && view !== "open") this.#workedIn = view;
    this.panel.show(view, content, { isFrame, isRefusal });
    if (isNextStep) scrollTo(0, 0);
    else if (isAway && state !== "error") part("tabs").scrollIntoView();
  }

  /** @param {NonNullable<Answer["choose"]>} choose */
  #apply({ changes, view, seed, lottery }) {
    this.panel.revealOutcome();
    this.#seed.value = String(seed ?? this.#seed.value);
    this.#lottery.value = lottery ?? this.#lottery.value;
    if (deskOf(view) === this.desk || Object.keys(changes).length) this.#choose(changes, view);
    if (deskOf(view) === this.desk) this.request("run", view, this.panel.fields(view));
    else this.carry(view);
  }

  /** A step is about to be changed, and the change may be refused or cancelled. */
  #noteBefore() {
    const { view } = this.panel;
    if (deskOf(view) !== "allocation") return;
    const { choices, seed, lottery } = this.#before ?? this.market;
    this.#before = { view, form: this.panel.fields(view), choices, seed, lottery };
  }

  /** @returns {import("./types.js").Before | undefined} Choices can be large, so only changed ones. */
  #beforeToSend() {
    if (!this.#before) return undefined;
    const { view, form, choices } = this.#before;
    return choices === this.#choices ? { view, form } : this.#before;
  }

  #takeBack() {
    if (!this.#before || this.#before.choices === this.#choices) return;
    this.#choices = this.#before.choices;
    this.#seed.value = String(this.#before.seed);
    this.#lottery.value = this.#before.lottery;
    this.#edited(false, false);
  }

  /**
   * A request has ended without an answer. A step goes back to what it still shows.
   * @param {string} text
   * @param {string} state
   */
  #interrupted(text, state) {
    if (this.#before) {
      this.#wanted = this.#before.view;
      this.#takeBack();
      this.panel.reset();
      this.#before = undefined;
    }
    this.status(text, state);
    if (!part("status").offsetParent) tell(text, { withRetry: true });
  }

  /** @param {number} line  Allocate has no Market box, so the text goes to where there is one. */
  #goToLine(line) {
    if (this.desk === "allocation") this.carry("result");
    this.editor.goTo(line);
  }

  /** @param {Market["choices"]} before  Seats that were given out are never dropped in silence. */
  #mindPublished(before) {
    if (isPublished(before) && !isPublished(this.#choices)) tell(say("shell.unbound"));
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
    const isEarly = !control && (view === "open" || document.body.dataset.python !== "ready");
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
        before: this.#beforeToSend(),
        language: deskOf(view) === "allocation" ? language.chosen : "en",
        narrow: this.isNarrow,
      });
      const content = parse(answer.html ?? "");
      await breathe().then(() => this.panel.released);
      if (isWanted() || answer.download) this.present(answer, content);
      return answer;
    } catch (error) {
      if (!(error instanceof Cancelled)) this.#interrupted(messageOf(error), "error");
      return undefined;
    }
  }

  /**
   * @param {Record<string, string | null>} changes  Null clears a choice.
   * @param {string} view  Where that leads.
   */
  #choose(changes, view = this.panel.view) {
    const all = Object.entries({ ...this.#choices, ...changes });
    this.#choices = Object.fromEntries(
      all.flatMap(([key, value]) => (value === null ? [] : [[key, value]])),
    );
    if (this.desk === "allocation") this.#workedIn = view;
    this.#edited(false, false);
  }

  /**
   * @param {boolean} replaced  Whether all of the text gave way, which starts a new draft.
   * @param {boolean} showsStale
   */
  #edited(replaced, showsStale = true) {
    if (this.desk === "market") this.#workedIn = "result";
    this.#isReleased = false;
    if (replaced) this.panel.kept.dropHidden();
    this.#outdate(showsStale);
    if (replaced) this.dispatchEvent(new Event("opened"));
    this.dispatchEvent(new Event("edited"));
  }

  #outdate(showsStale = true) {
    if (showsStale) this.#before = undefined;
    this.#queue.outdate();
    this.editor.mark([]);
    this.panel.outdate(showsStale);
    this.status("Changed. Press Run to solve.");
  }

  /** @param {Market["files"]} files */
  #listFiles(files) {
    this.#files = files;
    listFiles(this.desk, this.market, (rest) => this.changeFiles(rest));
  }
}
