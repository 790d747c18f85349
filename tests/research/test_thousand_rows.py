"""Every desk page, export and chore, with over a thousand rows in each relation. SQLite allows a query 1,000 terms."""

import io
import json
import re
from datetime import timedelta
from zipfile import ZipFile

import pytest
from django.contrib import admin
from django.core.management import call_command
from django.utils import timezone

from accounts import services
from accounts.models import User
from games import members
from games.live import seeking
from games.models import (
    Answer,
    Codebook,
    Coding,
    Fork,
    Guess,
    Match,
    Message,
    ModelCall,
    Move,
    Offer,
    Participant,
    Player,
    Rating,
    Resource,
    Seeker,
    Sitting,
    Staging,
    StudyTable,
    Tournament,
    Wait,
)
from games.play import control
from games.play.afterwards import guessing
from games.play.erasure import scrubbing
from games.play.lobby import bot_tables, seating
from games.play.storage import staging
from games.research import measures, ratings
from games.research.archive.importing import import_file
from games.research.coding import labels
from games.studies.classroom import hosting
from games.studies.participation import progress
from games.studies.seating import waiting_room
from tests.studies.participation.traces import places_holding
from tests.support import clock
from tests.support.copies import multiply
from tests.support.matches import BOT, OPEN, auction, client_of, negotiation, play_out, say
from tests.support.studies import PAIR, crowd, fresh, go_on, make_study, rows_of

pytestmark = [pytest.mark.slow, pytest.mark.both_databases, pytest.mark.django_db]

OF_A_MATCH = [Match, Player, Move, Message, Resource, Offer, Guess, ModelCall, Coding, Coding.codes.through]


def got(client, path):
    response = client.get(path, follow=True)
    assert response.status_code == 200, path
    return response.getvalue()


def counts_in(zipped):
    return {row["table"]: int(row["rows"]) for row in rows_of(ZipFile(io.BytesIO(zipped)).read("row_counts.csv"))}


@pytest.fixture
def study(model):
    """1,002 people in two blind rounds."""
    study = make_study(PAIR | {"is_blind": True}, rounds=2, bonus_guess="0.25", bonus_cap=5, currency="USD")
    question, book = study.questions.create(kind="scale", when="round", text="Fair?"), Codebook.objects.get()
    people = crowd(study, 2)
    for _ in range(2):
        match = people[0].player.match
        say(match, 0, "Hello. [Offer: 1 Wheat -> 1 Wood]")
        ModelCall.objects.create(model=model, match=play_out(match), request={}, outcome="ok")
        for each in people:
            guessing.record_guesses(match.pk, each.user, {1 - each.player.seat: (True, 80)})
        for each in fresh(people):
            progress.catch_up(each)
            progress.answer(each, Participant.Step.AFTER, {question: "4"})
        people = go_on(people)
    for message in Message.objects.all():
        labels.label(message.pk, book, "a coder", book.codes.all()[:1])
    measures.of_matches(Match.objects.all())
    session = study.sessions.create(round=2, ended_at=timezone.now() - timedelta(hours=1), shows_names=True)
    for each in people:
        Participant.objects.filter(pk=each.pk).update(
            recruiter="prolific", recruiter_id=f"id{each.pk}", step="done", session=session
        )
    multiply([User, *OF_A_MATCH, StudyTable, Participant, Sitting, Wait, Answer], 500)
    return study


def test_a_study_is_watched_reported_exported_and_paid(study, admin_user, tmp_path):
    client, pages = client_of(admin_user), f"/admin/games/study/{study.pk}/"
    assert b"1002 of 500 seated" in got(client, f"{pages}live/")
    assert client.get(f"{pages}report/").context["count"] == 1002
    for page in (
        "change/",
        f"sessions/{study.sessions.get().code}/",
        f"sessions/{study.sessions.get().code}/projector/",
    ):
        got(client, pages + page)
    assert len(rows_of(got(client, f"{pages}key/"))) == len(rows_of(got(client, f"{pages}people/"))) == 1002
    counts = counts_in(got(client, f"{pages}export/csv/"))
    assert [counts[name] for name in ("people", "rounds", "waits", "guesses", "answers")] == [1002, *[2004] * 4]
    assert len([json.loads(line) for line in got(client, f"{pages}export/jsonl/").splitlines()]) == 1002

    links = re.findall(rf'href="({pages}pay/P[\w-]+/)', client.get(f"{pages}pay/").text)
    files = [got(client, link).decode().splitlines() for link in links]
    assert list(map(len, files)) == [200, 200, 200, 200, 200, 2]
    assert {line for file in files for line in file} == {
        f"{each.recruiter_id},0.50" for each in study.participants.all()
    }
    for link in links:
        client.post(f"{link}mark/", {"act": "paid"})
    assert "Paid: 501.00 USD" in client.get(f"{pages}pay/").text

    for model in admin.site._registry:
        got(client, f"/admin/{model._meta.app_label}/{model._meta.model_name}/")
    desk = "/admin/games/match/"
    assert client.get(f"{desk}?study={study.pk}&q=hello").context["selection"].over == 1002
    for path in (
        "/admin/",
        f"{desk}compare/",
        f"{desk}{Match.objects.last().pk}/next/",
        f"{desk}?q={'+a'.join(map(str, range(1100)))}",
    ):
        got(client, path)
    got(client, f"/admin/games/codebook/{Codebook.objects.get().pk}/change/")
    client.post(f"{pages}withdraw/", {"who": str(Participant.objects.last())})
    assert Participant.objects.last().step == "withdrawn"
    call_command("verify")


def test_a_tournament_its_forks_and_a_players_history(ann, admin_user, model):
    tournament = Tournament.objects.create(
        variant="Negotiation-v0", agents=["Sage", "bot:greedy"], players=2, deals=501, status="finished"
    )
    played = play_out(negotiation(model, BOT, turns=1, purpose="tournament", tournament=tournament, fixture=0))
    copied = play_out(negotiation(BOT, BOT, turns=1, purpose="fork"))
    play_out(negotiation(ann, BOT, turns=1))
    measures.of_matches(Match.objects.all())

    def place(match, number):
        match.fixture = number if match.tournament_id else None

    multiply([Match, Player, Move], 1001, Match=place)
    fork = Fork.objects.create(parent=played, after_move=0, agents=["bot:greedy"] * 2)
    Match.objects.filter(purpose=copied.purpose).update(fork=fork)
    client = client_of(admin_user)
    assert b"1002 of 1002 matches" in got(client, f"/admin/games/tournament/{tournament.pk}/change/")
    assert b"All 1002 forks are over" in got(client, f"/admin/games/fork/{fork.pk}/change/")
    ratings.count_all_new_matches()
    call_command("rebuild_ratings")
    assert Rating.objects.get(name="Sage", is_clean=False).matches == 1002
    assert len(client_of(ann).get("/accounts/profile/").context["rows"]) == 25
    model.name = "Sage 2"
    model.save()
    assert Player.objects.filter(name="Sage 2").count() == 1002
    services.delete_account(ann)
    assert Player.objects.filter(name=seating.FORMER_PLAYER).count() == 1002


def test_running_and_waiting_tables_and_the_chores(admin_user):
    host = User.objects.create_user("guest", is_guest=True)
    User.objects.create_user("idle", is_guest=True)
    auction(host, OPEN, OPEN)
    control.pause(negotiation(BOT, BOT).pk)
    study = make_study(PAIR)
    study.participants.create(session=study.sessions.create(), step="waiting", queued_at=timezone.now())
    multiply([User, Match, Player, Participant], 1001, User=lambda user, _: setattr(user, "is_staff", False))
    assert b"1002 running" in got(client_of(admin_user), "/admin/games/match/monitor/")
    clock.advance(30 * 24 * 3600)
    for chore in (seating.expire_abandoned, bot_tables.call_off_excess, hosting.expire_idle, members.prune_visitors):
        chore()
    assert Match.objects.filter(ending="expired").count() == 1002
    assert not User.objects.filter(username__startswith="idle").exists()
    assert waiting_room.tend(study)
    assert Participant.objects.filter(step="released").exists()


@pytest.mark.django_db(transaction=True)
def test_an_interrupted_import_is_discarded_and_scrubbed_and_can_be_made_again(tmp_path):
    say(negotiation(BOT, BOT, turns=1), 0, "Words to be forgotten.")
    multiply([Match, Player, Move, Message], 1001)
    assert sum(iter(measures.measure_new_matches, 0)) == 1002
    call_command("export", "--out", tmp_path / "all.jsonl")
    Match.objects.update(staging_id=Staging.objects.create().pk)
    clock.advance(2 * 24 * 3600)
    staging.discard_abandoned()
    scrubbing.scrub_after_commit()
    scrubbing.finish_scrubbing()
    assert not places_holding("Words to be forgotten.")
    assert import_file(tmp_path / "all.jsonl") == (1002, 0)
    assert Message.objects.count() == 1002


def test_everyone_who_waits_for_a_stranger_is_seated_once():
    User.objects.create_user("guest", is_guest=True)
    multiply([User], 1001)
    now = timezone.now()
    Seeker.objects.bulk_create(
        Seeker(user=each, game="conclave", due_at=now, seen_at=now) for each in User.objects.all()
    )
    seeking.seat_all()
    assert Match.objects.count() == 334
    assert sorted(Player.objects.values_list("user", flat=True)) == sorted(User.objects.values_list("pk", flat=True))
