"""A tournament goes on through a new name or an abort, and never seats a model that is only a name."""

import pytest
from django.core.management import CommandError, call_command
from django.utils import timezone

from games.agents.connection_test import try_out
from games.agents.contests import tournament_forecast, tournaments
from games.models import Codebook, Coding, CodingRun, LanguageModel, Match, Player, Preparation, Tournament, Worker
from games.play import control
from games.research.coding.runs import code_next
from games.research.standings import footnote, standings
from games.studies.seating import capacity
from tests.agents.test_series import assert_each_remembers_the_one_before, made, run_out
from tests.research.test_archive import export, forget_everything
from tests.research.test_desk_presses import as_filled
from tests.support import clock
from tests.support.matches import BOT, negotiation, play_out, say
from tests.support.running import run
from tests.support.studies import make_study


def rename(client, model, name):
    page = f"/admin/games/languagemodel/{model.pk}/change/"
    assert client.post(page, as_filled(client, page, name=name)).status_code == 302


def test_a_paused_tournament_and_a_pilot_follow_a_new_name(model, admin_client):
    paused = made(agents=["Sage", "Sage (tough)", "bot:greedy"], rounds=1, has_memory=False, concurrency=1)
    paused.entrants.create(model=model, name="tough", prompt="Be tough.", title="Sage (tough)")
    pilot = make_study({"agents": ["Sage"]}, filler="Sage", launched_at=None)
    tournaments.advance(paused.pk)
    play_out(paused.matches.get())
    tournaments.pause(paused.pk, "For lunch.")
    # It now comes last by name, and must keep its place in the schedule.
    rename(admin_client, model, "zen")
    tournaments.resume(paused.pk, in_server=True)
    run_out()
    lineups = {tuple(each.name for each in match.players.order_by("seat")) for match in paused.matches.all()}
    counted = {row.agent: row.score.count for row in standings(Tournament.objects.get()).rows}
    assert (len(lineups), counted) == (6, {"zen": 4, "zen (tough)": 4, "bot:greedy": 4})
    pilot.refresh_from_db()
    assert (capacity.fault(pilot), pilot.filler) == ("", "zen")


def test_a_renamed_model_is_one_coder(model, model_server, admin_client):
    match, model_server.usual = negotiation(BOT, BOT, turns=2), '{"codes": []}'
    say(match, 0, "Hello"), say(match, 1, "Goodbye")
    CodingRun.objects.create(model=model, codebook=Codebook.objects.get()).matches.add(match)
    worker = Worker.objects.create(seen_at=timezone.now())
    for name in ("Sage 2", "Sage 3"):
        run(code_next(worker.pk))
        rename(admin_client, model, name)
    assert list(Coding.objects.values_list("coder", flat=True)) == ["Sage 3"] * 2


def test_an_imported_model_is_never_called(model, tmp_path):
    play_out(negotiation(model, BOT))
    export(tmp_path / "a.jsonl")
    forget_everything()
    call_command("import_matches", tmp_path / "a.jsonl")
    LanguageModel.objects.update(access="everyone")
    imported = LanguageModel.objects.get(name="Sage (imported)")
    for entry in (["--agents", "sage (imported)"], ["--prompt", imported.name, "tough", "Be tough."]):
        with pytest.raises(CommandError, match="only a name from imported matches"):
            call_command("tournament", "Negotiation-v0", "--deals=1", *entry)
    assert try_out(imported) == (False, imported.why_unplayable)
    assert (Tournament.objects.count(), imported.calls.count()) == (0, 0)
    assert list(LanguageModel.objects.playable()) == [model]


@pytest.mark.parametrize(("has_memory", "again"), [(False, 1), (True, 2)])
def test_an_aborted_match_is_named_and_played_again(model, admin_client, has_memory, again):
    played = made(has_memory=has_memory, concurrency=1)
    tournaments.advance(played.pk)
    play_out(played.matches.get())
    tournaments.advance(played.pk)
    control.abort(played.matches.get(fixture=1).pk)
    run_out()
    assert "until an aborted match is played again: 1." in footnote(standings(played))
    assert "Play the aborted matches again" in admin_client.get(f"/admin/games/tournament/{played.pk}/change/").text
    assert tournaments.resume(played.pk, in_server=True) == again
    run_out()
    result = standings(played)
    assert tournament_forecast.matches_left(played) == [0, 0, 0]
    assert (result.deals_counted, result.deals_aborted, result.matches_replaced) == (1, 0, again)
    assert len({match.seed for match in Match.objects.filter(fixture=1)}) == 1
    if Preparation.objects.exists():
        assert_each_remembers_the_one_before(6)


def test_a_tournaments_pause_is_not_thinking_time(model):
    played = made(rounds=1, concurrency=1)
    tournaments.advance(played.pk)
    tournaments.pause(played.pk, "For the night.")
    clock.advance(36_000)
    tournaments.resume(played.pk, in_server=True)
    move = say(Player.objects.first().match, 0, "Good morning")
    assert (move.created_at - move.asked_at).total_seconds() < 60
