/** The tabs and the view under them. page/replies.py describes what a view may contain. */

import { offerBoard } from "./board.js";
import { toBase64 } from "./bytes.js";
import { breathe, find, messageOf, part, save, tell } from "./dom.js";
import { watchCards } from "./glide.js";
import { keptIn, valueOf } from "./kept.js";
import { say } from "./language.js";
import { isField, redraw } from "./redraw.js";
import { helpSending } from "./sending.js";

const REMEMBERED = "set:";
const LONG_TABLE = ".scroll:has(tr:nth-child(50))";
const MOST_PICKED_MIB = 64;

export class Panel {
  #form = find("view", HTMLFormElement);
  /** @type {Record<string, Record<string, string>>} Each view's fields as the user left it. */
  #left = {};
  /** @type {Map<string, string>} What they typed into kept controls since the last request. */
  #unsent = new Map();
  #kept;
  #isOutdated = false;
  /** @type {HTMLButtonElement | undefined} */
  #pressed;
  view = "result";
  /** Settles once no button is held down. Replacing one in mid-click would lose the click. */
  released = Promise.resolve();

  /**
   * @param {object} listeners
   * @param {() => import("./kept.js").Kept} listeners.kept  That of the market in front.
   * @param {(view: string, form: Record<string, string>, control?: string) => void} listeners.request
   * @param {(key: string, value: string) => void} listeners.choose
   * @param {() => void} listeners.using  A control is about to change something.
   * @param {(line: number) => void} listeners.goTo
   * @param {() => void} listeners.solve
   * @param {(view: string) => void} listeners.worked  Something that is kept has changed.
   */
  constructor({ kept, request, choose, using, goTo, solve, worked }) {
    const form = this.#form;
    helpSending(form);
    this.#kept = kept;
    this.solve = solve;
    this.worked = worked;
    /** @param {{name: string, value: string}} control */
    const send = ({ name, value }) => {
      using();
      if (name.startsWith(REMEMBERED)) choose(name.slice(REMEMBERED.length), value);
      request(this.view, { ...this.fields(this.view), [name]: value }, name);
    };
    offerBoard(form, (view, move) => {
      const { seating } = this.fields(this.view);
      request(view, { ...this.fields(view), seating, move }, "move");
    });
    for (const kind of ["input", "change"]) {
      form.addEventListener(kind, ({ target }) => {
        if (!(isField(target) || target instanceof HTMLSelectElement)) return;
        if (keptIn(form).includes(target) && this.#kept().note(this.view, target)) {
          this.#unsent.set(target.name, target.value);
          worked(this.view);
        }
        if ("live" in target.dataset && (target.dataset.live || "input") === kind)
          send({ name: target.name, value: valueOf(target) });
      });
    }
    form.addEventListener("change", async ({ target }) => {
      if (!(target instanceof HTMLInputElement && target.files?.length)) return;
      const [view, name, file] = [this.view, target.dataset.file, target.files[0]];
      if (file.size > MOST_PICKED_MIB * 2 ** 20)
        return tell(say("shell.file-too-large", { name: file.name, size: MOST_PICKED_MIB }));
      try {
        const bytes = toBase64(new Uint8Array(await file.arrayBuffer()));
        using();
        request(
          view,
          {
            ...this.fields(view),
            [`${name}:name`]: file.name,
            [`${name}:bytes`]: bytes,
          },
          name,
        );
      } catch (error) {
        tell(say("shell.unreadable", { name: file.name, cause: messageOf(error) }));
      }
      target.value = "";
    });
    // Buttons act on "click", since a sandboxed frame may never fire "submit".
    form.addEventListener("submit", (event) => event.preventDefault());
    form.addEventListener("click", (event) => {
      const target = event.target instanceof Element && event.target.closest("button");
      if (!target) return;
      event.preventDefault();
      this.#pressed = target;
      if (target.name) send(target);
      if (target.dataset.line) goTo(Number(target.dataset.line));
      if ("solve" in target.dataset) solve();
      const picture = target.dataset.svg && target.closest(".picture")?.querySelector("svg");
      if (!picture) return;
      const svg = new XMLSerializer().serializeToString(picture);
      save(`${target.dataset.svg}.svg`, new Blob([svg], { type: "image/svg+xml" }));
    });
    form.addEventListener("pointerdown", ({ target }) => {
      if (!(target instanceof Element && target.closest("button"))) return;
      this.released = new Promise((resolve) => {
        setTimeout(resolve, 1000);
        addEventListener("click", () => setTimeout(resolve), { once: true });
      });
    });
    document.addEventListener("keydown", (event) => this.#press(event));
    part("tabs").addEventListener("click", ({ target }) => {
      const view = target instanceof HTMLElement && target.dataset.view;
      if (view) request(view, this.fields(view));
    });
  }

  /** @param {string} view */
  fields(view) {
    const isCurrent = view === this.view && !this.#isOutdated;
    const shown = Array.from(new FormData(this.#form), ([name, value]) => [name, String(value)]);
    const kept = this.#kept().of("typed", "hidden", "private")[view];
    return { ...(isCurrent ? Object.fromEntries(shown) : this.#left[view]), ...kept };
  }

  /** For when a request sets out, with all that has been typed so far. */
  sent() {
    this.#unsent.clear();
  }

  /** Puts the controls back as the view drew them. */
  reset() {
    this.#form.reset();
  }

  /** @param {boolean} marks  Whether to say so. A view that is about to be redrawn need not. */
  outdate(marks) {
    this.#isOutdated = true;
    this.#left = {};
    if (marks) this.#markStale(this.view !== "generate" && this.#form.childElementCount > 0);
  }

  /** @param {string} text  It stands under the button that was pressed, until the next one. */
  remark(text) {
    this.#form.querySelector(".remark")?.remove();
    if (!text) return;
    const note = Object.assign(document.createElement("p"), {
      className: "remark problems",
      textContent: text,
    });
    const row = this.#pressed?.closest(".bars") ?? this.#pressed?.closest(".bar");
    if (row?.isConnected) row.after(note);
    else this.#form.prepend(note);
    part("announcer").textContent = text;
  }

  /** A button far down may have its outcome at the top. */
  revealOutcome() {
    if (this.#pressed?.matches("[data-to-top]")) part("tabs").scrollIntoView({ block: "nearest" });
  }

  /** @param {boolean} isStale */
  #markStale(isStale) {
    part("stale").hidden = !isStale;
    this.#form.classList.toggle("stale", isStale);
  }

  /**
   * @param {string} view
   * @param {DocumentFragment} fresh
   * @param {Pick<import("./types.js").Answer, "isFrame" | "isRefusal">} how
   */
  show(view, fresh = new DocumentFragment(), { isFrame, isRefusal } = {}) {
    const root = (isFrame && this.#form.querySelector(".stage")) || this.#form;
    const glide = watchCards(this.#form);
    this.#left[this.view] = this.fields(this.view);
    const before = this.fields(view);
    const focused = root.contains(document.activeElement) ? document.activeElement : null;
    if (isFrame) fresh.replaceChildren(...(fresh.firstChild?.childNodes ?? []));
    for (const control of view === this.view ? keptIn(fresh) : [])
      control.value = this.#unsent.get(control.name) ?? control.value;
    if (!focused) layOutLater(fresh.querySelectorAll(LONG_TABLE));
    redraw(root, fresh, view === this.view && !isRefusal);
    if (focused && !root.contains(document.activeElement))
      this.#form.focus({ preventScroll: true });
    glide(!this.#isOutdated);
    // A button may have opened something that lies below the fold.
    const opened = document.getElementById(this.#pressed?.id ?? "")?.getAttribute("aria-controls");
    if (opened) document.getElementById(opened)?.scrollIntoView({ block: "nearest" });
    this.view = view;
    this.#pressed = undefined;
    this.#isOutdated = false;
    this.#markStale(false);
    if (this.#kept().harvest(view, this.#form, before)) this.worked(view);
    const news = Array.from(
      this.#form.querySelectorAll("[data-announce]"),
      (each) => each.textContent,
    );
    part("announcer").textContent = focused ? news.join(" ") : "";
    this.#form.dispatchEvent(new Event("shown"));
  }

  /** @param {KeyboardEvent} event */
  #press(event) {
    const { target, key } = event;
    if (event.altKey || event.shiftKey || !(target instanceof Element)) return;
    const withControl = event.ctrlKey || event.metaKey;
    const submits =
      (withControl ? isField(target) : target instanceof HTMLInputElement) &&
      this.#form.contains(target);
    if (key === "Enter" && withControl && !submits) return this.solve();
    if (
      key === "Enter"
        ? !submits
        : withControl || target.closest("input, select, textarea, dialog, .scroll")
    )
      return;
    const beside = key === "Enter" && target.closest(".bar")?.querySelector("[data-enter]");
    if (beside instanceof HTMLButtonElement) beside.focus();
    const button = beside || this.#form.querySelector(`button[data-key="${CSS.escape(key)}"]`);
    // Left alone, Enter would press whichever button happens to come first.
    if (button || key === "Enter") event.preventDefault();
    if (button instanceof HTMLButtonElement) button.click();
    else if (key === "Enter") target.dispatchEvent(new Event("change", { bubbles: true }));
  }
}

/**
 * One in each frame. Together with all the rest, they would stall the page.
 * @param {NodeListOf<HTMLElement>} parts
 */
async function layOutLater(parts) {
  for (const each of parts) each.style.contentVisibility = "hidden";
  for (const each of parts) {
    await new Promise(requestAnimationFrame).then(breathe);
    each.style.contentVisibility = "";
  }
}
