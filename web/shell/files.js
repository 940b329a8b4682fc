/** Files from the picker, dropped on the page, or pasted, and cells that are pasted. */

import { workspaceOf, SAVED, SPREADSHEET } from "./markets.js";
import { breathe, find, messageOf, onClick, part, tell } from "./dom.js";
import { say } from "./language.js";

/** @typedef {import("./types.js").Market["files"]} Files */

const MOST_MIB = 512;
const SKIMMED = 2 ** 20;
const WORKBOOK = /\.(xlsx?|xlsm|ods)$/i;
const PREFLIB = /\.(soc|soi|toc|toi)$/i;

/** @param {Files[number]} file */
const isTable = ({ name }) => SPREADSHEET.test(name) || PREFLIB.test(name);
/** @param {Files[number]} file */
const isSaved = ({ name }) => SAVED.test(name);

/**
 * @param {import("./controller.js").Controller} controller
 * @param {(text: string) => boolean} openLink  It says whether the text was a link.
 */
export function acceptFiles(controller, openLink) {
  const picker = find("picker", HTMLInputElement);
  let isPickingMore = false;

  /**
   * @param {Files} files
   * @param {boolean} isMore  Whether the user has said that these belong to what is open.
   */
  async function take(files, isMore) {
    const from = controller.panel.view;
    const isHers = files.some((file) => SPREADSHEET.test(file.name) || isSaved(file));
    if (isHers && workspaceOf(from) !== "allocation") controller.turnTo("input");
    const { seed, lottery, files: present } = controller.market;
    const older = files.map((file) => olderCopy(file, present, isMore));
    const others = present.filter((file) => !older.includes(file));
    const mayJoin = present.length > 0 && (isMore || !present[0].isSample);
    // Whoever drops a form on Open, or behind another door, does not mean last year's allocation.
    const isAtWork =
      isMore ||
      (workspaceOf(from) === workspaceOf(controller.panel.view) &&
        (from !== "open" || others.some(isSaved)));
    const areTables =
      files.every(isTable) && others.every((each) => isTable(each) || isSaved(each));
    if (mayJoin && ((isAtWork && areTables) || older.every(Boolean))) {
      // Her answers go by the file's name, so a newer copy takes that of the older.
      const named = files.map((file, k) => ({ ...file, name: (older[k] ?? file).name }));
      controller.takeFiles([...others, ...named]);
      const k = files.findIndex((file, k) => file.name !== named[k].name);
      if (k >= 0) tell(say("shell.replaced", { name: files[k].name, old: named[k].name }));
      return;
    }
    await breathe();
    const isNamed = files.length > 1 || isTable(files[0]) || isSaved(files[0]);
    const text = isNamed ? undefined : asText(files[0].bytes);
    openAnew({
      ...(text === undefined ? { files } : { text }),
      ...(isHers ? {} : { seed, lottery }),
    });
  }

  /** @param {Partial<import("./types.js").Market>} market */
  function openAnew(market) {
    controller.open(
      { ...market, view: controller.workspace === "market" ? "result" : "input" },
      true,
    );
    controller.review();
  }

  /** @param {FileList | null | undefined} list */
  function receive(list, isMore = false) {
    if (!list?.length) return;
    Promise.all(Array.from(list, read))
      .then((files) => take(files, isMore))
      .catch((error) => tell(messageOf(error)));
  }

  /** @param {string} text */
  function takePasted(text) {
    if (!text.trim() || openLink(text)) return;
    if (!text.includes("\t")) return openAnew({ text });
    const { buffer } = new TextEncoder().encode(text);
    take([{ name: `${say("shell.pasted")}.tsv`, bytes: buffer }], false);
  }

  /** @param {boolean} isMore */
  function pick(isMore) {
    isPickingMore = isMore;
    picker.click();
  }

  onClick("open", () => pick(false));
  onClick("add-file", () => pick(true));
  for (const id of ["close-files", "start-anew"]) onClick(id, () => controller.close());
  part("view").addEventListener("click", ({ target }) => {
    if (target instanceof Element && target.closest("[data-pick]")) pick(false);
  });
  part("view").addEventListener("change", ({ target }) => {
    if (target instanceof HTMLTextAreaElement && "paste" in target.dataset)
      takePasted(target.value);
  });
  picker.addEventListener("change", () => {
    receive(picker.files, isPickingMore);
    picker.value = "";
    isPickingMore = false;
  });
  for (const kind of /** @type {const} */ (["dragover", "dragleave", "drop"])) {
    document.addEventListener(kind, (event) => {
      if (!event.dataTransfer?.types.includes("Files")) return;
      event.preventDefault();
      document.body.classList.toggle("dropping", kind === "dragover");
      if (kind === "drop") receive(event.dataTransfer.files);
    });
  }
  document.addEventListener("paste", (event) => {
    const { files, types = [] } = event.clipboardData ?? {};
    // Spreadsheets put a picture of the cells beside their text.
    if (files?.length && !files[0].type.startsWith("image/")) receive(files);
    else if (controller.panel.view === "open" && types.includes("text/plain"))
      takePasted(event.clipboardData?.getData("text/plain") ?? "");
    else return;
    event.preventDefault();
  });
}

/**
 * The open file of which this one is a newer copy: it has the same name or most of its rows.
 * @param {Files[number]} file
 * @param {Files} present
 * @param {boolean} isMore  Then only the same name counts.
 */
function olderCopy(file, present, isMore) {
  const same = present.find(({ name }) => name === file.name);
  if (same || isMore || !SPREADSHEET.test(file.name)) return same;
  // The rows of a workbook are out of reach, but a second download is `answers (1).xlsx`.
  const plain = (/** @type {string} */ name) => name.replace(/ ?\([\d-]+\)(?=\.\w+$)/, "");
  if (WORKBOOK.test(file.name)) return present.find(({ name }) => plain(name) === plain(file.name));
  const lines = new Set(linesOf(file));
  return present.filter(isTable).find((old) => {
    const [header, ...rows] = linesOf(old);
    return lines.has(header) && 2 * rows.filter((row) => lines.has(row)).length > rows.length;
  });
}

/** @param {Files[number]} file  Its start is enough, and any encoding will do for comparing. */
const linesOf = ({ bytes }) =>
  new TextDecoder("latin1").decode(bytes.slice(0, SKIMMED)).match(/[^\r\n]+/g) ?? [""];

/** @param {File} file */
async function read(file) {
  const { name } = file;
  if (file.size > MOST_MIB * 2 ** 20)
    throw new Error(say("shell.file-too-large", { name, size: MOST_MIB }));
  try {
    return { name, bytes: await file.arrayBuffer() };
  } catch (error) {
    throw new Error(say("shell.unreadable", { name, cause: messageOf(error) }));
  }
}

/** @param {ArrayBuffer} bytes */
function asText(bytes) {
  try {
    const text = new TextDecoder("utf-8", { fatal: true }).decode(bytes);
    return text.includes("\0") ? undefined : text;
  } catch {
    return undefined; // Python works out the encoding
  }
}
