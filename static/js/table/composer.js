// The move form: sends it once, keeps what is typed until the server has it, and shows mistakes.

import { byId, emit, hasFinePointer, on, stored } from "./page.js";
import { send } from "./socket.js";
import { openThread } from "./threads.js";

const memory = stored("sessionStorage", `parley/${byId("live").dataset.store}/form`);
// Sent and not yet answered. It is sent again after a reconnect or a reload, and counts once.
let pending = memory.get({}).pending ?? null;
let lastPlayedTurn = -1;
let form;
// The timer that runs just after a move, while a second press of its button could land on the next turn.
let settling = null;
const SETTLING_MS = 1000;

/** Marks a form that the page sent by itself. It stays in the move's raw text, for researchers. */
export const AT_DEADLINE = "sent-at-deadline";

export const typed = () => Object.fromEntries(new FormData(form));
const remember = () => memory.set({ key: form.dataset.key, fields: typed(), pending });

/** The form, if it is a sealed one. */
export const sealedForm = () => (form?.isConnected && form.querySelector(".sealed") ? form : null);

export function mayMove() {
  const status = byId("status").dataset;
  return "asked" in status && !pending && Number(status.turn) > lastPlayedTurn;
}

/** Whether this button would now accept an offer unseen, or seal an empty form. */
function isHasty(button) {
  const isEmptySeal = sealedForm() && !Object.values(typed()).some(Boolean);
  return settling !== null && (button?.value === "accept" || Boolean(isEmptySeal));
}

function settle() {
  clearTimeout(settling);
  settling = setTimeout(() => {
    settling = null;
    update();
  }, SETTLING_MS);
}

function fill(name, value) {
  for (const input of form.elements) {
    if (input.name !== name || input.type === "submit") continue;
    if (input.type === "radio" || input.type === "checkbox") input.checked = input.value === value;
    else input.value = value;
  }
}

function update() {
  if (form !== byId("move")) {
    const hadFocus = form && document.activeElement === document.body;
    form = byId("move");
    const { key, fields } = memory.get({});
    if (key === form.dataset.key) Object.entries(fields).forEach(([name, value]) => fill(name, value));
    if (hadFocus && hasFinePointer()) form.querySelector("input, textarea")?.focus();
  }
  // Not `disabled`, which would take the keyboard's focus away.
  for (const button of form.querySelectorAll("button:not([data-edits])")) {
    button.ariaDisabled = !mayMove() || isHasty(button);
  }
  const sealed = form.querySelector(".sealed");
  if (sealed) sealed.hidden = !("asked" in byId("status").dataset);
  emit("form:changed", form);
  remember();
}

function clearMistakes() {
  for (const mistake of form.querySelectorAll(".mistake")) mistake.hidden = true;
  for (const input of form.querySelectorAll("[aria-invalid]")) {
    input.removeAttribute("aria-invalid");
    input.removeAttribute("aria-errormessage");
  }
}

function showMistake(message, field = "") {
  const place = byId(`mistake-${field}`) ?? byId(`mistake-${field.split("-")[0]}`) ?? byId("mistake-");
  if (!place) return;
  place.textContent = message;
  place.hidden = false;
  const input = form.querySelector(`[name="${CSS.escape(field)}"]`);
  const thread = input?.closest("[data-thread]");
  if (thread) openThread(thread.dataset.thread);
  input?.setAttribute("aria-invalid", "true");
  input?.setAttribute("aria-errormessage", place.id);
  input?.focus();
  place.scrollIntoView({ block: "nearest" });
}

export function fillAll(fields) {
  for (const { name } of form.querySelectorAll("input, textarea")) fill(name, fields[name] ?? "");
  clearMistakes();
  update();
}

export function sendMove(fields) {
  clearMistakes();
  const frame = { type: "move", turn: Number(byId("status").dataset.turn), fields };
  if (new Blob([JSON.stringify(frame)]).size > byId("live").dataset.maxFrame) return showMistake("That is too long to send.");
  pending = frame;
  send(frame);
  update();
}

on("submit", (event) => {
  if (event.target !== form) return;
  event.preventDefault();
  if (!mayMove() || isHasty(event.submitter)) return;
  if (event.submitter?.hidden) return showMistake("Choose one of the buttons to send this.");
  sendMove(Object.fromEntries(new FormData(form, event.submitter)));
});

// The second click of a double click could land on the next turn, if that comes at once.
on("click", (event) => {
  if (event.detail > 1 && event.target.closest("#move button")) event.preventDefault();
});

on("keydown", (event) => {
  if (event.key !== "Enter" || !event.target.closest("#move")) return;
  const isShortcut = event.ctrlKey || event.metaKey;
  // A plain Enter in one of many numbers would seal the rest unfilled.
  if (event.repeat || isShortcut || event.target.matches("input[inputmode]")) {
    if (!event.target.matches("textarea") || isShortcut) event.preventDefault();
  }
  if (isShortcut && !event.repeat) form.requestSubmit(byId("send"));
});

on("input", ({ target }) => {
  // On a slow connection, typing can begin before the page has loaded.
  if (!form || !target.closest("#move")) return;
  clearMistakes();
  update();
});

on("socket:open", () => {
  if (!pending) return;
  if (!pending.fields[AT_DEADLINE]) return send(pending);
  // Nobody chose to send this, and the outage may have given time back.
  pending = null;
  if (form) update();
});

on("socket:reply", ({ detail: { result, message, field } }) => {
  if (result === "refused") showMistake(message, field);
  if (!pending || result === "back") return;
  if (result === "played") {
    lastPlayedTurn = pending.turn;
    settle();
    emit("form:played");
    // Whatever was typed since sending stays, and so do terms that a bare verdict did not send.
    const isVerdict = ["accept", "deny"].includes(pending.fields.action);
    for (const [name, now] of Object.entries(typed())) {
      const sent = pending.fields[name];
      if (sent && now.startsWith(sent) && (!isVerdict || name === "say-all")) fill(name, now.slice(sent.length));
    }
  }
  pending = null;
  update();
});

on("table:changed", update);
addEventListener("DOMContentLoaded", update);
