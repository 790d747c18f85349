// Keeps a sealed form the same in all of this browser's tabs, so that none can send an older draft at the deadline.

import { fillAll, sealedForm, typed } from "./composer.js";
import { byId, on } from "./page.js";

const channel = new BroadcastChannel(`parley/${byId("live").dataset.store}`);
let askedAbout, editedForm;

const share = () => channel.postMessage({ key: sealedForm().dataset.key, fields: typed() });

on("input", ({ target }) => {
  if (!sealedForm()?.contains(target)) return;
  editedForm = sealedForm();
  share();
});

on("form:changed", ({ detail: form }) => {
  if (form === askedAbout || !sealedForm()) return;
  askedAbout = form;
  channel.postMessage({ key: form.dataset.key });
});

channel.addEventListener("message", ({ data: { key, fields } }) => {
  if (key !== sealedForm()?.dataset.key) return;
  if (fields) fillAll(fields);
  // A form that was emptied is a draft too.
  else if (editedForm === sealedForm() || Object.values(typed()).some(Boolean)) share();
});
