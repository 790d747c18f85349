// Shows that sockets work before someone queues, then holds their place and calls them to the table.
// Once connected it uses no timer, since a background tab's timers may run only once a minute.

import { chime } from "./chime.js";

const ANSWER_WITHIN = 5000;
const RETRY_AFTER = 1000;
const TRIES = 3;

const room = document.getElementById("room");
const { step: stepShown, study: studyPath } = room.dataset;
const isWaiting = stepShown === "waiting";
let failures = 0;
let wasCalled = false;

function showConnected(isConnected) {
  room.hidden = isConnected;
  for (const button of document.querySelectorAll("[data-needs-socket]")) button.disabled = !isConnected;
}

function call(step) {
  // The page leaves on the next tick, which gives the chime time to sound.
  if (wasCalled) return location.replace(studyPath);
  wasCalled = true;
  document.title = ["match", "briefing"].includes(step) ? "● Your table is ready" : "● The wait is over";
  chime();
}

function hear({ step, left }) {
  failures = 0;
  showConnected(true);
  if (!step) location.replace(studyPath);
  else if (isWaiting && step !== stepShown) call(step);
  else if (isWaiting && left) document.getElementById("left").textContent = left;
}

function giveUp() {
  if (isWaiting) location.replace(studyPath);
  else document.getElementById("no-socket").submit();
}

async function retry() {
  showConnected(false);
  // While pages fail too, the server is away, and the network is not to blame.
  const response = await fetch("/health/", { cache: "no-store" }).catch(() => null);
  failures = response?.ok ? failures + 1 : 0;
  if (failures > TRIES) giveUp();
  else setTimeout(connect, RETRY_AFTER);
}

function connect() {
  const socket = new WebSocket(`${location.origin.replace("http", "ws")}/ws${studyPath}`);
  const silence = setTimeout(abandon, ANSWER_WITHIN);
  function abandon() {
    clearTimeout(silence);
    socket.onclose = socket.onmessage = null;
    socket.close();
    retry();
  }
  socket.onclose = abandon;
  socket.onmessage = ({ data }) => {
    clearTimeout(silence);
    socket.send("here");
    hear(JSON.parse(data));
  };
}

for (const button of document.querySelectorAll("[data-needs-socket]")) button.disabled = true;
connect();
