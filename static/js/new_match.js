// Shows as many seats as there are players, and the chosen variant's values in the empty options.

const form = document.getElementById("new-match");
const optionsByVariant = JSON.parse(document.getElementById("options-by-variant").textContent);

function update() {
  [...document.getElementById("seat-fields").children].forEach((field, seat) => {
    field.hidden = seat >= form.elements.seats.value;
  });
  const chosen = optionsByVariant[form.elements.variant.value];
  const summary = [];
  for (const [name, value] of Object.entries(chosen)) {
    const input = form.elements[name];
    if (input?.inputMode !== "numeric") continue;
    input.placeholder = value;
    if (Object.values(optionsByVariant).some((other) => other[name] !== value)) {
      summary.push(`${input.labels[0].textContent}: ${input.value || value}`);
    }
  }
  document.getElementById("variant-summary").textContent = summary.join(" · ");
}

// The file goes as the value of a choice, so that a form which comes back with a mistake still has it.
document.getElementById("scenario-file")?.addEventListener("change", ({ target: { files } }) => {
  const reader = new FileReader();
  reader.onload = () => form.elements.scenario.add(new Option(files[0].name, reader.result, true, true));
  // Unlike `text()`, this heeds a byte-order mark.
  if (files[0]) reader.readAsText(files[0]);
});

form.addEventListener("input", update);
update();
