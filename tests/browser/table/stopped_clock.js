// Stops time, the page's and the server's as the page hears it, so that a test sets it and races no real deadline.
// Also notes the moves that the page sends, and loses them on the way while `isLosingMoves`.

Object.assign(window, { began: Date.now(), elapsed: 0, movesSent: [], isLosingMoves: false });
performance.now = () => window.elapsed;
let pingedAt = 0;

// A server that is restarted gives time back. The page hears only of what a test adds, which is more.
const MOST_GIVEN_BACK = 240_000;
function steadied(deadline) {
  const shown = document.getElementById("clock")?.dataset.deadline;
  return Math.abs(deadline - shown) < MOST_GIVEN_BACK ? shown : deadline;
}

const { get } = Object.getOwnPropertyDescriptor(MessageEvent.prototype, "data");
Object.defineProperty(MessageEvent.prototype, "data", {
  get() {
    const data = get.call(this);
    if (typeof data !== "string") return data;
    const halfWay = window.began + (pingedAt + window.elapsed) / 2;
    if (data.includes('"pong"')) return data.replace(/>\d+</, `>${halfWay}<`);
    return data.replace(/(?<=data-deadline=")\d+/, steadied);
  },
});

const { send } = WebSocket.prototype;
WebSocket.prototype.send = function (frame) {
  const { type } = JSON.parse(frame);
  window.lastSocket = this;
  if (type === "ping") pingedAt = window.elapsed;
  if (type === "move") window.movesSent.push(frame);
  if (type !== "move" || !window.isLosingMoves) send.call(this, frame);
};
