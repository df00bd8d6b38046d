// The list's tick boxes: one for the whole page, and a count of those that are ticked.

const ticking = document.querySelector(".ticking");
const tickAll = ticking?.querySelector("[data-tick-all]");

/** @returns {HTMLInputElement[]} */
function boxes() {
  return [...(ticking?.querySelectorAll("input") ?? [])].filter((input) => input.name === "id");
}

function showTicked() {
  const ticked = boxes().filter((box) => box.checked).length;
  const count = ticking?.querySelector("[data-ticked]");
  if (count) count.textContent = `${ticked} selected`;
  if (tickAll instanceof HTMLInputElement) tickAll.checked = ticked > 0 && ticked === boxes().length;
}

if (tickAll instanceof HTMLInputElement) {
  tickAll.disabled = false;
  tickAll.addEventListener("change", () => boxes().forEach((box) => (box.checked = tickAll.checked)));
}
ticking?.addEventListener("change", showTicked);
window.addEventListener("pageshow", showTicked);
