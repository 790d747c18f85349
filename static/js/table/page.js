// What the table's scripts share.

export const byId = (id) => document.getElementById(id);
export const on = (name, handler) => document.addEventListener(name, handler);
export const emit = (name, detail) => document.dispatchEvent(new CustomEvent(name, { detail }));
export const hasFinePointer = () => matchMedia("(pointer: fine)").matches;
/** The table's clock, and the limits by which the server reads a form. */
export const settings = JSON.parse(byId("live").dataset.settings);

/** A JSON value in the browser's storage, which may be switched off or full. */
export function stored(area, key) {
  return {
    get(fallback) {
      try {
        return JSON.parse(window[area].getItem(key)) ?? fallback;
      } catch {
        return fallback;
      }
    },
    set(value) {
      try {
        window[area].setItem(key, JSON.stringify(value));
      } catch {
        // The page works without it.
      }
    },
  };
}

/** Without the white space that the server takes off a field. */
export const trimmed = (text) => text.replace(/^[ \t\n]+|[ \t\n]+$/g, "");

const written = new WeakMap();

/** Writes only what is new. A translator has rewritten the rest, and would have to do so again under the pointer. */
export function setText(element, text) {
  if (written.get(element) === text) return;
  written.set(element, text);
  element.textContent = text;
}

export const signed = (number) => (number > 0 ? `+${number}` : number < 0 ? `−${-number}` : "0");
export const tone = (number) => (number > 0 ? "gain" : number < 0 ? "loss" : "even");

export function announce(text) {
  const line = Object.assign(document.createElement("p"), { textContent: text });
  byId("announcer").append(line);
  setTimeout(() => line.remove(), 10_000);
}
