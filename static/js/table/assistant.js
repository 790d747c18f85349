// Keeps the assistant's panel in step with the table, and fills the form with what an adviser proposes.

import { fillAll, mayMove, typed } from "./composer.js";
import { byId, on, setText, stored } from "./page.js";

const memory = stored("sessionStorage", `parley/${byId("live").dataset.store}/assistant`);
const remember = (changes) => memory.set({ ...memory.get({}), ...changes });
const stateOfTable = ({ status, turn, delegation } = byId("status").dataset) => `${status} ${turn} ${delegation}`;
let shownFor = stateOfTable();

/** The proposal for the open turn, if the panel has one. */
function proposal() {
  const { id, turn, fields } = byId("advice")?.dataset ?? {};
  return fields && turn === byId("status").dataset.turn ? { id, fields: JSON.parse(fields) } : null;
}

function buttonFor({ action }) {
  const isShown = (button) => button.value === action && !button.hidden;
  return [...byId("move").querySelectorAll("button[name=action]")].find(isShown) ?? byId("send");
}

function update() {
  const ask = byId("ask");
  if (ask) ask.ariaDisabled = !mayMove() || ask.dataset.left === "0";
  const proposed = proposal();
  if (proposed && memory.get({}).filledWith !== proposed.id) {
    remember({ filledWith: proposed.id, ownDraft: typed() });
    fillAll(proposed.fields);
    remember({ button: buttonFor(proposed.fields)?.textContent.trim() });
  }
  const { ownDraft = {}, button } = memory.get({});
  if (byId("own-draft")) byId("own-draft").hidden = !(proposed && Object.values(ownDraft).some(Boolean));
  if (proposed) setText(byId("how-to-send"), button ? `It proposes “${button}”, and has filled in the form.` : "");
}

on("table:changed", () => {
  if (shownFor !== stateOfTable()) {
    shownFor = stateOfTable();
    htmx.trigger(byId("assistant"), "outdated");
  }
  update();
});

on("htmx:configRequest", (event) => {
  const { formData } = event.detail;
  if (formData.get("act") !== "ask") return;
  if (byId("ask").ariaDisabled === "true") return event.preventDefault();
  const send = byId("send");
  const draft = { ...typed(), ...(send.hidden ? { undecided: "yes" } : { action: send.value }) };
  formData.set("turn", byId("status").dataset.turn);
  formData.set("draft", JSON.stringify(draft));
});

/** Instructions that are being written outlast a refresh of the panel, and of the page. */
function restoreInstructions() {
  const { instructions } = memory.get({});
  if (byId("instructions") && instructions !== undefined) byId("instructions").value = instructions;
}

on("input", ({ target }) => {
  if (target.id === "instructions") remember({ instructions: target.value });
});

on("htmx:afterSwap", ({ target }) => {
  if (target.id !== "assistant") return;
  restoreInstructions();
  update();
});

on("click", ({ target }) => {
  if (!target.closest("#own-draft")) return;
  fillAll(memory.get({}).ownDraft);
  remember({ ownDraft: {}, button: "" });
  update();
});

addEventListener("DOMContentLoaded", () => {
  restoreInstructions();
  update();
});
