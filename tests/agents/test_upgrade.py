"""What an upgrade does to the models, seats and ratings of a release that had no schemas."""

import gzip
import sqlite3
from contextlib import closing

import pytest

from tests.server.installation import fresh_environment, manage
from tests.support.server import ROOT

pytestmark = pytest.mark.slow

# The fixture's one lost turn was in a tournament. At an ordinary table, that release left it unmarked and rated it.
AS_IF_AT_A_TABLE = """
UPDATE games_match SET purpose = 'play', tournament_id = NULL, fixture = NULL, is_spoilt = 0, is_replaced = 0
WHERE is_spoilt;
UPDATE games_languagemodel SET base_url = 'http://localhost:11434/v1', concurrency = 8;
"""
COUNT = "from games.research import ratings; ratings.count_all_new_matches()"
RATINGS = "SELECT game, is_clean, competitor, matches, round(mu, 6) FROM games_rating ORDER BY 1, 2, 3"


def test_all_stay_on_text_and_a_spoilt_match_leaves_the_ratings(tmp_path):
    env, path = fresh_environment(tmp_path), tmp_path / "data" / "parley.sqlite3"
    path.parent.mkdir()
    path.write_bytes(gzip.decompress((ROOT / "tests/released/v2/parley.sqlite3.gz").read_bytes()))

    def rows(sql):
        with closing(sqlite3.connect(path)) as database:
            return database.execute(sql).fetchall()

    spoilt = rows("SELECT id FROM games_match WHERE is_spoilt")
    with closing(sqlite3.connect(path)) as database:
        database.executescript(AS_IF_AT_A_TABLE + "UPDATE games_rating SET matches = 999 WHERE game = 'negotiation';")
    for command in (["migrate"], ["shell", "-c", COUNT]):
        assert manage(env, *command).returncode == 0

    assert rows("SELECT id FROM games_match WHERE is_spoilt") == spoilt != []
    assert rows("SELECT DISTINCT replies, server, concurrency FROM games_languagemodel") == [("text", "ollama", 1)]
    assert set(rows("SELECT kind = 'model', replies FROM games_player")) == {(1, "text"), (0, "")}
    for table in ("games_study", "games_studytable"):
        kept = f"SELECT DISTINCT json_extract(value, '$.replies') FROM {table}, json_each(model_settings)"
        assert rows(kept) == [("text",)]
    upgraded = rows(RATINGS)
    assert manage(env, "rebuild_ratings").returncode == 0
    assert upgraded == rows(RATINGS)
    assert "negotiation" in {row[0] for row in upgraded}
