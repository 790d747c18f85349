// Stops time, the page's and the server's as the page hears it, so that a test sets it and races no real deadline.
// Also notes the moves that the page sends, and loses them on the way while `isLosingMoves`.

Object.assign(window, { began: Date.now(), elapsed: 0, movesSent: [], isLosingMoves: false });
performance.now = () => window.elapsed;
let pingedAt = 0;

const { get } = Object.getOwnPropertyDescriptor(MessageEvent.prototype, "data");
Object.defineProperty(MessageEvent.prototype, "data", {
  get() {
    const data = get.call(this);
    const halfWay = window.began + (pingedAt + window.elapsed) / 2;
    return data.includes?.('"pong"') ? data.replace(/>\d+</, `>${halfWay}<`) : data;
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
