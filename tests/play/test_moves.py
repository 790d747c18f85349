"""The one path for every move, and the rows that it leaves."""

import asyncio
from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta
from functools import partial

import pytest
from django.db import connection
from django.utils import timezone

from games.live.batching import commit
from games.models import Bid, Item, Message, Move, Offer, Resource, Valuation, Vote, Worker
from games.play import clock, knowledge, moves
from games.play.afterwards import replay
from games.play.errors import Refused, StaleTurn
from games.play.lobby import seating
from games.play.storage import codec, snapshot
from games.rules import VARIANTS
from games.rules.core import InvalidMove
from tests.support.matches import BOT, auction, conclave, known, negotiation, play_out, say, seat, submit
from tests.support.running import run

pytestmark = [pytest.mark.django_db, pytest.mark.both_databases]


def run_down(match):
    match.players.exclude(deadline=None).update(deadline=timezone.now())
    clock.expire_turns()


@pytest.mark.parametrize("variant", VARIANTS)
def test_the_log_rebuilds_the_match(variant):
    match = seat(variant, *[BOT] * VARIANTS[variant].seats[0])
    run_down(match)
    say(match, 1, "[Whisper to 99: x] [Offer: 1 Gold -> 1 Ore]")
    play_out(match, "random")
    rebuilt = replay.snapshot_at(match, match.move_count)
    assert rebuilt.position == codec.load_position(match.referee.game, match.position)
    assert [player.score for player in match.players.order_by("seat")] == list(rebuilt.position.outcome.scores)
    assert not match.players.exclude(asked_at=None).exists()


def test_an_auction_leaves_rows(ann):
    match = auction(ann, BOT, BOT)
    submit(match, ann, say_all="hi\x00\r\nall", say_2="psst")
    say(match, 1, "")
    say(match, 2, "")
    say(match, 2, "[Bid 0: 7] [Bid 1: 5]")
    submit(match, ann, bid_0="9", bid_1="5")
    say(match, 1, "")
    assert list(Message.objects.order_by("pk").values_list("text", "recipient__seat")) == [
        ("hi\ufffd\nall", None),
        ("psst", 2),
    ]
    assert list(Item.objects.order_by("number").values_list("buyer__seat", "price")) == [(0, 9), (None, None)]
    assert Valuation.objects.get(item__number=1, player__seat=2).value == 70302
    assert sorted(Bid.objects.values_list("player__seat", "amount")) == [(0, 5), (0, 9), (2, 5), (2, 7)]


def test_a_negotiation_leaves_rows(ann):
    match = negotiation(ann, BOT, turns=3)
    submit(match, ann, give_Wheat="4", give_Ore="1", get_Ore="2")
    say(match, 1, "[Accept] [Offer: 1 Wood -> 1 Ore]")
    submit(match, ann, action="counter", give_Wood="1", get_Ore="1")
    offers = Offer.objects.order_by("pk").values_list("status", "answer__number")
    assert list(offers) == [("accepted", 2), ("denied", 3), ("lapsed", None)]
    for player in match.players.all():
        rows = Resource.objects.filter(player=player)
        assert {row.name: row.quantity for row in rows} == known(match, player.seat).view.game.holdings
        assert sum((row.quantity - row.starting_quantity) * row.value for row in rows) == player.score != 0


def test_a_conclave_leaves_votes_but_not_abstentions():
    match = conclave(BOT, BOT, BOT)
    for speaker in range(3):
        say(match, speaker, "")
    say(match, 2, "[0]")
    run_down(match)
    assert list(Vote.objects.values_list("player__seat", "candidate__seat")) == [(2, 0)]


def test_a_refused_attempt_is_kept_and_reaches_nobody_else():
    match = negotiation(BOT, BOT)
    before = known(match, 1)
    refused = say(match, 0, "<think>why</think>[Offer: 99 Ore -> 1 Wood]")
    assert (refused.result, refused.cause, refused.reasoning) == ("refused", "You offer 99 Ore but hold 12.", "why")
    assert known(match, 1) == before
    assert refused.cause in knowledge.as_text(snapshot.load(pk=match.pk), 0)


def test_a_mistake_in_a_form_is_no_move(ann):
    match = negotiation(ann, BOT, options={"error_allowance": 0, "on_invalid": "forfeit"})
    with pytest.raises(InvalidMove, match="needs something that you get"):
        submit(match, ann, give_Ore="1")
    assert not Move.objects.exists()


def test_repeated_late_early_and_foreign_moves_have_no_effect(ann, ben, cat):
    match = negotiation(ann, ben)
    first = moves.play_form(match.pk, ann.pk, 0, {"say-all": "hi"})
    assert moves.play_form(match.pk, ann.pk, 0, {"say-all": "hi"}) == first
    for user, turn, cause in (
        (ann, 0, "already been played"),
        (ann, 1, "not your turn"),
        (ben, 1, "not the open turn"),
        (ben, -1, "not the open turn"),
        (cat, 0, "no seat"),
    ):
        with pytest.raises(Refused, match=cause):
            moves.play_form(match.pk, user.pk, turn, {"say-all": "again"})
    run_down(match)
    with pytest.raises(StaleTurn, match="Time ran out"):
        moves.play_form(match.pk, ben.pk, 0, {})
    assert Move.objects.count() == 2


@pytest.mark.django_db(transaction=True)
def test_racing_moves_each_count_once():
    match = seat("BlindAuction-v0", *[BOT] * 6, options={"conversation_rounds": 0})

    def bid(attempt):
        try:
            return moves.play_text(match.pk, attempt % 6, 0, "bot", f"[Bid 0: {attempt + 1}]").number
        except Refused:
            return 0
        finally:
            connection.close()

    with ThreadPoolExecutor(12) as threads:
        numbers = list(threads.map(bid, range(12)))
    assert sorted(numbers) == [0] * 6 + [1, 2, 3, 4, 5, 6]
    assert Bid.objects.count() == 6


def test_a_clock_that_has_not_run_out_does_nothing(ann):
    match = negotiation(ann, BOT)
    clock.expire_turns()
    moves.time_out(match.pk, 0)
    assert not Move.objects.exists()


def test_an_outage_costs_no_time(ann):
    match = negotiation(ann, BOT, turn_seconds=60)
    ago = timezone.now() - timedelta(minutes=10)
    dead = Worker.objects.create(seen_at=ago)
    match.players.filter(seat=0).update(
        asked_at=ago - timedelta(seconds=20), deadline=ago + timedelta(seconds=40), claimed_by=dead
    )
    clock.heartbeat(None)
    player = match.players.get(seat=0)
    assert (player.deadline - Worker.objects.get().seen_at).total_seconds() == pytest.approx(45)
    assert player.claimed_by is None


def test_a_blind_table_is_not_told_why_a_turn_was_missed(ann):
    match = conclave(ann, BOT, BOT, is_blind=True)
    run_down(match)
    assert [known(match, each).events[0].data["why"] for each in (0, 1, None)] == ["clock", "unsaid", "unsaid"]


def test_an_empty_move_is_not_a_repeat_of_a_resignation(ann):
    match = negotiation(ann, BOT)
    seating.leave(match.pk, ann)
    with pytest.raises(StaleTurn):
        moves.play_text(match.pk, 0, 0, "person", "")


@pytest.mark.django_db(transaction=True)
def test_a_mistake_in_a_shared_transaction_spoils_no_other_move(ann, ben):
    matches = [negotiation(ann, ben) for _ in range(3)]

    async def together():
        forms = zip(matches, ({"say-all": "one"}, {"give-Ore": "99"}, {"say-all": "three"}), strict=True)
        sent = (commit(match.pk, partial(moves.play_form, match.pk, ann.pk, 0, form)) for match, form in forms)
        return await asyncio.gather(*sent, return_exceptions=True)

    assert [type(answer) for answer in run(together())] == [type(None), InvalidMove, type(None)]
    assert sorted(Message.objects.values_list("text", flat=True)) == ["one", "three"]


def test_a_blind_table_hides_commands_and_allows_no_forfeit():
    match = negotiation(BOT, BOT, is_blind=True)
    say(match, 0, "[Offer: 1 Wheat -> 1 Ore]")
    say(match, 1, "No. [Deny]")
    assert [event.kind for event in known(match, 1).events[:1]] == ["offer"]
    assert "[Player 1] No.\n" in knowledge.as_text(snapshot.load(pk=match.pk), 0)
    with pytest.raises(ValueError, match="blind table"):
        negotiation(BOT, BOT, is_blind=True, options={"on_invalid": "forfeit"})
