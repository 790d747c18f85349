"""Debian's Firefox, driven over WebDriver BiDi. Playwright drives only its own patched build."""

import base64
import json
import os
import re
import signal
import subprocess
from contextlib import contextmanager, suppress
from itertools import count

from websockets.sync.client import connect

from tests.support.server import eventually

# These limits only keep a failing test from hanging.
PATIENCE, START_PATIENCE = 90, 300
PREFERENCES = {
    # With no proxy and no names, it can reach only the address that a test gives it.
    "network.dns.disabled": True,
    "network.proxy.type": 0,
    "network.trr.mode": 5,
    "network.captive-portal-service.enabled": False,
    "network.connectivity-service.enabled": False,
    "app.normandy.enabled": False,
    "app.update.disabledForTesting": True,
    "browser.newtabpage.enabled": False,
    "browser.region.update.enabled": False,
    "browser.safebrowsing.malware.enabled": False,
    "browser.safebrowsing.phishing.enabled": False,
    "browser.search.update": False,
    "datareporting.healthreport.uploadEnabled": False,
    "datareporting.policy.dataSubmissionEnabled": False,
    "dom.push.connection.enabled": False,
    "extensions.systemAddon.update.enabled": False,
    "extensions.update.enabled": False,
    "media.gmp-manager.updateEnabled": False,
    "services.settings.server": "data:,#remote-settings-dummy/v1",
    "toolkit.telemetry.enabled": False,
    "toolkit.telemetry.unified": False,
    # Fewer processes, and nothing that moves under the pointer.
    "dom.ipc.processPrelaunch.enabled": False,
    "general.smoothScroll": False,
    "ui.prefersReducedMotion": 1,
}
# A socket may be cut, by a slow server or by leaving the page. The page reconnects, so that is no fault.
CUT_SOCKET = re.compile(r"ws://|htmx:wsError")
# Where to click, once the element is enabled and uncovered. If the page shifts meanwhile, the click is swallowed.
AIM = """selector => {
  const element = document.querySelector(selector);
  if (!element?.checkVisibility() || element.ariaDisabled === "true") return null;
  element.scrollIntoView({ block: "nearest" });
  const box = element.getBoundingClientRect();
  const [x, y] = [Math.round(box.x + box.width / 2), Math.round(box.y + box.height / 2)];
  if (!element.contains(document.elementFromPoint(x, y))) return null;
  window.hasHit = false;
  removeEventListener("click", window.guard, true);
  window.guard = event => {
    window.hasHit ||= element.contains(event.target);
    if (window.hasHit) return;
    event.preventDefault();
    event.stopPropagation();
  };
  addEventListener("click", window.guard, true);
  return { x, y };
}"""


@contextmanager
def running(path, folder):
    """A headless Firefox that keeps everything in `folder`."""
    profile, log = folder / "profile", folder / "firefox.log"
    profile.mkdir()
    lines = (f"user_pref({json.dumps(name)}, {json.dumps(value)});\n" for name, value in PREFERENCES.items())
    (profile / "user.js").write_text("".join(lines))
    command = [path, "--headless", "--no-remote", "--profile", profile, "--remote-debugging-port", "0", "about:blank"]
    # A release build heeds `services.settings.server` only with the last of these.
    extra = {"HOME": str(folder), "MOZ_CRASHREPORTER_DISABLE": "1", "MOZ_REMOTE_SETTINGS_DEVTOOLS": "1"}
    with log.open("w") as output:
        process = subprocess.Popen(
            command, env=os.environ | extra, stdout=output, stderr=output, start_new_session=True
        )

    def address():
        assert process.poll() is None, log.read_text()
        return re.search(r"WebDriver BiDi listening on (ws://\S+)\n", log.read_text())

    try:
        url = f"{eventually(address, START_PATIENCE)[1]}/session"
        with connect(url, proxy=None, max_size=None, ping_interval=None, open_timeout=START_PATIENCE) as socket:
            yield Firefox(socket)
    finally:
        with suppress(ProcessLookupError):
            os.killpg(process.pid, signal.SIGKILL)
        process.wait()


class Firefox:
    """One tab. Elements are named by CSS selectors, and are clicked and typed into with real input events."""

    def __init__(self, socket):
        self.socket, self.ids, self.problems = socket, count(), []
        self.call("session.new", capabilities={})
        self.call("session.subscribe", events=["log.entryAdded"])
        self.tab = self.call("browsingContext.create", type="tab")["context"]

    def call(self, method, **params):
        number = next(self.ids)
        self.socket.send(json.dumps({"id": number, "method": method, "params": params}))
        while (answer := json.loads(self.socket.recv(START_PATIENCE))).get("id") != number:
            entry = answer.get("params", {})
            if entry.get("level") == "error" and not CUT_SOCKET.search(entry["text"]):
                self.problems.append(entry["text"])
        assert answer["type"] == "success", answer
        return answer["result"]

    def evaluate(self, expression):
        """The value of an expression, as far as JSON holds it."""
        script = f"JSON.stringify(({expression}) ?? null)"
        answer = self.call("script.evaluate", expression=script, target={"context": self.tab}, awaitPromise=False)
        assert answer["type"] == "success", answer
        return json.loads(answer["result"]["value"])

    def open(self, url, session):
        cookie = {"name": "sessionid", "value": {"type": "string", "value": session}, "domain": "127.0.0.1"}
        self.call("storage.setCookie", cookie=cookie)
        self.call("browsingContext.navigate", context=self.tab, url=url, wait="complete")

    def resize(self, size):
        self.call("browsingContext.setViewport", context=self.tab, viewport=size)
        eventually(lambda: self.evaluate("[innerWidth, innerHeight]") == [size["width"], size["height"]], PATIENCE)

    def text(self, selector):
        return " ".join(self.evaluate(f"document.querySelector({json.dumps(selector)})?.innerText ?? ''").split())

    def sees(self, text, within="main"):
        with suppress(AssertionError):
            eventually(lambda: text in self.text(within), PATIENCE)
        assert text in self.text(within)

    def click(self, selector):
        eventually(lambda: self._try_click(selector), PATIENCE)

    def _try_click(self, selector):
        if not (place := self.evaluate(f"({AIM})({json.dumps(selector)})")):
            return False
        presses = [{"type": kind, "button": 0} for kind in ("pointerDown", "pointerUp")]
        self._perform("pointer", [{"type": "pointerMove", **place}, *presses])
        return self.evaluate("window.hasHit")

    def type(self, selector, text):
        self.click(selector)
        self._perform("key", [{"type": kind, "value": key} for key in text for kind in ("keyDown", "keyUp")])

    def _perform(self, device, actions):
        self.call(
            "input.performActions", context=self.tab, actions=[{"type": device, "id": device, "actions": actions}]
        )
        # Otherwise two clicks in one place could count as a double click, which the table ignores.
        self.call("input.releaseActions", context=self.tab)

    def screenshot(self, path):
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(base64.b64decode(self.call("browsingContext.captureScreenshot", context=self.tab)["data"]))
