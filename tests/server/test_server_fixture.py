"""What tests rely on in their servers, and would otherwise notice only as slowness or a rare failure."""

import pytest

from games.models import Worker
from tests.support import clock, forked
from tests.support.matches import negotiation
from tests.support.server import eventually, server_environment

IS_SET_UP = "import sys; print('tests.support.set_up' in sys.modules)"


@pytest.mark.parametrize(
    ("variables", "expected"),
    [({}, "True"), ({"PYGAME_HIDE_SUPPORT_PROMPT": "hide"}, "True"), ({"PARLEY_BOT_PAUSE": "3"}, "False")],
    ids=["usual", "a library's variable", "a setting"],
)
def test_the_project_is_set_up_beforehand_unless_a_setting_differs(db, variables, expected):
    done = forked.manage(server_environment(**variables), "shell", "-v0", "-c", IS_SET_UP)
    assert done.stdout.strip() == expected, done.stderr


def test_each_server_has_reported_by_the_time_it_is_handed_over(start_server):
    server = start_server()
    first = Worker.objects.get().pk
    server.kill()
    server.start()
    assert Worker.objects.get().pk != first


def test_a_turn_runs_out(server, ann, ben):
    match = negotiation(ann, ben, turn_seconds=60)
    clock.advance(61)
    assert eventually(match.moves.first).author == "clock"


def test_a_stall_is_given_back(server, ann, ben):
    match = negotiation(ann, ben, turn_seconds=60)
    before = match.players.get(seat=0).deadline
    clock.stall(61)
    eventually(lambda: match.players.get(seat=0).deadline != before)
    assert not match.moves.exists()
