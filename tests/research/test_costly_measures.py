"""Pages open before the loss against the expert is known, and never show a mean over a part of the matches."""

import json
from uuid import uuid4

import pytest
from django.core.management import call_command

from games.models import Match, Move
from games.play.afterwards import reviews
from games.research import measures
from games.studies.analysis import data
from games.studies.design.cohort import Cohort
from tests.research.test_archive import export, tables
from tests.research.test_sizes import after_each
from tests.studies.analysis.tables import finished_table
from tests.support.matches import BOT, conclave, negotiation, play_out
from tests.support.studies import SOLO, make_study

pytestmark = [pytest.mark.django_db, pytest.mark.both_databases]
LOSS = "Loss against the expert (points of score)"


@pytest.fixture
def impatient(monkeypatch):
    """Pages wait for no costly measure, however few the matches."""
    monkeypatch.setattr(measures, "_MOVES_WORTH_WAITING_FOR", 0)


def compare(client, query=""):
    """How many matches are said to be unfinished, and how many seats each chart counts."""
    page = client.get(f"/admin/games/match/compare/{query}")
    unfinished = page.context["unfinished"]
    assert ("Still being worked out" in page.text) == bool(unfinished)
    charts = (chart for _, charts in page.context["games"] for chart in charts)
    return unfinished and unfinished.count, {each.title: sum(row.count for _, row in each.rows) for each in charts}


def stored():
    return list(Match.objects.order_by("pk").values_list("measures", "lacks_costly_measures"))


@pytest.mark.slow
def test_compare_opens_without_the_expert_and_the_chore_finishes(admin_client, tmp_path, monkeypatch):
    play_out(negotiation(BOT, BOT, turns=10))
    record = json.loads(export(tmp_path / "one"))
    Match.objects.update(measures=None)
    (tmp_path / "many").write_text("\n".join(json.dumps(record | {"uid": str(uuid4())}) for _ in range(100)))
    call_command("import_matches", tmp_path / "many")
    assert Move.objects.count() > 1000
    reviewed = []
    after_each(monkeypatch, reviews, "of_seat", lambda: reviewed.append(1))

    for _ in range(2):
        unfinished, seats = compare(admin_client)
        assert (unfinished, seats["Score"], LOSS in seats, len(reviewed)) == (101, 202, False, 0)
    assert measures.measure_new_matches() == 50
    unfinished, seats = compare(admin_client)
    assert (unfinished, LOSS in seats) == (51, False)
    assert [measures.measure_new_matches() for _ in range(3)] == [50, 1, 0]
    unfinished, seats = compare(admin_client)
    assert (unfinished, seats[LOSS], len(reviewed)) == (None, 202, 202)


def test_measuring_in_two_stages_stores_what_one_does(ann, impatient):
    play_out(negotiation(ann, BOT))
    play_out(conclave(ann, BOT, BOT))
    measures.of_matches(Match.objects.all())
    at_once = stored()
    Match.objects.update(measures=None)
    measures.of_matches(Match.objects.all(), may_wait=False)
    assert [lacks for _, lacks in stored()] == [True, False]
    assert measures.measure_new_matches() == 1
    assert stored() == at_once


def test_only_the_filters_own_matches_hold_a_measure_back(admin_client, impatient):
    play_out(negotiation(BOT, BOT))
    measures.measure_new_matches()
    play_out(negotiation(BOT, BOT, purpose="tournament"))
    assert compare(admin_client)[0] == 1
    unfinished, seats = compare(admin_client, "?purpose__exact=play")
    assert (unfinished, seats[LOSS]) == (None, 2)


def test_an_export_after_a_visit_is_complete(admin_client, tmp_path, impatient):
    play_out(negotiation(BOT, BOT))
    whole = tables(export(tmp_path / "a", format="csv"))
    assert "loss_to_expert" in {row["measure"] for row in whole["measures"]}
    Match.objects.update(measures=None)
    assert compare(admin_client)[0] == 1
    assert tables(export(tmp_path / "b", format="csv")) == whole


def test_the_chore_takes_the_matches_that_a_visit_is_not_measuring(monkeypatch):
    visited, other = (play_out(negotiation(BOT, BOT)) for _ in range(2))

    def meanwhile():
        monkeypatch.undo()
        assert measures.measure_new_matches() == 1
        assert Match.objects.get(measures__isnull=False) == other

    after_each(monkeypatch, measures, "_read", meanwhile)
    assert list(measures.of_matches(Match.objects.filter(pk=visited.pk))) == [visited.pk]


def test_a_visit_does_not_undo_what_was_finished_meanwhile(monkeypatch, impatient):
    match = play_out(negotiation(BOT, BOT))

    def meanwhile():
        monkeypatch.undo()
        measures.of_matches(Match.objects.all())

    after_each(monkeypatch, measures, "_read", meanwhile)
    measures.of_matches(Match.objects.all(), may_wait=False)
    match.refresh_from_db()
    assert ("loss_to_expert" in match.measures["0"], match.lacks_costly_measures) == (True, False)


def test_a_fault_in_the_expert_ends_the_wait(admin_client, monkeypatch, impatient):
    play_out(negotiation(BOT, BOT))
    monkeypatch.setattr(reviews, "of_seat", lambda *arguments: 1 / 0)
    assert compare(admin_client)[0] == 1
    assert [measures.measure_new_matches() for _ in range(2)] == [1, 0]
    assert compare(admin_client)[0] is None
    assert "could not be measured" in admin_client.get("/admin/games/match/compare/").text


@pytest.mark.parametrize("outcome", ["loss_to_expert", "score"])
def test_a_report_estimates_only_an_outcome_that_every_match_has(admin_client, impatient, outcome):
    study = make_study(SOLO, SOLO, outcome=outcome)
    for number in range(2):
        for condition in study.conditions.all():
            finished_table(condition, number)
        if number == 0:
            measures.measure_new_matches()

    def report():
        return admin_client.get(f"/admin/games/study/{study.pk}/report/")

    early = report()
    headline = early.context["headline"]
    assert "Still being worked out for 2 matches" in early.text
    assert bool(headline.means.rows) == bool(headline.differences.rows) == (outcome == "score")
    assert ("No estimate is shown" in early.text) == (outcome != "score")
    assert "No value yet" not in early.text
    assert f"{LOSS}</caption>" not in early.text

    measures.measure_new_matches()
    assert "worked out" not in (late := report()).text
    assert [estimate.count for _, estimate in late.context["headline"].means.rows] == [2, 2]
    assert f"{LOSS}</caption>" in late.text


def test_a_studys_own_table_waits_for_the_loss(impatient):
    study = make_study(SOLO, outcome="loss_to_expert")
    finished_table(study.conditions.get(), 0)
    measures.of_matches(Match.objects.all(), may_wait=False)
    people = data.people([Cohort.current(study)])
    (row,) = people.rows
    assert dict(zip(people.columns, row, strict=True))["loss_to_expert"] is not None
