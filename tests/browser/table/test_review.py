"""The review, and a second try from it, in a browser."""

import pytest
from playwright.sync_api import expect

from games.models import Match
from tests.support.matches import is_finished, play_out, seat
from tests.support.server import eventually


def test_an_auction_is_reviewed_and_bid_again(visit, ann, ben, cat):
    match = play_out(seat("BlindAuction-v0", ann, ben, cat, seed=4, options={"conversation_rounds": 1}))
    player = visit(match, ann)
    player.link("Review").click()
    player.sees("What decided it")
    player.sees("Bots take other people's seats.")
    player.inspect("review-auction")
    player.page.locator(".turn").last.get_by_role("button", name="Try again from here").click()
    player.sees("This is a second try, and it is unrated.")
    player.awaits_turn()
    player.inspect("second-try")
    player.field(f"Bid on {match.deal['items'][0]}").fill("77")
    player.button("Submit bids").click()
    again = Match.objects.get(fork__parent=match)
    eventually(lambda: is_finished(again))
    player.link("Review").click()
    expect(player.page.locator(".comparison", has_text=match.deal["items"][0])).to_contain_text("77")
    expect(player.button("Rematch")).to_have_count(0)


@pytest.mark.parametrize(("variant", "seats"), [("Negotiation-v0-short", 2), ("CharacterConclave-v0", 3)])
def test_a_review_leads_back_to_the_start(visit, ann, ben, cat, variant, seats):
    match = play_out(seat(variant, *(ann, ben, cat)[:seats], seed=4), "random")
    player = visit(f"{match.get_absolute_url()}results/", ann)
    player.link("Review").click()
    player.sees("You and the expert")
    player.inspect(f"review-{match.game}")
    player.button("Try again from the start").click()
    player.awaits_turn()
    assert not Match.objects.get(fork__parent=match).moves.exists()
