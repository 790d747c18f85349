import subprocess
import sys

import numpy as np
import pytest
from pettingzoo import test as checks

from games.env import make
from games.pettingzoo import env
from games.rules import VARIANTS, game_of

# PettingZoo advises numeric spaces, which a game of words cannot have.
pytestmark = pytest.mark.filterwarnings("ignore:.*space for each agent probably should be")
GAMES = ["BlindAuction-v0", "CharacterConclave-v0", "Negotiation-v0"]


@pytest.mark.slow
@pytest.mark.parametrize("variant", VARIANTS)
@pytest.mark.parametrize("options", [{}, {"error_allowance": 1, "on_invalid": "pass"}], ids=["strict", "forgiving"])
def test_pettingzoos_own_checks_pass(variant, options, capsys):
    seats = game_of(variant).seats[:2][-1]
    checks.api_test(env(variant, num_players=seats, **options), num_cycles=200)
    checks.seed_test(lambda: env(variant, num_players=seats, **options), num_cycles=200)
    assert "Passed API test" in capsys.readouterr().out


@pytest.mark.parametrize("variant", GAMES)
def test_it_plays_the_offline_loops_match(variant):
    table, offline, endings = env(variant), make(variant), {}
    table.reset(seed=np.int64(7))
    offline.reset(seed=7)
    for agent in table.agent_iter():
        observation, reward, terminated, _, info = table.last()
        seat = int(agent.removeprefix("player_"))
        assert observation == offline.observe(seat)
        if terminated:
            endings[seat] = reward, info
            table.step(None)
        else:
            assert (seat, observation, reward) == (*offline.get_observation(), 0)
            offline.step(text := table.bot_move("greedy"))
            table.step(text)
    rewards, results = offline.close()
    assert endings == {seat: (rewards[seat], {"invalid": None, **results[seat]}) for seat in rewards}


def test_a_forfeit_names_its_cause_to_the_offender_alone():
    table = env("BlindAuction-v0", conversation_rounds=0)
    table.reset(seed=1)
    table.step("[Bid on Item 0: 999999]")
    assert table.rewards == {"player_0": -1, "player_1": 0, "player_2": 0}
    assert [bool(info["invalid"]) for info in table.infos.values()] == [True, False, False]


def test_a_seed_decides_the_later_deals():
    def openings(seed):
        table, seen = env("Negotiation-v0"), []
        for each in (seed, None, None):
            table.reset(seed=each)
            seen.append(table.last()[0])
        return seen

    assert openings(3) == openings(3)
    assert len({*openings(3), *openings(4)}) == 6


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"seed": 2**53}, "seed"),
        ({"seed": "1"}, "seed"),
        ({"seed": 1.5}, "seed"),
        ({"seed": 4, "options": {"deal": {}}}, "deal"),
        ({"options": "x"}, "options"),
    ],
)
def test_a_refused_reset_names_its_cause_and_leaves_the_later_deals(arguments, cause):
    table, untouched = env("Negotiation-v0"), env("Negotiation-v0")
    table.reset(seed=1)
    untouched.reset(seed=1)
    with pytest.raises(ValueError, match=cause):
        table.reset(**arguments)
    table.reset()
    untouched.reset()
    assert table.last() == untouched.last()


def test_numpy_may_count_the_players():
    assert len(env("BlindAuction-v0", num_players=np.int64(4)).possible_agents) == 4


def test_a_deal_without_a_seed_gets_the_offline_loops_bots():
    deal, options = {"items": ["Vase", "Map"], "values": [[300, 200]] * 3}, {"num_items": 2, "conversation_rounds": 0}
    table, offline = env("BlindAuction-v0", **options), make("BlindAuction-v0", **options)
    offline.reset(3, deal=deal)
    for _ in range(3):
        table.reset(options={"deal": deal})
        assert table.bot_move("expert") == offline.bot_move("expert")


def test_any_script_stays_inside_the_spaces():
    table, text = env("CharacterConclave-v0"), "שלום 你好 🙂"
    table.reset(seed=1)
    assert table.action_space("player_0").contains(text)
    table.step(text)
    assert text in table.observe("player_1")
    assert table.observation_space("player_1").contains(table.observe("player_1"))


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [({"num_players": 3}, "2"), ({"turns": 3}, "not an option"), ({"render_mode": "rgb_array"}, "render_mode")],
)
def test_bad_arguments_are_refused_at_once(arguments, cause):
    with pytest.raises(ValueError, match=cause):
        env("Negotiation-v0", **arguments)


def test_a_step_out_of_order_says_what_to_do():
    table = env("Negotiation-v0")
    with pytest.raises(RuntimeError, match="reset"):
        table.step("Hello")
    with pytest.raises(RuntimeError, match="reset"):
        table.last()
    table.reset()
    with pytest.raises(TypeError, match="still playing"):
        table.step(None)


def test_without_the_extra_the_error_names_it():
    script = "import sys; sys.modules['pettingzoo'] = None; import games.pettingzoo"
    assert "parley[pettingzoo]" in subprocess.run([sys.executable, "-c", script], capture_output=True, text=True).stderr
