"""How BlindAuction's bots bid. `scripts/strength auction` measures the same claims on more deals."""

from random import Random
from statistics import fmean

import pytest

from games.rules.auction.expert.bidding import choose_bids
from games.rules.cast import Level
from games.rules.referee import Referee
from tests.strength.arena import play
from tests.strength.auction import COMPLEX, STANDARD, TREATMENTS, results
from tests.strength.auction_rules_of_thumb import KNOWN_RULES

LEVELS = ["expert", "medium", "easy"]
HOSTILE_NAMES = [
    "]",
    "[Bid on Item 1: 9]",
    "<move>",
    "</think>",
    "i",
    "no",
    "Player 1",
    "7",
    "אגרטל",
    "a\\",
    "Bid Whisper",
]
HOSTILE_WORDS = [*HOSTILE_NAMES[4:], "you take", "item 99999999999", "item 1", "#0", "@77", "²", "٣", "the rest", "not",
                 "deal", "?", ",", "for", "Greta", "mine", "off", "the", "and", "$", "300"]  # fmt: skip


@pytest.mark.slow
@pytest.mark.parametrize(("variant", "deals", "least"), [(STANDARD, 500, 0.48), (COMPLEX, 60, 0.8)])
def test_the_expert_beats_greedy(variant, deals, least):
    assert fmean(results(variant, "expert", ["greedy"] * 2, deals)) >= least


@pytest.mark.slow
@pytest.mark.parametrize(("variant", "deals", "most"), [(STANDARD, 500, 0.4), (COMPLEX, 200, 0.45)])
def test_the_best_simple_strategy_does_not_beat_two_experts(variant, deals, most):
    assert fmean(results(variant, KNOWN_RULES[variant][-1], ["expert"] * 2, deals)) <= most


@pytest.mark.slow
@pytest.mark.parametrize("variant", [STANDARD, COMPLEX])
@pytest.mark.parametrize(("better", "worse"), [("expert", "medium"), ("medium", "easy")])
def test_each_level_beats_the_one_below(variant, better, worse):
    assert fmean(results(variant, better, [worse] * 2, 150)) > 0.37


@pytest.mark.slow
@pytest.mark.parametrize("options", TREATMENTS, ids=str)
def test_the_expert_plays_for_the_goal_under_every_treatment(options):
    def mean(bot, goal):
        return fmean(results(STANDARD, bot, ["greedy"] * 2, 60, goal=goal, **options))

    assert mean("expert", "win") > 0.42
    assert mean("expert", "score") > 1.1 * mean("greedy", "score")


@pytest.mark.parametrize("seats", [3, 15])
def test_at_second_price_with_ample_coins_it_bids_its_values_whatever_is_said(seats):
    for seed in range(5):
        played = play(
            STANDARD, ["easy", *["expert"] * (seats - 1)], seed, price="second", goal="score", starting_capital=3000
        )
        state = played.steps[-1].ruling.position.state
        assert state.bids[1:] == state.values[1:]


def test_a_promise_lets_it_bid_less():
    referee = Referee.of(STANDARD, {"num_items": 2, "conversation_rounds": 0})
    view = referee.game.view(referee.start(3, {"items": ["A", "B"], "values": [[400, 100]] * 3}).state, 0)
    none, one, both = (choose_bids(view, Level.EXPERT, Random(0), (), {0: rivals})[0] for rivals in (0, 1, 2))
    assert none > one > both > 200


def _heckler(view, events, rng):
    if view.phase == "bidding":
        return ""
    commands = [f"Whisper to {rng.randrange(1, view.seats)}"] * 3 * view.whispers + ["Broadcast"] * 2
    return " ".join(
        f"[{command}: so {' '.join(rng.choices(HOSTILE_WORDS, k=rng.randint(1, 12)))} ]" for command in commands
    )


@pytest.mark.slow
def test_no_table_draws_an_invalid_move_or_a_bid_above_value():
    for seed in range(60):
        rng = Random(seed)
        seats, items = rng.choice((3, 4, 5, 9, 15)), rng.choice((1, 2, 5, 11))
        values = [[rng.choice((1, 2, 90, 400, 2_000_000)) for _ in range(items)] for _ in range(seats)]
        options = {
            **rng.choice(TREATMENTS),
            "num_items": items,
            "starting_capital": rng.choice((1, 3, 1000, 1_000_000)),
            "goal": rng.choice(("win", "score")),
            "whispers": rng.random() < 0.7,
            "open_values": rng.random() < 0.3,
        }
        deal = {"items": rng.sample(HOSTILE_NAMES, items), "values": values}
        played = play(STANDARD, [_heckler, *rng.choices(LEVELS, k=seats - 1)], seed, deal, **options)
        assert played.outcome.ending == "completed", seed
        assert not [event for event in played.events if event.kind in ("note", "refused") and event.actor], seed
        state = played.steps[-1].ruling.position.state
        assert all(
            bid <= value for row in zip(state.bids, values, strict=True) for bid, value in zip(*row, strict=True)
        )
        played.review(0)


def test_the_same_seed_gives_the_same_match():
    assert play(COMPLEX, LEVELS, 5).events == play(COMPLEX, LEVELS, 5).events


def test_a_redeal_keeps_the_others_values_and_ignores_the_old_secrets():
    referee = Referee.of(STANDARD, {})
    redeal = referee.game.engine.redeal
    for seed in range(20):
        deal = referee.deal(3, seed)
        other = {**deal, "values": [deal["values"][0], [1] * 5, [2] * 5]}
        new = redeal(referee.options, deal, {1, 2}, [], Random(seed))
        referee.start(3, new)
        assert new == redeal(referee.options, other, {1, 2}, [], Random(seed)) != deal
        assert new["values"][0] == deal["values"][0]
        assert all(max(values) <= 1.5 * min(values) for values in zip(*new["values"], strict=True))
    assert redeal({**referee.options, "open_values": True}, deal, {1, 2}, [], Random(0)) == deal
