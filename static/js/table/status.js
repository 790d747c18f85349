// Whose turn it is: the tab's title, the clock, and the optional chime.

import { announce, byId, on, stored } from "./page.js";
import { send, serverNow } from "./socket.js";

const plainTitle = document.title;
const soundIsOn = stored("localStorage", "parley/sound");
let audio, lastHeadline, lastTurnAsked;

function chime() {
  audio ??= new AudioContext();
  [660, 880].forEach((frequency, index) => {
    const start = audio.currentTime + index * 0.12;
    const volume = new GainNode(audio, { gain: 0 });
    volume.gain.setValueAtTime(0.12, start).exponentialRampToValueAtTime(0.001, start + 0.3);
    const note = new OscillatorNode(audio, { frequency });
    note.connect(volume).connect(audio.destination);
    note.start(start);
    note.stop(start + 0.3);
  });
}

function tick() {
  const clock = byId("clock");
  if (!clock) return;
  const left = Math.max(0, Math.ceil((clock.dataset.deadline - serverNow()) / 1000));
  const [hours, minutes, seconds] = [Math.floor(left / 3600), Math.floor(left / 60) % 60, left % 60];
  const two = (number) => String(number).padStart(2, "0");
  clock.textContent = hours ? `${hours}:${two(minutes)}:${two(seconds)}` : `${minutes}:${two(seconds)}`;
  clock.classList.toggle("low", left <= 10);
}

function update() {
  const status = byId("status").dataset;
  const headline = byId("headline").textContent;
  const isMyTurn = "asked" in status;
  document.title = `${isMyTurn ? "● " : ""}${headline} · ${plainTitle}`;
  const isNewTurn = isMyTurn && status.turn !== lastTurnAsked;
  if (lastHeadline && (isNewTurn || (headline !== lastHeadline && status.status !== "running"))) {
    announce(headline);
    if (soundIsOn.get(false)) chime();
  }
  lastHeadline = headline;
  if (isMyTurn) lastTurnAsked = status.turn;
  if (status.status !== "running") byId("leave")?.remove();
  tick();
}

// Opening the table is coming back. A socket that reconnects by itself is not.
let isReturning = "standIn" in byId("status").dataset;
on("socket:open", () => {
  if (isReturning) isReturning = !send({ type: "back" });
});

on("click", ({ target }) => {
  if (target.closest("#come-back")) isReturning = !send({ type: "back" });
  if (!target.closest("#sound")) return;
  soundIsOn.set(!soundIsOn.get(false));
  byId("sound").ariaPressed = soundIsOn.get(false);
  if (soundIsOn.get(false)) chime();
});

byId("sound").ariaPressed = soundIsOn.get(false);
on("table:changed", update);
setInterval(tick, 250);
update();
