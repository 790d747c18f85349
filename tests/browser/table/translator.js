// Does to a page what a browser's translator does, now and whenever the page changes: every text is rewritten,
// digits too, and wrapped in two <font> elements.

const foreign = (text) =>
  text.replace(/[a-z]/gi, (letter) => `${letter}\u0301`).replace(/\d/g, (digit) => "٠١٢٣٤٥٦٧٨٩"[digit]);
const font = (child) => {
  const element = document.createElement("font");
  element.append(child);
  return element;
};

function translate() {
  const walker = document.createTreeWalker(document.body, NodeFilter.SHOW_TEXT);
  const texts = [];
  while (walker.nextNode()) texts.push(walker.currentNode);
  for (const text of texts) {
    const parent = text.parentElement;
    if (!text.data.trim() || !parent.translate || parent.closest("font, script, style")) continue;
    text.replaceWith(font(font(foreign(text.data))));
  }
}

addEventListener("load", () => {
  translate();
  new MutationObserver(translate).observe(document.body, { childList: true, subtree: true });
});
