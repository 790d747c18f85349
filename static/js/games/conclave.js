import { byId, on, setText, settings, trimmed } from "../table/page.js";

const SHOWN_AROUND_THE_CUT = 24;

on("form:changed", ({ detail: form }) => {
  if (form.dataset.key !== "discussion") return;
  const budget = Number(document.querySelector(".budgets").dataset.mine);
  // Code points, after the same trimming as on the server. `length` would count an emoji twice.
  const characters = [...trimmed(form.elements["say-all"].value)];
  const over = characters.length - budget;
  form.hidden = budget === 0;
  const isTooLong = characters.length > settings.maxMoveLength;
  const fate = isTooLong ? ", too long to send" : over > 0 ? `, ${over} cut` : "";
  setText(byId("counter"), `${characters.length} of ${budget}${fate}`);
  byId("counter").classList.toggle("loss", over > 0);
  byId("cut").hidden = over <= 0 || isTooLong;
  const from = Math.max(0, budget - SHOWN_AROUND_THE_CUT);
  byId("kept").textContent = (from ? "…" : "") + characters.slice(from, budget).join("");
  byId("lost").textContent = characters.slice(budget, budget + SHOWN_AROUND_THE_CUT).join("") + (over > SHOWN_AROUND_THE_CUT ? "…" : "");
});
