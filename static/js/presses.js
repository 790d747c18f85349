// A press does what it seems to, once. Every page has this, the admin's too.

const DOUBLE_CLICK_MS = 1000;
// On a touch screen, the click comes a little after the finger has lifted.
const AFTER_A_PRESS_MS = 500;

document.addEventListener("click", (event) => {
  const question = event.target.closest("[data-confirm]")?.dataset.confirm;
  if (question && !confirm(question)) event.preventDefault();
});

/** Signing in or up in another tab changes the token, and this page still has the old one. */
function csrfToken() {
  return document.cookie.match(/(?:^|; )csrftoken=(\w+)/)?.[1];
}

document.addEventListener("submit", (event) => {
  const form = event.target;
  if (form.getAttribute("method") !== "post" || event.defaultPrevented) return;
  // The page stays, so the next press is a new one.
  if (event.submitter?.hasAttribute("data-downloads")) return;
  if (event.timeStamp - (form.sentAt ?? -Infinity) < DOUBLE_CLICK_MS) event.preventDefault();
  else form.sentAt = event.timeStamp;
});

document.addEventListener(
  "formdata",
  ({ formData }) => {
    if (formData.has("csrfmiddlewaretoken") && csrfToken()) formData.set("csrfmiddlewaretoken", csrfToken());
  },
  true,
);

document.addEventListener("htmx:configRequest", ({ detail }) => {
  if (!csrfToken()) return;
  detail.headers["X-CSRFToken"] = csrfToken();
  if (detail.formData.has("csrfmiddlewaretoken")) detail.formData.set("csrfmiddlewaretoken", csrfToken());
});

let pressedUntil = 0;
for (const name of ["pointerdown", "keydown"]) {
  document.addEventListener(name, (event) => {
    if (name === "pointerdown" || event.key === " ") pressedUntil = Infinity;
  });
}
for (const name of ["pointerup", "pointercancel", "keyup", "contextmenu", "blur"]) {
  window.addEventListener(name, () => {
    if (pressedUntil === Infinity) pressedUntil = performance.now() + AFTER_A_PRESS_MS;
  });
}

// A button that is replaced between going down and coming up gets no click. The next refresh will do as well.
document.addEventListener("htmx:beforeSwap", ({ detail }) => {
  if (!detail.target.matches('[hx-trigger^="every"]')) return;
  const isAimedAt = matchMedia("(hover: hover)").matches && detail.target.querySelector(".holds-still:hover");
  if (isAimedAt || performance.now() < pressedUntil) detail.shouldSwap = false;
});
