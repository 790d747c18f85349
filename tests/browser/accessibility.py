"""Runs axe on a page, and then again only as far as a new size or colour scheme could change its verdict."""

from axe_playwright_python.base import AXE_SCRIPT

_BY_LOOKS = ["color-contrast", "link-in-text-block", "scrollable-region-focusable"]
_RUN = """async ([byLooks, isRepeat]) => {
  const visible = [...document.querySelectorAll("body *")].filter((each) => each.checkVisibility());
  const before = window.visibleToAxe;
  const isAlike = isRepeat && before?.length === visible.length && visible.every((each, at) => each === before[at]);
  window.visibleToAxe = visible;
  // Preloading injects style sheets, which the page's own policy forbids.
  const options = { resultTypes: ["violations"], preload: false, ...(isAlike && { runOnly: byLooks }) };
  return (await axe.run(options)).violations;
}"""


def faults(page, *, is_repeat):
    if not page.evaluate("'axe' in window"):
        page.evaluate(AXE_SCRIPT)
    return [
        f"{node['html'][:120]} {' '.join(node['failureSummary'].split())}"
        for violation in page.evaluate(_RUN, [_BY_LOOKS, is_repeat])
        if violation["impact"] in ("serious", "critical")
        for node in violation["nodes"][:2]
    ]
