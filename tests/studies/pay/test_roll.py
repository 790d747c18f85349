"""Everyone who consented is in the export and the key, and is owed what they earned."""

import json
import re
from collections import Counter
from datetime import timedelta
from zipfile import ZipFile

import pytest
from django.core.management import CommandError, call_command
from django.utils import timezone

from accounts.models import User
from games.models import Participant
from games.play import control, moves
from games.play.afterwards import guessing
from games.play.lobby import seating
from games.studies.analysis import funnel
from games.studies.design.cohort import Cohort
from games.studies.design.recruiters import Recruit
from games.studies.participation import enrolment, withdrawal
from games.studies.seating import presence, waiting_room
from tests.support.matches import client_of, play_out, submit
from tests.support.studies import PAIR, SOLO, finish, make_study, queued, rows_of, steps

pytestmark = [pytest.mark.django_db, pytest.mark.both_databases]


def seated(study, name, /, **ids):
    each = queued(study, User.objects.create_user(name), name if ids else "", **ids)
    waiting_room.tend_all()
    return Participant.objects.get(pk=each.pk)


@pytest.fixture
def study():
    """One person for each way of ending."""
    study = make_study(SOLO, bonus_floor=1, bonus_cap=1, completion_url="https://x.org/?token=secret")
    finish(seated(study, "finished", study="a"))
    finish(seated(study, "later", study="b"))
    finish(seated(study, "connected", recruiter="connect"))
    finish(seated(study, "12345", recruiter="sona"))
    finish(seated(study, "plain"))
    shut = seated(study, "shut", study="a")
    if shut.player.seat == 1:
        moves.play_text(shut.player.match_id, 0, 0, "bot", "")
    submit(shut.player.match, shut.user)
    play_out(shut.player.match)
    absent = seated(study, "absent", study="a")
    seating.leave(absent.player.match_id, absent.user)
    for seat in (0, 1):
        moves.play_text(absent.player.match_id, seat, 0, "stand_in" if seat == absent.player.seat else "bot", "")
    control.abort(seated(study, "aborted", study="a").player.match_id)
    withdrawal.withdraw(seated(study, "withdrew", study="a"))
    enrolment.enrol(study, User.objects.create_user("reading"), Recruit("reading"))
    last = queued(study, User.objects.create_user("released"), "released", timezone.now() - timedelta(seconds=30))
    presence.note_presence([last.pk], timezone.now())
    study.is_open = False
    study.save(update_fields=["is_open"])
    waiting_room.tend_all()
    return study


def test_the_key_says_who_to_approve_and_pay(study, admin_client, researcher):
    pages = f"/admin/games/study/{study.pk}/"
    key = rows_of(admin_client.get(f"{pages}key/").content)
    assert [(row["recruiter_id"], row["approve"], row["pay_for_waiting"], row["bonus"]) for row in key] == [
        *((name, "TRUE", "FALSE", "1.00") for name in ("finished", "later", "connected", "12345", "")),
        ("shut", "FALSE", "FALSE", "1.00"),
        ("absent", "FALSE", "FALSE", ""),
        ("aborted", "FALSE", "FALSE", "1.00"),
        ("", "FALSE", "FALSE", ""),
        ("reading", "FALSE", "FALSE", ""),
        ("released", "FALSE", "TRUE", ""),
    ]
    assert float(key[-1]["wait_seconds"]) >= 30
    assert admin_client.get(f"{pages}payments/?of=a").text == "finished,1.00\nshut,1.00\naborted,1.00\n"
    assert admin_client.get(f"{pages}payments/?recruiter=connect").text == "connected,1.00\n"
    assert "trial-bonuses-prolific-b.csv" in admin_client.get(f"{pages}payments/?of=b")["Content-Disposition"]
    assert len(admin_client.get(f"{pages}payments/").text.splitlines()) == 4
    assert "7.00 in all" in admin_client.get(f"{pages}pay/").text
    assert {client_of(researcher).get(pages + page).status_code for page in ("key/", "pay/", "payments/")} == {403}


def test_the_pay_page_points_out_bonuses_of_the_unapproved_and_of_stand_ins(study, admin_client):
    people = {each.recruiter_id: each for each in Participant.objects.all()}
    people["later"].player.moves.update(author="stand_in")
    page = admin_client.get(f"/admin/games/study/{study.pk}/pay/").text
    assert re.findall(r"<li>(.*) is owed 1.00, and (.*)\.</li>", page) == [
        (str(people["later"]), "had a stand-in"),
        (str(people["shut"]), "has not reached the debrief"),
        (str(people["aborted"]), "has not reached the debrief"),
    ]


def test_everyone_who_consented_has_one_row_and_no_recruiter_id(study, researcher, tmp_path):
    call_command("export", "--format", "csv", "--out", tmp_path / "all.zip")
    with ZipFile(tmp_path / "all.zip") as archive:
        files = {name: archive.read(name) for name in archive.namelist()}
    assert client_of(researcher).get(f"/admin/games/study/{study.pk}/people/").content == files["people.csv"]
    people = rows_of(files["people.csv"])
    assert [row["participant"] for row in people] == [str(each) for each in Participant.objects.order_by("pk")]
    assert [(row["status"], row["last_step"], row["is_dropout"], row["flags"]) for row in people[4:]] == [
        ("finished", "done", "FALSE", ""),
        ("unfinished", "match", "FALSE", ""),
        ("unfinished", "match", "TRUE", "dropout"),
        ("unfinished", "match", "FALSE", "aborted"),
        ("withdrew", "match", "TRUE", "dropout withdrawal"),
        ("unfinished", "instructions", "", ""),
        ("released", "waiting", "", ""),
    ]
    scores = {(row["match"], row["seat"]): row["score"] for row in rows_of(files["seats.csv"])}
    assert [row["score"] for row in people[:8]] == [scores[row["match"], row["seat"]] for row in people[:8]]
    assert Counter(row["ending"] for row in rows_of(files["waits.csv"])) == {"seated": 9, "released": 1}
    described = {(row["table"], row["column"]) for row in rows_of(files["dictionary.csv"])}
    assert {("people", column) for column in people[0]} <= described
    assert json.loads(files["studies.json"])[0]["conditions"][0]["agents"] == ["bot:greedy"]
    for secret in ("connected", "reading", "token=secret", study.completion_code):
        assert secret.encode() not in files["people.csv"] + files["waits.csv"] + files["studies.json"]


def test_the_funnel_keeps_those_who_left(study):
    stops = {stop.label: stop for stop in funnel.progress(Cohort.current(study))["funnel"]}
    assert [stops[label].reached for label in ("Instructions", "Waiting room", "Match", "Done")] == [11, 10, 9, 5]
    assert (stops["Waiting room"].released, stops["Match"].withdrew) == (1, 1)
    assert sum(stop.here + stop.released + stop.withdrew for stop in stops.values()) == 11


def test_answers_and_guesses_are_columns(researcher, ann, ben):
    study = make_study(PAIR | {"is_blind": True})
    trust = study.questions.create(kind="scale", text="Trust?", name="trust")
    why = study.questions.create(kind="text", text="Why?")
    queued(study, ann), queued(study, ben)
    waiting_room.tend_all()
    match = play_out(study.tables.get().match)
    guessing.record_guesses(match.pk, ann, {1: (False, 80)})
    client_of(ann).post("/s/trial/", {"step": "survey", f"q{trust.pk}": "6", f"q{why.pk}": "=1+1"})
    first, second = rows_of(client_of(researcher).get(f"/admin/games/study/{study.pk}/people/").content)
    columns = ("trust", "q1", "guesses", "guessed_human", "guess_confidence", "guess_accuracy", "opponents")
    assert [first[name] for name in columns] == ["6", "'=1+1", "1", "0", "80.0", "0.0", "person"]
    assert (second["trust"], second["guesses"], second["taken_for_human"]) == ("", "", "0.0")


def test_an_unknown_study_is_named(tmp_path):
    make_study(SOLO)
    with pytest.raises(CommandError, match=r"No study has the slug “trail”\. Studies: trial"):
        call_command("export", "--study", "trail", "--out", tmp_path)


def test_staff_never_withdraw_someone_whose_id_is_anothers_number(admin_client, ann, ben):
    study = make_study(SOLO)
    first = queued(study, ann)
    second = queued(study, ben, str(first), recruiter="other")
    page = f"/admin/games/study/{study.pk}/withdraw/"
    assert f"#{first.pk} or #{second.pk}" in admin_client.post(page, {"who": str(first)}, follow=True).text
    admin_client.post(page, {"who": f"#{first.pk}"})
    assert steps() == ["withdrawn", "waiting"]
