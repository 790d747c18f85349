// The designer's forms show only the controls that apply. Without this script they show them all.

const form = document.getElementById("design");

function showDependents() {
  for (const control of form.querySelectorAll("[data-depends-on]")) {
    const applies = control.dataset.values.split(" ").includes(form.elements[control.dataset.dependsOn].value);
    control.hidden = !applies && !control.querySelector(".errorlist");
  }
}

/** The seats in use and one more. A prompt that has text stays in sight, whoever takes its seat. */
function showSeats() {
  const seats = [...form.querySelectorAll("[data-other-seat]")];
  const parts = seats.map((seat) => ({ who: seat.querySelector("select"), prompt: seat.querySelector("textarea") }));
  const last = parts.findLastIndex(({ who, prompt }) => who.value || prompt.value);
  parts.forEach(({ who, prompt }, place) => {
    const isModel = who.value && !who.value.startsWith("bot:");
    seats[place].hidden = place > last + 1;
    prompt.closest(".control").hidden = !isModel && !prompt.value;
  });
}

function offerLines(source) {
  for (const select of form.querySelectorAll(`[data-lines-of="${source.name}"]`)) {
    const chosen = select.value;
    const lines = source.value.split("\n").map((line) => line.trim());
    const options = lines.filter(Boolean).map((line) => new Option(line, line, false, line === chosen));
    select.replaceChildren(select.options[0], ...options);
  }
}

function show() {
  showDependents();
  showSeats();
}

if (form) {
  show();
  form.addEventListener("input", ({ target }) => {
    form.dataset.unsaved = "";
    offerLines(target);
    show();
  });
  form.addEventListener("submit", () => delete form.dataset.unsaved);
  addEventListener("pageshow", show);
  addEventListener("beforeunload", (event) => "unsaved" in form.dataset && event.preventDefault());

  const stale = document.getElementById("stale");
  form.addEventListener("htmx:sendError", () => {
    stale.hidden = false;
  });
  form.addEventListener("htmx:beforeOnLoad", (event) => {
    // After a sign-out, the answer is the sign-in page.
    const { status, responseURL } = event.detail.xhr;
    stale.hidden = status === 200 && new URL(responseURL).pathname === location.pathname;
    if (!stale.hidden) event.preventDefault();
  });
}
