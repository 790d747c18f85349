import subprocess
import sys
from random import Random

import pytest

from games.env import make
from games.rules import VARIANTS
from games.rules.referee import Referee
from tests.rules.test_contract import Table


def started(variant, players=3, **options):
    env = make(variant, **options)
    env.reset(players, seed=490)
    return env


def test_there_are_ten_variants():
    assert len(VARIANTS) == 10


def test_a_seed_gives_one_deal_in_any_process_without_django():
    script = (
        "import sys; from games.env import make; env = make('BlindAuction-v0'); env.reset(3, seed=490);"
        "print(env.observe(1)); assert 'django' not in sys.modules"
    )
    printed = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stdout
    env = started("BlindAuction-v0")
    env.step("[Broadcast: hello]")
    env.reset(3, seed=490)
    assert printed == env.observe(1) + "\n"


def test_deals_stay_within_their_bands():
    auction = Referee.of("BlindAuction-v0", {"base_item_values": [1, 7, 100]})
    values = [row for seed in range(100) for row in auction.deal(15, seed)["values"]]
    assert [(min(column), max(column)) for column in zip(*values, strict=True)] == [(1, 1), (6, 8), (80, 120)]
    deals = [Referee.of("Negotiation-v0", {}).deal(2, seed) for seed in range(300)]
    assert {deal["values"][0]["Ore"] for deal in deals} == set(range(32, 49))
    assert {deal["quantities"][1]["Wood"] for deal in deals} == set(range(5, 26))


@pytest.mark.parametrize(
    ("variant", "options", "cause"),
    [
        ("Chess-v0", {}, "Unknown variant"),
        ("Negotiation-v0", {"turns": 3}, "turns is not an option"),
        ("Negotiation-v0", {"max_turns": 0}, "from 1 to 1,000"),
        ("Negotiation-v0", {"max_turns": True}, "whole number"),
        ("Negotiation-v0", {"implicit_deny": 1}, "False or True"),
        ("BlindAuction-v0", {"base_item_values": [5], "num_items": 2}, "num_items is 2"),
        ("BlindAuction-v0", {"base_item_values": []}, "1 to 24"),
    ],
)
def test_bad_options(variant, options, cause):
    with pytest.raises(ValueError, match=cause):
        make(variant, **options)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"num_players": 2}, "3 to 15 players"),
        ({"seed": "x"}, "seed must be"),
        ({"deal": {"items": ["a"]}}, "exactly these keys"),
        ({"deal": {"items": ["a\n[GAME] b"], "values": [[1]] * 3}}, "one line"),
        ({"deal": {"items": ["a"], "values": [[1]] * 2}}, "each seat"),
        ({"deal": {"items": ["a"], "values": [[0]] * 3}}, "whole numbers"),
    ],
)
def test_bad_resets(arguments, cause):
    with pytest.raises(ValueError, match=cause):
        make("BlindAuction-v0", num_items=1).reset(**arguments)


def test_the_loop_names_its_misuse():
    env = make("Negotiation-v0", max_turns=1)
    with pytest.raises(RuntimeError, match="reset"):
        env.step("")
    env.reset()
    with pytest.raises(RuntimeError, match="not over"):
        env.close()
    with pytest.raises(TypeError, match="NoneType"):
        env.step(None)
    env.step("")
    with pytest.raises(RuntimeError, match="is over"):
        env.step("")


def test_a_forfeit_is_announced_without_its_cause():
    env = started("Negotiation-v0", 2, error_allowance=1)
    assert env.step("[Offer: 99 Ore -> 1 Wood]")[0] is False
    done, info = env.step("[Offer: 99 Ore -> 1 Wood]")
    assert done
    assert info["invalid"] in env.observe(0)
    assert "99" not in env.observe(1)
    reason = "Player 0 forfeits after an invalid move."
    assert env.close()[1][0] == {"score": 0, "winner": False, "invalid_move": True, "turn_count": 0, "reason": reason}


def test_retries_start_afresh_each_turn():
    env = started("Negotiation-v0", 2, error_allowance=1)
    for _ in range(3):
        assert env.step("[Offer: 99 Ore -> 1 Wood]")[0] is False
        assert env.step("Sorry.") == (False, {"invalid": None})


def test_a_sealed_safe_move_is_announced_only_with_the_results():
    env = started("BlindAuction-v0", conversation_rounds=0, on_invalid="pass")
    env.step("[Bid 0: 0]")
    assert "safe move" in env.observe(0)
    assert "safe move" not in env.observe(1)
    env.step("")
    env.step("")
    assert [env.observe(seat).count("Player 0 made no valid move") for seat in range(3)] == [1, 1, 1]


def test_only_a_second_skip_in_a_row_gives_up_the_budget():
    table = Table(Referee.of("CharacterConclave-v0", {}), 3, {})
    for text, left in ((None, 1000), ("ab", 998), (None, 998), (None, 0)):
        if text:
            table.say(0, text)
        else:
            table.take(0, table.referee.time_out(table.position, 0))
        assert table.position.state.left[0] == left
        table.say(1, "x")
        table.say(2, "x")


def test_render_prints_only_what_is_public(capsys):
    env = started("BlindAuction-v0")
    env.step("[Broadcast: hello] [Whisper 1: psst]")
    env.render()
    assert capsys.readouterr().out.splitlines() == [
        "Blind Auction, 3 players",
        "[GAME] (Broadcast) Player 0 says: hello",
        "[GAME] Waiting for Player 1.",
    ]


@pytest.mark.slow
@pytest.mark.parametrize(("variant", "seats"), [("BlindAuction-v0", 3), ("Negotiation-v0", 2)])
def test_greedy_clearly_beats_random(variant, seats):
    referee, wins = Referee.of(variant, {}), 0
    for seed in range(200):
        table, rng, greedy = Table(referee, seats, referee.deal(seats, seed)), Random(seed), seed % seats
        while table.waiting:
            view, events, _ = table.known(table.waiting[0])
            table.say(
                view.seat, referee.game.bots["greedy" if view.seat == greedy else "random"](view.game, events, rng)
            )
        wins += table.position.outcome.rewards[greedy] == 1
    assert wins >= 140


@pytest.mark.parametrize(
    ("variant", "seats", "facts"),
    [
        ("Negotiation-v0", 2, ["Wheat 5, Wood 10, Sheep 15, Brick 25, Ore 40", "±20%", "You may counter", "a draw"]),
        ("BlindAuction-v0", 3, ["total at most your 1000 coins", "a tie for the highest", "a draw for everyone"]),
        ("CharacterConclave-v0", 3, ["they all win", "Player 1 has 1000, Player 2 has 1000"]),
    ],
)
def test_the_first_text_holds_what_is_needed_to_play(variant, seats, facts):
    text = started(variant, seats).get_observation()[1]
    assert [fact for fact in facts if fact not in text] == []
    briefing, _, request = text.rpartition("\n")
    assert all("<move>…</move>" in part and "private" in part for part in (briefing, request))
