// A sealed form that is filled in but not sent: warns in the last seconds, and sends it just before the end.
// A game's script says what the server would refuse, with `setCustomValidity`.

import { AT_DEADLINE, mayMove, sealedForm, sendMove, typed } from "./composer.js";
import { announce, byId, on, setText, settings, trimmed } from "./page.js";
import { isInStep, serverNow } from "./socket.js";
import { callAttention } from "./status.js";

// A short clock cannot spare as much.
const SEND_SECONDS = settings.turnSeconds < 20 ? 1 : 2;
// A number that changed more lately than this may be half typed.
const REST_SECONDS = 1;
const WARN_SECONDS = Math.min(10, settings.turnSeconds / 2);
const WHEN = `${SEND_SECONDS} second${SEND_SECONDS === 1 ? "" : "s"} before the end`;
const PROMISE = `If you have not sent this ${WHEN}, this page sends what you have filled in.`;
const NOTICES = {
  empty: [PROMISE, "Time is nearly up, and nothing is filled in."],
  invalid: ["As it stands, this cannot be sent when time runs out.", "Time is nearly up, and this cannot be sent."],
  ready: [PROMISE, `Time is nearly up. This will be sent as it stands, ${WHEN}.`],
};
const UNFINISHED = " A number that you are still typing is left out.";

let metronome, lastWarned, lastTried;
let lastSeen = {};
let lastEdit = { name: null, at: -Infinity };

const isFilled = (fields) => Object.values(fields).some(trimmed);

/** By comparing, since an edit may come from another tab. */
function noteTyping(form) {
  const fields = typed();
  const edited = [...form.querySelectorAll("input[inputmode]")].find(
    ({ name }) => name in lastSeen && fields[name] !== lastSeen[name],
  );
  if (edited) lastEdit = { name: edited.name, at: performance.now() };
  lastSeen = fields;
}

/** What to send now, if anything. A number being typed is waited for, and at the last moment left out. */
function dueFields(left) {
  if (left > SEND_SECONDS) return null;
  if (performance.now() - lastEdit.at >= REST_SECONDS * 1000) return typed();
  const others = { ...typed(), [lastEdit.name]: "" };
  return left <= SEND_SECONDS / 2 && isFilled(others) ? others : null;
}

function stateOf(form) {
  if (!isFilled(typed())) return "empty";
  return form.checkValidity() ? "ready" : "invalid";
}

function keepTime(isNeeded) {
  if (isNeeded === Boolean(metronome)) return;
  metronome?.terminate();
  metronome = isNeeded ? new Worker(new URL("metronome.js", import.meta.url)) : null;
  metronome?.addEventListener("message", check);
}

function check() {
  const form = sealedForm();
  const deadline = byId("clock")?.dataset.deadline;
  const isTimed = Boolean(form && deadline && "asked" in byId("status").dataset);
  const notice = byId("last-call");
  if (form) noteTyping(form);
  keepTime(isTimed);
  if (notice) notice.hidden = !isTimed;
  if (!isTimed || !mayMove()) return;

  // Until the server has told the time, the local clock may be wrong and the deadline out of date.
  const left = isInStep() ? (deadline - serverNow()) / 1000 : Infinity;
  const state = stateOf(form);
  const isUrgent = left <= WARN_SECONDS;
  const mayBeUnfinished = isUrgent && state === "ready" && form.querySelector("input[inputmode]");
  const text = NOTICES[state][Number(isUrgent)] + (mayBeUnfinished ? UNFINISHED : "");
  setText(notice, text);
  notice.classList.toggle("urgent", isUrgent);
  if (isUrgent && lastWarned !== deadline) {
    lastWarned = deadline;
    announce(text);
    callAttention();
  }
  const fields = state === "ready" && dueFields(left);
  // What the server has refused is not sent again.
  const attempt = JSON.stringify([deadline, fields]);
  if (!fields || attempt === lastTried) return;
  lastTried = attempt;
  sendMove({ ...fields, [AT_DEADLINE]: "yes" });
}

on("socket:open", () => {
  lastTried = null;
});

// After the game's script has judged the form.
on("form:changed", () => queueMicrotask(check));
// In case the worker could not be loaded.
setInterval(check, 250);
