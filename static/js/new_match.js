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
    if (input.inputMode !== "numeric") continue;
    input.placeholder = value;
    if (Object.values(optionsByVariant).some((other) => other[name] !== value)) {
      summary.push(`${input.labels[0].textContent}: ${input.value || value}`);
    }
  }
  document.getElementById("variant-summary").textContent = summary.join(" · ");
}

form.addEventListener("input", update);
update();
