/** What the step Send needs of the browser: printing, and putting a field in at the caret. */

/** @param {HTMLFormElement} form */
export function helpSending(form) {
  // The pages are printed from this document, since its policy would leave a frame without style.
  form.addEventListener("shown", () => {
    document.querySelector("body > .to-print")?.remove();
    const pages = form.querySelector("[data-print]");
    if (!pages) return;
    document.body.append(pages);
    setTimeout(() => print());
  });
  form.addEventListener("click", ({ target }) => {
    if (!(target instanceof HTMLButtonElement && target.dataset.insert)) return;
    const box = target.closest(".letter-editor")?.querySelector("textarea");
    if (!box) return;
    box.focus();
    box.setRangeText(target.dataset.insert, box.selectionStart, box.selectionEnd, "end");
    box.dispatchEvent(new Event("input", { bubbles: true }));
  });
}
