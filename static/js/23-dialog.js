// The action dialog's keys and focus. htmx keeps its preview up to date; the server checks it again either way.

const dialog = document.querySelector("#dialog > dialog");
const form = document.getElementById("action");

if (dialog) {
  const selectors = ['[aria-invalid="true"]', ".dialog-notices", '#controls :is(.input, [type="radio"]:checked)', "#confirm", "#dialog-close"];
  const first = selectors.map((selector) => dialog.querySelector(selector)).find(Boolean);
  if (first instanceof HTMLElement) first.focus();

  document.addEventListener("keydown", (event) => {
    // In a search box with text, Escape empties the box.
    const clears = event.target instanceof HTMLInputElement && event.target.type === "search" && event.target.value;
    if (event.key === "Escape" && !clears && !event.isComposing) document.getElementById("dialog-close")?.click();
  });
}

form?.addEventListener("input", (event) => {
  if (!(event.target instanceof Element)) return;
  // What was wrong with the old value says nothing of the new one; the preview does.
  event.target.removeAttribute("aria-invalid");
  event.target.closest(".field")?.querySelector(".field-error")?.replaceChildren();
});

// A long list of offers scrolls, and starts from its top again when the controls are sent anew.
function showChosen() {
  for (const list of document.querySelectorAll("#controls .choices")) {
    const chosen = list.querySelector(".choice:has(:checked), [aria-current]");
    if (chosen instanceof HTMLElement) list.scrollTop = chosen.offsetTop - list.clientHeight / 3;
  }
}
showChosen();
document.addEventListener("htmx:oobAfterSwap", (event) => {
  if (/** @type {CustomEvent} */ (event).detail.target.id === "controls") showChosen();
});

let isSent = false;
form?.addEventListener("submit", (event) => {
  if (isSent) event.preventDefault();
  isSent = true;
  // If the answer never comes, it can be sent again: the server acts only once.
  setTimeout(() => (isSent = false), 3000);
});
