// Says that this page is open, counts down to the start, and goes to the table.

const RETRY_AFTER = 1000;
const GIVE_UP_AFTER = 5000;

const form = document.getElementById("seeking");
const countdown = document.getElementById("countdown");
const offline = document.getElementById("offline");
let startsAt = null;
let nextReport = null;

function showCountdown() {
  if (startsAt === null) return;
  const seconds = Math.ceil((startsAt - performance.now()) / 1000);
  countdown.textContent = seconds > 0 ? `Starts in ${seconds} s` : "Starting…";
}

// Returns the milliseconds until the next report, or null if the wait is over.
async function ask() {
  const request = { method: "POST", body: new FormData(form), signal: AbortSignal.timeout(GIVE_UP_AFTER) };
  const response = await fetch(form.dataset.report, request);
  // Cancelled or signed out in another tab, or signed in there, which changes the form's token.
  if ([204, 403].includes(response.status)) {
    location.reload();
    return null;
  }
  const standing = await response.json();
  if (standing.table_url) {
    location.replace(standing.table_url);
    return null;
  }
  startsAt = performance.now() + standing.seconds_left * 1000;
  showCountdown();
  return Math.min(standing.report_in, standing.seconds_left || Infinity) * 1000;
}

async function report() {
  let delay = RETRY_AFTER;
  try {
    delay = await ask();
    offline.hidden = true;
  } catch {
    offline.hidden = false;
  }
  clearTimeout(nextReport);
  if (delay !== null) nextReport = setTimeout(report, delay);
}

addEventListener("pagehide", () => {
  const farewell = new FormData(form);
  farewell.set("gone", "yes");
  navigator.sendBeacon(form.dataset.report, farewell);
});
addEventListener("pageshow", ({ persisted }) => persisted && report());
setInterval(showCountdown, 250);
report();
