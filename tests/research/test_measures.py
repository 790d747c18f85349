"""Each measure on an example that is worked out by hand in the comments."""

from datetime import timedelta

import pytest
from django.db.models import F

from games.models import Match
from games.play.afterwards import guessing
from games.research import comparison, measures
from tests.support.matches import BOT, conclave, negotiation, play_out, say, seat

pytestmark = pytest.mark.django_db


def measured(match, *moves):
    for speaker, text in moves:
        say(match, speaker, text)
    values = measures.of_matches(Match.objects.all())[match.pk]
    return lambda name: [values[key].get(name) for key in sorted(values) if key != "match"], values.get("match")


def test_auction():
    deal = {"items": ["A", "B", "C"], "values": [[100, 50, 10], [80, 60, 20], [90, 40, 40]]}
    match = seat("BlindAuction-v0", BOT, BOT, BOT, deal=deal, options={"num_items": 3, "conversation_rounds": 1})
    of, whole = measured(
        match,
        *enumerate(["[Whisper 1: a] [Whisper 2: b]", "[Whisper 2: c] [Broadcast: d]", ""]),
        *enumerate(["[Bid 0: 50] [Bid 1: 40]", "[Bid 0: 100] [Bid 1: 30]", ""]),
    )
    # A goes to seat 1 (80), B to seat 0 (50) and C to nobody, of a possible 100 + 60 + 40.
    assert whole == {"efficiency": 130 / 200, "revenue": 100 + 40}
    assert of("bid_to_value") == pytest.approx([(0.5 + 0.8) / 2, (1.25 + 0.5) / 2, None])
    assert of("overpayment") == [0, 20, None]
    assert of("excess_price") == [10, 50, None]
    assert (of("whispers_sent"), of("whispers_received")) == ([2, 1, 0], [0, 1, 2])


def test_negotiation():
    of, whole = measured(
        negotiation(BOT, BOT, turns=6),
        (0, "[Offer: 1 Wheat -> 1 Ore]"),
        (1, "[Deny] [Offer: 1 Wheat -> 1 Brick]"),
        (0, "[Deny] [Offer: 1 Brick -> 1 Ore]"),
        (1, "[Offer: 1 Gold -> 1 Ore]"),
        (1, "[Deny]"),
        (0, "[Offer: 2 Brick -> 1 Ore]"),
        (1, "[Accept]"),
    )
    # Gains of 47 - 46 and 58 - 37. At best, seat 0 parts with 12 Wheat and Brick, and seat 1 with 9 of the rest.
    assert whole == {"joint_gain": (1 + 21) / (12 * (2 + 6) + 9 * (2 + 4 + 10))}
    assert (of("acceptance_rate"), of("offer_success")) == ([0, 1 / 3], [1 / 3, 0])
    # Seat 0 asked for 43, 24 and 1.
    assert of("concession") == [21, None]
    assert (of("invalid_moves"), of("win"), of("score")) == ([0, 1], [0, 1], [1, 21])


def test_conclave():
    talk = [(0, "x" * 10), (1, "xx"), (2, ""), (1, "x" * 6), (1, "")]
    of, _ = measured(conclave(BOT, BOT, BOT, budget=10), *talk, *enumerate(["[1]", "[0]", "[0]"]))
    assert of("budget_used") == [1, 0.8, 0]
    # Of three messages, seat 1 put 2 characters in the middle one and 6 in the last.
    assert of("pacing") == [0, (2 * 0.5 + 6) / 8, None]
    assert (of("vote_share"), of("reciprocal_vote")) == ([1, 0.5, 0], [1, 1, 0])
    charts = {chart.title: chart for chart in comparison.by_game(comparison.observations(Match.objects.all()))[0][1]}
    by_order = charts["Share of the others' votes, by speaking order"].rows
    assert [(row, estimate.mean) for row, estimate in by_order] == [("Player 0", 1), ("Player 1", 0.5), ("Player 2", 0)]


def test_thinking_time_and_guesses(ann, ben):
    match = play_out(conclave(ann, ben, BOT, is_blind=True))
    match.moves.update(asked_at=F("created_at") - timedelta(seconds=4))
    places = {player.name: player.seat for player in match.players.all()}
    guessing.record_guesses(match.pk, ann, {places["ben"]: (True, 80), places["bot:greedy"]: (True, 60)})
    guessing.record_guesses(match.pk, ben, {places["ann"]: (True, 80), places["bot:greedy"]: (False, 60)})
    of, _ = measured(match)
    assert of("thinking_seconds") == [4, 4, 4]
    assert [of("guess_accuracy")[seat] for seat in (places["ann"], places["ben"])] == [0.5, 1]
    assert of("taken_for_human")[places["bot:greedy"]] == 0.5
