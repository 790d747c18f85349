"""Reasoning that no limit bounds, each account's allowance, and forecasts."""

import re
from datetime import timedelta
from decimal import Decimal

import pytest
from django.core.management import call_command
from django.db.models import F

from accounts import tokens
from accounts.services import absorb_guest, delete_account
from games.agents.ledger import spending
from games.models import LanguageModel, Match, ModelCall, Tournament
from games.play.errors import Refused
from games.studies.seating import waiting_room
from tests.agents.test_runner import all_finished
from tests.support.matches import BOT, OPEN, client_of, negotiation, play_out
from tests.support.model_server import completion, prompt_of, with_usage
from tests.support.running import run_until
from tests.support.studies import make_study, queued

pytestmark = pytest.mark.both_databases

NEW_TABLE = {"variant": "Negotiation-v0", "seats": 2, "turn_seconds": 60, "seat-0": "Sage", "seat-1": "Sage"}


def reasons_for(hidden):
    return with_usage(completion("Hello"), prompt_tokens=600, completion_tokens=10, total_tokens=610 + hidden)


def twenty_tables_under_a_cap(model):
    LanguageModel.objects.update(
        token_limit=500, concurrency=20, input_price=1, output_price=1, daily_cap_dollars=Decimal("0.10")
    )
    for _ in range(20):
        negotiation(model, model, turns=2)
    run_until(all_finished, runners=2)
    return spending(model.calls.all())[0]


@pytest.mark.parametrize("hidden", [[3_000] * 40, [20_000] * 40, [5_000, 9_000, 2_000, 14_000] * 10])
@pytest.mark.slow
def test_a_cap_holds_reasoning_that_only_the_total_counts(model, model_server, hidden):
    model_server.script, model_server.delay = [reasons_for(each) for each in hidden], 0.1
    spent = twenty_tables_under_a_cap(model)
    billed = sum(610 + each for each in hidden[: len(model_server.requests)])
    assert Decimal("0.04") < spent == Decimal(billed) / 10**6 <= Decimal("0.10")


def test_a_first_call_that_passes_the_cap_by_itself_is_the_only_one(model, model_server):
    model_server.usual, model_server.delay = reasons_for(300_000), 0.3
    assert twenty_tables_under_a_cap(model) == Decimal("0.30061")


def test_a_match_that_would_pass_the_allowance_is_refused_with_the_reason(model, ann):
    page = client_of(ann).post("/new/negotiation/", NEW_TABLE | {"max_turns": 1000}).text
    assert "your daily allowance is 500,000" in page
    assert 'value="1000"' in page
    assert not Match.objects.exists()
    assert client_of(ann).post("/new/negotiation/", NEW_TABLE).status_code == 302


@pytest.fixture
def used_up(model, ann):
    """Ann has spent today's allowance at a table that is over."""
    match = play_out(negotiation(ann, model))
    player = match.players.get(seat=1)
    ModelCall.objects.create(model=model, match=match, player=player, request={}, outcome="cut", input_tokens=499_000)
    return match


def test_every_way_to_a_table_tells_a_host_who_is_out_of_it(used_up, model, ann):
    client, waiting = client_of(ann), negotiation(ann, OPEN)
    for path, fields in (
        ("/new/negotiation/", NEW_TABLE),
        (f"{used_up.get_absolute_url()}rematch/", {}),
        (f"{waiting.get_absolute_url()}fill/", {"agent": "Sage"}),
    ):
        assert "1,000 of your daily allowance are left" in client.post(path, fields, follow=True).text
    assert list(Match.objects.filter(players__model=model)) == [used_up]
    assert negotiation(ann, BOT).status == "running"


def test_the_api_tells_an_agent_too(used_up, ann, client):
    token = tokens.issue(ann, "agent")
    new = {"variant": "Negotiation-v0", "seats": ["me", "sage"]}
    reply = client.post("/api/v1/matches", new, "application/json", headers={"Authorization": f"Bearer {token}"})
    assert (reply.status_code, "daily allowance" in reply.json()["detail"]) == (422, True)


def test_it_is_one_accounts_and_one_days_and_not_for_staff_or_studies(used_up, model, ann, ben):
    assert negotiation(ben, model).status == "running"
    study = make_study({"agents": ["Sage"]})
    queued(study, ann)
    assert waiting_room.tend(study)
    ann.is_staff = True
    assert negotiation(ann, model).sponsor_id is None
    ann.is_staff = False
    ModelCall.objects.update(created_at=F("created_at") - timedelta(days=1))
    assert negotiation(ann, model).status == "running"


def test_what_a_guest_used_follows_them_into_their_account(used_up, model, ann, ben):
    absorb_guest(ann, ben)
    with pytest.raises(Refused, match="allowance"):
        negotiation(ben, model)


def test_open_tables_count_before_they_have_used_anything(model, ann):
    LanguageModel.objects.update(allowance_tokens=60_000)
    replies = [client_of(ann).post("/new/negotiation/", NEW_TABLE).status_code for _ in range(3)]
    assert replies == [302, 200, 200]


def test_it_holds_in_play_even_if_the_account_is_deleted(model, model_server, ann):
    LanguageModel.objects.update(allowance_tokens=60_000)
    model_server.usual = completion("Hello", usage=(2_000, 4_000))
    negotiation(model, model, turns=20, host=ann)
    delete_account(ann)
    run_until(all_finished)
    assert 50_000 < spending(model.calls.all())[1] <= 60_000
    assert model.calls.filter(outcome="no_allowance").exists()
    assert LanguageModel.objects.get().problem == ""


def counting(body):
    """Says about as much as models do, and counts a token for every 3.6 characters."""
    prompt, speech = prompt_of(body), "I have thought about this and here is what I want you all to know. " * 3
    asked = prompt.rpartition("\n")[2]
    move = f"[Broadcast: {speech}]" if "to talk" in asked else speech
    if "Vote now" in asked:
        move = f"[Vote: {re.search(r'[0-9]+', asked)[0]}]"
    return completion(f"<move>{move}</move>", usage=(round(len(prompt) / 3.6), 400))


@pytest.mark.parametrize("variant", ["Negotiation-v0", "BlindAuction-v0", "CharacterConclave-v0"])
@pytest.mark.slow
def test_an_estimate_plays_nothing_and_is_near_what_is_then_used(model, model_server, capsys, variant):
    LanguageModel.objects.update(input_price=100, output_price=200)
    command = ["tournament", variant, "--agents", " sage", "--deals", "2"]
    call_command(*command, "--estimate")
    printed = capsys.readouterr().out
    assert (Tournament.objects.count(), Match.objects.count(), model_server.requests) == (0, 0, [])
    calls, sent, received, cost = (
        float(each.strip("$").replace(",", "")) for each in printed.splitlines()[2].split()[1:5]
    )

    model_server.usual = counting
    seats = 2 if variant == "Negotiation-v0" else 3
    Tournament.objects.create(variant=variant, agents=["Sage"], players=seats, deals=2)
    run_until(Tournament.objects.filter(status="finished").exists)
    dollars, used = spending(model.calls.all())
    assert (calls, sent + received, cost) == pytest.approx((model.calls.count(), used, float(dollars)), rel=0.25)
    call_command(*command, "--estimate")
    assert "Matches to play: 0 of 2" in capsys.readouterr().out
