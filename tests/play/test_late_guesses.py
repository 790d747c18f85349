import csv
import io
import json
import zipfile
from datetime import timedelta

import pytest
from django.core.management import call_command
from django.db.models import F

from accounts import tokens
from accounts.models import ApiToken
from games.models import Guess, Match
from games.play import moves, occupants
from games.play.afterwards import guessing
from games.play.knowledge import GUESSING_TIME
from games.research import measures, ratings
from games.research.archive.formats import FORMATS
from games.studies.participation import withdrawal
from games.studies.seating import waiting_room
from tests.support.matches import BOT, client_of, negotiation, play_out, seat, submit
from tests.support.studies import SOLO, make_study, queued

pytestmark = pytest.mark.django_db
MINUTE = timedelta(minutes=1)


def guess_after(match, user, delay):
    """Whether each guess is late, by seat."""
    Match.objects.filter(pk=match.pk).update(finished_at=F("finished_at") - delay)
    ratings.count_all_new_matches()
    others = match.players.exclude(user=user, kind="person").values_list("seat", flat=True)
    guessing.record_guesses(match.pk, user, dict.fromkeys(others, (True, 70)))
    return dict(Guess.objects.filter(guesser__user=user, guesser__match=match).values_list("subject__seat", "is_late"))


@pytest.mark.parametrize(
    ("settings", "can_be_late"),
    [
        ({"seed": 1, "is_public": True}, True),
        ({"seed": 1, "reveal_afterwards": True}, True),
        ({}, True),
        ({"seed": 1}, False),
    ],
    ids=["public", "revealed", "rated", "private and unrated"],
)
@pytest.mark.parametrize("delay", [GUESSING_TIME - MINUTE, GUESSING_TIME + MINUTE], ids=["in time", "after the hour"])
def test_a_guess_is_late_just_when_a_visitor_could_see_the_answer(ann, settings, can_be_late, delay):
    match = play_out(seat("Negotiation-v0", ann, BOT, is_blind=True, **settings))
    Match.objects.update(finished_at=F("finished_at") - delay)
    ratings.count_all_new_matches()
    pages = (f"{match.get_absolute_url()}results/", "/ratings/negotiation/")
    is_out = any("bot:greedy" in client_of(None).get(page).text for page in pages)
    assert list(guess_after(match, ann, timedelta()).values()) == [is_out]
    assert is_out == (can_be_late and delay > GUESSING_TIME)


def test_their_own_agent_could_have_told_them(ann):
    tokens.issue(ann, "helper")
    match = play_out(seat("BlindAuction-v0", ann, occupants.agent(ApiToken.objects.get()), BOT, is_blind=True))
    assert set(guess_after(match, ann, GUESSING_TIME + MINUTE).values()) == {True}


def test_time_makes_no_guess_late_in_a_study(ann):
    queued(make_study(SOLO | {"is_blind": True}), ann)
    waiting_room.tend_all()
    assert guess_after(play_out(Match.objects.get()), ann, timedelta(days=9)) == {1: False}


def test_withdrawn_words_give_a_seat_away_to_those_who_heard_them(ann, ben, cat):
    study = make_study({"variant": "BlindAuction-v0", "options": {}, "people": 3, "is_blind": True})
    leaver, *_ = (queued(study, user) for user in (ann, ben, cat))
    waiting_room.tend_all()
    match = Match.objects.get()
    submit(match, ann, say_1="Psst.")
    withdrawal.withdraw(leaver)
    while (waiting := match.players.exclude(asked_at=None).first()) is not None:
        moves.play_text(match.pk, waiting.seat, waiting.moves.count(), "person" if waiting.user else "stand_in", "")
    assert guess_after(match, ben, MINUTE) == {0: True, 2: False}
    assert guess_after(match, cat, MINUTE) == {0: False, 1: False}


def test_a_late_guess_is_kept_and_marked_but_not_measured(ann, ben, admin_client, tmp_path):
    match = play_out(negotiation(ann, ben, is_blind=True, is_public=True))
    (late_seat,) = guess_after(match, ann, MINUTE)
    guess_after(match, ben, GUESSING_TIME)
    values = measures.of_matches(Match.objects.all())[match.pk]
    late, timely = values[str(late_seat)], values[str(1 - late_seat)]
    assert ("guess_accuracy" in timely, "taken_for_human" in late) == (True, True)
    assert ("guess_accuracy" in late, "taken_for_human" in timely) == (False, False)
    assert admin_client.get("/admin/games/guess/?is_late__exact=1").context["cl"].result_count == 1
    for user in (ann, ben):
        assert ("left out of" in client_of(user).get(f"{match.get_absolute_url()}results/").text) == (user == ben)

    with zipfile.ZipFile(io.BytesIO(b"".join(FORMATS["csv"].write(Match.objects.all())))) as tables:
        header, first, second = csv.reader(io.StringIO(tables.read("guesses.csv").decode()))
    assert header[1:] == ["seat", "about", "says_human", "confidence", "is_late", "stand_in"]
    # Both said "human", so that column shows how true is written.
    assert first[5] != second[5] == second[3]

    record = json.loads(b"".join(FORMATS["jsonl"].write(Match.objects.all())))
    older = record | {"guesses": [{k: v for k, v in each.items() if k != "is_late"} for each in record["guesses"]]}
    for exported, marks in ((record, [False, True]), (older, [False, False])):
        Match.objects.all().delete()
        (tmp_path / "match.jsonl").write_text(json.dumps(exported))
        call_command("import_matches", tmp_path / "match.jsonl")
        assert list(Guess.objects.order_by("pk").values_list("is_late", flat=True)) == marks
