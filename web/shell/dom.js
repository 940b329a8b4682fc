/** Small helpers for the document. */

/**
 * @template {HTMLElement} T
 * @param {string} id
 * @param {new () => T} kind
 * @returns {T}
 */
export function find(id, kind) {
  const element = document.getElementById(id);
  if (!(element instanceof kind)) throw new Error(`The page lacks #${id}.`);
  return element;
}

/** @param {string} id */
export const part = (id) => find(id, HTMLElement);

/**
 * @param {string} id
 * @param {() => unknown} action
 */
export const onClick = (id, action) => part(id).addEventListener("click", () => action());

/**
 * @template {keyof HTMLElementTagNameMap} K
 * @param {K} name
 * @param {Partial<HTMLElementTagNameMap[K]>} properties
 */
export const make = (name, properties) => Object.assign(document.createElement(name), properties);

/** @param {string} html */
export const parse = (html) => make("template", { innerHTML: html }).content;

/**
 * @param {string} name
 * @param {Blob} content
 */
export function save(name, content) {
  const href = URL.createObjectURL(content);
  make("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/**
 * Says something above the whole page, until the user moves on.
 * @param {string} text
 */
export function tell(text, { withRetry = false } = {}) {
  part("alert").textContent = text;
  part("again").hidden = !withRetry;
}

/** Lets the browser draw and answer between two steps that each handle megabytes. */
export const breathe = () => new Promise((resolve) => setTimeout(resolve));

/** @param {unknown} error */
export const messageOf = (error) => (error instanceof Error ? error.message : String(error));

/** @type {import("./types.js").Site} */
export const site = JSON.parse(part("site").textContent ?? "");
