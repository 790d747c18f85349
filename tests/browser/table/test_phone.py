"""The table on a screen 360 pixels wide."""

from playwright.sync_api import expect

from games.play.occupants import Occupant
from tests.browser.visitor import PHONE
from tests.support.matches import BOT, auction, conclave, negotiation, play_out, submit


def assert_seats_in_sight(page, count):
    seats = page.locator("#seats li")
    expect(seats).to_have_count(count)
    for each in seats.all():
        expect(each).to_be_in_viewport(ratio=0.99)
        expect(each.locator(".mark")).to_be_in_viewport(ratio=0.99)


def test_every_seat_is_in_sight(visit, ann, ben):
    player = visit("/health/", ann, viewport=PHONE)
    for count in (3, 4, 6, 15):
        player.page.goto(conclave(ann, ben, *[BOT] * (count - 2)).get_absolute_url())
        assert_seats_in_sight(player.page, count)
        if count in (4, 15):
            player.inspect(f"phone-{count}-seats")


def test_an_offer_is_built_by_tapping(visit, ann, ben):
    match = negotiation(ben, ann)
    player = visit(match, ann, viewport=PHONE, has_touch=True)

    def tap(name, times=1):
        for _ in range(times):
            player.button(name).tap()

    # While it is the rival's turn, too.
    tap("Give more Wood", 10)
    expect(player.field("Give Wood")).to_have_value("9")
    player.inspect("phone-offer")
    tap("Give less Wood", 10)
    expect(player.field("Give Wood")).to_have_value("")

    submit(match, ben, give_Ore="1", get_Wood="1", say_all="Take it or leave it.")
    tap("Counter")
    tap("Get more Ore")
    tap("Give more Wheat", 3)
    player.sees("Your offer is worth +47 to you")
    assert player.page.locator("input:focus").count() == 0, "no keyboard comes up"
    assert_seats_in_sight(player.page, 2)
    player.inspect("phone-counter")
    tap("Send counter")
    player.sees("You offer 3 Wheat 1 Wood for 2 Ore")

    # The fullest that this page gets.
    match = negotiation(ben, ann, options={"open_values": True})
    submit(match, ben, give_Ore="1", give_Brick="2", give_Sheep="3", get_Wood="1", get_Wheat="2")
    player.page.goto(match.get_absolute_url())
    tap("Counter")
    player.inspect("phone-open-values")


def test_an_auction_without_talk_has_no_whisper_tabs(visit, ann):
    player = visit(auction(ann, BOT, BOT, rounds=0), ann, viewport=PHONE)
    player.awaits_turn()
    expect(player.page.get_by_role("group", name="Threads")).to_be_hidden()
    player.page.goto(auction(ann, BOT, BOT, rounds=1).get_absolute_url())
    expect(player.page.get_by_role("group", name="Threads")).to_be_visible()


_BROKEN_WORDS = """() => {
  const texts = document.createTreeWalker(document.querySelector("main"), NodeFilter.SHOW_TEXT), broken = [];
  while (texts.nextNode()) {
    const node = texts.currentNode;
    if (node.parentElement.closest(".for-readers") || !node.parentElement.checkVisibility()) continue;
    for (const word of node.data.matchAll(/[\\p{L}\\p{N}]+/gu)) {
      const range = new Range();
      range.setStart(node, word.index);
      range.setEnd(node, word.index + word[0].length);
      if (new Set([...range.getClientRects()].map(box => box.top)).size > 1) broken.push(word[0]);
    }
  }
  return broken;
}"""
_STICKING_OUT = """() => [...document.querySelectorAll("body *")]
  .filter(each => each.getBoundingClientRect().right > innerWidth)
  .slice(0, 3).map(each => each.outerHTML.slice(0, 80))"""


def test_resources_have_names_and_no_label_breaks_within_a_word_at_large_text(visit, ann, ben):
    player, rival = visit("/health/", ann, viewport=PHONE), Occupant("bot", "bot:medium")
    trade, broken = negotiation(ben, ann), {}
    submit(trade, ben, give_Ore="1", get_Wood="1")
    sale = play_out(auction(ann, rival, rival))
    pages = {
        "trade": negotiation(ann, rival).get_absolute_url(),
        "offer": trade.get_absolute_url(),
        "talk": auction(ann, ben, rival, rival).get_absolute_url(),
        "bids": auction(ann, ben, rival, rounds=0).get_absolute_url(),
        "conclave": conclave(ann, ben, rival, rival).get_absolute_url(),
        "results": f"{sale.get_absolute_url()}results/",
        "review": f"{sale.get_absolute_url()}review/",
        "history": "/accounts/profile/",
        "lobby": "/",
    }
    for name, path in pages.items():
        player.page.goto(path)
        for size in ("100%", "150%", "200%"):
            player.page.evaluate("size => document.documentElement.style.fontSize = size", size)
            broken[name, size] = player.page.evaluate(_BROKEN_WORDS)
            if player.page.evaluate("document.documentElement.scrollWidth") > PHONE["width"]:
                broken[name, size] += ["too wide:", *player.page.evaluate(_STICKING_OUT)]
            if player.screenshots:
                player.page.screenshot(path=player.screenshots / f"large-{name}-{size[:3]}.png")
            for label in player.page.locator(".stock b span, .builder thead span").all() if name == "trade" else ():
                assert label.evaluate("label => getComputedStyle(label).clipPath") == "none"
                assert 0 <= label.bounding_box()["x"] < PHONE["width"] - label.bounding_box()["width"]
    assert not any(broken.values()), str({place: words for place, words in broken.items() if words})
