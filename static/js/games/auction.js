import { amountIn, isBlank } from "../table/numbers.js";
import { byId, on, setText, signed, tone } from "../table/page.js";

function showDrafts(form) {
  const drafted = [];
  for (const box of form.querySelectorAll("textarea")) {
    const thread = box.parentElement.dataset.thread;
    const hasDraft = !isBlank(box);
    document.querySelector(`.tabs [data-open-thread="${thread}"]`)?.classList.toggle("drafted", hasDraft);
    if (hasDraft) drafted.push(thread === "all" ? "everyone" : box.parentElement.dataset.name);
  }
  setText(byId("send"), ["Pass", "Send"][drafted.length] ?? `Send ${drafted.length} messages`);
  const advice = document.querySelector(".talk .tabs") ? "Write in any of the tabs; it all goes as one turn." : "";
  setText(byId("drafts"), drafted.length ? `To ${drafted.join(", ")}` : advice);
}

/** A row's bid, which is null if the server would refuse it, and the profit that it would make. */
function readRow(row) {
  const input = row.querySelector("input");
  const bid = amountIn(input);
  input.setCustomValidity(bid === null ? "A bid must be a whole number, such as 250." : "");
  return { row, input, bid, profit: bid && BigInt(row.dataset.value) - bid };
}

function show(element, text, colour = "") {
  setText(element, String(text));
  element.className = colour;
}

function showTotals(form, capital) {
  const rows = [...form.querySelectorAll("[data-value]")].map(readRow);
  for (const { row, bid, profit } of rows) {
    show(row.querySelector("[data-profit]"), bid === null ? "?" : bid ? signed(profit) : "", tone(profit));
  }
  const isReadable = rows.every(({ bid }) => bid !== null);
  const sum = (part) => (isReadable ? rows.reduce((all, row) => all + row[part], 0n) : null);
  const [total, profit] = [sum("bid"), sum("profit")];
  if (total > capital) {
    for (const { input, bid } of rows) if (bid) input.setCustomValidity("Your bids come to more than you have.");
  }
  show(byId("total"), total ?? "?");
  show(byId("coins-left"), isReadable ? capital - total : "?", total > capital ? "loss" : "");
  show(byId("profit"), isReadable ? signed(profit) : "?", tone(profit));
  setText(byId("problem"), form.querySelector("input:invalid")?.validationMessage ?? "");
  setText(byId("send"), total === 0n ? "Bid nothing" : "Submit bids");
}

on("form:changed", ({ detail: form }) => {
  if (form.dataset.key === "conversation") return showDrafts(form);
  for (const tab of document.querySelectorAll(".drafted")) tab.classList.remove("drafted");
  if (form.dataset.key === "bidding") showTotals(form, BigInt(form.querySelector("[data-capital]").dataset.capital));
});
