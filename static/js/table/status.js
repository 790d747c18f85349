// Whose turn it is: the tab's title, the clock, and the optional chime.

import { chime } from "../chime.js";
import { announce, byId, on, setText, stored } from "./page.js";
import { send, serverNow } from "./socket.js";

const plainTitle = document.title;
const soundIsOn = stored("localStorage", "parley/sound");
let lastHeadline, lastTurnAsked;
// A table that opened in a background tab keeps calling until it is looked at.
let isUnseen = document.hidden;

export function callAttention() {
  if (soundIsOn.get(false)) chime();
}

function tick() {
  const clock = byId("clock");
  if (!clock) return;
  const left = Math.max(0, Math.ceil((clock.dataset.deadline - serverNow()) / 1000));
  const [hours, minutes, seconds] = [Math.floor(left / 3600), Math.floor(left / 60) % 60, left % 60];
  const two = (number) => String(number).padStart(2, "0");
  setText(clock, hours ? `${hours}:${two(minutes)}:${two(seconds)}` : `${minutes}:${two(seconds)}`);
  clock.classList.toggle("low", left <= 10);
}

function update() {
  const status = byId("status").dataset;
  const headline = byId("headline").dataset.text;
  const isMyTurn = "asked" in status;
  document.title = `${isMyTurn || isUnseen ? "● " : ""}${headline} · ${plainTitle}`;
  const isNewTurn = isMyTurn && status.turn !== lastTurnAsked;
  if (lastHeadline && (isNewTurn || (headline !== lastHeadline && status.status !== "running"))) {
    announce(headline);
    callAttention();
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
on("visibilitychange", () => {
  isUnseen &&= document.hidden;
  update();
});
setInterval(tick, 250);
update();
