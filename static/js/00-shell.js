// What every page does. Each works without it.

/** @param {string} message */
function showTrouble(message) {
  const banner = document.getElementById("trouble");
  const text = banner?.querySelector("span");
  if (!banner || !text) return;
  text.textContent = message;
  banner.hidden = message === "";
}

document.addEventListener("htmx:beforeRequest", () => showTrouble(""));
document.addEventListener("htmx:sendError", () => showTrouble("Tenure cannot be reached. Check your connection, then try again."));
document.addEventListener("htmx:timeout", () => showTrouble("Tenure is taking too long. Reload to see whether that was done."));
document.addEventListener("htmx:responseError", (event) => {
  /** @type {XMLHttpRequest} */
  const request = /** @type {CustomEvent} */ (event).detail.xhr;
  const page = new DOMParser().parseFromString(request.responseText, "text/html");
  const detail = page.getElementById("error-detail")?.textContent ?? `That failed with status ${request.status}.`;
  const id = request.getResponseHeader("X-Request-Id");
  showTrouble(id ? `${detail} (Request ${id})` : detail);
});

/** @param {EventTarget | null} [inside] a menu that holds this stays open */
function closeMenus(inside) {
  for (const menu of document.querySelectorAll("details.menu[open]")) {
    if (!(inside instanceof Node && menu.contains(inside))) menu.removeAttribute("open");
  }
}

document.addEventListener("click", (event) => {
  closeMenus(event.target);
  if (event.target instanceof Element && event.target.closest("#trouble button")) showTrouble("");
});

document.addEventListener("keydown", (event) => {
  if (!(event.target instanceof Element) || event.ctrlKey || event.metaKey || event.altKey) return;
  if (event.key === "Escape") {
    event.target.closest("details.menu[open]")?.querySelector("summary")?.focus();
    closeMenus();
  } else if (event.key === "/" && !event.target.closest("input, textarea, select, dialog")) {
    event.preventDefault();
    document.getElementById("global-search")?.focus();
  }
});

/** @type {HTMLElement | null} */ (document.querySelector('[aria-invalid="true"]'))?.focus();

// On a phone the navigation and the tabs scroll sideways, and the present one may be off the edge.
for (const link of document.querySelectorAll(".nav [aria-current], .tabs [aria-current]")) {
  link.closest(".nav, .tabs")?.scrollBy(Math.max(0, link.getBoundingClientRect().right + 24 - innerWidth), 0);
}
