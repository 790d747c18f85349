// What the table's scripts share.

export const byId = (id) => document.getElementById(id);
export const on = (name, handler) => document.addEventListener(name, handler);
export const emit = (name, detail) => document.dispatchEvent(new CustomEvent(name, { detail }));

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

/** The whole number in a field, as the server reads it; NaN if there is none. */
export function amountIn(input) {
  const typed = input.value.normalize("NFKC").trim() || "0";
  const text = typed.replace(/^[$€£] ?| ?([$€£]|coins?)$/gi, "").replace(/(?<=\d)[ _'’](?=\d{3}\b)/g, "");
  return /^\+?(\d{1,3}(,\d{3})+|\d+)(\.00?)?$/.test(text) ? Number(text.replaceAll(",", "")) : NaN;
}

export const signed = (number) => (number > 0 ? `+${number}` : number < 0 ? `−${-number}` : "0");
export const tone = (number) => (number > 0 ? "gain" : number < 0 ? "loss" : "even");

export function announce(text) {
  const line = Object.assign(document.createElement("p"), { textContent: text });
  byId("announcer").append(line);
  setTimeout(() => line.remove(), 10_000);
}
