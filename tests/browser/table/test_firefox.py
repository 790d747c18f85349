"""One match of each game in Firefox."""

import os
import shutil
from pathlib import Path

import pytest

from games.models import Bid, Message, Offer, Vote
from tests.browser.table.firefox import PATIENCE, running
from tests.browser.visitor import DESKTOP, PHONE
from tests.support.matches import BOT, auction, conclave, is_finished, negotiation, session_of
from tests.support.server import eventually

FITS = """document.documentElement.scrollWidth <= innerWidth && document.documentElement.scrollHeight <= innerHeight
  && [...document.querySelectorAll("#move button, #seats li")]
    .map(each => each.getBoundingClientRect())
    .every(box => box.right <= innerWidth && box.bottom <= innerHeight)"""


@pytest.fixture(scope="module")
def browser(tmp_path_factory):
    path = os.environ.get("PARLEY_FIREFOX") or shutil.which("firefox-esr") or shutil.which("firefox")
    if not path:
        pytest.skip("needs Firefox: put firefox-esr on PATH, or set PARLEY_FIREFOX")
    with running(path, tmp_path_factory.mktemp("firefox")) as firefox:
        yield firefox


@pytest.fixture
def firefox(browser, server):
    """A script error fails the test."""
    browser.resize(DESKTOP)
    browser.problems.clear()
    yield browser
    browser.call("browsingContext.navigate", context=browser.tab, url="about:blank", wait="complete")
    assert browser.problems == []


@pytest.fixture
def sit(firefox, server, ann):
    def sit(match):
        firefox.open(server.url + match.get_absolute_url(), session_of(ann))
        # The seat's own dot is the last thing that opening the table changes.
        eventually(lambda: firefox.evaluate("!!document.querySelector('.own .presence.here')"), PATIENCE)
        return match

    return sit


@pytest.fixture
def inspect(firefox, request):
    folder = request.config.getoption("--screenshots")

    def inspect(name):
        for label, size in (("phone", PHONE), ("desktop", DESKTOP)):
            firefox.resize(size)
            if folder:
                firefox.screenshot(Path(folder) / f"firefox-{name}-{label}.png")
            assert firefox.evaluate(FITS), f"{name} does not fit a {label}"

    return inspect


def await_the_bots(firefox):
    """Until they have made their sealed moves, the page may shift under the pointer."""
    eventually(lambda: firefox.text("#yet-to").endswith(": 0"), PATIENCE)


def test_auction(firefox, sit, inspect, ann):
    match = sit(auction(ann, BOT, BOT, turn_seconds=3600))
    firefox.type('[name="say-all"]', "שלום!")
    assert firefox.evaluate("document.activeElement.matches(':dir(rtl)')")
    firefox.click('.tabs [data-open-thread="1"]')
    firefox.type('[name="say-1"]', "psst")
    firefox.sees("Send 2 messages", "#send")
    inspect("auction-talk")
    firefox.click("#send")
    firefox.sees("this page sends what you have filled in", "#move")
    await_the_bots(firefox)
    firefox.type('[name="bid-0"]', "９００")
    firefox.type('[name="bid-1"]', "٥٠")
    firefox.sees("Total 950 Coins left 50", ".totals")
    inspect("auction-bids")
    firefox.click("#send")
    firefox.sees("You bid 900 on Jade Frog, 50 on Brass Globe.")
    firefox.sees("Net worth")
    inspect("auction-over")
    assert is_finished(match)
    assert sorted(Bid.objects.filter(player__user=ann).values_list("amount", flat=True)) == [50, 900]
    assert Message.objects.filter(text__in=["שלום!", "psst"]).count() == 2


def test_conclave(firefox, sit, inspect, ann):
    match = sit(conclave(ann, *[BOT] * 7, budget=20, turn_seconds=3600))
    firefox.type('[name="say-all"]', "Brevity is the soul 🙂!")
    firefox.sees("22 of 20, 2 cut", "#counter")
    inspect("conclave-talk")
    firefox.click("#send")
    await_the_bots(firefox)
    firefox.click('[name="vote"][value="2"]')
    inspect("conclave-vote")
    firefox.click("#send")
    firefox.sees("The tally")
    assert is_finished(match)
    assert Vote.objects.get(player__user=ann).candidate.seat == 2


def test_negotiation(firefox, sit, inspect, ann):
    match = sit(negotiation(ann, BOT, turns=4, turn_seconds=3600, seed=1))
    firefox.click('[aria-label="Give more Ore"]')
    firefox.click('[aria-label="Give more Ore"]')
    firefox.type('[name="get-Wheat"]', "1")
    firefox.sees("Your offer is worth −90 to you")
    inspect("negotiation-offer")
    firefox.click("#send")
    firefox.sees("Gain so far −90", "#panel")
    firefox.click("#counter")
    firefox.sees("Send counter", "#send")
    inspect("negotiation-counter")
    firefox.click('[value="deny"]')
    firefox.sees("You lost", "#status")
    assert is_finished(match)
    assert list(Offer.objects.order_by("pk").values_list("status", flat=True))[:2] == ["accepted", "denied"]
