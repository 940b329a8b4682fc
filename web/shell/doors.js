/** The three doors, and what the page shows around a view: its tabs, its language, its help. */

import { workspaceOf, exampleWith, isEmpty } from "./markets.js";
import { find, onClick, part, site } from "./dom.js";
import { chooseLanguage, language, say, translatePage } from "./language.js";
import { keepLanguage } from "./offline.js";

const TITLE = document.title;

export class Doors extends EventTarget {
  /** @type {Record<string, string>} Where each door was left. */
  #left = { learn: "result", study: "compare" };
  #links = Array.from(part("doors").querySelectorAll("a"));
  #menu = find("language", HTMLSelectElement);

  /** @param {import("./controller.js").Controller} controller */
  constructor(controller) {
    super();
    this.controller = controller;
    for (const link of this.#links)
      link.addEventListener("click", (event) => {
        if (event.ctrlKey || event.metaKey || event.shiftKey) return;
        event.preventDefault();
        this.#enter(link.dataset.door ?? "");
      });
    onClick("to-allocate", () => controller.carry("input"));
    this.#menu.addEventListener("change", () => {
      chooseLanguage(this.#menu.value);
      this.translate();
      this.dispatchEvent(new Event("language"));
      controller.go(controller.panel.view);
    });
    part("view").addEventListener("shown", () => this.#draw());
    for (const kind of ["opened", "edited"])
      controller.addEventListener(kind, () => this.#drawSteps());
    this.translate();
  }

  translate() {
    translatePage();
    keepLanguage(language.chosen);
    this.#menu.value = language.chosen;
    part("translated").hidden = language.spoken === "en";
    for (const hint of part("doors").querySelectorAll("small")) hint.lang = language.spoken;
    // This one speaks to her from behind the other doors too.
    part("her-door").textContent = site.words[language.chosen]["shell.allocate"];
    part("her-door").lang = language.chosen;
    document.title = language.isInUse ? `picc: ${say("shell.title")}` : TITLE;
  }

  /** @param {string} door */
  #enter(door) {
    const { controller } = this;
    if (door !== "allocate") return controller.go(this.#left[door]);
    const [hers, other] = [controller.on("allocation"), controller.on("market")];
    if (!isEmpty(hers)) return controller.go(hers.view);
    const isTyped =
      controller.workspace === "market" && !isEmpty(other) && !exampleWith(other.text);
    if (isTyped) controller.carry("open");
    else controller.go("open");
  }

  #draw() {
    const { view } = this.controller.panel;
    const { door, manual } = site.views[view];
    const isNew = document.body.dataset.door !== door;
    this.#left[door] = view;
    document.body.dataset.door = door;
    for (const link of this.#links)
      link.setAttribute("aria-current", link.dataset.door === door ? "page" : "false");
    for (const tab of part("tabs").querySelectorAll("button"))
      tab.setAttribute("aria-current", String(tab.dataset.view === view));
    find("help", HTMLAnchorElement).href = `manual/${manual}.html`;
    language.isInUse = workspaceOf(view) === "allocation";
    if (isNew) this.translate();
    this.#drawSteps();
  }

  /** With nothing open, there is nothing to check or to send. */
  #drawSteps() {
    const isBare = isEmpty(this.controller.market);
    for (const step of part("tabs").querySelectorAll("ol button"))
      step.toggleAttribute("disabled", isBare && step.getAttribute("data-view") !== "open");
  }
}
