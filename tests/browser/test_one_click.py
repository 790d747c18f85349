"""Getting a game from the lobby."""

import re
from datetime import timedelta

import pytest
from django.utils import timezone
from playwright.sync_api import expect

from games.live import seeking
from games.models import LanguageModel, Match, Player, Seeker
from games.play.occupants import Occupant
from games.rules.cast import cast
from tests.browser.visitor import PHONE
from tests.support import clock
from tests.support.matches import AUCTION_DEAL, seat
from tests.support.server import eventually


@pytest.mark.journey
def test_a_named_guest_plays_a_level_and_a_model(visit, model):
    for number in range(3):
        LanguageModel.objects.create(name=f"the-provider/a-long-name-of-model-{number}-instruct", access="everyone")
    guest = visit(viewport=PHONE)
    guest.link("Choose a name").click()
    guest.field("Your name").fill("Maya")
    guest.inspect("guest-name")
    guest.button("Save").click()
    guest.page.get_by_text("More models").last.click()
    guest.inspect("lobby-with-models")
    guest.button("Play easy bots: Blind Auction").click()
    guest.awaits_turn()
    seats = guest.page.locator("#seats")
    expect(seats).to_contain_text("Guest Maya")
    expect(seats).to_contain_text(f"{cast(Match.objects.get().seed)[1].name} · easy bot")
    guest.inspect("named-seats")
    guest.page.goto("/rules/negotiation/")
    guest.button("Play Sage: Negotiation").click()
    expect(seats).to_contain_text("Sage (model)")


def test_a_win_offers_the_next_level(visit, ann):
    easy = Occupant(Player.Kind.BOT, "bot:easy")
    # The bots value the items at next to nothing, so the highest bid wins the match.
    deal = AUCTION_DEAL | {"values": [[5000, 5000], [1, 1], [1, 1]]}
    options = {"num_items": 2, "conversation_rounds": 0}
    match = seat("BlindAuction-v0", ann, easy, easy, deal=deal, seed=1, options=options)
    player = visit(match, ann)
    player.field("Bid on Jade Frog").fill("900")
    player.field("Bid on Jade Frog").press("Control+Enter")
    player.sees("You won!", "#status")
    player.inspect("next-level")
    results = visit(f"{match.get_absolute_url()}results/", ann)
    results.inspect("named-results")
    results.link("Replay").click()
    results.inspect("named-replay")
    player.button("Next level: medium").dblclick()
    player.awaits_turn()
    assert Match.objects.exclude(pk=match.pk).get().players.filter(name="bot:medium").count() == 3


def test_one_click_leads_every_tab_to_the_same_blind_table(visit):
    visitor = visit()
    visitor.button("Human or AI? Negotiation").dblclick()
    visitor.page.wait_for_url(re.compile("/waiting/|/m/"))
    second_tab = visitor.new_tab()
    second_tab.goto("/waiting/")
    due_at = Seeker.objects.get().due_at
    clock.advance_to(due_at - seeking.PRESENCE / 2)
    for page in (visitor.page, second_tab):
        # This makes it report now. A reload would too, but its farewell could arrive after that report.
        page.wait_for_load_state()
        page.evaluate("dispatchEvent(new PageTransitionEvent('pageshow', {persisted: true}))")
    eventually(Seeker.objects.filter(seen_at__gte=due_at - seeking.PRESENCE).exists)
    clock.advance_to(due_at + seeking.SHOWN_AFTER)
    for page in (visitor.page, second_tab):
        page.wait_for_url("**/m/*/")
    assert visitor.page.url == second_tab.url
    assert Match.objects.get().is_blind
    assert "bot" not in visitor.page.locator("#seats").inner_text()


def test_a_waiting_page_says_when_it_is_left_and_can_cancel(visit, ann):
    Seeker.objects.create(user=ann, game="auction", due_at=timezone.now() + timedelta(minutes=10))
    visitor = visit("/waiting/", ann)
    visitor.sees("Starts in")
    visitor.inspect("seeking")
    assert Seeker.objects.get().seen_at
    visitor.link("Ratings").click()
    eventually(lambda: Seeker.objects.get().seen_at is None)
    visitor.go_back()
    eventually(lambda: Seeker.objects.get().seen_at)
    visitor.button("Cancel").click()
    visitor.sees("Talk, bluff and bargain")
    assert not Seeker.objects.exists()
