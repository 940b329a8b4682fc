/** The menu of examples and drafts. */

import { find, make, messageOf, onClick, part, site } from "./dom.js";
import * as drafts from "./drafts.js";
import { titleOf } from "./titles.js";
import { isPublished } from "./workbench.js";

const SLOW_TO_SAVE = 250_000;

export class Library {
  #menu = find("examples", HTMLSelectElement);
  /** @type {string | undefined} */
  #draft;
  #tabs = new BroadcastChannel("picc drafts");
  /** @type {(() => void) | undefined} */
  #unsaved;

  /** @param {import("./workbench.js").Workbench} bench */
  constructor(bench) {
    this.bench = bench;
    bench.addEventListener("opened", () => {
      this.#unsaved?.();
      this.#draft = undefined;
      this.#menu.value = "";
      part("shows").textContent = "";
    });
    bench.addEventListener("edited", () => this.#edited());
    // Once another tab has changed this draft, edits here start a new one.
    this.#tabs.onmessage = ({ data }) => data === this.#draft && (this.#draft = undefined);
    addEventListener("pagehide", () => this.#unsaved?.());
    this.#menu.addEventListener("change", () => {
      const [kind, id] = this.#menu.value.split(":");
      if (kind === "draft") this.openDraft(id);
      else this.openExample(Number(id));
    });
    onClick("forget", async () => {
      if (!confirm("Delete all your drafts from this browser?")) return;
      await drafts.clear();
      await this.listDrafts();
    });
  }

  /** @param {number} index */
  openExample(index) {
    this.bench.openExample(site.examples[index]);
    this.#menu.value = `example:${index}`;
    part("shows").textContent = site.examples[index].shows;
  }

  /**
   * @param {string} id
   * @param {() => boolean} isWanted  Asked once the draft has loaded.
   */
  async openDraft(id, isWanted = () => true) {
    const market = await drafts.load(id);
    if (!market || !isWanted()) return;
    this.bench.open(market);
    this.#draft = id;
    this.#menu.value = `draft:${id}`;
    const view = site.views.find((name) => name === market.view) ?? "result";
    this.bench.panel.show(view);
    this.bench.request(
      view === "result" && !isPublished(market.choices) ? "open" : "run",
      view,
      this.bench.panel.fields(view),
    );
  }

  async listDrafts() {
    const entries = await drafts.list();
    const format = new Intl.DateTimeFormat(undefined, { dateStyle: "short", timeStyle: "short" });
    const options = entries.map(({ id, saved, title }) =>
      make("option", { value: `draft:${id}`, textContent: `${title} (${format.format(saved)})` }),
    );
    const chosen = this.#menu.value;
    part("drafts").replaceChildren(...options);
    part("drafts").hidden = part("forget").hidden = entries.length === 0;
    this.#menu.value = this.#draft && entries.length ? `draft:${this.#draft}` : chosen;
    return entries;
  }

  #edited() {
    const { market } = this.bench;
    // An emptied box, or an example under another seed, is nobody's work.
    const isExample = [...site.examples, ...site.tour].some(({ text }) => text === market.text);
    const hasMore =
      market.files.length ||
      Object.keys({ ...market.choices, ...market.fields, ...market.privateFields }).length;
    if (!hasMore && !market.text) return void (this.#draft = undefined);
    if (isExample && !this.#draft && !hasMore) return;
    const id = (this.#draft ??= `${Date.now()}-${Math.random().toString(36).slice(2)}`);
    const write = () => {
      if (this.#unsaved !== write) return;
      this.#unsaved = undefined;
      this.#tabs.postMessage(id);
      drafts.save(id, market, titleOf(market)).then(
        () => this.listDrafts(),
        (error) =>
          (part("alert").textContent = `Your draft could not be saved: ${messageOf(error)}`),
      );
    };
    this.#unsaved = write;
    if (market.text.length > SLOW_TO_SAVE) setTimeout(write, 700);
    else write();
  }
}
