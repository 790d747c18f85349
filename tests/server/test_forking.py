"""Only the suite's time would show it if every test server set the project up anew."""

import pytest

from tests.support import forked
from tests.support.server import server_environment

IS_SET_UP = "import sys; print('tests.support.set_up' in sys.modules)"


@pytest.mark.parametrize(
    ("variables", "expected"),
    [({}, "True"), ({"PYGAME_HIDE_SUPPORT_PROMPT": "hide"}, "True"), ({"PARLEY_BOT_PAUSE": "3"}, "False")],
    ids=["usual", "a library's variable", "a setting"],
)
def test_the_project_is_set_up_beforehand_unless_a_setting_differs(db, variables, expected):
    done = forked.manage(server_environment(**variables), "shell", "-v0", "-c", IS_SET_UP)
    assert done.stdout.strip() == expected, done.stderr
