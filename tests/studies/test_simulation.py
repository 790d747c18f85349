import io
from collections import Counter
from zipfile import ZipFile

import pytest
from django.core.management import CommandError, call_command

from accounts.models import User
from games.models import Match, Participant, Simulation, Study
from games.studies.simulation import simulation
from tests.support.http import Session
from tests.support.server import eventually
from tests.support.studies import PAIR, SOLO, make_study, rows_of

pytestmark = [pytest.mark.slow, pytest.mark.django_db]


def people_in(content):
    with ZipFile(io.BytesIO(content)) as archive:
        return rows_of(archive.read("people.csv"))


def test_bots_go_through_the_seating_outside_the_data(model, model_server, tmp_path, capsys):
    blind = {"is_blind": True}
    study = make_study(PAIR | blind, {"agents": ["Sage"]} | blind, outcome="trust", launched_at=None, seed=1)
    study.questions.create(kind="scale", text="<Trust>?", name="trust")
    call_command("simulate_study", "/s/Trial/", "--participants", "90", "--out", tmp_path)

    people = people_in((tmp_path / "export.zip").read_bytes())
    assert Counter((row["condition"], row["status"]) for row in people) == {
        ("c0", "finished"): 60,
        ("c1", "finished"): 30,
    }
    assert {row["trust"] for row in people} == set("1234567")
    assert "&lt;Trust&gt;?" in (tmp_path / "report.html").read_text()
    said = capsys.readouterr().out
    assert "bot:greedy played in place of Sage" in said
    # Independent answers from 60 and 30 people need 2.8 * sqrt(1/60 + 1/30) standard deviations.
    assert float(said.partition(", or ")[2].split()[0]) == pytest.approx(0.63, rel=0.4)
    assert (Match.objects.count(), Participant.objects.count(), User.objects.count()) == (0, 0, 0)
    assert (model_server.requests, Study.objects.get().draws) == ([], 0)


@pytest.mark.parametrize("flags", [("--participants", "0"), ("--participants", "9,999"), ("--gap", "-1")])
def test_an_impossible_size_is_refused(flags):
    make_study(SOLO)
    with pytest.raises(CommandError, match=f"{flags[0]} must be from"):
        call_command("simulate_study", "trial", *flags)


def test_the_server_runs_what_the_admin_asks_for(server, researcher):
    study, browser = make_study(PAIR, SOLO, wait_seconds=5), Session(server, researcher)
    page = f"/admin/games/study/{study.pk}/simulate/"
    simulation.request(make_study(slug="empty"), 1, 0)
    assert "Simulating 12" in browser.post(page, {"participants": "12", "gap_seconds": "80,000"}).text
    eventually(lambda: not Simulation.objects.filter(finished_at=None).exists(), 180)
    assert "too few" in browser.get(page).text
    assert Counter(row["status"] for row in people_in(browser.get(f"{page}export/").content)) == {
        "released": 8,
        "finished": 4,
    }
    assert "has no condition" in Simulation.objects.get(study__slug="empty").error
