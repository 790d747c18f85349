"""A table under each treatment has the controls that it needs, and no others."""

from playwright.sync_api import expect

from games.models import Match
from tests.support.matches import BOT, OPEN, negotiation, seat

TOPIC = 'Is <b>"bold"</b> a virtue? ' + "Say why, and name a place that is worth the journey. " * 7 + "x" * 90


def test_an_open_second_price_auction_with_no_whispers(visit, ann):
    host = visit("/new/auction/", ann)
    host.page.get_by_text("Change the rules").click()
    host.field("The buyer pays").select_option(label="The next highest bid")
    host.field("Whispers").select_option(label="Not allowed")
    host.field("Values and holdings").select_option(label="Known to all players")
    host.field("Goal").select_option(label="Raise your own score")
    host.field("Variant").select_option("BlindAuction-v0-fast")
    for other in (1, 2):
        host.field(f"Player {other}").select_option("bot:greedy")
    host.page.get_by_text("Options and seed").click()
    host.inspect("treatments-new-table")
    host.button("Create table").click()

    host.awaits_turn()
    deal = Match.objects.get().deal
    host.sees(str(deal["values"][2][1]), "#panel")
    expect(host.page.locator("#move textarea")).to_have_count(1)
    expect(host.page.get_by_role("group", name="Threads")).to_have_count(0)
    host.field("Message to everyone").fill("Hello")
    host.inspect("treatments-auction-talk")
    host.button("Send").click()

    host.field(f"Bid on {deal['items'][0]}").fill("750")
    host.sees(str(deal["values"][2][1]), "#move")
    host.sees("Least profit if all won", ".totals")
    host.inspect("treatments-auction-bids")
    host.button("Submit bids").click()
    host.sees("Your score:", "#status")
    host.link("Results").click()
    host.sees("The buyer paid the next highest bid")
    host.inspect("treatments-auction-results")


def test_an_open_negotiation_with_no_talk(visit, ann, ben):
    match = negotiation(ann, ben, options={"talk": False, "open_values": True, "goal": "score"})
    first, second = visit(match, ann), visit(match, ben)
    expect(first.button("Pass")).to_be_visible()
    expect(first.page.locator("#move textarea")).to_have_count(0)
    first.field("Give Wheat").fill("4")
    first.field("Get Ore").fill("1")
    first.sees("Your offer is worth +31 to you")
    first.button("Send offer").click()
    second.awaits_turn()
    second.button("Counter").click()
    second.inspect("treatments-negotiation-counter")
    second.button("Accept").click()
    first.sees("13 Wheat", ".theirs + .stock")
    first.inspect("treatments-negotiation")
    first.button("Rules").click()
    first.sees("There are no messages", "#rules")
    first.inspect("treatments-negotiation-rules")


def test_a_conclave_with_a_topic(visit, ann, ben):
    table = visit(seat("CharacterConclave-v0", ann, BOT, BOT, options={"topic": TOPIC}), ann)
    table.sees(TOPIC, "#panel")
    table.inspect("treatments-conclave")
    waiting = seat("CharacterConclave-v0", ann, BOT, OPEN, options={"topic": TOPIC})
    guest = visit(f"/join/{waiting.invite}/", ben)
    guest.page.get_by_text("Read the rules").click()
    guest.sees(TOPIC, ".steps")
    guest.inspect("treatments-join")
    guest.page.goto("/rules/auction/")
    guest.inspect("treatments-rules")
