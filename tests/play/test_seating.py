from datetime import timedelta

import pytest
from django.utils import timezone

from accounts.services import delete_account
from games.models import Match
from games.play import moves, occupants
from games.play.afterwards import guessing
from games.play.errors import Refused, StaleTurn
from games.play.lobby import seating, setup
from tests.support.matches import BOT, OPEN, auction, conclave, known, negotiation, play_out

pytestmark = [pytest.mark.django_db, pytest.mark.both_databases]


def names(match):
    return [player.name for player in match.players.order_by("seat")]


def test_joining_twice_takes_one_seat_and_a_full_table_refuses(ann, ben, cat):
    match = negotiation(OPEN, OPEN)
    for user in (ann, ann, ben, ben):
        seating.join(match.pk, occupants.person(user))
    assert names(match) == ["ann", "ben"]
    with pytest.raises(Refused, match="under way"):
        seating.join(match.pk, occupants.person(cat))


@pytest.mark.parametrize(
    "act",
    [seating.start_now, seating.cancel, lambda pk, user: seating.remove(pk, user, 0)],
)
def test_only_the_host_runs_the_room(act, ann, ben):
    with pytest.raises(Refused, match="Only the host"):
        act(conclave(ann, ben, OPEN).pk, ben)


def test_starting_now_drops_the_free_seats(ann, ben, cat):
    match = conclave(ann, OPEN, ben, OPEN, cat, BOT)
    seating.start_now(match.pk, ann)
    assert names(match) == ["ann", "ben", "cat", "bot:greedy"]


def test_a_blind_table_is_shuffled(ann):
    seats = {conclave(ann, BOT, BOT, is_blind=True).players.get(user=ann).seat for _ in range(50)}
    assert seats == {0, 1, 2}


def test_onlookers_learn_who_was_who_only_after_the_guesses(ann):
    match = play_out(negotiation(ann, BOT, is_blind=True))
    assert not known(match, None).knows_who_is_who
    with pytest.raises(Refused, match="guesses first"):
        setup.rematch(match.pk, ann)
    guessing.record_guesses(match.pk, ann, {match.players.get(kind="bot").seat: (False, 50)})
    assert known(match, None).knows_who_is_who


def test_only_abandoned_tables_expire(ann, ben):
    abandoned, attended, fresh = (conclave(ann, ben, OPEN) for _ in range(3))
    seating.set_presence(attended.pk, ben.pk, present=True)
    Match.objects.exclude(pk=fresh.pk).update(changed_at=timezone.now() - timedelta(minutes=31))
    seating.expire_abandoned()
    assert list(Match.objects.filter(ending="expired")) == [abandoned]


def test_a_stand_in_that_is_too_late_plays_nothing(ann):
    match = auction(ann, BOT, BOT)
    seating.leave(match.pk, ann)
    seating.come_back(match.pk, ann.pk)
    with pytest.raises(StaleTurn):
        moves.play_text(match.pk, 0, 0, "stand_in", "")


def test_a_deleted_account_strands_no_table(ann, ben):
    hosted, joined = conclave(ann, ben, OPEN), conclave(ben, ann, OPEN)
    running, duel = auction(ann, ben, BOT), negotiation(ann, ben)
    delete_account(ann)
    assert Match.objects.get(pk=hosted.pk).status == "cancelled"
    assert names(joined) == ["ben", "", ""]
    assert running.players.get(name="Former player").has_stand_in
    assert Match.objects.get(pk=duel.pk).ending == "resignation"
