/** The page inside someone else's: compact, in their theme, and light until it is needed. */

import { find, make, part } from "./dom.js";
import { replaceIndexedDB } from "./no-storage.js";

/** @param {URLSearchParams} link */
export function becomeEmbed(link) {
  const { body } = document;
  body.classList.add("embed");
  // Most course pages are white, whatever their reader's system prefers.
  const theme = link.get("theme");
  if (theme !== "auto") body.dataset.theme = theme === "dark" ? theme : "light";
  body.classList.toggle("exercise", link.get("view") === "exercises");
  replaceIndexedDB();
  find("full", HTMLAnchorElement).href = location.href.replace(/\b(embed|edit|theme)=\w+&/g, "");
}

/** Not while it is still empty: the page around would jump, and bring later embeds into sight. */
export function reportHeight() {
  const { body } = document;
  new ResizeObserver(() => {
    parent.postMessage({ piccHeight: Math.ceil(body.getBoundingClientRect().height) }, "*");
  }).observe(body);
}

/**
 * Shows the picture that came in the link. Without one, or for an exercise, whose task only Python
 * can set, Python starts once the embed is in sight.
 * @param {import("./controller.js").Controller} controller
 * @param {string | undefined} poster
 */
export function showOrSolve(controller, poster) {
  const waitsForPress = Boolean(poster) && controller.panel.view !== "exercises";
  if (poster) showPoster(poster, waitsForPress ? () => controller.run() : undefined);
  if (waitsForPress)
    return controller.status("Python starts when you press a button, and runs in your browser.");
  const watcher = new IntersectionObserver((changes) => {
    if (!changes.some((each) => each.isIntersecting)) return;
    watcher.disconnect();
    if (!part("view").hasAttribute("aria-busy")) controller.run();
  });
  controller.status("Press Run to solve this in your browser.");
  watcher.observe(document.body);
}

/**
 * @param {string} poster
 * @param {() => void} [bringToLife]
 */
function showPoster(poster, bringToLife) {
  const theme = getComputedStyle(document.body);
  const paints = Array.from(new Set(poster.match(/\b(fill|stroke)-[a-z]+\b/g)), (name) => {
    const [paint, colour] = name.split("-");
    return `.${name}{${paint}:${theme.getPropertyValue(`--${colour}`)}}`;
  });
  // As an image, whatever a link holds can run nothing and load nothing.
  const svg = poster.replace("</svg>", `<style>${paints.join("")}</style></svg>`);
  const image = make("img", { alt: "Board", src: `data:image/svg+xml,${encodeURIComponent(svg)}` });
  const start = make("button", { textContent: "Bring it to life", className: "primary" });
  const [bar, board] = ["bar", "board"].map((className) => make("div", { className }));
  bar.append(start);
  board.append(image);
  start.onclick = image.onclick = bringToLife ?? null;
  bar.hidden = !bringToLife;
  part("view").replaceChildren(bar, board);
}
