import { amountIn, byId, on, signed, tone } from "../table/page.js";

let isCountering = false;

on("form:changed", ({ detail: form }) => {
  if (form.dataset.key !== "bargaining") return;
  let worth = 0;
  for (const { dataset } of document.querySelectorAll("[data-resource]")) {
    const amount = (side) => amountIn(form.elements[`${side}-${dataset.resource}`]) || 0;
    worth += (amount("get") - amount("give")) * dataset.value;
  }
  const hasTerms = [...form.querySelectorAll(".builder input")].some((input) => amountIn(input) !== 0);
  const mustAnswer = Boolean(byId("open-offer"));
  // An offer that arrives must not hide the terms that are being typed.
  isCountering = mustAnswer && (isCountering || hasTerms);
  const isBuilding = !mustAnswer || isCountering;

  byId("builder").hidden = byId("send").hidden = !isBuilding;
  byId("counter").hidden = isBuilding;
  byId("accept-first").hidden = !isCountering;
  for (const verdict of form.querySelectorAll("[data-verdict]")) verdict.hidden = !mustAnswer;
  byId("send").value = mustAnswer ? "counter" : "send";
  byId("send").textContent = mustAnswer ? "Send counter" : hasTerms ? "Send offer" : form.elements["say-all"]?.value.trim() ? "Send" : "Pass";
  byId("offer-worth").textContent = hasTerms ? `Your offer is worth ${signed(worth)} to you` : "Fill in both rows to make an offer.";
  byId("offer-worth").className = `hint grow ${tone(worth)}`;
});

on("form:played", () => (isCountering = false));

on("click", ({ target }) => {
  if (target.id !== "counter" || !byId("open-offer")) return;
  const form = byId("move");
  for (const side of ["give", "get"]) {
    const terms = JSON.parse(byId("open-offer").dataset[side]);
    for (const [resource, quantity] of Object.entries(terms)) form.elements[`${side}-${resource}`].value = quantity;
  }
  isCountering = true;
  form.dispatchEvent(new Event("input", { bubbles: true }));
  form.querySelector(".builder input").focus();
});
