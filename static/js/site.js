// Small behaviours that any page may use.

import "./presses.js";

document.addEventListener("click", async ({ target }) => {
  const button = target.closest("[data-copy]");
  if (!button) return;
  const input = document.getElementById(button.dataset.copy);
  input.select();
  // A classroom's plain-HTTP address has no clipboard API.
  const copied = await navigator.clipboard?.writeText(input.value).then(() => true, () => false);
  button.textContent = copied || document.execCommand("copy") ? "Copied" : "Press Ctrl+C";
  setTimeout(() => (button.textContent = "Copy"), 2000);
});

document.addEventListener("input", ({ target }) => {
  const output = target.id && document.querySelector(`output[for="${target.id}"]`);
  if (output) output.value = `${target.value}%`;
});

function showFailure(text) {
  const notice = document.getElementById("request-failed");
  notice.textContent = text;
  notice.hidden = !text;
}
document.addEventListener("htmx:beforeRequest", () => showFailure(""));
document.addEventListener("htmx:sendError", () => showFailure("The server cannot be reached. Try again in a moment."));
document.addEventListener("htmx:responseError", ({ detail }) =>
  showFailure(detail.xhr.status === 429 ? "Too many tries. Wait a while." : "That did not work. Reload the page and try again."),
);

htmx.config.wsReconnectDelay = (retries) => Math.min(4000, 300 * 2 ** retries) * (0.5 + Math.random() / 2);

// A study's last page sends the participant back to the recruiter, after time to read the code.
const wayBack = document.querySelector("a[data-follow]");
// Only once, so that Back brings them to their code for good.
if (wayBack && !history.state?.wasSentBack) {
  document.getElementById("leaving").hidden = false;
  setTimeout(() => {
    history.replaceState({ wasSentBack: true }, "");
    location.assign(wayBack.href);
  }, 5000);
}
