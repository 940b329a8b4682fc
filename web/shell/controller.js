/** Sends requests about the market in front, and acts on their answers. */

import { fromBase64 } from "./bytes.js";
import { workspaceOf, isEmpty } from "./markets.js";
import { OpenMarkets } from "./open-markets.js";
import { breathe, messageOf, onClick, parse, part, save, tell } from "./dom.js";
import { language, say } from "./language.js";
import { Panel } from "./panel.js";
import { isUnpacked, prepared, unpacked } from "./prepared.js";
import { Cancelled } from "./python.js";
import { Queue } from "./queue.js";

/** @typedef {import("./types.js").Answer} Answer */
/** @typedef {import("./types.js").Market} Market */
/** @typedef {import("./types.js").Purpose} Purpose */

const NARROW = 580;
/** @type {Record<string, string>} These views do not solve, so Run goes on to another. */
const AFTER_RUN = { generate: "result", input: "allocation" };

/**
 * Fires "switched" when the other workspace comes to the front, and "moved" when the market in Learn has
 * turned out to be a spreadsheet, and has gone to Allocate.
 */
export class Controller extends OpenMarkets {
  /** @type {Required<import("./types.js").Before> | undefined} Until the user's change is shown. */
  #before;
  /** The view of the last request. */
  #wanted = "result";
  #queue;
  #isEmbed;

  /**
   * @param {import("./python.js").Python} python
   * @param {boolean} isEmbed  It has one market, whatever the view.
   */
  constructor(python, isEmbed) {
    super({
      outdated: (why) => this.#outdate(why),
      pasted: () => this.request("review"),
      removedFile: (rest) => (rest.length ? this.takeFiles(rest) : this.close()),
    });
    this.python = python;
    this.#isEmbed = isEmbed;
    this.#queue = new Queue(python);
    this.panel = new Panel({
      kept: () => this.kept,
      request: (view, form, control) => this.#show(view, form, control),
      choose: (key, value) => this.#choose({ changes: { [key]: value }, view: this.panel.view }),
      using: () => this.#noteBefore(),
      worked: (view) => this.worked(view),
      goTo: (line) => this.#goToLine(line),
      solve: () => this.run(),
    });
    let wasNarrow = this.isNarrow;
    addEventListener("resize", () => {
      const isCurrent =
        !this.#queue.pending && part("stale").hidden && part("view").querySelector(".stage");
      if (wasNarrow !== this.isNarrow && isCurrent) this.go(this.panel.view);
      wasNarrow = this.isNarrow;
    });
    onClick("run", () => this.run());
    onClick("again", () => this.runIn(this.#wanted));
    onClick("cancel", () => {
      this.#queue.clear();
      python.cancel();
      this.#interrupted(say("shell.cancelled"), "idle");
      part(part("again").hidden ? "run" : "again").focus();
    });
  }

  get isSolving() {
    return this.#queue.pending === "run";
  }

  get isNarrow() {
    return part("view").clientWidth < NARROW;
  }

  /** @param {string} view  Its workspace comes to the front, and it is shown empty until it is drawn. */
  turnTo(view) {
    if (!this.#bringWorkspaceOf(view)) this.panel.show(view);
  }

  /** @param {string} view  As when its tab is pressed. */
  go(view) {
    if (!isUnpacked()) return void unpacked.then(() => this.go(view));
    if (this.#bringWorkspaceOf(view) && !isEmpty(this.market)) this.runIn(view);
    else this.#show(view, this.panel.fields(view));
  }

  /** @param {string} view  A copy of the market in front goes to its workspace, as a new draft. */
  carry(view) {
    const { text, files, choices, seed, lottery } = this.market;
    if (this.#bringWorkspaceOf(view))
      this.open({ text, files: [...files], choices, seed, lottery, view }, true);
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
    this.#bringWorkspaceOf(view);
    // Code that was typed in Study is about no market in particular.
    const { laboratory, counterexample } = this.market.privateFields;
    const typed = Object.entries({ laboratory, counterexample }).filter(([, some]) => some);
    this.open({ text, privateFields: Object.fromEntries(typed) });
    this.request("run", view);
  }

  /** @param {Market["files"]} files  In place of the open ones, under the same choices. */
  takeFiles(files) {
    this.changeFiles(files);
    this.review();
  }

  /** Shows files that have just come: tables are checked, and anything else is solved. */
  review() {
    this.request("open", this.workspace === "market" ? "result" : "allocation");
  }

  /** Clears the workspace. What lay on it stays among the drafts. */
  close() {
    this.open({});
    if (this.workspace === "allocation") return this.go("open");
    this.present({ view: "result", html: "", status: "Type or paste a market, or open files." });
  }

  run() {
    this.runIn(AFTER_RUN[this.panel.view] ?? this.panel.view);
  }

  /** @param {string} view  It keeps its fields. */
  runIn(view) {
    this.#bringWorkspaceOf(view);
    this.request("run", view, this.panel.fields(view));
  }

  /**
   * @param {Purpose} purpose
   * @param {string} view
   * @param {Record<string, string>} form
   * @returns {Promise<Answer | undefined>}
   */
  request(purpose, view = this.panel.view, form = {}) {
    this.#bringWorkspaceOf(view);
    if (!part("again").hidden) tell("");
    if (!Number.isSafeInteger(this.market.seed)) {
      this.status("The seed must be a whole number.", "error");
      return Promise.resolve(undefined);
    }
    const isView = purpose === "show" || purpose === "run";
    if (isView && this.workspace === "allocation" && isEmpty(this.market)) view = "open";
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
    if (choose) {
      this.panel.revealOutcome();
      this.#choose(choose);
      if (workspaceOf(choose.view) === this.workspace) this.runIn(choose.view);
      else this.carry(choose.view);
    }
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
      this.kept.dropHidden();
      const { market } = this;
      this.#bringWorkspaceOf(open.view);
      this.open({ ...market, ...open, files: [], choices: {} }, true);
      this.runIn(open.view);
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
   * @returns {boolean} Whether that workspace was behind.
   */
  #bringWorkspaceOf(view) {
    if (this.#isEmbed || workspaceOf(view) === this.workspace) return false;
    this.#queue.clear();
    language.isInUse = workspaceOf(view) === "allocation";
    this.swap();
    this.panel.show(view);
    this.dispatchEvent(new Event("switched"));
    return true;
  }

  /** @param {"replaced" | "edited" | "chosen"} why  After a choice the view is redrawn at once. */
  #outdate(why) {
    if (why !== "chosen") this.#before = undefined;
    this.#queue.outdate();
    this.editor.mark([]);
    this.panel.outdate(why !== "chosen");
    this.status("Changed. Press Run to solve.");
    if (why !== "replaced") return;
    this.panel.sent();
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
    const isNextStep = this.workspace === "allocation" && view !== this.panel.view;
    if (this.workspace === "allocation" && view !== "open") this.workedIn = view;
    this.panel.show(view, content, { isFrame, isRefusal });
    if (isNextStep) scrollTo(0, 0);
    else if (isAway && state !== "error") part("tabs").scrollIntoView();
  }

  /** @param {import("./types.js").Choose} choose */
  #choose({ changes, view, seed, lottery }) {
    const all = Object.entries({ ...this.market.choices, ...changes });
    const choices = Object.fromEntries(
      all.flatMap(([key, value]) => (value === null ? [] : [[key, value]])),
    );
    if (workspaceOf(view) === "allocation") this.workedIn = view;
    this.changeSettings({ choices, seed, lottery });
  }

  /** A step is about to be changed, and the change may be refused or cancelled. */
  #noteBefore() {
    const { view } = this.panel;
    if (workspaceOf(view) !== "allocation") return;
    const { choices, seed, lottery } = this.#before ?? this.market;
    this.#before = { view, form: this.panel.fields(view), choices, seed, lottery };
  }

  /** @returns {import("./types.js").Before | undefined} Choices can be large, so only changed ones. */
  #beforeToSend() {
    if (!this.#before) return undefined;
    const { view, form, choices } = this.#before;
    return choices === this.market.choices ? { view, form } : this.#before;
  }

  #takeBack() {
    if (this.#before && this.#before.choices !== this.market.choices)
      this.changeSettings(this.#before);
  }

  /**
   * A request has ended without an answer. A step goes back to what it still shows.
   * @param {string} text
   * @param {string} state
   */
  #interrupted(text, state) {
    const isUndone = Boolean(this.#before);
    if (isUndone) {
      this.#takeBack();
      this.panel.reset();
      this.#before = undefined;
    }
    this.status(text, state);
    const isStatusShown = part("status").offsetParent !== null;
    if (!isStatusShown) tell(text, { withRetry: !isUndone });
  }

  /** @param {number} line  Allocate has no Market box, so the text goes to where there is one. */
  #goToLine(line) {
    if (this.workspace === "allocation") this.carry("result");
    this.editor.goTo(line);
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
        // Without these, the view would draw its defaults over what was typed.
        form: { ...market.privateFields[view], ...form },
        stored: this.kept.of("stored"),
        choices,
        seed,
        lottery,
        before: this.#beforeToSend(),
        language: workspaceOf(view) === "allocation" ? language.chosen : "en",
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
}
