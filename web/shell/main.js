/** Puts the parts together, and decides what the page opens on. */

import { Address, holdsMarket, linkInAddress, placeInHistory } from "./address.js";
import { WORKSPACES, workspaceOf, knownView, viewOfReleased } from "./markets.js";
import { find, onClick, part, site, tell } from "./dom.js";
import { Doors } from "./doors.js";
import * as drafts from "./drafts.js";
import { becomeEmbed, reportHeight, showOrSolve } from "./embedded.js";
import { acceptFiles } from "./files.js";
import { explain, language, languageOfLink, say } from "./language.js";
import { Menus } from "./menus.js";
import { unpack } from "./links.js";
import { keepOffline } from "./offline.js";
import { prepared, unpacked } from "./prepared.js";
import { Python } from "./python.js";
import { offerSharing } from "./share.js";
import { offerStory } from "./story.js";
import { Controller } from "./controller.js";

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
const controller = new Controller(python, isEmbed);
const doors = new Doors(controller);
const menus = new Menus(controller);
const address = new Address(controller, menus);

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
    controller.turnTo(view);
    controller.open({ ...market, view });
    address.opened(link);
    controller.turnTo(view);
    if (!isEmbed || controller.isSolving || prepared(controller.market, view, false))
      controller.request("run", view);
    else showOrSolve(controller, poster?.[controller.isNarrow ? "narrow" : "wide"]);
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
  if (view) controller.go(view);
  else openLink();
}

async function startEmbed() {
  becomeEmbed(linkInAddress());
  controller.editor.locked = isLocked;
  // The first example is in the page, and must not pass for the lecturer's market.
  controller.open({});
  controller.panel.show("result");
  await openLink();
  find("market", HTMLTextAreaElement).rows = Math.min(
    controller.market.text.split("\n", 14).length + 1,
    14,
  );
  reportHeight();
}

async function startPage() {
  const [link, place] = [linkInAddress(), placeInHistory()];
  /** @type {Map<string, string>} The last thing that has happened in each workspace meanwhile. */
  const touched = new Map();
  for (const kind of ["opened", "edited"])
    controller.addEventListener(kind, () => touched.set(controller.workspace, kind));
  // The page comes with the first example in it, but the text may have changed unseen.
  const mindText = () =>
    touched.size || controller.market.text === site.examples[0].text || controller.touch();
  mindText();
  python.start();
  await unpacked;
  mindText();
  if (!touched.size) {
    menus.openExample(0);
    touched.clear();
  }
  await Promise.all([openLink(link), drafts.connect()]);
  // Until now there was nowhere to save it.
  if (touched.get(controller.workspace) === "edited") controller.dispatchEvent(new Event("edited"));

  const entries = await menus.listDrafts();
  const [wasTouched, shown] = [touched.size > 0, controller.panel.view];
  for (const workspace of WORKSPACES) {
    // Beside the message about a damaged link, a draft could pass for the market that was sent.
    if (holdsMarket(link) && workspace === controller.workspace) continue;
    const latest = entries.find((entry) => entry.workspace === workspace);
    const item = place ? place.workspaces[workspace] : latest && `draft:${latest.id}`;
    if (!item || item === menus.lying[workspace]) continue;
    if (!(await menus.fetch(workspace, item, () => !touched.has(workspace)))) continue;
    touched.delete(workspace);
    if (workspace === controller.workspace && controller.panel.view !== "result")
      controller.go(controller.panel.view);
  }
  const isAsItCame =
    !wasTouched && !touched.size && shown === "result" && controller.panel.view === shown;
  const wanted = knownView(link.get("view") ?? place?.view);
  if (isAsItCame && !holdsMarket(link) && (wanted || entries.length))
    menus.resume(wanted ? workspaceOf(wanted) : entries[0].workspace, wanted);
  address.keep();
}

for (const kind of ["opened", "edited", "switched"])
  controller.addEventListener(kind, () => tell(""));
doors.addEventListener("language", () => {
  address.write();
  menus.listDrafts();
});
onClick("template", () => controller.request("template"));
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
if (!isLocked) acceptFiles(controller, openPastedLink);
offerSharing(controller);
offerStory(controller);
if (isEmbed) startEmbed();
else startPage();
