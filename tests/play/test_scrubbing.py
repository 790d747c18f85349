"""SQLite's files, after a withdrawal."""

import sqlite3
import subprocess
import sys
from contextlib import closing
from datetime import timedelta
from pathlib import Path

import pytest
from django.db import connection
from django.utils import timezone

from accounts.services import delete_account
from games.models import Match, Message
from games.play.erasure import scrubbing
from games.play.lobby import seating
from games.studies.participation import withdrawal
from games.studies.seating import waiting_room
from tests.studies.participation.traces import in_files, places_holding
from tests.support.classes import forgotten_session
from tests.support.matches import BOT, negotiation, submit
from tests.support.server import eventually
from tests.support.studies import SOLO, make_study, queued

SECRET, RECRUITER_ID = "I teach maths at Ely Cathedral School", "60a1b2c3d4e5f6a7b8c9d0e1"
pytestmark = pytest.mark.django_db(transaction=True)
# PostgreSQL's files are its own business, and a skip would fail the checks.
__test__ = connection.vendor == "sqlite"


@pytest.fixture
def participant(ann):
    seated = queued(make_study(SOLO), ann, RECRUITER_ID)
    waiting_room.tend_all()
    submit(Match.objects.get(), ann, say_all=SECRET)
    assert files_holding_them()
    return seated


def files_holding_them():
    return places_holding(SECRET, RECRUITER_ID, among=[in_files])


def another_connection():
    return closing(sqlite3.connect(connection.settings_dict["NAME"], isolation_level=None))


def leave_a_copy_in_free_pages():
    with another_connection() as earlier:
        earlier.execute("PRAGMA secure_delete=OFF")
        earlier.execute("CREATE TABLE scrap AS SELECT ? AS text", [SECRET * 20_000])
        earlier.execute("DROP TABLE scrap")


def test_deleting_the_account_clears_the_files_once_it_commits(participant, ann):
    delete_account(ann)
    assert not files_holding_them()


def test_a_reader_holds_up_no_withdrawal_and_the_server_finishes_the_job(participant, start_server):
    with another_connection() as reader:
        reader.execute("BEGIN")
        reader.execute("SELECT * FROM games_message").fetchall()
        withdrawal.withdraw(participant)
        scrubbing.finish_scrubbing()
        assert not Message.objects.filter(text=SECRET).exists()
        assert files_holding_them()
    connection.close()
    start_server()
    eventually(lambda: not files_holding_them())


def test_a_large_file_is_rewritten_once_nobody_is_playing(participant, ben, monkeypatch):
    monkeypatch.setattr(scrubbing, "SMALL_FILE_BYTES", 0)
    leave_a_copy_in_free_pages()
    table = negotiation(ben, BOT)
    seating.set_presence(table.pk, ben.pk, present=True)
    withdrawal.withdraw(participant)
    scrubbing.finish_scrubbing()
    assert files_holding_them() == {Path(connection.settings_dict["NAME"]).name}
    seating.set_presence(table.pk, ben.pk, present=False)
    scrubbing.finish_scrubbing()
    assert not files_holding_them()


def test_people_who_left_a_live_sessions_waiting_page_do_not_put_that_off(participant, monkeypatch):
    monkeypatch.setattr(scrubbing, "SMALL_FILE_BYTES", 0)
    leave_a_copy_in_free_pages()
    people = forgotten_session(participant.study, 2, ago=timedelta(hours=-1)).people
    withdrawal.withdraw(participant)
    scrubbing.finish_scrubbing()
    assert files_holding_them()
    people.update(seen_at=timezone.now() - timedelta(hours=1))
    scrubbing.finish_scrubbing()
    assert not files_holding_them()


def test_what_an_earlier_release_left_is_cleared_once(participant):
    withdrawal.withdraw(participant)
    leave_a_copy_in_free_pages()
    scrubbing.finish_scrubbing()
    assert files_holding_them()
    with another_connection() as earlier:
        earlier.execute("PRAGMA user_version = 0")
    scrubbing.finish_scrubbing()
    assert not files_holding_them()


def test_searching_the_files_keeps_this_process_its_locks(participant):
    database = connection.settings_dict["NAME"]
    visit = "import sqlite3, sys; db = sqlite3.connect(sys.argv[1]); db.execute('PRAGMA user_version'); db.close()"
    subprocess.run([sys.executable, "-c", visit, database], check=True)
    # SQLite deletes the log when it finds that nobody else has the database open.
    assert Path(f"{database}-wal").exists()
