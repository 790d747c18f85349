// Keeps one socket open through htmx's extension, and tells the server where this page left off.

import { byId, emit, on } from "./page.js";

const PING_EVERY = 20_000;
const PONG_WITHIN = 6_000;
// The extension reconnects after these close codes by itself.
const HANDLED_BY_HTMX = [1006, 1011, 1012, 1013];

let socket, extension, pongTimer, pingedAt;
let serverAhead = Date.now() - performance.now();
let hasAnswered = false;

// Not by `Date`, which jumps when the computer's clock is set.
export const serverNow = () => performance.now() + serverAhead;
/** Whether this socket has told the time. The server sends the table's state first, so that is current too. */
export const isInStep = () => hasAnswered;

/** Returns whether it went out. Nothing is queued: the sender knows best what to repeat. */
export function send(frame) {
  const isOpen = socket?.readyState === WebSocket.OPEN;
  if (isOpen) socket.send(JSON.stringify(frame));
  // A dead connection matters most just now.
  if (isOpen && frame.type !== "ping") ping();
  return isOpen;
}

htmx.createWebSocket = (url) => {
  if (socket) {
    // Two live sockets would each deliver the same messages.
    socket.onclose = null;
    socket.close();
  }
  const page = { stage: byId("live").dataset.stage, seen: byId("cursor")?.dataset.seen ?? 0, form: byId("move")?.dataset.key ?? "" };
  socket = new WebSocket(`${url}?${new URLSearchParams(page)}`);
  return socket;
};

function lost() {
  hasAnswered = false;
  clearTimeout(pongTimer);
  pongTimer = null;
  byId("offline").hidden = false;
}

function ping() {
  if (pongTimer || !send({ type: "ping" })) return;
  pingedAt = performance.now();
  pongTimer = setTimeout(() => {
    lost();
    extension.reconnect();
  }, PONG_WITHIN);
}

on("htmx:wsOpen", ({ detail }) => {
  extension = detail.socketWrapper;
  byId("offline").hidden = true;
  ping();
  emit("socket:open");
});

on("htmx:wsClose", ({ detail }) => {
  lost();
  if (!HANDLED_BY_HTMX.includes(detail.event.code)) setTimeout(detail.socketWrapper.reconnect, 1000);
});

on("htmx:wsAfterMessage", ({ detail }) => {
  if (!detail.message.startsWith('<div id="reply"')) return emit("table:changed");
  const { dataset: { result, field }, textContent: message } = byId("reply");
  if (result === "reload") return location.reload();
  if (result !== "pong") return emit("socket:reply", { result, field, message });
  clearTimeout(pongTimer);
  pongTimer = null;
  serverAhead = Number(message) - (pingedAt + performance.now()) / 2;
  hasAnswered = true;
});

setInterval(ping, PING_EVERY);
on("visibilitychange", ping);
addEventListener("online", ping);
addEventListener("offline", ping);
