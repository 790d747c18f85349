import pytest

from games.env import make
from games.rules import bots, game_of
from tests.strength import arena

GAMES = ["BlindAuction-v0", "CharacterConclave-v0", "Negotiation-v0"]


@pytest.mark.parametrize(("variant", "bot"), [(each, bot) for each in GAMES for bot in bots.names(game_of(each))])
def test_bot_move_is_what_that_bot_plays_from_its_own_knowledge(variant, bot):
    seats = game_of(variant).usual_seats
    env, is_over = make(env_id=variant), False
    env.reset(seats, seed=11)
    while not is_over:
        text = env.bot_move(bot)
        assert env.bot_move(f"bot:{bot}") == text
        is_over, info = env.step(text)
        assert info["invalid"] is None
    played = arena.play(variant, [bot] * seats, 11)
    assert env._events == played.events


def test_a_given_deal_gets_the_same_bots_whatever_came_before():
    deal, texts = arena.play("Negotiation-v0", ["greedy"] * 2, 5).referee.deal(2, 5), set()
    for earlier in range(5):
        env = make("Negotiation-v0")
        env.reset(seed=earlier)
        env.reset(deal=deal)
        texts.add(env.bot_move("random"))
    assert len(texts) == 1


def test_bot_move_says_what_is_wrong():
    env = make("Negotiation-v0", max_turns=1)
    with pytest.raises(RuntimeError, match="reset"):
        env.bot_move("expert")
    env.reset(seed=1)
    with pytest.raises(ValueError, match=r"no bot 'hard'.*expert"):
        env.bot_move("hard")
    env.step("Hello")
    with pytest.raises(RuntimeError, match="over"):
        env.bot_move("expert")


@pytest.mark.parametrize("arguments", [{}, {"variant": "Negotiation-v0", "env_id": "BlindAuction-v0"}])
def test_the_variant_is_named_once(arguments):
    with pytest.raises(TypeError, match="once"):
        make(**arguments)
