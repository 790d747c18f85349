from collections import Counter
from decimal import Decimal

import pytest

from games.models import Participant, Player, Study
from games.studies.design.cohort import Cohort
from games.studies.pay import bonuses
from tests.support.matches import client_of
from tests.support.studies import SOLO, crowd, go_on, make_study, play_all_rounds, play_round, sheet

pytestmark = pytest.mark.django_db

AUCTION = {"variant": "BlindAuction-v0", "options": {}, "people": 3}


def scored(person, *results):
    for sitting, (score, reward) in zip(person.sittings.all(), results, strict=True):
        Player.objects.filter(pk=sitting.player_id).update(score=score, reward=reward)


@pytest.mark.parametrize(
    ("rule", "paid"),
    [
        ({"bonus_rate": "0.01"}, "1.30"),
        ({"bonus_rate": "0.01", "bonus_baseline": 10}, "1.00"),
        ({"bonus_rate": "0.01", "bonus_win": "0.25"}, "1.80"),
        ({"bonus_rate": "0.1"}, "5.00"),
        ({"bonus_rate": "0.01", "bonus_baseline": 100, "bonus_floor": "0.1"}, "0.10"),
    ],
)
def test_the_total_counts_losses_and_wins_and_only_then_the_floor_and_cap(rule, paid):
    study = make_study(SOLO, rounds=3, bonus_cap=5, currency="EUR", **rule)
    (person,) = play_all_rounds(crowd(study, 1))
    scored(person, (100, 1), (-20, -1), (50, 1))
    Study.objects.update(bonus_rate=9, currency="USD")
    (row,) = sheet(Cohort.current(study), "people")
    assert (row["bonus"], row["currency"], row["paid_round"]) == (paid, "EUR", "")
    Participant.objects.update(step="done")
    assert f"Your bonus is <b>{paid} EUR</b>" in client_of(person.user).get("/s/trial/").text


def test_the_round_that_is_drawn_is_the_one_shown_paid_and_exported():
    study = make_study(SOLO, rounds=3, paid_rounds="random", bonus_rate="0.01", bonus_cap=5)
    (person,) = play_all_rounds(crowd(study, 1))
    scored(person, (100, 1), (200, 1), (300, 1))
    Participant.objects.update(step="done")
    (row,) = sheet(Cohort.current(study), "people")
    assert row["bonus"] == f"{row['paid_round']}.00"
    assert f"Round {row['paid_round']} was drawn." in client_of(person.user).get("/s/trial/").text
    drawn = Counter()
    person = Participant.objects.select_related("study").prefetch_related("sittings__player").get()
    for person.study.seed in range(900):
        drawn[bonuses.paid_round(person)] += 1
    assert all(230 < drawn[number] < 370 for number in (1, 2, 3))


def test_earnings_are_shown_between_rounds_and_owed_to_someone_who_stops_there():
    study = make_study(SOLO, rounds=3, bonus_rate="0.005", bonus_cap=5, currency="GBP")
    (person,) = crowd(study, 1)
    play_round([person])
    play_round(go_on([person]))
    scored(person, (101, 1), (-1, -1))
    page = client_of(person.user).get("/s/trial/").text
    assert all(text in page for text in ("0.505 GBP", "−0.005 GBP", "so far is <b>0.50 GBP"))
    assert sheet(Cohort.current(study), "people")[0]["bonus"] == "0.50"


@pytest.mark.parametrize(
    ("rule", "warning"),
    [
        ({"bonus_rate": "0.01", "bonus_cap": 2}, "100% of bots would get the cap"),
        ({"bonus_rate": "0.01", "bonus_cap": 2, "bonus_baseline": 9000}, "100% of bots would get the floor"),
        ({"bonus_rate": "0.005", "bonus_cap": 4, "bonus_baseline": 1000}, None),
        ({"bonus_rate": "0.005", "bonus_cap": 4, "bonus_baseline": 1000, "rounds": 50}, "would get the cap"),
        ({"bonus_floor": 1, "bonus_cap": 1}, None),
    ],
)
def test_a_rule_that_pays_nearly_everyone_alike_is_warned_of(rule, warning):
    found = bonuses.warnings(
        make_study(AUCTION, **{name: Decimal(value) if "bonus" in name else value for name, value in rule.items()})
    )
    assert [warning in each for each in found] == ([True] if warning else [])
