/** The tour: a short story beside the Board. Its stops are in page/examples.py. */

import { find, make, onClick, part, site } from "./dom.js";

/** @param {import("./controller.js").Controller} controller */
export function offerStory(controller) {
  let current = 0;

  /** @param {number} index */
  function visit(index) {
    const [stop, isLast] = [site.tour[(current = index)], index === site.tour.length - 1];
    controller.openExample(stop);
    part("tour").hidden = false;
    part("tour-place").textContent = `Tour, ${index + 1} of ${site.tour.length}`;
    part("tour-title").textContent = stop.title;
    const paragraphs = stop.shows.split("\n").map((textContent) => make("p", { textContent }));
    part("tour-text").replaceChildren(...paragraphs);
    part("tour-ways").hidden = !isLast;
    find("tour-back", HTMLButtonElement).disabled = index === 0;
    find("tour-on", HTMLButtonElement).disabled = isLast;
    part("tour").focus({ preventScroll: true });
    part("tour").scrollIntoView();
  }

  const end = () => (part("tour").hidden = true);
  for (const kind of ["opened", "switched"]) controller.addEventListener(kind, end);
  onClick("start-tour", () => visit(0));
  onClick("tour-back", () => visit(current - 1));
  onClick("tour-on", () => visit(current + 1));
  onClick("tour-end", () => {
    end();
    part("start-tour").focus();
  });
  part("tour-ways").addEventListener("click", ({ target }) => {
    const view = target instanceof HTMLElement && target.dataset.view;
    if (!view) return;
    end();
    controller.go(view);
    part("view").focus();
  });
}
