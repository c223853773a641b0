// A change that bears on years of days takes some seconds to work out. Say so while the page waits.
"use strict";

document.addEventListener("submit", (event) => {
  const form = event.target;
  if (event.defaultPrevented || form.method !== "post" || !form.elements.token) return;
  const note = document.createElement("div");
  note.className = "alert alert-info position-fixed bottom-0 start-50 translate-middle-x shadow z-3";
  note.setAttribute("role", "status");
  note.dataset.working = "";
  note.textContent =
    event.submitter?.name === "confirmed"
      ? "Saving, and bringing the days up to date…"
      : "Working out which days this changes…";
  const bar = note.appendChild(document.createElement("progress"));
  bar.className = "d-block w-100 mt-2";
  bar.setAttribute("aria-label", "Working");
  // A form that a script sends is marked as busy until it says "sent".
  const isWaiting = () => !event.defaultPrevented || form.hasAttribute("aria-busy");
  const timer = setTimeout(() => isWaiting() && document.body.append(note), 700);
  const stop = () => (clearTimeout(timer), note.remove());
  form.addEventListener("sent", stop, { once: true });
  // Back shows this page again as it was left.
  addEventListener("pagehide", stop, { once: true });
});
