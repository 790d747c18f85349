// Labelling a transcript by keyboard.

document.addEventListener("change", ({ target }) => target.closest("[data-submit-on-change]")?.submit());

// j, k, n and x are taken.
const KEYS = "123456789abcdefghilmopqrstuvwyz";
const timeline = document.getElementById("timeline");
const messages = [...document.querySelectorAll("[data-message]")];
const buttons = [...document.querySelectorAll("[data-code]")];
const note = document.getElementById("note");
let current;
// Saves go out one after another, so that the last change wins.
let saving = Promise.resolve();

const codesOf = (message) => message?.dataset.codes?.split(" ").filter(Boolean) ?? [];
const isCoded = (message) => "codes" in message.dataset;
// So that the server can refuse to overwrite what another tab has saved.
const stateOf = (message) => `${codesOf(message).sort((a, b) => a - b).join(" ")}|${message.dataset.note ?? ""}`;
const lastSaved = new Map(messages.map((message) => [message, stateOf(message)]));
let isStale = false;

function draw(message) {
  const chips = buttons
    .filter((button) => codesOf(message).includes(button.dataset.code))
    .map((button) => Object.assign(document.createElement("span"), { className: "chip", textContent: button.dataset.name }));
  const labels = chips.length ? chips.flatMap((chip) => [chip, " "]) : isCoded(message) ? ["none applies "] : [];
  const remark = Object.assign(document.createElement("bdi"), { textContent: message.dataset.note ?? "" });
  message.querySelector("[data-mine]").replaceChildren(...(isCoded(message) || message.dataset.note ? ["You: ", ...labels, remark] : []));
  if (message !== current) return;
  for (const button of buttons) button.ariaPressed = codesOf(message).includes(button.dataset.code);
  if (note) note.value = message.dataset.note ?? "";
}

function select(message) {
  current?.classList.remove("current");
  current = message;
  current.classList.add("current");
  for (const row of document.querySelectorAll("tr[data-seat]")) row.classList.toggle("speaker", row.dataset.seat === message.dataset.seat);
  draw(message);
}

/** Empty codes say that none applies. With null the message is not coded, though it may have a note. */
function save(codes, text = current.dataset.note ?? "") {
  const message = current;
  const body = new URLSearchParams({ message: message.dataset.message, codebook: timeline.dataset.codebook, note: text });
  body.set("csrfmiddlewaretoken", document.querySelector("[name=csrfmiddlewaretoken]").value);
  message.dataset.note = text.trim();
  if (codes) {
    message.dataset.codes = codes.join(" ");
    for (const code of codes) body.append("codes", code);
    if (!codes.length) body.set("none_applies", "on");
  } else {
    delete message.dataset.codes;
    if (!message.dataset.note) body.set("clear", "on");
  }
  draw(message);
  const status = document.getElementById("saved");
  status.textContent = "Saving…";
  const state = stateOf(message);
  const mine = (saving = saving.then(async () => {
    body.set("before", lastSaved.get(message));
    const response = await fetch(timeline.dataset.labelUrl, { method: "POST", body, keepalive: true }).catch(() => null);
    message.classList.toggle("cause", response?.status !== 204);
    if (response?.status === 204) lastSaved.set(message, state);
    isStale ||= [400, 409].includes(response?.status);
    if (mine !== saving) return;
    const failed = document.querySelectorAll(".message.cause").length;
    const advice = isStale ? "A label or a code was changed elsewhere. Reload the page" : "Check your connection and sign-in";
    status.textContent = failed ? `${failed} not saved, shown in red. ${advice}, then label again.` : "Saved.";
  }));
}

function toggle(button) {
  const codes = codesOf(current);
  const code = button.dataset.code;
  const toggled = codes.includes(code) ? codes.filter((other) => other !== code) : [...codes, code];
  save(toggled.length ? toggled : null);
}

buttons.forEach((button, index) => {
  button.querySelector("kbd").textContent = KEYS[index] ?? "";
  button.addEventListener("click", () => current && toggle(button));
});
for (const message of messages) {
  draw(message);
  message.addEventListener("focus", () => select(message));
}
note?.addEventListener("change", () => current && save(isCoded(current) ? codesOf(current) : null, note.value));

document.addEventListener("keydown", (event) => {
  const { key, target } = event;
  if (event.ctrlKey || event.metaKey || event.altKey || !messages.length) return;
  if (target === note && (key === "Enter" || key === "Escape")) return current?.focus();
  if (target.matches("input:not([type=checkbox]), select, textarea")) return;
  const step = { j: 1, k: -1 }[key];
  if (step) messages[current ? messages.indexOf(current) + step : 0]?.focus();
  else if (!current || !note) return;
  else if (key === "n") note.focus();
  else if (key === "0") save([]);
  else if (key === "x") save(null, "");
  else if (key.length === 1 && buttons[KEYS.indexOf(key)]) toggle(buttons[KEYS.indexOf(key)]);
  else return;
  event.preventDefault();
});
