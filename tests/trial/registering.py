from contextlib import contextmanager
from pathlib import Path
from unittest.mock import patch

from games.rules import GAMES, VARIANTS, register

HERE = Path(__file__).parent


def with_its_files(templates, static_folders):
    (engine,) = templates
    return [engine | {"DIRS": [*engine["DIRS"], HERE / "templates"]}], [*static_folders, HERE / "static"]


@contextmanager
def registered(game):
    with patch.dict(GAMES), patch.dict(VARIANTS):
        register(game)
        yield game
