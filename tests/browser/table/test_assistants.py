"""An adviser, a coach and a delegate, as their person meets them."""

import pytest
from playwright.sync_api import expect

from games.models import Advice, Instructions, Move
from tests.assistants.conftest import terms
from tests.browser.visitor import PHONE
from tests.support.matches import BOT, auction, negotiation, submit
from tests.support.model_server import error

pytestmark = pytest.mark.django_db(transaction=True)
PROPOSAL = "Ore is <b>dear</b> to you. <move>Fair? [Offer: 4 Wood -> 1 Ore]</move>"


def test_an_adviser_fills_the_form_once_and_the_draft_can_be_had_back(visit, ann, ben, model, model_server):
    model_server.script = [error(400, "No"), PROPOSAL]
    match = negotiation(ann, ben, help=terms("adviser", model=model))
    person, rival = visit(match, ann), visit(match, ben)
    person.field("Give Sheep").fill("2")
    person.button("Ask your adviser").click()
    person.sees("Please play on yourself.", "#assistant")
    person.button("Ask your adviser").dblclick()
    person.sees("Ore is <b>dear</b> to you.", "#assistant")
    expect(person.field("Give Wood")).to_have_value("4")
    expect(person.field("Give Sheep")).to_have_value("")
    person.inspect("adviser")
    person.field("Give Wood").fill("3")
    person.reload()
    person.sees("It proposes “Send offer”", "#assistant")
    expect(person.field("Give Wood")).to_have_value("3")
    person.button("Put my draft back").click()
    expect(person.field("Give Sheep")).to_have_value("2")
    expect(person.page.locator("#assistant")).not_to_contain_text("It proposes")
    person.field("Get Brick").fill("1")
    person.button("Send offer").click()
    rival.awaits_turn()
    assert list(Advice.objects.values_list("uptake", flat=True)) == ["", "ignored"]
    assert "dear" not in rival.received()


def test_a_person_chooses_a_coach_who_comments_on_their_bids_and_then_on_the_match(visit, ann):
    person = visit(auction(ann, BOT, BOT, rounds=0, help=terms("adviser", "coach", "delegate")), ann)
    person.awaits_turn()
    person.inspect("assistant-choice")
    person.button("Coach comments on yours").click()
    person.page.locator("[name=bid-0]").fill("900")
    person.button("Ask your coach").click()
    person.sees("Your coach:", "#assistant")
    expect(person.page.locator("[name=bid-0]")).to_have_value("900")
    person.inspect("coach")
    person.button("Submit bids").click()
    person.button("Ask your coach about this match").click()
    person.sees("Your coach:", "#assistant")
    person.inspect("coach-afterwards")
    assert [(each.turn, each.fields.get("bid-0")) for each in Advice.objects.all()] == [(0, "900"), (None, None)]


def test_instructions_outlast_a_reload_and_a_delegate_plays_until_it_is_taken_over(
    visit, ann, ben, model, model_server
):
    model_server.script = [PROPOSAL]
    match = negotiation(ann, ben, help=terms("delegate", model=model, seat=0))
    person = visit(match, ann, viewport=PHONE)
    instructions = "Instructions for your delegate. It knows what you know."
    person.button("Hand over").click()
    person.sees("Write your instructions first.", "#assistant")
    person.field(instructions).fill("Get ore.\nBe kind.")
    person.reload()
    expect(person.field(instructions)).to_have_value("Get ore.\nBe kind.")
    person.inspect("delegate-instructions")
    person.button("Hand over").click()
    person.sees("Fair?")
    expect(person.page.locator("#move")).to_be_hidden()
    person.inspect("delegate-playing")
    person.button("Take over").click()
    person.sees("Hand your seat to your delegate", "#assistant")
    submit(match, ben, action="deny")
    person.awaits_turn()
    person.button("Pass").click()
    person.page.wait_for_selector('#status[data-turn="2"]')
    assert list(Move.objects.filter(player__seat=0).values_list("author", flat=True)) == ["delegate", "person"]
    assert Instructions.objects.get().text == "Get ore.\nBe kind."
