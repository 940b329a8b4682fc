/** The dialogs that give a link and an embed. */

import { layoutOf } from "./markets.js";
import { find, onClick, part, tell } from "./dom.js";
import { explain, say } from "./language.js";
import { pack } from "./links.js";
import { prepared } from "./prepared.js";

/** @typedef {import("./types.js").Market} Market */
/** @typedef {"link" | "answer" | "embed"} Kind */

const TITLES = {
  answer: "Your answers, as a link to hand in",
  embed: "Put this in a course page",
};
const LONG = 8000;
const isHosted = location.protocol.startsWith("http");
/** A file's address is of no use to anyone else, and may name its owner. */
const address = isHosted ? location.href.split("#")[0] : "picc.html";

/** @param {string} text */
const escaped = (text) =>
  text.replace(/[&<"]/g, (sign) => ({ "&": "&amp;", "<": "&lt;" })[sign] ?? "&quot;");

/** @param {import("./controller.js").Controller} controller */
export function offerSharing(controller) {
  const dialog = find("sharing", HTMLDialogElement);
  const output = find("shared", HTMLTextAreaElement);
  const [view, theme, form] = ["view", "theme", "form"].map((name) =>
    find(`embed-${name}`, HTMLSelectElement),
  );
  const [editable, withMoves] = ["embed-edit", "with-moves"].map((id) =>
    find(id, HTMLInputElement),
  );
  let market = controller.market;
  let latest = 0;

  async function snippet() {
    const { kept } = controller;
    const shared = withMoves.checked ? market : { ...market, fields: kept.of("stored", "typed") };
    if (part("embed-options").hidden)
      return address + (await pack(shared, layoutOf(controller.panel.view, shared)));
    const layout = { edit: editable.checked ? "1" : "0", view: view.value, theme: theme.value };
    if (form.value === "script") return script(shared, layout);
    const own = (withMoves.checked ? kept.of("typed", "hidden") : kept.of("typed"))[view.value];
    const { poster } =
      prepared(shared, view.value, false) ??
      (await controller.request("poster", view.value, own)) ??
      {};
    const url = address + (await pack({ ...shared, poster }, { embed: "1", ...layout }));
    return `<iframe src="${escaped(url)}" title="School choice" loading="lazy" width="100%" height="720" style="border: 1px solid #ccc"></iframe>`;
  }

  async function write() {
    const ticket = ++latest;
    output.value = ""; // so that nobody copies the one for the earlier settings
    const text = await snippet();
    if (ticket !== latest) return;
    output.value = text;
    const isLong = text.length > LONG && part("embed-options").hidden;
    part("copied").textContent = isLong ? say("shell.link-long") : "";
  }

  /** @param {Kind} kind */
  async function prepare(kind) {
    market = controller.market;
    if (market.files.length) {
      const { text, choices = {} } = (await controller.request("text")) ?? {};
      if (text === undefined) return false;
      market = { ...market, text, choices, files: [] };
    }
    part("embed-options").hidden = kind !== "embed";
    part("sharing-title").textContent = kind === "link" ? say("shell.link") : TITLES[kind];
    part("no-address").hidden = isHosted;
    view.value = controller.panel.view;
    view.value ||= "result";
    // Whoever sets an exercise has probably tried it, and does not mean to hand out the answer.
    withMoves.checked = kind === "answer" || view.value !== "exercises";
    part("moves-option").hidden =
      kind === "answer" || !Object.keys(controller.kept.of("hidden")).length;
    try {
      await write();
    } catch (error) {
      tell(explain(error));
      return false;
    }
    return true;
  }

  function show() {
    dialog.showModal();
    output.select();
  }

  /** @param {Kind} kind */
  const open = async (kind) => (await prepare(kind)) && show();
  for (const id of ["share", "share-hers"]) onClick(id, () => open("link"));
  onClick("embed", () => open("embed"));
  part("view").addEventListener("click", ({ target }) => {
    if (target instanceof HTMLElement && "share" in target.dataset) open("answer");
  });
  part("full").addEventListener("click", async (event) => {
    event.preventDefault();
    if (!(await prepare("answer"))) return;
    const tab = window.open(output.value);
    if (tab) return void (tab.opener = null);
    part("sharing-title").textContent = "This frame may not open tabs. Copy the link into one.";
    show();
  });
  dialog.addEventListener("change", write);
  onClick("copy", async () => {
    output.select();
    try {
      await navigator.clipboard.writeText(output.value);
      part("copied").textContent = say("shell.copied");
    } catch {
      part("copied").textContent = say("shell.copy-by-hand");
    }
  });
  onClick("done", () => dialog.close());
}

/**
 * What embed.js reads.
 * @param {Market} market
 * @param {{edit: string, view: string, theme: string}} layout
 */
function script({ text, seed, lottery, choices, fields }, { edit, view, theme }) {
  const state = Object.entries({ choices, fields }).filter(
    ([, value]) => Object.keys(value).length,
  );
  const data = [
    ...Object.entries({ view, edit: edit === "1", theme, seed, lottery }),
    ...state.map(([name, value]) => [name, JSON.stringify(value)]),
  ].map(([name, value]) => `data-${name}="${escaped(String(value))}"`);
  const source = escaped(new URL("embed.js", address).href);
  return `<script src="${source}" defer></script>\n<pre class="picc" ${data.join(" ")}>\n${escaped(text)}</pre>`;
}
