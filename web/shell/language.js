/** The language of Allocate: a link's, else the one that was chosen here, else the browser's. */

import { messageOf, site } from "./dom.js";

const STORED = "picc language";

/** @param {string | null} tag  Such as `de-AT`. */
function known(tag) {
  const [code] = (tag ?? "").toLowerCase().split(/[-_]/);
  return Object.hasOwn(site.words, code) ? code : undefined;
}

export const languageOfLink = () =>
  known(new URLSearchParams(location.hash.slice(1)).get("lang")) ??
  known(new URLSearchParams(location.search).get("lang"));

function remembered() {
  try {
    return known(localStorage.getItem(STORED));
  } catch {
    return undefined; // a frame, or a private window
  }
}

export const language = {
  chosen: languageOfLink() ?? remembered() ?? navigator.languages.map(known).find(Boolean) ?? "en",
  /** Learn and Study stay English. */
  isInUse: false,
  get spoken() {
    return this.isInUse ? this.chosen : "en";
  },
};

/** @param {string} code */
export function chooseLanguage(code) {
  language.chosen = code;
  try {
    localStorage.setItem(STORED, code);
  } catch {
    // It then holds for this visit.
  }
}

/**
 * A message of page/shell_words.py.
 * @param {string} code
 * @param {Record<string, string | number>} values
 */
export const say = (code, values = {}) =>
  site.words[language.spoken][code].replace(/\{(\w+)\}/g, (_, name) => String(values[name]));

/** @param {unknown} error  Its message may be a code. */
export function explain(error) {
  const text = messageOf(error);
  return Object.hasOwn(site.words.en, text) ? say(text) : text;
}

/** Puts whatever is marked `data-say` or `data-label` into the spoken language. */
export function translatePage() {
  document.documentElement.lang = language.spoken;
  for (const each of document.querySelectorAll("[data-say]"))
    each.textContent = say(each.getAttribute("data-say") ?? "");
  for (const each of document.querySelectorAll("[data-label]"))
    each.ariaLabel = say(each.getAttribute("data-label") ?? "", {
      name: each.getAttribute("data-name") ?? "",
    });
}
