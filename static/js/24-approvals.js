// The queue's keys: j and k move, a approves, and r rejects once there is a reason.

const comment = document.querySelector(".request #comment");
const usualPrompt = comment?.getAttribute("placeholder") ?? "";
let isRejecting = false;

/** @param {string} key */
function controlFor(key) {
  const control = document.querySelector(`.request [aria-keyshortcuts="${key}"]`);
  return control instanceof HTMLElement && control.checkVisibility() ? control : null;
}

/** @param {boolean} rejecting */
function setRejecting(rejecting) {
  isRejecting = rejecting;
  comment?.setAttribute("placeholder", rejecting ? "Say why, then press Enter to reject" : usualPrompt);
}

controlFor("r")?.addEventListener("click", (event) => {
  if (!(comment instanceof HTMLInputElement) || comment.value.trim() !== "") return;
  event.preventDefault();
  comment.focus();
  setRejecting(true);
});

comment?.addEventListener("blur", () => setRejecting(false));

document.addEventListener("keydown", (event) => {
  if (!(event.target instanceof HTMLElement) || event.ctrlKey || event.metaKey || event.altKey || event.isComposing) return;
  if (event.target === comment) {
    if (event.key === "Escape") event.target.blur();
    if (event.key !== "Enter" || !isRejecting) return;
    event.preventDefault();
    controlFor("r")?.click();
    return;
  }
  // A key that is held down must not go on to approve the next request.
  if (event.repeat || !["j", "k", "a", "r"].includes(event.key)) return;
  if (event.target.closest("input:not([type=checkbox]), textarea, select, dialog")) return;
  const control = controlFor(event.key);
  if (control) event.preventDefault();
  control?.click();
});

const queue = document.querySelector(".queue-form");

/**
 * A sum for each currency, with monthly revenue apart from money that moves once.
 * @param {HTMLInputElement[]} boxes
 */
function sums(boxes) {
  /** @type {Map<string, number>} */
  const totals = new Map();
  for (const { dataset } of boxes) {
    const kind = `${dataset.currency} ${dataset.digits} ${dataset.unit}`;
    totals.set(kind, (totals.get(kind) ?? 0) + Number(dataset.amount));
  }
  return [...totals].map(([kind, minorUnits]) => {
    const [currency, digits, unit] = kind.split(" ");
    const format = new Intl.NumberFormat("en", { style: "currency", currency, signDisplay: "exceptZero", minimumFractionDigits: Number(digits) });
    return `· ${format.format(minorUnits / 10 ** Number(digits)).replace("-", "−")} ${unit}`;
  });
}

function countTicked() {
  const ticked = [...(queue?.querySelectorAll("input") ?? [])].filter((box) => box.checked);
  queue?.querySelector("[data-ticked]")?.replaceChildren(`${ticked.length} selected`);
  queue?.querySelector("[data-sums]")?.replaceChildren(sums(ticked).join(" "));
  queue?.querySelector(".queue-foot button")?.toggleAttribute("disabled", ticked.length === 0);
}

queue?.addEventListener("change", countTicked);
window.addEventListener("pageshow", countTicked);
queue?.querySelector("[aria-current]")?.scrollIntoView({ block: "nearest" });
