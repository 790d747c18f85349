"""Negotiation's review, and its new deal for a second try."""

from random import Random
from statistics import fmean

import pytest

from games.rules.negotiation import GAME
from games.rules.negotiation.rules import RESOURCES
from tests.strength.arena import play
from tests.strength.negotiation import QUICK, STANDARD
from tests.support.trading import deal_of, scripted

DEAL = deal_of(rivals={"Wood": 8, "Ore": 48}, bots={"Wood": 12, "Ore": 32})


def reviewed(*texts, turns=2, **options):
    """From seat 1, with values open so that every worth is exact."""
    seats = [scripted(*texts[::2]), scripted(*texts[1::2])]
    return play(STANDARD, seats, 0, DEAL, max_turns=turns, **{"open_values": True} | options).review(1)


@pytest.mark.parametrize("options", [{}, {"goal": "score"}, {"open_values": True}, {"talk": False}], ids=str)
def test_the_expert_loses_nothing(options):
    for seed, rival in enumerate(("greedy", "random", "easy")):
        review = play(QUICK, [rival, "expert"], seed, **options).review(1)
        assert all(each.played == each.advised and each.loss == 0 for each in review.comparisons)
        assert len(review.comparisons) >= 4


@pytest.mark.parametrize(
    ("goal", "offer", "verdict", "advised", "loss"),
    [
        # Worth 12 - 32 to the seat, and 48 - 8 to its rival.
        ("win", "1 Wood -> 1 Ore", "Accept", "Deny", 60),
        ("score", "1 Wood -> 1 Ore", "Accept", "Deny", 20),
        # Worth 60 - 32 to the seat, and 48 - 40 to its rival.
        ("win", "5 Wood -> 1 Ore", "Deny", "Accept", 20),
        ("score", "5 Wood -> 1 Ore", "Deny", "Accept", 28),
        ("win", "5 Wood -> 1 Ore", "Accept", "Accept", 0),
        ("win", "12 Ore -> 13 Wheat", "Deny", "Deny", 0),
    ],
)
def test_a_verdict_costs_what_the_trade_was_worth(goal, offer, verdict, advised, loss):
    (comparison,) = reviewed(f"[Offer: {offer}]", f"[{verdict}]", goal=goal).comparisons
    assert (comparison.played, comparison.advised, comparison.loss) == (verdict, advised, loss)


def test_a_gain_that_stays_on_the_table_is_charged_once():
    once, often = (reviewed(turns=turns, goal="score").loss for turns in (3, 13))
    assert once == often > 0


def test_an_offer_that_gives_goods_away_costs_more_than_none():
    assert reviewed("", "[Offer: 5 Ore -> 1 Wheat]", turns=3).loss > reviewed(turns=3).loss + 300


def test_a_risk_that_the_expert_would_not_run_is_explained():
    (comparison,) = reviewed("[Offer: 12 Wood -> 3 Ore]", "[Accept]", open_values=False).comparisons
    assert (comparison.advised, comparison.loss) == ("Deny", 0)
    assert "would not risk it" in comparison.comment


def test_the_deciding_trade_is_the_first_moment():
    review = reviewed("[Offer: 5 Wood -> 1 Ore]", "[Accept]", "[Offer: 1 Wood -> 1 Ore]", "[Accept]", turns=4)
    assert [moment.decision for moment in review.moments] == [1, 0]
    assert review.moments[0].text == (
        "Turn 4: You accepted, and gave 1 Ore for 1 Wood. It was worth -20 to you and, as it turned out, +40 to your "
        "rival, and from then on you were behind."
    )


def test_a_match_has_two_or_three_moments_with_trades_or_without():
    for seed, seats in enumerate(
        [("expert", "expert"), ("greedy", "expert"), ("easy", "medium"), ("random", "greedy")]
    ):
        played = play(QUICK, seats, seed)
        assert {len(played.review(seat).moments) for seat in (0, 1)} <= {2, 3}


def test_a_turn_that_led_to_a_trade_is_told_as_that_trade():
    told = 0
    for seed in range(12):
        played = play(QUICK, ["greedy", "easy"], seed)
        traded = {(trade.turn - 1) // 2 for trade in played.steps[-1].ruling.position.state.trades if trade.proposer}
        traded |= {trade.turn // 2 - 1 for trade in played.steps[-1].ruling.position.state.trades if not trade.proposer}
        texts = [moment.text for moment in played.review(0).moments if moment.decision in traded]
        assert all("as it turned out" in text for text in texts)
        told += len(texts)
    assert told > 10


@pytest.mark.slow
def test_weaker_play_loses_more():
    def loss(bot):
        return fmean(play(QUICK, [bot, "greedy"], seed).review(0).loss for seed in range(15))

    assert loss("random") > loss("easy") > loss("medium") > 0


def test_a_forfeit_can_be_reviewed_from_both_seats():
    played = play(QUICK, [scripted("[Offer: 1 Wood -> 1 Ore]", "[Offer: 99 Wood -> 1 Ore]"), "expert"], 0)
    assert played.outcome.offender == 0
    assert [len(played.review(seat).comparisons) for seat in (0, 1)] == [1, 2]


def test_a_new_deal_ignores_the_old_secrets_and_fits_the_moves():
    for seed in range(20):
        played = play(QUICK, ["random", "random" if seed % 2 else "easy"], seed, goal="score")
        referee, hidden = played.referee, seed // 2 % 2
        deal = referee.deal(2, seed)
        other = {key: [deal_of()[key][0] if seat == hidden else deal[key][seat] for seat in (0, 1)] for key in deal}
        fresh, again = (
            GAME.engine.redeal(referee.options, each, [hidden], played.events, Random("again"))
            for each in (deal, other)
        )
        assert fresh == again
        assert fresh["values"][hidden] != deal["values"][hidden]
        assert all(fresh[key][1 - hidden] == deal[key][1 - hidden] for key in deal)
        position = referee.start(2, fresh)
        for step in played.steps:
            position = referee.play(position, step.seat, step.ruling.move).position
        assert position.state.trades == played.steps[-1].ruling.position.state.trades
        assert position.outcome.ending == "completed"
        assert min(position.state.holdings[hidden][name] for name in RESOURCES) >= 0


def test_open_values_are_no_secret_and_stay():
    played = play(QUICK, ["random", "random"], 0, DEAL, open_values=True)
    assert GAME.engine.redeal(played.referee.options, DEAL, [0], played.events, Random(0)) == DEAL
