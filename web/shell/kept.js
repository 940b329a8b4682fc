/** The user's work inside views: controls marked `data-keep` or `data-private`. */

/** @typedef {import("./types.js").Fields} Fields */
/** @typedef {HTMLInputElement | HTMLTextAreaElement | HTMLSelectElement} Control */

/**
 * A `stored` value came from a link or a draft, and no view has yet shown a control for it. It
 * could be anything, a button's name too, so it is never sent as part of a form. A `hidden` one
 * is work on this very market, such as a matching.
 * @typedef {"stored" | "typed" | "hidden" | "private"} Kind
 */

/** @param {Control} control */
export const valueOf = (control) =>
  control instanceof HTMLInputElement && control.type === "checkbox" && !control.checked
    ? ""
    : control.value;

/**
 * @param {ParentNode} form
 * @returns {Control[]}
 */
export const keptIn = (form) =>
  Array.from(form.querySelectorAll(":is(input, textarea, select):is([data-keep], [data-private])"));

export class Kept {
  /** @type {Map<string, {view: string, name: string, value: string, kind: Kind}>} */
  #entries = new Map();

  /**
   * @param {Fields} fields
   * @param {Fields} privateFields  Only ever from a draft.
   */
  restore(fields, privateFields) {
    this.#entries.clear();
    for (const [some, kind] of /** @type {const} */ ([
      [fields, "stored"],
      [privateFields, "private"],
    ]))
      for (const [view, values] of Object.entries(some))
        for (const [name, value] of Object.entries(values))
          this.#entries.set(`${view} ${name}`, { view, name, value, kind });
  }

  /** For when another market takes this one's place. */
  dropHidden() {
    for (const [key, { kind }] of this.#entries) if (kind === "hidden") this.#entries.delete(key);
  }

  /**
   * @param {string} view
   * @param {Control} control
   * @returns {boolean} Whether the value is new.
   */
  note(view, control) {
    const [name, value] = [control.name, valueOf(control)];
    const kind =
      "private" in control.dataset ? "private" : control.type === "hidden" ? "hidden" : "typed";
    const isNew = this.#entries.get(`${view} ${name}`)?.value !== value;
    this.#entries.set(`${view} ${name}`, { view, name, value, kind });
    return isNew;
  }

  /**
   * Notes what a view has put into its controls. Their defaults are nobody's work.
   * @param {string} view
   * @param {ParentNode} form
   * @param {Record<string, string>} before  The view's fields until now.
   * @returns {boolean} Whether anything is new.
   */
  harvest(view, form, before) {
    const worked = keptIn(form).filter(
      (control) =>
        this.#entries.has(`${view} ${control.name}`) ||
        valueOf(control) !==
          (control.type === "hidden" ? "" : (before[control.name] ?? valueOf(control))),
    );
    return worked.map((control) => this.note(view, control)).includes(true);
  }

  /**
   * @param {...Kind} kinds
   * @returns {Fields}
   */
  of(...kinds) {
    /** @type {Map<string, Record<string, string>>} */
    const views = new Map();
    for (const { view, name, value, kind } of this.#entries.values())
      if (kinds.includes(kind) && (value || kind !== "hidden"))
        views.set(view, { ...views.get(view), [name]: value });
    return Object.fromEntries(views);
  }
}
