/** Names for drafts. They only have to be recognised, so the text is skimmed and not read. */

import { workspaceOf, exampleWith } from "./markets.js";
import { part, site } from "./dom.js";
import { say } from "./language.js";

const SKIMMED = 20_000;
const LONGEST = 70;

/** @param {import("./types.js").Market} market */
export function titleOf({ text, files, view }) {
  const names = files.map((file) => file.name).join(", ");
  if (workspaceOf(view) === "allocation") return names.slice(0, LONGEST) || describeHers(text);
  const what = names || exampleWith(text)?.title || describe(text);
  const tab = view === "result" ? null : part("tabs").querySelector(`[data-view="${view}"]`);
  return [tab?.textContent, what.slice(0, LONGEST)].filter(Boolean).join(": ");
}

/** @param {string} text  Only her own names follow, since those need no translation. */
function describeHers(text) {
  const names = namesUnder("schools", text.slice(0, SKIMMED)).slice(0, 3);
  return [say("shell.typed"), names.join(", ")].filter(Boolean).join(": ").slice(0, LONGEST);
}

/**
 * @param {string} heading
 * @param {string} text
 */
function namesUnder(heading, text) {
  const section = text.match(new RegExp(`^ *${heading}:? *\\n((?:.*[:(#].*\\n?)+)`, "im"));
  return Array.from(section?.[1].matchAll(/^([^\s#][^:([\n]*)/gm) ?? [], ([, name]) => name.trim());
}

/** @param {string} text */
function describe(text) {
  const head = text.slice(0, SKIMMED);
  const [line, comment] = head.match(/^\s*# *(.+)/) ?? [];
  // A comment that came with an example says nothing about what the user made of it.
  if (line && !site.examples.some((each) => each.text.startsWith(line))) return comment;
  const [students, schools] = ["students", "schools"].map((heading) => {
    const names = namesUnder(heading, head);
    const more = text.length > SKIMMED ? "more" : `${names.length - 2} more`;
    return names.length > 3 ? `${names[0]}, ${names[1]} and ${more}` : names.join(", ");
  });
  return [students, schools].filter(Boolean).join(" at ") || head.trim().replace(/\s+/g, " ");
}
