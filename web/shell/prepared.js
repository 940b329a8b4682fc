/** The answers that the build worked out for the examples, so that they play without Python. */

import { fromBase64, inflate } from "./bytes.js";
import { site } from "./dom.js";
import { language } from "./language.js";

/** @typedef {import("./types.js").Answer} Answer */
/** @typedef {{views: Record<string, Answer>, frames: string[]}} Prepared */

/** @type {Map<string, {wide: Prepared, narrow: Prepared}>} By the example's text. */
let examples = new Map();
/** @type {Record<string, Answer>} The step Open, by language. */
let opening = {};

export const unpacked = inflate(fromBase64(site.prepared)).then(async (json) => {
  /** @type {[string[], number[]]} As `_packed` in tooling/content.py writes them. */
  const [pieces, order] = JSON.parse(await json.text());
  const [solved, open] = JSON.parse(order.map((k) => pieces[k]).join(""));
  [examples, opening] = [new Map(solved), open];
});

export const isUnpacked = () => examples.size > 0;

/**
 * @param {import("./types.js").Market} market
 * @param {string} view
 * @param {boolean} isNarrow
 * @param {string} [step]  With it, the answer is only that frame of the player.
 * @returns {Answer | undefined}
 */
export function prepared(market, view, isNarrow, step) {
  if (view === "open") return opening[language.chosen];
  const settings = { ...market.choices, ...market.fields[view], ...market.privateFields[view] };
  const isPlain = market.seed === 0 && market.lottery === "single" && !market.files.length;
  if (!isPlain || Object.keys(settings).length) return undefined;
  const known = examples.get(market.text)?.[isNarrow ? "narrow" : "wide"];
  const [answer, html] = [known?.views[view], known?.frames[Number(step)]];
  if (step === undefined || !answer) return answer;
  return html === undefined ? undefined : { ...answer, html, isFrame: true };
}
