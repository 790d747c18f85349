from random import Random
from statistics import fmean, stdev

import pytest
from django.template.loader import render_to_string

from games.models import Condition, Match, Move, Player, Question
from games.play import control
from games.play.afterwards import guessing
from games.research import comparison
from games.studies.analysis import outcomes
from games.studies.analysis.report import findings
from games.studies.design.cohort import Cohort
from tests.studies.analysis.tables import finished_table
from tests.support.matches import client_of, known, say
from tests.support.studies import PAIR, SOLO, crowd, make_study

pytestmark = pytest.mark.django_db


def scored(condition, scores):
    people = [finished_table(condition, number)[0] for number in range(len(scores))]
    for each, score in zip(people, scores, strict=True):
        Player.objects.filter(pk=each.player_id).update(score=score)
    return people


def report(study, with_flagged=True):
    return findings(Cohort.current(study), Match.objects.all(), with_flagged=with_flagged)


def page(study):
    return " ".join(render_to_string("admin/desk/studies/findings.html", report(study)).split())


def rows(charts, title):
    return dict(next((chart.rows for chart in charts if chart.title == title), []))


def paired(study):
    return rows(report(study)["paired"], "Negotiation: Score")


def test_the_report_pairs_people_with_agents_on_the_same_hand():
    study = make_study(SOLO | {"is_blind": True}, deals=2, seed=1)
    people = scored(study.conditions.get(), [10, 20, 30, 50])
    for each, others in zip(people, [1, 4, 0, 10], strict=True):
        match, mine = each.player.match, each.player.seat
        match.players.exclude(seat=mine).update(score=others)
        guessing.record_guesses(match.pk, each.user, {1 - mine: (others == 1, 70)})
    # The hands give 10 - 4, 20 - 1, 30 - 10 and 50 - 0.
    assert {row: (e.mean, e.count) for row, e in paired(study).items()} == {"c0: People − bot:greedy": (95 / 4, 4)}

    Player.objects.filter(match=people[0].player.match, kind="bot").update(is_filler=True)
    assert [(estimate.mean, estimate.count) for estimate in paired(study).values()] == [(35, 2)]
    assert [(row, estimate.mean) for row, estimate in report(study)["passing"].rows] == [
        ("bot:greedy, all matches", 0.25),
        ("bot:greedy, without flagged", 0),
    ]
    assert report(study, with_flagged=False)["count"] == 3

    Move.objects.filter(match=people[2].player.match, author="person").update(author="stand_in")
    Match.objects.update(measures=None)
    assert paired(study) == {}


def test_people_who_play_as_greedy_does_differ_from_it_by_nothing():
    turns = {"options": {"max_turns": 4}}
    study = make_study(SOLO | turns, {"people": 1, "agents": ["bot:random"]} | turns, deals=5, seed=1)
    for each in crowd(study, 20):
        match = each.player.match
        while waiting := known(match, None).view.waiting:
            mine, is_random = known(match, waiting[0]), match.players.get(seat=waiting[0]).name == "bot:random"
            bot = mine.game.bots["random" if is_random else "greedy"]
            say(match, waiting[0], bot(mine.view.game, mine.events, Random(len(mine.events))))
    found = report(study)["paired"]
    wins, scores = (rows(found, f"Negotiation: {title}") for title in ("Win rate", "Score"))
    assert set(scores) == {"c0: People − bot:greedy", "c1: People − bot:random"}
    assert (wins["c0: People − bot:greedy"].mean, scores["c0: People − bot:greedy"].mean) == (0, 0)
    assert scores["c1: People − bot:random"].mean > 0


@pytest.mark.parametrize(
    ("change", "is_paired"),
    [
        ({}, True),
        ({"options": {"max_turns": 2, "on_invalid": "pass"}}, True),
        ({"options": {"max_turns": 3}}, False),
        ({"is_blind": True}, False),
        ({"turn_seconds": 30}, False),
    ],
)
def test_hands_against_the_same_rival_pair_across_conditions_only_under_one_treatment(change, is_paired):
    study = make_study(PAIR, SOLO | change)
    for condition in study.conditions.all():
        finished_table(condition, 0)
    assert list(paired(study)) == ["People (c0) − bot:greedy (c1)"] * is_paired


def test_a_pilots_hands_do_not_pair_across_a_change_of_design():
    study = make_study(SOLO, launched_at=None)
    finished_table(study.conditions.get(), 0)
    finished_table(study.conditions.get(), 1, turn_seconds=30)
    assert paired(study) == {}


def test_the_report_leads_with_the_difference_and_agrees_with_compare():
    study = make_study(SOLO, SOLO, outcome="score", deals=4)
    first, second = study.conditions.all()
    base, gains = [100, 0, 300, 250, 20, 70, 500, 400], [9, 11, 12, 14, 8, 6, 10, 10]
    later = [a + b for a, b in zip(base, gains, strict=True)]
    scored(first, base)
    scored(second, later)

    found = report(study)
    ((label, gap),) = found["headline"].differences.rows
    # The deals' luck cancels, and leaves their mean gains: 10, 13, 7 and 10. Student's points for 3 degrees follow.
    error = stdev([10, 13, 7, 10]) / 2
    assert (label, gap.mean) == ("c1 − c0", 10)
    assert (gap.low, gap.high) == pytest.approx((10 - 3.1824 * error, 10 + 3.1824 * error), abs=1e-3)
    assert (found["headline"].remarks, found["headline"].simultaneous) == ([], None)
    assert page(study).startswith('<section class="headline"> <h2> Main outcome: Score')

    (detectable,) = outcomes.smallest_detectable(Cohort.current(study))
    assert (detectable.label, detectable.difference) == (label, pytest.approx((3.1824 + 0.9785) * error, abs=1e-3))
    deviation = fmean([stdev(base) ** 2, stdev(later) ** 2]) ** 0.5
    assert detectable.standard_deviations == pytest.approx(detectable.difference / deviation)

    ((_, charts),) = comparison.by_game(comparison.observations(Match.objects.filter(study_table__condition=first)))
    in_compare = rows(charts, "Score")["People"]
    assert in_compare.freedom == 3
    for estimate in (found["headline"].means.rows[0][1], rows(found["games"][0][1], "Score")["c0: People"]):
        assert (estimate.low, estimate.high) == pytest.approx((in_compare.low, in_compare.high))


def test_three_conditions_on_two_deals_with_no_named_outcome():
    study = make_study(SOLO, SOLO, SOLO)
    for shift, condition in enumerate(study.conditions.all()):
        scored(condition, [shift + score for score in (1, 5, 2, 8)])
    headline = report(study)["headline"]
    assert [(row, gap.mean) for row, gap in headline.differences.rows] == [("c1 − c0", 1), ("c2 − c0", 2)]
    for (_, alone), (_, together) in zip(headline.differences.rows, headline.simultaneous.rows, strict=True):
        assert together.low < alone.low < alone.high < together.high
    for text in ("Not planned: Score", "No main outcome was named", "holds for those deals only", "for 2 comparisons"):
        assert text in page(study)


def test_a_few_deals_are_not_held_fixed_unless_both_conditions_played_the_same():
    study = make_study(SOLO, SOLO)
    for condition, count in zip(study.conditions.all(), (4, 6), strict=True):
        scored(condition, range(count))
    assert [gap.lack for _, gap in report(study)["headline"].differences.rows] == ["too few"]


def test_a_measure_of_the_match_counts_once_and_a_game_without_it_is_named():
    auction = {"variant": "BlindAuction-v0", "options": {}, "people": 3}
    study = make_study(auction, PAIR, SOLO, SOLO, outcome="joint_gain")
    for condition in study.conditions.all()[1:3]:
        finished_table(condition, 0)
    headline = report(study)["headline"]
    assert [(row, estimate.count) for row, estimate in headline.means.rows] == [("c1", 1), ("c2", 1)]
    assert [(row, estimate.lack) for row, estimate in headline.differences.rows] == [("c2 − c1", "too few")]
    assert "does not exist in the game or at the tables of “c0”" in page(study)
    assert "No value yet in “c3”" in page(study)
    assert outcomes.smallest_detectable(Cohort.current(study)) == [
        outcomes.Detectable(label, None, None) for label in ("c2 − c1", "c3 − c1")
    ]


def test_questions_as_outcomes_in_a_pilot_whose_design_has_changed():
    study = make_study(SOLO, SOLO | {"name": "<b>"}, SOLO, launched_at=None, outcome="trust")
    trust = study.questions.create(name="trust", kind="scale", text="Trust?")
    again = study.questions.create(name="again", kind="choice", text="Again?", choices="Yes\nNo")
    given = [("1 2 Yes 9", "Yes No No Maybe"), ("7 6 5 ²", "Yes Yes Yes No"), ("4", "No")]
    for condition, (trusts, agains) in zip(study.conditions.all(), given, strict=True):
        for number, values in enumerate(zip(trusts.split(), agains.split(), strict=True)):
            (person,) = finished_table(condition, number)
            for question, value in zip((trust, again), values, strict=True):
                person.answers.create(question=question, value=value)
    study.conditions.last().delete()

    def differences():
        return [(row, gap.mean, gap.count) for row, gap in report(study)["headline"].differences.rows]

    assert differences() == [("<b> − c0", 6 - 1.5, 5)]
    assert rows(report(study)["survey"], "Trust?")["(removed)"].mean == 4
    assert "&lt;b&gt; − c0" in page(study)
    study.outcome = "again"
    assert differences() == [("<b> − c0", pytest.approx(3 / 4 - 1 / 3), 7)]
    again.delete()
    assert "Not planned: Score" in page(study)
    assert "“again”, is not in the design now" in page(study)


def test_the_choices_of_a_design_that_is_not_saved():
    conditions = [Condition(variant="Negotiation-v0"), Condition()]
    questions = [
        Question(name="trust", kind="scale", text="Trust?"),
        Question(name="again", kind="choice", text="Again?", choices="Yes\nNo"),
        Question(name="why", kind="text"),
        Question(name="empty", kind="choice"),
        Question(kind="scale"),
    ]
    found = outcomes.choices(conditions, questions)
    assert (found["score"], found["again"]) == ("Score", "Again? (share choosing “Yes”)")
    assert {"trust", "joint_gain"} <= set(found)
    assert not {"why", "empty", "", "efficiency", "guess_accuracy"} & set(found)
    assert "guess_accuracy" in outcomes.choices([Condition(variant="Negotiation-v0", is_blind=True)], [])


def test_the_reports_links_keep_to_the_cohort(researcher):
    study = make_study(SOLO)
    finished_table(study.conditions.get(), 0)
    Player.objects.update(is_filler=True)
    url, client = f"/admin/games/study/{study.pk}/report/", client_of(researcher)
    assert 'href="?pilot=0&amp;unflagged=1"' in client.get(f"{url}?pilot=0").text
    assert f'href="{url}?pilot=0">Put them in' in client.get(f"{url}?pilot=0&unflagged=1").text


def test_an_aborted_match_is_said_to_be_left_out_and_stays_blind():
    study = make_study(SOLO | {"is_blind": True})
    (each,) = crowd(study, 1)
    control.abort(each.player.match_id)
    assert "always left out with their players' answers: 1." in page(study)
    assert "greedy" not in client_of(each.user).get(each.player.match.get_absolute_url()).text
