import pytest

from games.models import Match, Player
from games.play import seating
from games.studies.cohort import Cohort
from games.studies.findings import findings
from tests.support.matches import play_out
from tests.support.studies import SOLO, crowd, make_study

pytestmark = pytest.mark.django_db


def test_the_report_pairs_people_with_agents_on_the_same_hand():
    study = make_study(SOLO | {"is_blind": True}, deals=2, seed=1)
    people = crowd(study, 4)
    for each, (own, others) in zip(people, [(10, 1), (20, 4), (30, 0), (50, 10)], strict=True):
        match, mine = play_out(each.player.match), each.player.seat
        match.players.filter(seat=mine).update(score=own)
        match.players.exclude(seat=mine).update(score=others)
        seating.record_guesses(match.pk, each.user, {1 - mine: (own == 10, 70)})
    Player.objects.filter(match=people[0].player.match, kind="bot").update(is_filler=True)

    found = findings(Cohort.current(study), Match.objects.all(), with_flagged=True)
    ((row, paired),) = next(chart.rows for chart in found["paired"] if chart.title == "Negotiation: Score")
    # The hands give 10 - 4, 20 - 1, 30 - 10 and 50 - 0.
    assert (row, paired.mean, paired.count, paired.groups) == ("People − bot:greedy", 95 / 4, 4, 2)
    assert [(row, estimate.mean) for row, estimate in found["passing"].rows] == [
        ("bot:greedy, all matches", 0.25),
        ("bot:greedy, without flagged", 0),
    ]
    assert findings(Cohort.current(study), Match.objects.all(), with_flagged=False)["count"] == 3
