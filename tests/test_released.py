"""What each released format stored must open, whole, in this release."""

import gzip
import json
import os
import shutil
from pathlib import Path

import pytest
from django.core.management import call_command

from tests.support import forked

RELEASES = sorted(Path(__file__).with_name("released").iterdir())
pytestmark = [pytest.mark.slow, pytest.mark.parametrize("release", RELEASES, ids=lambda release: release.name)]

WALK = """
from django.core.management import call_command
from tests import released_walk
{}
released_walk.walk()
call_command("verify")
"""


def is_within(old, new):
    """A later release may add fields, and nothing else."""
    if isinstance(old, dict):
        return all(key in new and is_within(value, new[key]) for key, value in old.items())
    if isinstance(old, list):
        return len(old) == len(new) and all(map(is_within, old, new))
    return old == new


def records(path):
    return [json.loads(line) for line in path.read_bytes().splitlines()]


def test_the_database_opens_verifies_and_plays_on(release, tmp_path):
    def manage(folder, *command):
        env = {name: value for name, value in os.environ.items() if name not in ("DATABASE_URL", "REDIS_URL")}
        env |= {"DJANGO_SETTINGS_MODULE": "config.settings", "PARLEY_DATA_DIR": str(folder)}
        done = forked.manage(env, *command)
        assert done.returncode == 0, done.stderr

    today, later = tmp_path / "today", tmp_path / "later"
    today.mkdir()
    (today / "parley.sqlite3").write_bytes(gzip.decompress((release / "parley.sqlite3.gz").read_bytes()))
    manage(today, "migrate")
    manage(today, "export", "--all", "--out", tmp_path / "now.jsonl")
    shutil.copytree(today, later)
    manage(today, "shell", "-c", WALK.format(""))
    manage(later, "shell", "-c", WALK.format("released_walk.grow_the_rules()"))
    then = records(release / "export.jsonl")
    # Pseudonyms come from the secret key, which is not kept.
    for player in (player for record in then for player in record["players"]):
        del player["name"]
    assert is_within(then, records(tmp_path / "now.jsonl"))


@pytest.mark.django_db
@pytest.mark.both_databases
def test_the_export_verifies_and_imports_whole(release, tmp_path):
    call_command("verify", release / "export.jsonl")
    call_command("import_matches", release / "export.jsonl")
    call_command("export", "--all", "--out", tmp_path / "again.jsonl")
    assert is_within(records(release / "export.jsonl"), records(tmp_path / "again.jsonl"))
