"""The tests' settings, for a server that also has the trial game."""

from games.rules import register
from tests.settings import *  # noqa: F403
from tests.trial.game import GAME
from tests.trial.registering import with_its_files

register(GAME)
TEMPLATES, STATICFILES_DIRS = with_its_files(TEMPLATES, STATICFILES_DIRS)  # noqa: F405
