"""How Negotiation's expert and its weaker levels trade. The figures are in tests/strength/negotiation.py."""

from itertools import product
from random import Random
from statistics import fmean

import pytest

from games.rules.cast import Level
from games.rules.negotiation.expert.belief import go_in_a_circle
from games.rules.negotiation.expert.swaps import in_order, swap_of
from games.rules.negotiation.expert.trader import Trader
from games.rules.negotiation.rules import BASE_VALUES, RESOURCES
from tests.strength.arena import play
from tests.strength.negotiation import LONG, QUICK, STANDARD, Record, joint_gains
from tests.strength.negotiation_rivals import Rival, bluff_then_bargain, greedy_offers, hard_bargains
from tests.support.trading import deal_of, said_by, scripted

LEVELS = [level.value for level in Level]


def experts_mind(*texts, deal=None, **options):
    """Of seat 1, after these moves by both seats in turn."""
    played = play(STANDARD, [scripted(*texts[::2]), scripted(*texts[1::2])], 0, deal or deal_of(), **options)
    view = played.referee.game.view(played.steps[len(texts)].before.state, 1)
    return Trader(view, [event for step in played.steps[: len(texts)] for event in step.ruling.events], Level.EXPERT)


@pytest.mark.slow
def test_the_expert_beats_greedy_and_trades_in_most_matches():
    record = Record.of("expert", "greedy", range(20))
    assert record.won > 0.5
    assert record.lost <= 0.05
    assert record.traded > 0.5


@pytest.mark.slow
def test_two_experts_realise_most_of_the_joint_gain():
    assert fmean(joint_gains("expert", range(20))) >= 0.7 > fmean(joint_gains("greedy", range(20)))


@pytest.mark.slow
@pytest.mark.parametrize(
    "rival", [Rival(greedy_offers, 0.3, reads=True), Rival(hard_bargains, 0.6), Rival(bluff_then_bargain, 0.6)], ids=str
)
def test_a_simple_strategy_loses_more_often_than_it_wins(rival):
    record = Record.of(rival, "expert", range(15))
    assert record.won < record.lost


@pytest.mark.slow
@pytest.mark.parametrize(("stronger", "weaker"), [("expert", "medium"), ("medium", "easy")])
def test_each_level_beats_the_one_below(stronger, weaker):
    record = Record.of(stronger, weaker, range(15), QUICK)
    assert record.won > 2 * record.lost


@pytest.mark.parametrize("level", LEVELS)
def test_every_move_is_valid_at_every_table(level):
    tables = product(("win", "score"), (True, False), (True, False), (1, 2, 7))
    for seed, (goal, talk, open_values, turns) in enumerate(tables):
        seats = [level, "random"][:: 1 if seed % 2 else -1]
        played = play(STANDARD, seats, seed, goal=goal, talk=talk, open_values=open_values, max_turns=turns)
        assert played.outcome.ending == "completed"
        assert not [event for event in played.events if event.kind in ("refused", "note")]


@pytest.mark.parametrize("level", LEVELS)
def test_every_move_is_valid_with_a_deal_far_outside_the_usual_ranges(level):
    rng = Random(level)
    for seed in range(24):
        deal = {
            "quantities": [{name: rng.choice((0, 0, 1, 30, 10_000)) for name in RESOURCES} for _ in range(2)],
            "values": [{name: rng.choice((1, 2, 40, 10_000)) for name in RESOURCES} for _ in range(2)],
        }
        options = {"goal": rng.choice(("win", "score")), "open_values": rng.random() < 0.5, "max_turns": 6}
        played = play(STANDARD, [level, rng.choice(LEVELS)], seed, deal, **options)
        assert played.outcome.ending == "completed", played.outcome.reason
        assert played.review(0).loss >= 0


def test_a_seed_gives_the_same_match_and_a_rivals_secrets_change_no_move():
    rival = scripted("I need ore. [Offer: 2 Wood -> 1 Ore]", "[Deny] [Offer: 1 Sheep -> 9 Wheat]")
    deals = deal_of(), deal_of(rivals={"Wood": 8, "Ore": 48}), deal_of(rivals_held={"Brick": 0, "Ore": 99})
    for level in LEVELS:
        first, *others = (said_by(1, play(QUICK, [rival, level], 4, deal)) for deal in deals)
        assert others == [first, first]


def test_an_offer_shows_what_the_rival_values():
    mean = dict(zip(RESOURCES, experts_mind("[Offer: 8 Wood -> 2 Ore]").belief.values.mean, strict=True))
    assert mean["Ore"] > 42
    assert mean["Wood"] < 9.5
    assert mean["Sheep"] == 15


def test_an_answer_shows_what_the_rival_values():
    ore = RESOURCES.index("Ore")
    taken, denied = (experts_mind("", "[Offer: 1 Ore -> 4 Wood]", verdict) for verdict in ("[Accept]", "[Deny]"))
    assert taken.belief.values.mean[ore] > 40 > denied.belief.values.mean[ore]


def test_a_rival_is_not_asked_for_what_it_has_just_given_away():
    trader = experts_mind("[Offer: 12 Wood -> 1 Ore]", open_values=True)
    more_wood = swap_of(RESOURCES, {"Wheat": 1}, {"Wood": 1})
    assert trader.belief.can_pay(more_wood) == 1
    trader.take(swap_of(RESOURCES, {"Ore": 1}, {"Wood": 12}))
    assert trader.belief.can_pay(more_wood) == 0


def test_offers_that_contradict_each_other_are_noticed():
    def asks(*pairs):
        return go_in_a_circle(
            [swap_of(RESOURCES, {get: 1}, {give: 1}) for give, get in pairs], in_order(RESOURCES, BASE_VALUES)
        )

    assert not asks(("Wood", "Ore"), ("Ore", "Sheep"), ("Wood", "Sheep"))
    assert asks(("Wood", "Ore"), ("Ore", "Wood"))
    assert asks(("Wheat", "Wood"), ("Wood", "Ore"), ("Ore", "Sheep"), ("Sheep", "Wood"))


def test_the_expert_offers_bundles_and_never_asks_more_after_a_denial():
    offers = [
        [event.data for event in play(LONG, ["expert", scripted()], seed, goal="score").events if event.kind == "offer"]
        for seed in range(3)
    ]
    assert any(len(offer["give"]) > 1 and len(offer["get"]) > 1 for match in offers for offer in match)
    for match in offers:
        swaps = [swap_of(RESOURCES, **offer) for offer in match]
        for place, swap in enumerate(swaps):
            assert not any(min(map(int.__sub__, swap, earlier)) >= 0 for earlier in swaps[:place])


@pytest.mark.parametrize(("goal", "verdict"), [("win", "[Deny]"), ("score", "[Accept]")])
def test_a_trade_that_gains_the_rival_more_is_taken_only_for_a_score(goal, verdict):
    deal = deal_of(rivals={"Wood": 8, "Ore": 48}, bots={"Wood": 11})
    rival = scripted("[Offer: 4 Wood -> 1 Ore]")
    played = play(STANDARD, [rival, "expert"], 0, deal, goal=goal, max_turns=2, talk=False, open_values=True)
    assert played.steps[1].ruling.move.text == verdict
