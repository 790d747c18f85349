"""The table on a screen 360 pixels wide."""

from playwright.sync_api import expect

from tests.browser.visitor import PHONE
from tests.support.matches import BOT, auction, conclave, negotiation, submit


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
