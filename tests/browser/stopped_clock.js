// Stops the page's time, so that a test can set it and no real deadline is raced. Also notes the moves that it sends.

Object.assign(window, { elapsed: 0, serverTime: null, movesSent: [] });
performance.now = () => window.elapsed;

const { get } = Object.getOwnPropertyDescriptor(MessageEvent.prototype, "data");
Object.defineProperty(MessageEvent.prototype, "data", {
  get() {
    const data = get.call(this);
    return window.serverTime && data.includes?.('"pong"') ? data.replace(/>\d+</, `>${window.serverTime}<`) : data;
  },
});

const { send } = WebSocket.prototype;
WebSocket.prototype.send = function (frame) {
  if (JSON.parse(frame).type === "move") window.movesSent.push(frame);
  send.call(this, frame);
};
