/** The menus of examples and drafts, and which of them lies on each desk. */

import { DESKS, exampleWith, isEmpty } from "./desks.js";
import { find, make, messageOf, onClick, part, site, tell } from "./dom.js";
import * as drafts from "./drafts.js";
import { language, say } from "./language.js";
import { titleOf } from "./titles.js";

/** @typedef {import("./types.js").Desk} Desk */

const SLOW_TO_SAVE = 250_000;

/** Fires "changed" when something else lies on a desk. */
export class Library extends EventTarget {
  /** @type {import("./types.js").Place["desks"]} */
  lying = { market: "", allocation: "" };
  #menus = {
    market: find("examples", HTMLSelectElement),
    allocation: find("her-drafts", HTMLSelectElement),
  };
  /** @type {Map<string, number>} When each draft was saved, as far as this tab has seen it. */
  #seen = new Map();
  #tabs = new BroadcastChannel("picc drafts");
  /** @type {(() => void) | undefined} */
  #unsaved;

  /** @param {import("./workbench.js").Workbench} bench */
  constructor(bench) {
    super();
    this.bench = bench;
    bench.addEventListener("opened", () => {
      this.#unsaved?.();
      this.#lay(bench.desk, "");
    });
    bench.addEventListener("edited", () => this.#edited());
    bench.addEventListener("switched", () => {
      this.#unsaved?.();
      this.listDrafts();
    });
    bench.addEventListener("moved", () => this.#moved());
    addEventListener("pagehide", () => this.#unsaved?.());
    // A tab that was asleep has missed the word from the others.
    this.#tabs.onmessage = () => this.#followOtherTabs();
    document.addEventListener("visibilitychange", () => this.#followOtherTabs());
    for (const menu of Object.values(this.#menus))
      menu.addEventListener("change", () => this.#pick(menu.value));
    onClick("forget", async () => {
      if (!confirm(say("shell.forget-sure"))) return;
      await drafts.clear();
      await this.listDrafts();
    });
  }

  /** @param {number} index */
  openExample(index) {
    this.bench.openExample(site.examples[index]);
    this.#lay("market", `example:${index}`);
  }

  /**
   * Puts a draft or an example on a desk, without showing it.
   * @param {Desk} desk
   * @param {string} item
   * @param {() => boolean} isWanted  Asked once a draft has loaded.
   */
  async fetch(desk, item, isWanted = () => true) {
    const [kind, id] = item.split(":");
    const draft = kind === "draft" ? await drafts.load(id) : undefined;
    const example = kind === "example" ? site.examples[Number(id)] : undefined;
    const market = draft?.market ?? (example && { text: example.text, view: example.view });
    if (!market || !isWanted()) return false;
    this.bench.put(desk, market);
    if (draft) this.#seen.set(id, draft.saved);
    this.#lay(desk, item);
    return true;
  }

  /**
   * Shows what lies on a desk, in the view where it was left.
   * @param {Desk} desk
   * @param {string} [wanted]  Another view.
   */
  resume(desk, wanted) {
    const { bench } = this;
    const market = bench.on(desk);
    const view = wanted ?? market.view;
    bench.turnTo(view);
    if (isEmpty(market)) bench.go(view);
    else bench.runIn(view);
  }

  async listDrafts() {
    const entries = await drafts.list();
    const locale = language.spoken === "en" ? undefined : language.spoken;
    const format = new Intl.DateTimeFormat(locale, { dateStyle: "short", timeStyle: "short" });
    /** @param {Desk} desk */
    const options = (desk) =>
      entries
        .filter((entry) => entry.desk === desk)
        .map(({ id, saved, title }) =>
          make("option", {
            value: `draft:${id}`,
            textContent: `${title} (${format.format(saved)})`,
          }),
        );
    const [tried, hers] = DESKS.map(options);
    part("drafts").replaceChildren(...tried);
    part("drafts").hidden = !tried.length;
    this.#menus.allocation.replaceChildren(...hers);
    part("her-library").hidden = !hers.length;
    part("forget").hidden = !entries.length;
    this.#drawMenus();
    return entries;
  }

  /** @param {string} item */
  async #pick(item) {
    const { bench } = this;
    const [kind, id] = item.split(":");
    if (kind === "example") this.openExample(Number(id));
    else if (kind === "copy") bench.copyAllocation();
    else if (await this.fetch(bench.desk, item)) this.resume(bench.desk);
  }

  /**
   * @param {Desk} desk
   * @param {string} item
   */
  #lay(desk, item) {
    this.lying[desk] = item;
    this.#drawMenus();
    this.dispatchEvent(new Event("changed"));
  }

  #drawMenus() {
    for (const desk of DESKS) this.#menus[desk].value = this.lying[desk];
    this.#menus.market.value ||= "";
    const [kind, index] = this.lying.market.split(":");
    part("shows").textContent = kind === "example" ? site.examples[Number(index)].shows : "";
    part("copy-of-hers").hidden = isEmpty(this.bench.on("allocation"));
  }

  /** @param {Desk} desk */
  #draftOn(desk) {
    const [kind, id] = this.lying[desk].split(":");
    return kind === "draft" ? id : undefined;
  }

  /** Cells that were pasted into the Market box have gone to Allocate, and their draft with them. */
  #moved() {
    const id = this.#draftOn("market");
    this.fetch("market", "example:0");
    if (id) drafts.remove(id).then(() => this.listDrafts());
  }

  /** Two tabs on one draft show the same, so that neither can undo what was done in the other. */
  async #followOtherTabs() {
    const { bench } = this;
    for (const { id, saved } of await this.listDrafts()) {
      const desk = DESKS.find((each) => this.#draftOn(each) === id);
      if (!desk || saved <= (this.#seen.get(id) ?? saved)) continue;
      const isStillOpen = () => this.#draftOn(desk) === id;
      if (!(await this.fetch(desk, `draft:${id}`, isStillOpen)) || desk !== bench.desk) continue;
      bench.runIn(bench.panel.view);
      tell(say("shell.followed"));
    }
  }

  #edited() {
    const { market, desk } = this.bench;
    const hasMore =
      market.files.length ||
      Object.keys({ ...market.choices, ...market.fields, ...market.privateFields }).length;
    if (desk === "allocation" ? isEmpty(market) : !hasMore && !market.text)
      return this.#lay(desk, "");
    let id = this.#draftOn(desk);
    // An example under another seed is nobody's work.
    if (desk === "market" && exampleWith(market.text) && !id && !hasMore) return;
    if (!id) this.#lay(desk, `draft:${(id = newId())}`);
    const write = () => {
      if (this.#unsaved !== write) return;
      this.#unsaved = undefined;
      const saved = Math.max(Date.now(), (this.#seen.get(id) ?? 0) + 1);
      this.#seen.set(id, saved);
      drafts.save({ id, desk, saved, title: titleOf(market) }, market).then(
        () => {
          this.#tabs.postMessage(id);
          this.listDrafts();
        },
        (error) => tell(say("shell.unsaved", { cause: messageOf(error) })),
      );
    };
    this.#unsaved = write;
    if (market.text.length > SLOW_TO_SAVE) setTimeout(write, 700);
    else write();
  }
}

const newId = () => `${Date.now()}-${Math.random().toString(36).slice(2)}`;
