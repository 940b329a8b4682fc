/** What the reader can do with the Board. page/board.py draws it. */

import { letReaderMove } from "./hold.js";
import { offerPlay } from "./player.js";

/**
 * @param {HTMLFormElement} form
 * @param {(view: string, move: string) => void} moved
 */
export function offerBoard(form, moved) {
  letReaderMove(form, moved);
  offerPlay(form);
  offerWholeWindow(form);
}

/**
 * For a lecture. It lasts from scene to scene, until Escape or a view that has no Board.
 * @param {HTMLFormElement} form
 */
function offerWholeWindow(form) {
  const button = () => form.querySelector("#whole-window");
  const isOn = () => form.classList.contains("lecture");

  /** @param {boolean} on */
  function set(on) {
    form.classList.toggle("lecture", on);
    button()?.replaceChildren(on ? "Back to the page" : "Fill the window");
  }

  form.addEventListener("click", ({ target }) => {
    if (target === button()) set(!isOn());
  });
  form.addEventListener("shown", () => set(isOn() && Boolean(button())));
  document.addEventListener("keydown", ({ key }) => {
    if (key === "Escape") set(false);
  });
}
