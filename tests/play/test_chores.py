"""Background work: pruning, one bad item among good ones, and a machine that sleeps."""

from datetime import timedelta

import pytest
from django.contrib.sessions.models import Session
from django.test import Client
from django.utils import timezone

from accounts.models import User
from games import members
from games.models import Match, Rating, Tournament
from games.play import moves
from games.play.lobby import seating
from games.research import ratings
from games.studies.seating import waiting_room
from tests.load.audit import audit
from tests.support import clock
from tests.support.matches import BOT, OPEN, client_of, negotiation, play_out, seat
from tests.support.model_server import HANG
from tests.support.running import run_until
from tests.support.server import eventually
from tests.support.studies import make_study, queued

pytestmark = [pytest.mark.django_db, pytest.mark.both_databases]
LONG_AGO = timezone.now() - timedelta(days=2)


def test_visitors_who_did_nothing_are_pruned_with_their_sessions(ann):
    make_study({"people": 2})
    looked, agreed, played, withdrew, today = (Client() for _ in range(5))
    for visitor in (looked, agreed, played, withdrew):
        visitor.get("/s/trial/")
    for visitor in (agreed, withdrew):
        visitor.post("/s/trial/", {"action": "agree"})
    withdrew.post("/s/trial/withdraw/")
    played.post("/play/auction/")
    client_of(ann)
    User.objects.update(date_joined=LONG_AGO)
    today.get("/s/trial/")
    Session.objects.create(session_key="old", session_data="", expire_date=LONG_AGO)

    members.prune_visitors()
    assert (User.objects.count(), Session.objects.count()) == (5, 5)
    assert not Session.objects.filter(pk=looked.cookies["sessionid"].value).exists()
    assert "You have withdrawn" in withdrew.get("/s/trial/").text
    assert looked.post("/s/trial/", {"action": "agree"}, follow=True).context["participant"].step == "instructions"


def test_one_broken_table_does_not_keep_others_from_expiring(ann, caplog):
    broken, sound = negotiation(ann, OPEN), negotiation(ann, OPEN)
    Match.objects.update(changed_at=LONG_AGO)
    Match.objects.filter(pk=broken.pk).update(variant="Gone-v0")
    seating.expire_abandoned()
    assert Match.objects.get(pk=sound.pk).ending == "expired"
    assert f"Expiring match {broken.pk} failed" in caplog.text


def test_one_broken_study_does_not_keep_others_from_seating(ann, ben):
    broken, sound = (make_study({"agents": ["bot:greedy"]}, slug=slug) for slug in "ab")
    queued(broken, ann), queued(sound, ben)
    broken.conditions.update(options={"gone": 1})
    waiting_room.tend_all()
    assert Match.objects.get().players.filter(user=ben).exists()


def test_one_match_that_cannot_be_rated_does_not_stop_the_ratings(ann, ben, monkeypatch):
    for user in (ann, ben):
        play_out(seat("Negotiation-v0-short", user, BOT))
    updated = ratings.updated
    monkeypatch.setattr(ratings, "updated", lambda old, new: 1 / 0 if f"person/{ann.pk}/" in new else updated(old, new))
    ratings.count_all_new_matches()
    assert {row.name for row in Rating.objects.all()} == {"ben", "bot:greedy"}


@pytest.mark.django_db(transaction=True)
def test_one_broken_tournament_does_not_stop_the_runner():
    design = {"variant": "Negotiation-v0-short", "agents": ["bot:greedy"], "players": 2, "deals": 1}
    Tournament.objects.create(**design, options={"gone": 1})
    sound = Tournament.objects.create(**design)
    run_until(Tournament.objects.filter(pk=sound.pk, status="finished").exists)
    assert sound.matches.get().status == "finished"


@pytest.mark.django_db(transaction=True)
@pytest.mark.slow
def test_a_model_gets_its_time_back_after_the_machine_sleeps(server, model, model_server, ann):
    model_server.script, model_server.usual = [HANG], "Hello"
    match = negotiation(model, ann, turn_seconds=5)
    eventually(lambda: model_server.requests)
    clock.stall(6)
    assert eventually(match.moves.first).author == "model"


def test_the_fault_run_objects_when_a_bot_loses_a_turn():
    match = negotiation(BOT, BOT, turns=1)
    match.players.update(deadline=LONG_AGO)
    moves.time_out(match.pk, 0)
    assert list(audit(match, [])) == ["a bot lost a turn to the clock"]
