"""Neither the order of names nor the order of coming back decides who meets whom."""

from collections import Counter
from itertools import permutations

import pytest

from accounts.models import User
from games.agents.contests import tournaments
from games.models import Match, Participant, Sitting, Study, Tournament
from games.play.lobby import casual, neighbours
from games.research.standings import footnote, standings
from games.research.stats import clusters
from games.research.stats.dependence import DEAL
from games.studies.classroom import hosting
from games.studies.design import briefing
from games.studies.design.recruiters import Recruit
from games.studies.participation import enrolment
from games.studies.seating import regrouping
from tests.support.matches import known, say
from tests.support.studies import (
    PAIR,
    crowd,
    fresh,
    go_on,
    make_study,
    meetings,
    play_all_rounds,
    play_round,
    seat_a_class,
)

pytestmark = pytest.mark.django_db

CONCLAVE = {"variant": "CharacterConclave-v0", "options": {"character_budget": 5}}
BOTS = ["bot:easy", "bot:expert", "bot:greedy"]


def followers(lineups):
    return Counter((lineup[seat - 1], lineup[seat]) for lineup in lineups for seat in range(len(lineup)))


def names_at(matches):
    return [[player.name for player in match.players.order_by("seat")] for match in matches]


def scheduled(**design):
    made = Tournament.objects.create(
        **CONCLAVE | {"agents": BOTS, "players": 3, "deals": 2, "concurrency": 500} | design
    )
    while tournaments.advance(made.pk):
        pass
    return made, list(made.matches.order_by("fixture"))


@pytest.mark.parametrize("count", range(2, 16))
def test_over_the_rings_everyone_follows_everyone_equally_often(count):
    rings = neighbours.rings(count)
    followed = followers(rings)
    assert (rings[0], len(followed), len(set(followed.values()))) == (tuple(range(count)), count * (count - 1), 1)
    first_two = followers(rings[:2])
    assert all(first_two[one, other] == first_two[other, one] for one, other in first_two)


def test_identical_players_win_equally_often_whatever_the_order_of_their_names():
    """Two vote for whoever follows them, and the third for whoever came before, who therefore always wins."""
    schedules = []
    for agents in list(permutations(BOTS))[:3]:
        made, matches = scheduled(agents=list(agents))
        schedules.append(
            [(names, match.seed, match.options) for names, match in zip(names_at(matches), matches, strict=True)]
        )
    assert schedules[0] == schedules[1] == schedules[2]
    for match in matches:
        while waiting := known(match, None).view.waiting:
            seat, is_voting = waiting[0], known(match, None).phase == "voting"
            step = -1 if match.players.get(seat=seat).name == "bot:greedy" else 1
            say(match, seat, f"[Vote: {(seat + step) % 3}]" if is_voting else "")
    result = standings(made)
    assert {row.agent: row.win_rate.mean for row in result.rows} == {
        "bot:easy": 0.5,
        "bot:expert": 0.5,
        "bot:greedy": 0,
    }
    assert "follows whom" not in footnote(result)
    Match.objects.filter(tournament=made, fixture=5).update(status="cancelled", ending="aborted")
    assert "only over a multiple of 2 deals" in footnote(standings(made))


def test_a_tournament_that_has_begun_keeps_its_schedule():
    _, matches = scheduled(agents=BOTS[::-1], only_rotates=True)
    assert names_at(matches) == [(BOTS[::-1] * 2)[shift : shift + 3] for shift in range(3)] * 2
    assert {match.options["topic"] for match in matches} == {None}


def test_each_deal_has_a_topic_unless_one_is_given():
    count = len(casual.stock("conclave"))
    made, matches = scheduled(agents=BOTS[:1], deals=count + 2)
    topics = [match.options["topic"] for match in matches]
    assert (len(set(topics) - {None}), topics[count:]) == (count, topics[:2])
    deals = {each for shares in clusters.of_matches(made.matches.all()).values() for each in shares}
    assert sum(each.kind == DEAL for each in deals) == count
    _, matches = scheduled(options={"topic": "Tea"})
    assert {match.options["topic"] for match in matches} == {"Tea"}


def test_a_study_changes_neighbours_and_draws_each_deals_topic():
    study = make_study(CONCLAVE | {"agents": BOTS[:2]}, CONCLAVE | {"agents": BOTS[1:]}, deals=2, rounds=2)
    play_all_rounds(crowd(study, 12))
    for condition in study.conditions.all():
        tables = condition.tables.order_by("pk")
        assert set(followers(names_at(table.match for table in tables)).values()) == {6}
    topics = {(table.deal, table.match.options["topic"]) for table in study.tables.all()}
    assert len(topics) == len({topic for _, topic in topics} - {None}) == 4
    assert all(len({each.player.seat for each in person.sittings.all()}) == 1 for person in study.participants.all())
    assert ("topic" in briefing.common_rules(study)[0][1], briefing.is_needed(study)) == (False, False)


def test_a_study_that_has_begun_keeps_its_seatings():
    study = make_study(CONCLAVE | {"agents": BOTS[:2]}, only_rotates=True)
    crowd(study, 6)
    assert set(followers(names_at(Match.objects.all())).values()) == {6}
    assert {match.options["topic"] for match in Match.objects.all()} == {None}


def play_a_class(count, rounds, table=PAIR):
    study = make_study(table, rounds=rounds, partners="regrouped", group_tables=4)
    session = hosting.open_session(study)
    for number in range(count):
        enrolment.enrol(study, User.objects.create_user(f"u{number}"), Recruit(), session)
    for _ in range(rounds):
        # The last is always the slowest to come back.
        play_round(seat_a_class(session))


def filled():
    return Counter(Sitting.objects.filter(player__match__players__is_filler=True).values_list("participant", flat=True))


def test_in_a_class_of_five_everyone_meets_everyone_and_the_bot_once():
    play_a_class(5, 5)
    assert (len(set().union(*meetings())), list(filled().values())) == (10, [1] * 5)


@pytest.mark.parametrize(("count", "size", "rounds", "seed"), [(6, 2, 5, 1), (6, 2, 5, 2), (8, 2, 7, 3), (9, 3, 4, 4)])
@pytest.mark.slow
def test_a_group_repeats_no_pair_where_none_need(count, size, rounds, seed):
    table = PAIR if size == 2 else CONCLAVE | {"people": 3}
    study = make_study(table, rounds=rounds, partners="regrouped", group_tables=count // size, seed=seed)
    play_all_rounds(crowd(study, count))
    assert len(set().union(*meetings())) == count * (count - 1) // 2


def test_after_someone_leaves_the_filler_goes_round():
    people = crowd(make_study(PAIR, rounds=5, partners="regrouped"), 6)
    play_round(people)
    Participant.objects.filter(pk=people[0].pk).update(user=None)
    play_all_rounds(go_on(fresh(people[1:])))
    assert (sum(map(len, meetings())), list(filled().values())) == (len(set().union(*meetings())), [1] * 4)
    assert Study.objects.get().tables.count() == 15


@pytest.mark.parametrize("count", range(3, 101, 7))
def test_the_plan_for_pairs_is_a_round_robin(count):
    lines = regrouping.plan(count, 2, 50)
    tables = [frozenset(line[start : start + 2]) for line in lines for start in range(0, count, 2)]
    assert (lines[0], len(set(tables))) == (list(range(count)), len(tables))
    assert len(lines) == count - 1 + count % 2
