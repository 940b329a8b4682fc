/**
 * What is on the page: typed text or opened files, with the user's settings.
 * @typedef {object} Market
 * @property {string} text
 * @property {{name: string, bytes: ArrayBuffer, isSample?: boolean}[]} files  If there are any, the text is not used.
 * @property {Record<string, string>} choices  See page/choices.py.
 * @property {number} seed
 * @property {string} lottery
 * @property {Fields} fields  What was typed or done in views. See kept.js.
 * @property {Fields} privateFields  The same, for what must stay in this browser.
 * @property {string} view  Where the user last worked, if that was in a view; else "result".
 */

/** @typedef {"market" | "allocation"} Workspace  See markets.js. */

/**
 * What an entry of the browser's history holds.
 * @typedef {object} Place
 * @property {number} version
 * @property {string} view
 * @property {Record<Workspace, string>} workspaces  `draft:ID`, `example:INDEX`, or empty.
 */

/**
 * A step as it was before the user's change. The settings are there only if they have changed.
 * @typedef {object} Before
 * @property {string} view
 * @property {Record<string, string>} form
 * @property {Record<string, string>} [choices]
 * @property {number} [seed]
 * @property {string} [lottery]
 */

/** @typedef {Record<string, Record<string, string>>} Fields  By view, and then by name. */

/**
 * Why Python is asked: to `show` a view, to `run` and show, to `review` tables and ignore anything
 * else, to `open` files (review tables, run the rest), for the market as `text`, for a `copy`
 * with her edits in it, for the `poster` of an embed, or for the `template` workbook.
 * @typedef {"show" | "run" | "review" | "open" | "text" | "copy" | "poster" | "template"} Purpose
 */

/**
 * @typedef {object} Request
 * @property {Purpose} purpose
 * @property {string} view
 * @property {Record<string, string>} form
 * @property {Fields} stored  Not to be trusted: see page/stored.py.
 * @property {Record<string, string>} choices
 * @property {number} seed
 * @property {string} lottery
 * @property {Before} [before]
 * @property {string} language
 * @property {boolean} narrow
 */

/**
 * @typedef {object} Answer
 * @property {string} [view]
 * @property {string} [html]  Built by picc_core.report.markup, which escapes all text.
 * @property {boolean} [isFrame]  The HTML replaces only the view's `.stage`.
 * @property {boolean} [isRefusal]  The user's change was not made, and `before` holds again.
 * @property {string} [alert]
 * @property {string} [move]  The market belongs in this step of Allocate.
 * @property {{files: {name: string, base64: string}[], choices: Market["choices"], view: string}} [sample]
 * @property {Poster} [poster]
 * @property {string} [status]
 * @property {string} [state]
 * @property {Mark[]} [marks]
 * @property {{name: string, type: string, base64: string, note: string}} [download]
 * @property {{text: string, view: string}} [open]
 * @property {Choose} [choose]
 * @property {string} [text]
 * @property {Record<string, string>} [choices]  Those that go with `text`.
 */

/**
 * See page/replies.py. Null clears a choice.
 * @typedef {{changes: Record<string, string | null>, view: string, seed?: number?, lottery?: string?}} Choose
 */

/** @typedef {{wide?: string, narrow?: string}} Poster  The Board as SVG. */

/** @typedef {{line: number, text: string}} Mark */

/**
 * An example, or a stop of the tour.
 * @typedef {object} Example
 * @property {string} title
 * @property {string} shows
 * @property {string} text
 * @property {string} view
 */

/**
 * What the build tells the shell.
 * @typedef {object} Site
 * @property {string} app
 * @property {string} runtime
 * @property {Example[]} examples
 * @property {Example[]} tour
 * @property {Record<string, {door: string, manual: string}>} views
 * @property {Record<string, Record<string, string>>} words  By language, and then by code.
 * @property {string} prepared  See prepared.js.
 * @property {boolean} standalone
 */

export {};
