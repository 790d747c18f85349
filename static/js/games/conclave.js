import { byId, on } from "../table/page.js";

const SHOWN_AROUND_THE_CUT = 24;

on("form:changed", ({ detail: form }) => {
  if (form.dataset.key !== "discussion") return;
  const budget = Number(document.querySelector(".budgets").dataset.mine);
  // Code points, after the same trimming as on the server. `length` would count an emoji twice.
  const characters = [...form.elements["say-all"].value.replace(/^[ \t\n]+|[ \t\n]+$/g, "")];
  const over = characters.length - budget;
  form.hidden = budget === 0;
  byId("counter").textContent = `${characters.length} of ${budget}${over > 0 ? `, ${over} cut` : ""}`;
  byId("counter").classList.toggle("loss", over > 0);
  byId("cut").hidden = over <= 0;
  const from = Math.max(0, budget - SHOWN_AROUND_THE_CUT);
  byId("kept").textContent = (from ? "…" : "") + characters.slice(from, budget).join("");
  byId("lost").textContent = characters.slice(budget, budget + SHOWN_AROUND_THE_CUT).join("") + (over > SHOWN_AROUND_THE_CUT ? "…" : "");
});
