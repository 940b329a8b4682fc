/** Replaces a view's content without disturbing whoever is typing or dragging in it. */

/** @param {unknown} element */
export const isField = (element) =>
  element instanceof HTMLInputElement || element instanceof HTMLTextAreaElement;

/**
 * The focus goes to the element that has the same `id` as the one that had it.
 * @param {Element} root
 * @param {DocumentFragment} fresh
 * @param {boolean} keepsTyping  Whether a field with the focus keeps what is in it.
 */
export function redraw(root, fresh, keepsTyping) {
  const focused = root.contains(document.activeElement) ? document.activeElement : null;
  const twin = focused?.id ? fresh.getElementById(focused.id) : null;
  const isInUse = keepsTyping && isField(focused) && isField(twin) && !isTick(focused);
  if (isInUse && focused.type === "range") focused.value = twin.value;
  if (isInUse && pathTo(focused, root) === pathTo(twin, fresh))
    return replaceAround(focused, twin, root);
  if (isInUse && focused.type !== "file") twin.value = focused.value;
  root.replaceChildren(fresh);
  twin?.focus({ preventScroll: true });
  if (isInUse && focused.selectionStart !== null && twin.selectionStart !== null)
    twin.setSelectionRange(focused.selectionStart, focused.selectionEnd);
}

/** @param {HTMLInputElement | HTMLTextAreaElement} field */
const isTick = (field) => field.type === "checkbox" || field.type === "radio";

/**
 * @param {Node} node
 * @param {Node} root
 * @returns {string} The names of the elements from the one down to the other.
 */
const pathTo = (node, root) =>
  node === root || !node.parentNode ? "" : `${pathTo(node.parentNode, root)}/${node.nodeName}`;

/**
 * Puts the tree around `twin` into `root`, except that `kept` and its ancestors stay in the page.
 * They have to stand where `twin` and its ancestors do.
 * @param {Element} kept
 * @param {Element} twin
 * @param {Element} root
 */
function replaceAround(kept, twin, root) {
  const [parent, siblings] = [kept.parentElement, Array.from(twin.parentNode?.childNodes ?? [])];
  if (!parent) return;
  copyAttributes(twin, kept);
  const at = siblings.indexOf(twin);
  for (const node of Array.from(parent.childNodes)) if (node !== kept) node.remove();
  parent.prepend(...siblings.slice(0, at));
  parent.append(...siblings.slice(at + 1));
  if (parent !== root && twin.parentElement) replaceAround(parent, twin.parentElement, root);
}

/**
 * A fold that is open around the field stays open.
 * @param {Element} from
 * @param {Element} to
 */
function copyAttributes(from, to) {
  for (const name of to.getAttributeNames())
    if (!from.hasAttribute(name) && name !== "open") to.removeAttribute(name);
  for (const { name, value } of from.attributes)
    if (to.getAttribute(name) !== value) to.setAttribute(name, value);
}
