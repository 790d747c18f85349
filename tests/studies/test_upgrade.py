"""A study that the first release left under way carries on."""

import gzip
import json
import os
import sqlite3
from contextlib import closing

import pytest

from tests.support import forked
from tests.support.server import ROOT

ADD_PERSON = """
INSERT INTO games_participant (study_id, user_id, is_preview, recruiter_id, recruiter_study, recruiter_session, step,
    check_attempts, joined_at, queued_at, seen_at, left_queue_at)
VALUES (1, ?, 0, ?, '', '', ?, 1, datetime('now'), datetime('now', '-1 seconds'), NULL, ?)
"""
CARRY_ON = """
import json
from django.utils import timezone
from games.models import LanguageModel, Study
from games.studies.analysis import data
from games.studies.design.cohort import Cohort
from games.studies.pay import payments
from games.studies.seating import waiting_room

study = Study.objects.get()
LanguageModel.objects.update(model_id="changed")
study.participants.filter(step="waiting").update(seen_at=timezone.now())
waiting_room.tend_all()
cohort = Cohort.current(study)
people, tables = data.people([cohort]), study.tables.order_by("pk")
print(json.dumps({
    "study": [study.is_frozen, study.assignment],
    "tables": [[each.rotation, each.model_settings.get("Local", {}).get("model_id")] for each in tables],
    "people": [dict(zip(people.columns, row)) for row in people.rows],
    "key": [row[1:3] for row in payments.key_rows(cohort)],
}, default=str))
"""


@pytest.mark.slow
def test_a_study_under_way_carries_on(tmp_path):
    database = tmp_path / "parley.sqlite3"
    database.write_bytes(gzip.decompress((ROOT / "tests/released/v1/parley.sqlite3.gz").read_bytes()))
    with closing(sqlite3.connect(database)) as old, old:
        old.execute("""UPDATE games_condition SET agents = '["Local"]'""")
        (user,) = old.execute("SELECT id FROM accounts_user EXCEPT SELECT user_id FROM games_participant").fetchone()
        old.execute(ADD_PERSON, (user, "waits", "waiting", None))
        old.execute(ADD_PERSON, (None, "gone", "released", "2999-01-01"))
        old.execute(ADD_PERSON, (None, "", "withdrawn", None))
    env = os.environ | {"DJANGO_SETTINGS_MODULE": "config.settings", "PARLEY_DATA_DIR": str(tmp_path)}
    env |= {"DATABASE_URL": "", "REDIS_URL": ""}
    for command in (["migrate"], ["shell", "-v0", "-c", CARRY_ON]):
        done = forked.manage(env, *command)
        assert done.returncode == 0, done.stderr

    found = json.loads(done.stdout)
    assert (found["study"], found["tables"]) == ([True, "arrival"], [[0, None], [1, "local"]])
    assert [(row["condition"], row["status"], row["last_step"], row["waits"]) for row in found["people"]] == [
        ("against a bot", "unfinished", "match", 1),
        ("against a bot", "unfinished", "match", 1),
        ("", "released", "waiting", 1),
        ("", "withdrew", "waiting", 0),
    ]
    assert found["key"] == [["", ""], ["prolific", "waits"], ["prolific", "gone"], ["", ""]]
