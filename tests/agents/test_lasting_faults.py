"""A fault that would spoil every match to come stops them, and what it spoilt is played again."""

import json

import pytest
from django.core.management import call_command

from games.agents.connection_test import try_out
from games.models import LanguageModel, Match, Move, Participant, Rating, Tournament
from games.research.standings import standings
from games.studies.seating import capacity, waiting_room
from tests.agents.test_replies import recorded
from tests.agents.test_tournaments import tournament
from tests.support.matches import negotiation
from tests.support.model_server import completion, error
from tests.support.running import run_until
from tests.support.server import free_port
from tests.support.studies import make_study, queued

pytestmark = pytest.mark.slow


@pytest.mark.parametrize(
    ("provider", "fault"),
    [
        ("openai", recorded("no-credit-429")),
        ("anthropic", recorded("no-credit-400")),
        ("openai", error(404, "The model sage-1 has been retired")),
    ],
)
def test_a_fault_in_mid_tournament_pauses_it_and_spoils_nothing(model, model_server, admin_client, provider, fault):
    LanguageModel.objects.update(provider=provider)
    model_server.script, model_server.usual = ["Hi", "Hi"], fault
    paused = tournament("--concurrency", "2")
    assert (paused.returncode, "Paused. Sage:" in paused.stderr) == (1, True)
    assert "Sage</a> needs attention" in admin_client.get("/admin/").text
    model_server.usual = "Hi"
    assert tournament().returncode == 0
    assert (Match.objects.count(), Move.objects.filter(author="clock").count()) == (6, 0)
    assert "needs attention" not in admin_client.get("/admin/").text


@pytest.mark.both_databases
def test_an_outage_pauses_it_and_resuming_replays_what_it_spoilt(model, model_server, admin_client, tmp_path):
    model_server.script, model_server.usual = ["Hi"], error(503, "Down", Retry_After="0.01")
    assert tournament("--concurrency", "1").returncode == 1
    spoilt = list(Match.objects.filter(is_spoilt=True).order_by("fixture"))
    assert [match.fixture for match in spoilt] == [1, 2]

    model_server.usual = "Hi"
    resumed = tournament()
    assert (resumed.returncode, "to play again: 2" in resumed.stdout, "6/6" in resumed.stderr) == (0, True, True)
    result = standings(Tournament.objects.get())
    assert (result.deals_counted, result.deals_spoiled, result.matches_replaced) == (3, 0, 2)
    for old in spoilt:
        new = Match.objects.get(fixture=old.fixture, is_replaced=False)
        assert (new.deal, new.is_spoilt) == (old.deal, False)
        assert [each.name for each in new.players.order_by("seat")] == [p.name for p in old.players.order_by("seat")]
    assert Rating.objects.get(name="Sage", is_clean=False).matches == 6
    assert admin_client.get("/admin/games/match/compare/").context["count"] == 6
    assert "Spoilt by a fault, and replaced" in admin_client.get(f"/admin/games/match/{spoilt[0].pk}/change/").text
    call_command("export", out=tmp_path / "all.jsonl")
    exported = map(json.loads, (tmp_path / "all.jsonl").read_text().splitlines())
    assert sorted((each["is_spoilt"], each["is_replaced"]) for each in exported) == [(0, 0)] * 6 + [(1, 1)] * 2


def test_refusals_do_not_pause_it_and_a_finished_one_can_replay_them(model, model_server):
    model_server.usual = recorded("moderation-403")
    first = tournament()
    assert (first.returncode, "Spoilt matches: 6" in first.stdout) == (0, True)
    model_server.usual = "Hi"
    assert "Deals behind the win rate and score: 3." in tournament().stdout
    assert "played already" in tournament().stdout
    assert Match.objects.count() == 12


def test_one_prompt_that_is_always_refused_does_not_stop_it_for_good(model, model_server):
    model_server.script, model_server.usual = ["Hi", error(400, "Odd"), error(400, "Odd")], "Hi"
    assert [tournament("--concurrency", "1").returncode for _ in range(2)] == [1, 0]
    assert Match.objects.filter(is_spoilt=True).count() == 1


@pytest.mark.parametrize(
    ("fault", "is_lasting"),
    [
        (recorded("no-credit-429"), True),
        (error(401, "No"), True),
        (error(500, "Oops"), True),
        (completion("Hm", "length"), True),
        (None, True),
        (recorded("moderation-403"), False),
    ],
)
def test_a_lasting_fault_stops_a_studys_seating(model, model_server, ann, ben, admin_client, fault, is_lasting):
    model_server.usual = fault
    if fault is None:
        LanguageModel.objects.update(base_url=f"http://127.0.0.1:{free_port()}/v1")
    study = make_study({"variant": "BlindAuction-v0", "options": {"conversation_rounds": 0}, "agents": ["Sage"] * 3})
    queued(study, ann)
    waiting_room.tend(study)
    late = queued(study, ben)
    run_until(lambda: Move.objects.count() == 3)
    waiting_room.tend(study)
    assert Participant.objects.get(pk=late.pk).step == ("released" if is_lasting else "match")
    assert ("Sage has a lasting fault" in admin_client.get(f"/admin/games/study/{study.pk}/live/").text) == is_lasting

    model_server.usual = "ready"
    LanguageModel.objects.update(base_url=model_server.url)
    assert try_out(LanguageModel.objects.get())[0]
    assert not capacity.obstacle(study)


def test_one_persons_odd_table_does_not_stop_a_study(model, model_server, ann):
    model_server.usual = error(400, "Odd")
    study, match = make_study({"agents": ["Sage"]}), negotiation(model, ann)
    run_until(match.moves.exists)
    assert not capacity.obstacle(study)
