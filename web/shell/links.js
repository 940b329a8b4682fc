/**
 * A link is `#v=1&view=steps&d=DATA`. DATA is JSON, deflated, in URL-safe base64. Browsers never
 * send the fragment to a server.
 */

import { deflate, fromBase64, inflate, toBase64 } from "./bytes.js";

const VERSION = "1";
const LONGEST_LINK = 500_000;
const MOST_UNPACKED = 8 * 2 ** 20;
/** An error's message is a code of page/shell_words.py. */
const [TOO_LARGE, DAMAGED, NEWER] = [
  "shell.link-too-large",
  "shell.link-damaged",
  "shell.link-newer",
];

/** @typedef {import("./types.js").Poster} Poster */
/** @typedef {{poster?: Poster} & Pick<import("./types.js").Market, "text" | "seed" | "lottery" | "choices" | "fields">} Shared */

/**
 * @param {Shared} market
 * @param {Record<string, string>} layout  `view`, and for an embed `embed`, `edit` and `theme`.
 */
export async function pack({ text, seed, lottery, choices, fields, poster }, layout) {
  const work = Object.keys(fields).length ? { fields } : {};
  const json = JSON.stringify({ text, seed, lottery, choices, ...work, poster });
  if (new Blob([json]).size > MOST_UNPACKED) throw new Error(TOO_LARGE);
  const d = toBase64(await deflate(json))
    .replaceAll("+", "-")
    .replaceAll("/", "_")
    .replaceAll("=", "");
  if (d.length > LONGEST_LINK) throw new Error(TOO_LARGE);
  // The data comes last, so that a link cut short cannot pass for a whole one.
  return `#${new URLSearchParams({ v: VERSION, ...layout, d })}`;
}

/**
 * @param {URLSearchParams} link
 * @returns {Promise<Shared>}
 */
export async function unpack(link) {
  const data = link.get("d") ?? "";
  if (Number(link.get("v")) > Number(VERSION)) {
    throw new Error(NEWER);
  }
  if (data.length > LONGEST_LINK) throw new Error(TOO_LARGE);
  try {
    const bytes = fromBase64(data.replaceAll("-", "+").replaceAll("_", "/"));
    const {
      text,
      seed,
      lottery,
      choices,
      fields = {},
      poster = {},
    } = JSON.parse(await (await inflate(bytes, MOST_UNPACKED)).text());
    const texts = [
      text,
      lottery,
      ...[choices, poster, ...Object.values(fields)].flatMap(Object.values),
    ];
    const isWhole = link.get("v") === VERSION && Number.isSafeInteger(seed);
    if (isWhole && texts.every((each) => typeof each === "string")) {
      return { text, seed, lottery, choices: { ...choices }, fields, poster };
    }
  } catch (error) {
    if (error instanceof RangeError) throw new Error(TOO_LARGE);
  }
  throw new Error(DAMAGED);
}
