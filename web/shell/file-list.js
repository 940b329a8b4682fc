/** The list of open files: above Allocate's steps, or in the place of the Market box. */

import { isEmpty } from "./markets.js";
import { make, part } from "./dom.js";
import { say } from "./language.js";
import { titleOf } from "./titles.js";

/** @typedef {import("./types.js").Market} Market */

/**
 * @param {import("./types.js").Workspace} workspace
 * @param {Market} market
 * @param {(rest: Market["files"]) => void} removed
 */
export function listFiles(workspace, market, removed) {
  const { files } = market;
  const items = files.map((file) => {
    const remove = make("button", {
      textContent: "×",
      className: "remove",
    });
    Object.assign(remove.dataset, { label: "shell.remove-file", name: file.name });
    remove.ariaLabel = say("shell.remove-file", { name: file.name });
    remove.onclick = () => removed(files.filter((each) => each !== file));
    const item = make("li", { textContent: file.name });
    item.append(remove);
    return item;
  });
  const isHers = workspace === "allocation";
  if (isHers && !files.length) items.push(make("li", { textContent: titleOf(market) }));
  part("editor").hidden = files.length > 0;
  part("files").hidden = files.length === 0;
  part("her-files").hidden = !isHers || isEmpty(market);
  part(isHers ? "her-files" : "files").prepend(part("file-list"));
  part("file-list").replaceChildren(...items);
}
