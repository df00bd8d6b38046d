// Paper cannot be unfolded, and not every browser lets a style sheet do it.
addEventListener("beforeprint", () => {
  for (const folded of document.querySelectorAll(".events details")) folded.setAttribute("open", "");
});

// Where the band scrolls sideways, start at the day that it is about.
const marker = document.querySelector(".band-today.is-as-of") ?? document.querySelector(".band-today");
marker?.closest(".table-scroll")?.scrollBy(Math.max(0, marker.getBoundingClientRect().right + 96 - innerWidth), 0);
