/** The menus of examples and drafts, and which of them lies in each workspace. */

import { WORKSPACES, exampleWith, isEmpty } from "./markets.js";
import { find, make, messageOf, onClick, part, site, tell } from "./dom.js";
import * as drafts from "./drafts.js";
import { language, say } from "./language.js";
import { titleOf } from "./titles.js";

/** @typedef {import("./types.js").Workspace} Workspace */

const SLOW_TO_SAVE = 250_000;

/** Fires "changed" when something else lies in a workspace. */
export class Menus extends EventTarget {
  /** @type {import("./types.js").Place["workspaces"]} */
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

  /** @param {import("./controller.js").Controller} controller */
  constructor(controller) {
    super();
    this.controller = controller;
    controller.addEventListener("opened", () => {
      this.#unsaved?.();
      this.#lay(controller.workspace, "");
    });
    controller.addEventListener("edited", () => this.#edited());
    controller.addEventListener("switched", () => {
      this.#unsaved?.();
      this.listDrafts();
    });
    controller.addEventListener("moved", () => this.#moved());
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
    this.controller.openExample(site.examples[index]);
    this.#lay("market", `example:${index}`);
  }

  /**
   * Puts a draft or an example in a workspace, without showing it.
   * @param {Workspace} workspace
   * @param {string} item
   * @param {() => boolean} isWanted  Asked once a draft has loaded.
   */
  async fetch(workspace, item, isWanted = () => true) {
    const [kind, id] = item.split(":");
    const draft = kind === "draft" ? await drafts.load(id) : undefined;
    const example = kind === "example" ? site.examples[Number(id)] : undefined;
    const market = draft?.market ?? (example && { text: example.text, view: example.view });
    if (!market || !isWanted()) return false;
    this.controller.put(workspace, market);
    if (draft) this.#seen.set(id, draft.saved);
    this.#lay(workspace, item);
    return true;
  }

  /**
   * Shows what lies in a workspace, in the view where it was left.
   * @param {Workspace} workspace
   * @param {string} [wanted]  Another view.
   */
  resume(workspace, wanted) {
    const { controller } = this;
    const market = controller.on(workspace);
    const view = wanted ?? market.view;
    controller.turnTo(view);
    if (isEmpty(market)) controller.go(view);
    else controller.runIn(view);
  }

  async listDrafts() {
    const entries = await drafts.list();
    const locale = language.spoken === "en" ? undefined : language.spoken;
    const format = new Intl.DateTimeFormat(locale, { dateStyle: "short", timeStyle: "short" });
    /** @param {Workspace} workspace */
    const options = (workspace) =>
      entries
        .filter((entry) => entry.workspace === workspace)
        .map(({ id, saved, title }) =>
          make("option", {
            value: `draft:${id}`,
            textContent: `${title} (${format.format(saved)})`,
          }),
        );
    const [tried, hers] = WORKSPACES.map(options);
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
    const { controller } = this;
    const [kind, id] = item.split(":");
    if (kind === "example") this.openExample(Number(id));
    else if (kind === "copy") controller.copyAllocation();
    else if (await this.fetch(controller.workspace, item)) this.resume(controller.workspace);
  }

  /**
   * @param {Workspace} workspace
   * @param {string} item
   */
  #lay(workspace, item) {
    this.lying[workspace] = item;
    this.#drawMenus();
    this.dispatchEvent(new Event("changed"));
  }

  #drawMenus() {
    for (const workspace of WORKSPACES) this.#menus[workspace].value = this.lying[workspace];
    this.#menus.market.value ||= "";
    const [kind, index] = this.lying.market.split(":");
    part("shows").textContent = kind === "example" ? site.examples[Number(index)].shows : "";
    part("copy-of-hers").hidden = isEmpty(this.controller.on("allocation"));
  }

  /** @param {Workspace} workspace */
  #draftOn(workspace) {
    const [kind, id] = this.lying[workspace].split(":");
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
    const { controller } = this;
    for (const { id, saved } of await this.listDrafts()) {
      const workspace = WORKSPACES.find((each) => this.#draftOn(each) === id);
      if (!workspace || saved <= (this.#seen.get(id) ?? saved)) continue;
      const isStillOpen = () => this.#draftOn(workspace) === id;
      if (
        !(await this.fetch(workspace, `draft:${id}`, isStillOpen)) ||
        workspace !== controller.workspace
      )
        continue;
      controller.runIn(controller.panel.view);
      tell(say("shell.followed"));
    }
  }

  #edited() {
    const { market, workspace } = this.controller;
    const hasMore =
      market.files.length ||
      Object.keys({ ...market.choices, ...market.fields, ...market.privateFields }).length;
    if (workspace === "allocation" ? isEmpty(market) : !hasMore && !market.text)
      return this.#lay(workspace, "");
    let id = this.#draftOn(workspace);
    // An example under another seed is nobody's work.
    if (workspace === "market" && exampleWith(market.text) && !id && !hasMore) return;
    if (!id) this.#lay(workspace, `draft:${(id = newId())}`);
    const write = () => {
      if (this.#unsaved !== write) return;
      this.#unsaved = undefined;
      const saved = Math.max(Date.now(), (this.#seen.get(id) ?? 0) + 1);
      this.#seen.set(id, saved);
      drafts.save({ id, workspace, saved, title: titleOf(market) }, market).then(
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
