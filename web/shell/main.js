/** Puts the parts together, and decides what the page opens on. */

import { Address, holdsMarket, linkInAddress, placeInHistory } from "./address.js";
import { DESKS, deskOf, knownView, viewOfReleased } from "./desks.js";
import { find, onClick, part, site, tell } from "./dom.js";
import { Doors } from "./doors.js";
import * as drafts from "./drafts.js";
import { becomeEmbed, reportHeight, showOrSolve } from "./embedded.js";
import { acceptFiles } from "./files.js";
import { explain, language, languageOfLink, say } from "./language.js";
import { Library } from "./library.js";
import { unpack } from "./links.js";
import { keepOffline } from "./offline.js";
import { prepared, unpacked } from "./prepared.js";
import { Python } from "./python.js";
import { offerSharing } from "./share.js";
import { offerStory } from "./story.js";
import { Workbench } from "./workbench.js";

const isEmbed = linkInAddress().get("embed") === "1";
const isLocked = isEmbed && linkInAddress().get("edit") === "0";
const RUNTIME = {
  loading: "Loading Python…",
  ready: "Python is ready.",
  failed: "Python did not start.",
};

const python = new Python({
  prepare: async () => isEmbed || site.standalone || keepOffline(),
  progress(activity, share) {
    const bar = find("progress", HTMLProgressElement);
    // What the solver is doing would mean nothing to her.
    const quiet = document.body.dataset.python === "ready" ? "shell.working" : "shell.starting";
    part("activity").textContent = language.isInUse ? say(quiet) : activity;
    if (share === undefined) bar.removeAttribute("value");
    else bar.value = share;
  },
  runtime(state, cause) {
    document.body.dataset.python = state;
    part("runtime").textContent = RUNTIME[state];
    if (cause) tell(cause);
  },
});
const bench = new Workbench(python, isEmbed);
const doors = new Doors(bench);
const library = new Library(bench);
const address = new Address(bench, library);

/**
 * @param {URLSearchParams} link
 * @returns {Promise<boolean>} Whether it held a market.
 */
async function openLink(link = linkInAddress()) {
  if (!holdsMarket(link)) return false;
  try {
    const [{ poster, ...market }] = await Promise.all([unpack(link), unpacked]);
    const named = knownView(link.get("view")) ?? "result";
    const view = isEmbed || link.has("door") ? named : viewOfReleased(named, market);
    bench.turnTo(view);
    bench.open({ ...market, view });
    address.opened(link);
    bench.turnTo(view);
    if (!isEmbed || bench.isSolving || prepared(bench.market, view, false))
      bench.request("run", view);
    else showOrSolve(bench, poster?.[bench.isNarrow ? "narrow" : "wide"]);
    return true;
  } catch (error) {
    tell(explain(error));
    return false;
  }
}

/**
 * @param {string} pasted
 * @returns {boolean} Whether it is a link, which then opens.
 */
function openPastedLink(pasted) {
  const [, fragment] = pasted.trim().match(/^[^\s#]*#(v=\d+&\S+)$/) ?? [];
  if (!fragment || isLocked) return false;
  openLink(new URLSearchParams(fragment));
  return true;
}

/** After Back or Forward, or a new address for a page that is open. */
function followAddress() {
  if (isEmbed || linkInAddress().has("embed")) return location.reload();
  // An earlier entry of our own may name a language that she has since changed.
  if (!placeInHistory()) language.chosen = languageOfLink() ?? language.chosen;
  doors.translate();
  const view = address.arrive();
  if (view) bench.go(view);
  else openLink();
}

async function startEmbed() {
  becomeEmbed(linkInAddress());
  bench.editor.locked = isLocked;
  // The first example is in the page, and must not pass for the lecturer's market.
  bench.open({});
  bench.panel.show("result");
  await openLink();
  find("market", HTMLTextAreaElement).rows = Math.min(
    bench.market.text.split("\n", 14).length + 1,
    14,
  );
  reportHeight();
}

async function startPage() {
  const [link, place] = [linkInAddress(), placeInHistory()];
  /** @type {Map<string, string>} The last thing that has happened on each desk meanwhile. */
  const touched = new Map();
  for (const kind of ["opened", "edited"])
    bench.addEventListener(kind, () => touched.set(bench.desk, kind));
  // The page comes with the first example in it, but the text may have changed unseen.
  const mindText = () =>
    touched.size || bench.market.text === site.examples[0].text || bench.touch();
  mindText();
  python.start();
  await unpacked;
  mindText();
  if (!touched.size) {
    library.openExample(0);
    touched.clear();
  }
  await Promise.all([openLink(link), drafts.connect()]);
  // Until now there was nowhere to save it.
  if (touched.get(bench.desk) === "edited") bench.dispatchEvent(new Event("edited"));

  const entries = await library.listDrafts();
  const [wasTouched, shown] = [touched.size > 0, bench.panel.view];
  for (const desk of DESKS) {
    // Beside the message about a damaged link, a draft could pass for the market that was sent.
    if (holdsMarket(link) && desk === bench.desk) continue;
    const latest = entries.find((entry) => entry.desk === desk);
    const item = place ? place.desks[desk] : latest && `draft:${latest.id}`;
    if (!item || item === library.lying[desk]) continue;
    if (!(await library.fetch(desk, item, () => !touched.has(desk)))) continue;
    touched.delete(desk);
    if (desk === bench.desk && bench.panel.view !== "result") bench.go(bench.panel.view);
  }
  const isAsItCame =
    !wasTouched && !touched.size && shown === "result" && bench.panel.view === shown;
  const wanted = knownView(link.get("view") ?? place?.view);
  if (isAsItCame && !holdsMarket(link) && (wanted || entries.length))
    library.resume(wanted ? deskOf(wanted) : entries[0].desk, wanted);
  address.keep();
}

for (const kind of ["opened", "edited", "switched"]) bench.addEventListener(kind, () => tell(""));
doors.addEventListener("language", () => {
  address.write();
  library.listDrafts();
});
onClick("template", () => bench.request("template"));
onClick("to-source", () => part("source").scrollIntoView());
part("editor").addEventListener(
  "paste",
  (event) => {
    if (!openPastedLink(event.clipboardData?.getData("text/plain") ?? "")) return;
    event.preventDefault();
    event.stopPropagation();
  },
  { capture: true },
);
addEventListener("hashchange", followAddress);
if (!isLocked) acceptFiles(bench, openPastedLink);
offerSharing(bench);
offerStory(bench);
if (isEmbed) startEmbed();
else startPage();
