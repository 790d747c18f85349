from math import log, sqrt
from random import Random
from statistics import correlation, fmean

import pytest
from django.core.management import call_command

from games.models import Match, Rating
from games.play import moves
from games.play.afterwards import guessing
from games.play.occupants import Occupant
from games.research import ratings
from tests.support.matches import BOT, client_of, play_out, say, seat

pytestmark = pytest.mark.both_databases

RANDOM = Occupant("bot", "bot:random")


def duel(*who, **settings):
    return seat(
        "Negotiation-v0", *who, options={"max_turns": 2, "error_allowance": 0, "on_invalid": "forfeit"}, **settings
    )


def table(is_clean=False):
    ratings.count_all_new_matches()
    return {row.name: (row.matches, row.mu) for row in Rating.objects.filter(is_clean=is_clean)}


@pytest.mark.parametrize(("seats", "matches_each"), [(2, 15), (2, 150), (4, 15), (4, 150), (8, 15), (8, 150)])
def test_known_strengths_come_out_in_order_and_the_ranges_cover(seats, matches_each):
    covered, orders = [], []
    for seed in range(15):
        rng = Random(seed)
        drawn = [rng.gauss(0, 25 / 3) for _ in range(12)]
        true = {str(name): 25 + skill - fmean(drawn) for name, skill in enumerate(drawn)}
        skills = {}
        for _ in range(matches_each * len(true) // seats):
            luck = {
                name: -ratings.MODEL.beta * sqrt(2) * log(-log(rng.random())) for name in rng.sample(list(true), seats)
            }
            skills |= ratings.updated(skills, {name: true[name] + luck[name] for name in luck})
        covered += [abs(mu - true[name]) < 1.96 * sigma for name, (mu, sigma) in skills.items()]
        orders.append(correlation([true[name] for name in skills], [mu for mu, _ in skills.values()]))
    assert fmean(covered) >= 0.92
    assert fmean(orders) > (0.97 if matches_each > 100 else 0.75)


@pytest.mark.django_db
def test_a_match_counts_once_and_a_rebuild_agrees(ann, ben):
    for pair in ((ann, BOT), (BOT, ben), (ben, ann), (RANDOM, BOT)):
        play_out(duel(*pair), "random")
    counted = table()
    assert {name: count for name, (count, _) in counted.items()} == {
        "ann": 2,
        "ben": 2,
        "bot:greedy": 3,
        "bot:random": 1,
    }
    assert table() == counted
    call_command("rebuild_ratings")
    assert table() == counted


@pytest.mark.django_db
def test_which_matches_are_unrated(ann):
    her_agent = Occupant("agent", "ann/helper", ann.pk)
    for match in (duel(ann, BOT, seed=1), duel(her_agent, BOT, seed=1), duel(ann, her_agent), duel(BOT, BOT)):
        play_out(match)
    assert table() == {}
    play_out(duel(RANDOM, BOT, seed=1))
    assert set(table()) == {"bot:greedy", "bot:random"}


@pytest.mark.django_db
def test_forfeits_and_stand_ins_stay_out_of_the_clean_board(ann):
    say(duel(RANDOM, BOT), 0, "[Offer: 1 Gold -> 1 Ore]")
    assert table()["bot:random"][1] < 25 < table()["bot:greedy"][1]
    match = duel(ann, BOT)
    match.players.filter(seat=0).update(has_stand_in=True)
    moves.play_text(match.pk, 0, 0, "stand_in", "")
    play_out(match)
    assert (len(table()), table(is_clean=True)) == (3, {})
    assert "provisional" in client_of(None).get("/ratings/negotiation/").text
    assert "No rated match yet" in client_of(None).get("/ratings/negotiation/?clean").text


@pytest.mark.django_db
def test_a_blind_match_waits_for_its_guesses(ann):
    match = play_out(seat("Negotiation-v0", ann, BOT, is_blind=True))
    assert table() == {}
    guessing.record_guesses(match.pk, ann, {})
    assert len(table()) == 2
    assert Match.objects.get().counted_at
