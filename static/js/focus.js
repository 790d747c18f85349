// Tells the study that a participant pasted or left the tab, and nothing more. They have agreed to it.

// Going on to the next page hides this one too, but then its timers never run.
const AWAY_AFTER = 2000;

const form = document.getElementById("focus");
let away;

function report(flag) {
  const data = new FormData(form);
  data.set("flag", flag);
  navigator.sendBeacon(form.action, data);
}

document.addEventListener("paste", () => report("has_pasted"), { once: true, capture: true });
document.addEventListener("visibilitychange", () => {
  clearTimeout(away);
  if (document.hidden) away = setTimeout(() => report("has_left_tab"), AWAY_AFTER);
});
window.addEventListener("pagehide", () => clearTimeout(away));
