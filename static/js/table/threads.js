// The public chat and the whisper threads: which is open, what is unread, and where the reader is.

import { announce, byId, on, stored } from "./page.js";

const NEAR_THE_END = 40;
const threads = [...document.querySelectorAll(".thread")];
const readCounts = stored("localStorage", `parley/${byId("live").dataset.store}/read`);
const announced = new WeakSet(document.querySelectorAll(".thread > *"));
const read = readCounts.get({});
let open = "all";
let isFollowing = true;

const openLog = () => byId(`thread-${open}`);
const isAtEnd = (log) => log.scrollHeight - log.scrollTop - log.clientHeight < NEAR_THE_END;
const toEnd = () => openLog().scrollTo(0, openLog().scrollHeight);

function markUnread() {
  for (const log of threads) {
    const name = log.dataset.thread;
    const received = log.querySelectorAll(".line:not(.own)").length;
    if (name === open) read[name] = received;
    const badge = document.querySelector(`.tabs [data-open-thread="${name}"] .unread`);
    if (!badge) continue;
    const unread = received - (read[name] ?? 0);
    badge.hidden = unread <= 0;
    badge.replaceChildren(unread, Object.assign(document.createElement("span"), { className: "for-readers", textContent: " unread" }));
  }
  readCounts.set(read);
}

export function openThread(name) {
  open = name;
  isFollowing = true;
  for (const part of document.querySelectorAll("[data-thread]")) part.hidden = part.dataset.thread !== name;
  for (const tab of document.querySelectorAll(".tabs [data-open-thread]")) {
    tab.ariaPressed = tab.dataset.openThread === name;
    if (tab.dataset.openThread === name) tab.scrollIntoView({ block: "nearest", inline: "nearest" });
  }
  byId("newer").hidden = true;
  toEnd();
  markUnread();
}

on("click", ({ target }) => {
  const opener = target.closest("[data-open-thread]");
  if (opener) openThread(opener.dataset.openThread);
  if (target.closest("#newer")) openThread(open);
});

on("htmx:wsBeforeMessage", () => (isFollowing = isAtEnd(openLog())));

on("table:changed", () => {
  const fresh = [...document.querySelectorAll(".thread > *")].filter((line) => !announced.has(line));
  for (const line of fresh) {
    announced.add(line);
    if (!line.matches(".own, .summary, [data-pointer]")) announce(line.querySelector(".mark + div")?.textContent ?? line.textContent);
  }
  if (open !== "all" && fresh.some((line) => line.matches(".verdict"))) return openThread("all");
  if (isFollowing) toEnd();
  else if (fresh.some((line) => line.parentElement === openLog())) byId("newer").hidden = isAtEnd(openLog());
  markUnread();
});

// The form below grows and shrinks, which must not hide the latest line.
const keepEndInView = new ResizeObserver(() => {
  if (isFollowing) toEnd();
  if (isAtEnd(openLog())) byId("newer").hidden = true;
});
for (const log of threads) {
  keepEndInView.observe(log);
  let height = log.clientHeight;
  log.addEventListener("scroll", () => {
    if (log.clientHeight === height) isFollowing = isAtEnd(log);
    height = log.clientHeight;
    if (isFollowing) byId("newer").hidden = true;
  });
}
openThread(open);
