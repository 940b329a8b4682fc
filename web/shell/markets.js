/**
 * The page holds two markets, each in a workspace: the one that Learn and Study try things on, and the
 * allocation. So nothing that is tried behind one door can undo the work behind another.
 */

import { site } from "./dom.js";

/** @typedef {import("./types.js").Workspace} Workspace */
/** @typedef {import("./types.js").Market} Market */

/** @type {Workspace[]} */
export const WORKSPACES = ["market", "allocation"];
export const SPREADSHEET = /\.(csv|tsv|tab|xlsx?|xlsm|ods)$/i;
export const SAVED = /\.picc$/i;
const ANYONES_CHOICES = ["goal", "break_ties", "ignore_matching"];

/** @returns {Market} */
export const nothing = () => ({
  text: "",
  files: [],
  choices: {},
  seed: 0,
  lottery: "single",
  fields: {},
  privateFields: {},
  view: "result",
});

/** @param {string | null | undefined} name  From a link or a draft, so it could be anything. */
export const knownView = (name) => (name && Object.hasOwn(site.views, name) ? name : undefined);

/**
 * @param {string} view
 * @returns {Workspace}
 */
export const workspaceOf = (view) =>
  site.views[view].door === "allocate" ? "allocation" : "market";

/** @param {Pick<Market, "text" | "files">} market */
export const isEmpty = ({ text, files }) => !files.length && !text.trim();

/** @param {string} text */
export const exampleWith = (text) =>
  [...site.examples, ...site.tour].find((each) => each.text === text);

/** @param {Market["choices"]} choices */
export const isPublished = (choices) => Boolean(choices.published || choices.timetable);

/**
 * Up to 1.1.0 there was one Result for everyone. Whose it was shows in the work that it carries.
 * @param {string | null | undefined} view
 * @param {Partial<Market>} market
 */
export function viewOfReleased(view, { choices = {}, files = [] }) {
  const known = knownView(view) ?? "result";
  const isHers =
    Object.keys(choices).some((key) => !ANYONES_CHOICES.includes(key)) ||
    files.some(({ name }) => SPREADSHEET.test(name) || SAVED.test(name));
  return known === "result" && isHers ? "allocation" : known;
}

/**
 * How a link names its view. With `door`, Learn's Result is not taken for a released link's.
 * @param {string} view
 * @param {Partial<Market>} market
 * @returns {Record<string, string>}
 */
export const layoutOf = (view, market) =>
  viewOfReleased(view, market) === view ? { view } : { view, door: "learn" };
