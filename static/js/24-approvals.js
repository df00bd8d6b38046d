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

function countTicked() {
  const ticked = queue?.querySelectorAll(":checked").length ?? 0;
  const status = queue?.querySelector("[data-ticked]");
  if (status) status.textContent = `${ticked} selected`;
  queue?.querySelector(".queue-foot button")?.toggleAttribute("disabled", ticked === 0);
}

queue?.addEventListener("change", countTicked);
window.addEventListener("pageshow", countTicked);
queue?.querySelector("[aria-current]")?.scrollIntoView({ block: "nearest" });
