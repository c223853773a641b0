// Where the calendar is wider than the screen, it opens at today.
"use strict";

function showToday() {
  const today = document.querySelector(".calendar .is-today");
  const frame = today?.closest(".calendar-frame");
  if (!frame) return;
  const dayAfter = today.getBoundingClientRect().right + today.offsetWidth;
  frame.scrollLeft += Math.max(0, dayAfter - frame.getBoundingClientRect().right);
}

showToday();
document.addEventListener("htmx:afterSwap", showToday);
