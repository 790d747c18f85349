// Tells a series that this page is still open, so that the group's next round waits for this person.

const EVERY = 10_000;

const form = document.getElementById("still-here");

function report() {
  navigator.sendBeacon(form.action, new FormData(form));
}

report();
setInterval(report, EVERY);
