// Reads a typed amount exactly as `games.rules.text.amount` does. A test runs one list of inputs through both.

import { settings, trimmed } from "./page.js";

// What Python strips, which is not what `String.trim` does.
const SPACE = "[\\t-\\r\\x1c-\\x1f\\x85\\p{Z}]";
const OUTER_SPACE = new RegExp(`^${SPACE}+|${SPACE}+$`, "gu");
// Python takes the Turkish i's for an i.
const CURRENCY = /^[$€£] ?| ?(?:[$€£]|co[iİı]ns?)$/giu;
const SPACED_THOUSANDS = /(?<=\p{Nd})[ _'’\u066c\u00a0\u202f](?=\p{Nd}{3}(?![\p{L}\p{N}_]))/gu;
const WHOLE = /^\+?(\p{Nd}{1,3}(?:,\p{Nd}{3})+|\p{Nd}+)(?:\.00?)?$/u;
const FULL_WIDTH_OFFSET = 0xfee0;

const stripped = (text) => text.replace(OUTER_SPACE, "");
const narrowed = (text) =>
  text.replace(/[！-～]/g, (wide) => String.fromCharCode(wide.charCodeAt(0) - FULL_WIDTH_OFFSET));

/** The server lists the scripts whose digits it knows, since the browser's Unicode may be newer. */
function digitValue(digit) {
  const code = digit.codePointAt(0);
  const zero = settings.zeros.find((each) => each <= code && code < each + 10);
  return zero === undefined ? null : code - zero;
}

export const isBlank = (input) => trimmed(input.value) === "";

/** The amount in a field as a BigInt, which is 0 for a blank. It is null if the server could not read it. */
export function amountIn(input) {
  if (isBlank(input)) return 0n;
  const typed = trimmed(input.value);
  if ([...typed].length > settings.maxFieldLength) return null;
  const plain = stripped(narrowed(typed)).replace(CURRENCY, "").replace(SPACED_THOUSANDS, "");
  const written = WHOLE.exec(stripped(plain))?.[1];
  if (!written) return null;
  const digits = [...written.replaceAll(",", "").replace(/^0+/, "")].map(digitValue);
  return digits.length > settings.maxDigits || digits.includes(null) ? null : BigInt(digits.join(""));
}
