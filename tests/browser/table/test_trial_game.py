import pytest
from playwright.sync_api import expect

from tests.support.matches import BOT, seat
from tests.support.server import server_environment


@pytest.fixture
def server(start_server, trial_game):
    return start_server(env=server_environment(DJANGO_SETTINGS_MODULE="tests.trial.settings"))


def test_a_game_that_only_the_tests_know_is_played_at_a_table(visit, ann):
    player = visit(seat("Commons-v0", ann, BOT, options={"rounds": 2}), ann)
    player.field("Coins for round 1").fill("$5")
    player.button("Give").click()
    player.sees("Round 1 is over")
    expect(player.field("Coins for round 1")).to_have_count(0)
    player.field("Coins for round 2").fill("7")
    player.button("Give").click()
    player.sees("The most earned is")
    player.link("Results").click()
    player.sees("Earned")
    player.link("Replay").click()
    player.sees("You gave 7.")
