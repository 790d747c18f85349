import subprocess
from dataclasses import replace

import pytest
from django.core.management import call_command

from games.models import Match, ModelCall, Move, Offer, Vote
from games.play import moves
from games.play.erasure.erasing import erase_words
from games.play.erasure.words import quotations_of
from games.research import measures
from tests.research.test_archive import export, forget_everything, tables
from tests.support.matches import BOT, known, negotiation, play_out, say, seat, submit
from tests.support.running import run_until
from tests.support.server import ROOT
from tests.trial.game import GAME
from tests.trial.registering import registered

pytestmark = pytest.mark.usefixtures("trial_game", "db")


def test_no_shared_file_names_it():
    shared = ["accounts", "config", "games", "static", "templates"]
    assert subprocess.run(["grep", "-rIil", GAME.slug, *shared], cwd=ROOT, capture_output=True).returncode == 1


def test_it_reaches_the_transcript_compare_and_both_exports(ann, admin_client, tmp_path):
    match = seat("Commons-v0", ann, BOT)
    submit(match, ann, coins="17", plea="Be kind")
    play_out(match)
    play_out(negotiation(BOT, BOT, turns=1))
    assert (Offer.objects.filter(player__match=match).count(), Vote.objects.count()) == (0, 0)
    assert "pleads &gt;&gt; Be kind" in admin_client.get(f"/admin/games/match/{match.pk}/change/").text
    assert "Coins given" in admin_client.get("/admin/games/match/compare/").text

    found = tables(export(tmp_path / "a.zip", format="csv"))
    assert [(row["seat"], row["round"], row["coins"]) for row in found["gifts"]][:3] == [
        ("0", "0", "17"),
        ("1", "0", "1"),
        ("0", "1", "1"),
    ]
    assert len(found["gifts"]) == 6
    first = export(tmp_path / "a.jsonl")
    forget_everything()
    call_command("import_matches", tmp_path / "a.jsonl")
    assert export(tmp_path / "b.jsonl") == first


def test_a_time_out_is_told_when_its_round_ends(ann, ben):
    match = seat("Commons-v0", ann, ben)
    match.players.filter(seat=0).update(deadline=match.started_at)
    moves.time_out(match.pk, 0)
    assert known(match, 1).events == []
    say(match, 1, "[Give: 1]")
    assert [event.kind for event in known(match, 1).events] == ["offer", "sales", "safe_move"]


@pytest.mark.django_db(transaction=True)
def test_its_words_are_erased_in_its_own_format(ann, model, model_server):
    model_server.usual = "[Give: 2]"
    match = seat("Commons-v0", ann, model)
    submit(match, ann, plea="zq\nzq!")
    run_until(lambda: model.calls.filter(outcome="ok").count() == 2)
    assert "pleads >> zq!" in model.calls.latest("pk").prompt_texts[0]
    erase_words(match.pk, 0, quotations_of(match.players.filter(seat=0)))
    assert "pleads >> ███" in model.calls.latest("pk").prompt_texts[0]
    assert "zq" not in str([list(each.objects.values()) for each in (Move, ModelCall)] + [Match.objects.get().position])
    call_command("verify")


@pytest.mark.parametrize("broken", [lambda *_: 1 / 0, lambda *_: {0: {"given": float("nan")}}])
def test_a_failing_measure_costs_only_its_own_match(admin_client, tmp_path, caplog, broken):
    with registered(replace(GAME, measure=broken)):
        match = play_out(seat("Commons-v0", BOT, BOT))
        play_out(negotiation(BOT, BOT))
        assert (measures.measure_new_matches(), measures.measure_new_matches()) == (2, 0)
        page = admin_client.get("/admin/games/match/compare/").text
        assert all(part in page for part in ("1 match could not be measured", "Joint gain", "Commons"))
        assert "joint_gain" in {row["measure"] for row in tables(export(tmp_path / "a", format="csv"))["measures"]}
    assert f"{match} could not be measured" in caplog.text
    assert measures.of_matches(Match.objects.all())[match.pk]["0"]["given"] == 3
