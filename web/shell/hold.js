/**
 * Lets the reader take hold of a student on the Board: by dragging, by two taps, or by keyboard.
 * What a move means is for Python to say. The arrows of the student in hand, or pointed at, come
 * forward.
 */

import { part } from "./dom.js";
import { cardsIn } from "./glide.js";

const SLIP = 6;
/** @type {Record<string, number[]>} */
const WAYS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };

/**
 * @param {unknown} element
 * @param {string} selector
 */
const within = (element, selector) =>
  /** @type {SVGElement | null} */ (element instanceof Element ? element.closest(selector) : null);

/**
 * @param {HTMLFormElement} form
 * @param {(view: string, move: string) => void} moved
 */
export function letReaderMove(form, moved) {
  /** @type {SVGElement | undefined} The student in hand. */
  let held;
  /** @type {SVGElement | undefined} Where the keyboard or the pointer is aiming. */
  let aim;
  const board = () => form.querySelector("#board");

  /**
   * @param {SVGElement | undefined} newHeld
   * @param {SVGElement | undefined} newAim
   */
  function mark(newHeld, newAim) {
    held?.classList.remove("held");
    aim?.classList.remove("aim");
    [held, aim] = [newHeld, newAim];
    held?.classList.add("held");
    aim?.classList.add("aim");
    bringForward(form, held ?? aim);
  }

  /** @param {SVGElement | undefined} target */
  function drop(target) {
    const [card, live] = [held, board()];
    const school = within(target, "[data-school]")?.dataset.school;
    mark(undefined, live === document.activeElement ? card : undefined);
    if (!card || !(live instanceof HTMLElement)) return;
    if (school === undefined || school === card.dataset.school)
      return void (card.style.transform = "");
    const move = { student: card.dataset.student, school, onto: target?.dataset.student };
    moved(live.dataset.movesIn ?? "", JSON.stringify(move));
  }

  /** @param {PointerEvent} event */
  const under = ({ clientX, clientY }) =>
    document
      .elementsFromPoint(clientX, clientY)
      .map((element) => within(element, "#board :is(.card, .seat, .school)"))
      .find((piece) => piece && piece !== held) ?? undefined;

  /**
   * @param {SVGElement} card
   * @param {PointerEvent} down
   */
  function follow(card, down) {
    const scale = card.ownerSVGElement?.getScreenCTM()?.a ?? 1;
    const gesture = new AbortController();
    const options = { signal: gesture.signal };
    let isDragging = false;
    addEventListener(
      "pointermove",
      (event) => {
        const [dx, dy] = [event.pageX - down.pageX, event.pageY - down.pageY];
        if (!isDragging && Math.hypot(dx, dy) < SLIP) return;
        if (!isDragging) {
          for (const other of cardsIn(form)) other.style.transform = "";
          for (const glide of card.getAnimations()) glide.finish();
          // The others go first, since moving this one in the document would end a touch.
          while (card.nextSibling) card.before(card.nextSibling);
          mark(card, undefined);
        }
        isDragging = true;
        card.style.transform = `translate(${dx / scale}px, ${dy / scale}px)`;
        mark(card, under(event));
      },
      options,
    );
    addEventListener(
      "pointerup",
      (event) => {
        gesture.abort();
        if (isDragging) drop(under(event));
        else if (held && held !== card && held.dataset.school !== card.dataset.school) drop(card);
        else mark(held === card ? undefined : card, undefined);
      },
      options,
    );
    addEventListener(
      "pointercancel",
      () => {
        gesture.abort();
        if (isDragging) drop(undefined);
      },
      options,
    );
    form.addEventListener("shown", () => gesture.abort(), options);
  }

  form.addEventListener("pointerdown", (event) => {
    const card = within(event.target, "#board .card");
    if (card && event.button === 0) follow(card, event);
  });
  form.addEventListener("pointerover", ({ target }) =>
    bringForward(form, held ?? within(target, ".board .card") ?? aim),
  );
  form.addEventListener("pointerleave", () => bringForward(form, held ?? aim));
  // The Board takes the focus only from the keyboard, so that ← and → go on stepping.
  form.addEventListener("mousedown", (event) => {
    if (within(event.target, "#board")) event.preventDefault();
  });
  form.addEventListener("click", ({ target }) => {
    if (held && !within(target, ".card")) drop(within(target, "#board .school") ?? undefined);
  });

  form.addEventListener("keydown", (event) => {
    if (event.target !== board()) return;
    const { key } = event;
    if (key in WAYS) {
      const stops = held ? '.card, .seat, .school[data-school=""]' : ".card";
      mark(held, nearest(aim, form.querySelectorAll(`#board :is(${stops})`), WAYS[key]));
      say(aim?.dataset.words);
    } else if ((key === "Enter" || key === " ") && !held) {
      mark(aim, aim);
      say(`Holding ${aim?.dataset.student}. Choose a seat.`);
    } else if (key === "Enter" || key === " ") drop(aim);
    else if (key === "Escape" && held) drop(undefined);
    else return;
    event.preventDefault();
    event.stopPropagation();
  });
  const aimAgain = () => {
    const cards = board() === document.activeElement ? cardsIn(form) : [];
    const same = cards.find((card) => card.dataset.student === aim?.dataset.student);
    mark(undefined, same ?? cards[0]);
  };
  document.addEventListener("focusin", aimAgain);
  form.addEventListener("shown", aimAgain);
}

/**
 * Fades everyone else's arrows. Where there are only a few, a student without any leaves them be.
 * @param {HTMLFormElement} form
 * @param {SVGElement | undefined} card
 */
function bringForward(form, card) {
  const arrows = Array.from(form.querySelectorAll(".board .arrow"));
  const own = arrows.filter((arrow) => arrow.getAttribute("data-of") === card?.dataset.student);
  const fades = own.length > 0 || Boolean(card?.closest(".thicket"));
  for (const arrow of arrows) {
    arrow.classList.toggle("forward", own.includes(arrow));
    arrow.classList.toggle("faded", fades && !own.includes(arrow));
  }
}

/** @param {string | undefined} words */
const say = (words) => (part("announcer").textContent = words ?? "");

/**
 * The next stop in a direction. Staying in line counts for more than being near.
 * @param {SVGElement | undefined} from
 * @param {NodeListOf<Element>} stops
 * @param {number[]} way
 */
function nearest(from, stops, [right, down]) {
  const here = from?.getBoundingClientRect() ?? new DOMRect();
  let [best, least] = [from, Infinity];
  for (const stop of stops) {
    const there = stop.getBoundingClientRect();
    const [dx, dy] = [there.x - here.x, there.y - here.y];
    const [along, across] = [dx * right + dy * down, Math.abs(dx * down + dy * right)];
    const isAhead = along > (right ? 50 : 5);
    if (isAhead && along + 3 * across < least && stop instanceof SVGElement)
      [best, least] = [stop, along + 3 * across];
  }
  return best;
}
