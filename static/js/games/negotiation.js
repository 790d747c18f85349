import { amountIn } from "../table/numbers.js";
import { byId, hasFinePointer, on, setText, signed, tone, trimmed } from "../table/page.js";

let isCountering = false;

const termsOfOpenOffer = (side) => JSON.parse(byId("open-offer")?.dataset[side] ?? "{}");
const noteEdit = (form) => form.dispatchEvent(new Event("input", { bubbles: true }));

/** Each resource's two fields, its value, and how much of it there is to give. */
function resourcesOf(form) {
  const accepted = (side, name) => (form.elements["accept-first"].checked && termsOfOpenOffer(side)[name]) || 0;
  return [...document.querySelectorAll("[data-resource]")].map(({ dataset: { resource: name, value, held } }) => ({
    name,
    value: BigInt(value),
    held: BigInt(Number(held) + accepted("get", name) - accepted("give", name)),
    give: form.elements[`give-${name}`],
    get: form.elements[`get-${name}`],
  }));
}

/** Marks the fields that the server would refuse. */
function judge(resources) {
  for (const { name, held, give, get } of resources) {
    for (const input of [give, get]) {
      input.setCustomValidity(amountIn(input) === null ? `Write a whole number for ${name}.` : "");
    }
    if (amountIn(give) > held) give.setCustomValidity(`You hold only ${held} ${name}.`);
  }
}

/** What to say under the terms, and in which tone. */
function appraisal(form, resources) {
  const problem = form.querySelector(".builder :invalid")?.validationMessage;
  if (problem) return [problem, "loss"];
  const isFilled = (side) => resources.some((resource) => amountIn(resource[side]));
  if (!isFilled("give") || !isFilled("get")) return ["Fill in both rows to make an offer.", "even"];
  const worth = resources.reduce((sum, { give, get, value }) => sum + (amountIn(get) - amountIn(give)) * value, 0n);
  return [`Your offer is worth ${signed(worth)} to you`, tone(worth)];
}

function sendLabel(form, mustAnswer, hasTerms) {
  if (mustAnswer) return "Send counter";
  if (hasTerms) return "Send offer";
  return trimmed(form.elements["say-all"]?.value ?? "") ? "Send" : "Pass";
}

on("form:changed", ({ detail: form }) => {
  if (form.dataset.key !== "bargaining") return;
  const hasTerms = [...form.querySelectorAll(".builder input")].some((input) => amountIn(input) !== 0n);
  const mustAnswer = Boolean(byId("open-offer"));
  // An offer that arrives must not hide the terms that are being typed.
  isCountering = mustAnswer && (isCountering || hasTerms);
  const isBuilding = !mustAnswer || isCountering;

  byId("builder").hidden = byId("send").hidden = !isBuilding;
  byId("counter").hidden = isBuilding;
  byId("accept-first").hidden = !isCountering;
  for (const verdict of form.querySelectorAll("[data-verdict]")) verdict.hidden = !mustAnswer;
  byId("send").value = mustAnswer ? "counter" : "send";
  setText(byId("send"), sendLabel(form, mustAnswer, hasTerms));

  const resources = resourcesOf(form);
  judge(resources);
  const [text, colour] = appraisal(form, resources);
  setText(byId("offer-worth"), text);
  byId("offer-worth").className = `hint grow ${colour}`;
});

on("form:played", () => {
  isCountering = false;
});

function startCounter(form) {
  for (const side of ["give", "get"]) {
    for (const [name, quantity] of Object.entries(termsOfOpenOffer(side))) {
      form.elements[`${side}-${name}`].value = quantity;
    }
  }
  isCountering = true;
  noteEdit(form);
  // On a phone, focus would bring up the keyboard over the buttons.
  if (hasFinePointer()) form.querySelector(".builder input").focus();
}

function step(form, { edits, by }) {
  const input = form.elements[edits];
  const most = resourcesOf(form).find(({ give }) => give === input)?.held;
  let amount = (amountIn(input) ?? 0n) + BigInt(by);
  if (amount > most) amount = most;
  input.value = amount > 0 ? amount : "";
  noteEdit(form);
}

on("click", ({ target }) => {
  const button = target.closest("#move button");
  if (button?.dataset.edits) step(button.form, button.dataset);
  else if (button?.id === "counter" && byId("open-offer")) startCounter(button.form);
});
