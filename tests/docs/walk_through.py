"""Follows a page of docs/start on an empty installation, and notes which of its steps have been taken."""

import csv
import io
import re
import shlex
import subprocess
import zipfile
from contextlib import ExitStack
from pathlib import Path

from tests.browser.visitor import Visitor
from tests.server.installation import migrated_environment, serving
from tests.support.server import ROOT

WINDOW = {"width": 1100, "height": 680}
# Only keeps a failing test from hanging.
PATIENCE_MS = 600_000


class WalkThrough(ExitStack):
    """A page puts in bold what is pressed or filled in. All of that, each command and each picture must be used."""

    def __init__(self, name, chromium, folder, pictures_folder):
        super().__init__()
        self.text = (ROOT / "docs/start" / f"{name}.md").read_text("utf-8")
        self.commands = re.findall(r"```sh\n(.*?)\n```", self.text, re.DOTALL)
        self.controls = set(re.findall(r"\*\*(.+?)\*\*", self.text))
        self.pictures = set(re.findall(r"/pictures/(.+?)\.webp", self.text))
        self.used, self.taken, self.visitors = set(), set(), []
        self.chromium, self.folder, self.pictures_folder = chromium, folder, pictures_folder
        self.env = migrated_environment(folder) | {"DJANGO_SETTINGS_MODULE": "tests.docs.settings"}
        # Commands are typed here, so that what they write stays out of the checkout.
        for each in (".venv", "manage.py"):
            (folder / each).symlink_to(ROOT / each)

    def check_nothing_is_left(self):
        assert (self.commands, self.controls - self.used, self.pictures ^ self.taken) == ([], set(), set())
        assert [problem for visitor in self.visitors for problem in visitor.problems] == []

    def serve(self, model=None):
        """The next command, on a free port. `model` takes the place of the download that it names."""
        command = shlex.split(self.commands.pop(0))
        if model:
            command[command.index("--model") + 1] = model
        self.server = self.enter_context(serving(self.folder, self.env, command))

    def run_next_command(self):
        command = ["bash", "-ec", self.commands.pop(0)]
        result = subprocess.run(command, cwd=self.folder, env=self.env, capture_output=True, text=True)
        assert result.returncode == 0, result.stderr
        return result.stdout

    def visit(self, path, viewport=WINDOW):
        sharpness = 1.25 if self.pictures_folder else 1
        visitor = Visitor(self.chromium, self.server.url, None, None, viewport, device_scale_factor=sharpness)
        visitor.context.set_default_timeout(PATIENCE_MS)
        self.visitors.append(visitor)
        self.callback(visitor.context.close)
        visitor.page.goto(path)
        return visitor

    def admin(self):
        visitor = self.visit("/admin/")
        visitor.field("Username:").fill("admin")
        visitor.field("Password:").fill(re.search(r"password: (\w+)", self.server.log)[1])
        self.press(visitor, "Log in")
        return visitor

    def named(self, control):
        assert control in self.controls, f"The page does not name {control}."
        self.used.add(control)
        return control

    def press(self, visitor, control, rest=""):
        """`rest` is what else the control's name says, as in “Play now: Negotiation”."""
        name = self.named(control) + rest
        visitor.button(name).or_(visitor.link(name)).first.click()

    def unfold(self, visitor, control):
        summary = visitor.loaded().locator("summary", has_text=self.named(control)).first
        if not summary.evaluate("summary => summary.parentElement.open"):
            summary.click()

    def field(self, visitor, control):
        return visitor.loaded().get_by_label(re.compile(rf"^\s*{self.named(control)}:?\s*$"))

    def picture(self, name, page, parts=None):
        """Of the window, or of the box around the elements that `parts` selects."""
        self.taken.add(name)
        page.wait_for_load_state()
        clip = page.evaluate(_BOX_AROUND, parts) if parts else None
        if self.pictures_folder:
            path = Path(self.pictures_folder) / f"{name}.webp"
            page.screenshot(path=path, quality=70, clip=clip, full_page=bool(clip))

    def exported(self, archive, table):
        assert f"`{table}`" in self.text
        with zipfile.ZipFile(self.folder / archive) as opened:
            return list(csv.DictReader(io.StringIO(opened.read(table).decode("utf-8-sig"))))


_BOX_AROUND = """parts => {
  const boxes = [...document.querySelectorAll(parts)].map(each => each.getBoundingClientRect()), margin = 8;
  if (!boxes.length) throw new Error(`The page has no ${parts}`);
  const [left, top] = ["left", "top"].map(side => Math.min(...boxes.map(box => box[side])) - margin);
  const [right, bottom] = ["right", "bottom"].map(side => Math.max(...boxes.map(box => box[side])) + margin);
  return {x: left + scrollX, y: top + scrollY, width: right - left, height: bottom - top};
}"""
