"""A user's own settings, with the tests' clock, so that no turn runs out while a slow machine follows a page."""

from config.settings import *  # noqa: F403
from config.settings import DATA_DIR
from tests.support import clock

clock.install(DATA_DIR / "clock")
BOT_PAUSE_SECONDS = 0
