const form = document.getElementById("replay");

function showLatest() {
  const thread = document.querySelector("#board .thread");
  thread.scrollTop = thread.scrollHeight;
}

form.addEventListener("click", ({ target }) => {
  const button = target.closest("[data-step]");
  if (!button) return;
  form.elements.move.stepUp(Number(button.dataset.step));
  form.dispatchEvent(new Event("input"));
});

document.addEventListener("htmx:afterSwap", () => {
  history.replaceState(null, "", `?${new URLSearchParams(new FormData(form))}`);
  showLatest();
});
showLatest();
