// On a small screen the form leaves no room for a scenario's brief, so it opens once by itself.

import { byId, stored } from "./page.js";

const wasShown = stored("sessionStorage", `parley/${byId("live").dataset.store}/brief`);

if (matchMedia("(max-width: 46rem)").matches && byId("status").dataset.turn === "0" && !wasShown.get(false)) {
  wasShown.set(true);
  byId("rules").showPopover();
}
