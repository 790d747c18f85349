import { amountIn, byId, on, signed, tone } from "../table/page.js";

function showDrafts(form) {
  const drafted = [];
  for (const box of form.querySelectorAll("textarea")) {
    const thread = box.parentElement.dataset.thread;
    const hasDraft = box.value.trim() !== "";
    document.querySelector(`.tabs [data-open-thread="${thread}"]`)?.classList.toggle("drafted", hasDraft);
    if (hasDraft) drafted.push(thread === "all" ? "everyone" : `Player ${thread}`);
  }
  byId("send").textContent = ["Pass", "Send"][drafted.length] ?? `Send ${drafted.length} messages`;
  const advice = document.querySelector(".talk .tabs") ? "Write in any of the tabs; it all goes as one turn." : "";
  byId("drafts").textContent = drafted.length ? `To ${drafted.join(", ")}` : advice;
}

function showTotals(form, capital) {
  let total = 0;
  let profit = 0;
  for (const row of form.querySelectorAll("[data-value]")) {
    const bid = amountIn(row.querySelector("input")) || 0;
    const gain = bid ? row.dataset.value - bid : 0;
    Object.assign(row.querySelector("[data-profit]"), { textContent: bid ? signed(gain) : "", className: tone(gain) });
    total += bid;
    profit += gain;
  }
  byId("total").textContent = total;
  Object.assign(byId("coins-left"), { textContent: capital - total, className: total > capital ? "loss" : "" });
  Object.assign(byId("profit"), { textContent: signed(profit), className: tone(profit) });
  byId("send").textContent = total ? "Submit bids" : "Bid nothing";
}

on("form:changed", ({ detail: form }) => {
  if (form.dataset.key === "conversation") return showDrafts(form);
  for (const tab of document.querySelectorAll(".drafted")) tab.classList.remove("drafted");
  if (form.dataset.key === "bidding") showTotals(form, form.querySelector("[data-capital]").dataset.capital);
});
