import os
import shutil
from pathlib import Path

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.browser.visitor import Visitor

expect.set_options(timeout=60_000)
# The headless shell opens a window at a fraction of the cost.
_CHROMIUMS = ("chromium-headless-shell", "chromium", "chromium-browser")


@pytest.fixture(scope="package")
def chromium():
    path = os.environ.get("PARLEY_CHROMIUM") or next(filter(None, map(shutil.which, _CHROMIUMS)), None)
    if not path:
        pytest.skip("needs Chromium: put it on PATH, or set PARLEY_CHROMIUM")
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=path, args=["--disable-gpu", "--disable-quic"])
        yield browser
        browser.close()


@pytest.fixture
def visit(chromium, server, request):
    """Opens a separate browser. A script error, or a fault that `inspect` finds, fails the test."""
    folder = request.config.getoption("--screenshots")
    visitors = []

    def visit(path="/", user=None, **options):
        visitors.append(Visitor(chromium, server.url, user, folder and Path(folder), **options))
        visitors[-1].page.goto(path if isinstance(path, str) else path.get_absolute_url())
        return visitors[-1]

    yield visit
    for visitor in visitors:
        visitor.context.close()
    problems = [problem for visitor in visitors for problem in visitor.problems]
    assert not problems, "\n".join(problems)
