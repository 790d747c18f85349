"""One person's browser, with a record of everything that was sent to it."""

import re

from playwright.sync_api import expect

from tests.browser import accessibility
from tests.support.matches import session_of

DESKTOP, PHONE = {"width": 1280, "height": 760}, {"width": 360, "height": 640}


def without_clock_readings(html):
    """Times in milliseconds differ from run to run, and their digits can spell a secret value by chance."""
    return re.sub(r'(?<=data-deadline=")\d+|(?<=hidden>)\d{13}', "", html)


class Visitor:
    def __init__(self, browser, base_url, user, screenshots, viewport=DESKTOP, **options):
        self.context = browser.new_context(base_url=base_url, viewport=viewport, reduced_motion="reduce", **options)
        self.context.set_default_timeout(60_000)
        if user:
            self.context.add_cookies([{"name": "sessionid", "value": session_of(user), "url": base_url}])
        self.screenshots = screenshots
        self.frames, self.documents, self.problems, self.questions = [], [], [], []
        self.page = self.new_tab()

    def new_tab(self):
        page = self.context.new_page()
        page.on("websocket", lambda socket: socket.on("framereceived", lambda frame: self.frames.append(frame)))
        page.on("pageerror", lambda error: self.problems.append(str(error)))
        page.on("console", self._note_console)
        page.on("dialog", self._agree)
        return page

    def _agree(self, dialog):
        self.questions.append(dialog.message)
        dialog.accept()

    def _note_console(self, message):
        if "Content Security Policy" in message.text or "htmx:oobError" in message.text:
            self.problems.append(f"{message.location}: {message.text}")

    def received(self):
        """Every frame so far, and the page as the server sends it now."""
        self.documents.append(self.context.request.get(self.page.url).text())
        return without_clock_readings("\n".join([*self.frames, *self.documents]))

    def loaded(self):
        """A click returns once the next page begins: its scripts hear nothing yet, and Chromium may refuse Back."""
        self.page.wait_for_load_state()
        return self.page

    def button(self, name):
        return self.loaded().get_by_role("button", name=name, exact=True)

    def link(self, name):
        return self.loaded().get_by_role("link", name=name, exact=True)

    def field(self, label):
        return self.loaded().get_by_label(label, exact=True)

    def go_back(self):
        return self.loaded().go_back()

    def reload(self):
        self.loaded().reload()

    def sees(self, text, within="main"):
        expect(self.page.locator(within)).to_contain_text(text, use_inner_text=True)
        self.loaded()

    def awaits_turn(self):
        self.sees("Your turn", "#status")

    def open_thread(self, name):
        self.loaded().get_by_role("group", name="Threads").get_by_role("button", name=name).click()

    def inspect(self, name):
        """Check the page as it stands: light on a desktop, and dark on a phone."""
        before = self.loaded().viewport_size
        for label, size, scheme in (("desktop", DESKTOP, "light"), ("phone", PHONE, "dark")):
            self.page.set_viewport_size(size)
            self.page.emulate_media(color_scheme=scheme)
            # Colours that are still fading into the other scheme would be judged half-way.
            self.page.evaluate(
                "document.getAnimations().forEach(each => each instanceof CSSTransition && each.finish())"
            )
            found = accessibility.faults(self.page, is_repeat=size is PHONE)
            if self.screenshots:
                self.page.screenshot(path=self.screenshots / f"{name}-{label}.png", full_page=True)
            self.problems += [f"{name} on a {label}: {fault}" for fault in found]
            if self.page.evaluate("document.documentElement.scrollWidth") > size["width"]:
                self.problems.append(f"{name} is too wide for a {label}")
            if self.page.locator("body.at-table").count():
                assert self.page.evaluate("document.documentElement.scrollHeight") <= size["height"]
                # More than five goods scroll sideways.
                for button in self.page.locator("#move button:visible:not(.own-goods:has(th:nth-child(7)) *)").all():
                    expect(button).to_be_in_viewport(ratio=0.95)
        self.page.set_viewport_size(before)
        self.page.emulate_media(color_scheme="light")
