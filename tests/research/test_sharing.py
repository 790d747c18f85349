"""What real matches share, and that every page draws the same interval from them."""

import pytest
from django.core.management import call_command

from games.agents.contests import tournaments
from games.models import Fork, Match, Tournament
from games.play import occupants
from games.research import comparison, forks
from games.research.archive.importing import import_file
from games.research.standings import as_table, standings
from games.research.stats import clusters
from games.research.stats.intervals import TOO_FEW
from tests.support.matches import BOT, client_of, conclave, negotiation, play_out, seat

pytestmark = [pytest.mark.django_db, pytest.mark.both_databases]
RANDOM = occupants.Occupant("bot", "bot:random")


def short(*who, **settings):
    return seat("Negotiation-v0", *who, options={"max_turns": 2}, **settings)


def common(*matches):
    shares = clusters.of_matches(Match.objects.filter(pk__in=[match.pk for match in matches]))
    return {each.kind for each in frozenset.intersection(*shares.values())}


def compared(user, query, title):
    ((_, charts),) = client_of(user).get(f"/admin/games/match/compare/?{query}").context["games"]
    return dict(next(chart.rows for chart in charts if chart.title == title))


def figures(estimate):
    assert estimate.low < estimate.high
    return estimate.mean, estimate.low, estimate.high, estimate.count


def fork_of(parent):
    return play_out(forks.fork(parent, 1, [BOT] * parent.players.count(), 1).matches.get())


def test_seeds_deals_and_people_are_shared(ann, ben, cat):
    assert common(short(BOT, BOT), short(BOT, BOT)) == set()
    assert common(conclave(BOT, BOT, BOT), conclave(BOT, BOT, BOT)) == set()
    assert common(negotiation(BOT, BOT), negotiation(BOT, BOT)) == {"deal"}
    assert common(*(seat("BlindAuction-v0", *[BOT] * seats, seed=5) for seats in (3, 4))) == {"deal"}
    assert common(short(ann, ben), short(BOT, ann)) == {"person"}
    assert common(short(ann, ben), short(cat, BOT)) == set()


def test_a_fork_of_a_fork_shares_with_a_parent_that_is_not_selected():
    parent = play_out(conclave(BOT, BOT, BOT, seed=9))
    grandchild, sibling = fork_of(fork_of(parent)), fork_of(parent)
    assert common(grandchild, sibling) == common(grandchild, parent) == {"match", "deal"}
    assert common(grandchild, conclave(BOT, BOT, BOT, seed=9)) == {"deal"}


def test_imported_matches_share_what_they_did(ann, ben, tmp_path):
    parent = play_out(conclave(BOT, BOT, BOT))
    pairs = [
        [fork_of(fork_of(parent)), fork_of(parent)],
        [play_out(short(BOT, BOT, seed=3)) for _ in range(2)],
        [play_out(short(ann, BOT)) for _ in range(2)],
        [play_out(short(each, BOT)) for each in (ann, ben)],
    ]
    call_command("export", "--all", out=tmp_path / "all.jsonl")
    Match.objects.update(fork=None)
    Fork.objects.all().delete()
    Match.objects.all().delete()
    import_file(tmp_path / "all.jsonl")
    found = [common(*Match.objects.filter(uid__in=[match.uid for match in pair])) for pair in pairs]
    assert found == [{"match", "deal"}, {"deal"}, {"person"}, set()]


def played_tournament(deals):
    agents = ["bot:greedy", "bot:random"]
    made = Tournament.objects.create(
        variant="Negotiation-v0", options={"max_turns": 3}, agents=agents, players=2, deals=deals
    )
    while tournaments.advance(made.pk):
        for match in made.matches.filter(status="running"):
            play_out(match)
    return made


def test_standings_and_compare_agree(researcher):
    tournament = played_tournament(6)
    query = f"tournament__id__exact={tournament.pk}"
    wins, scores = (compared(researcher, query, title) for title in ("Win rate", "Score"))
    first, second = standings(tournament).rows
    for row in (first, second):
        assert figures(row.win_rate) == pytest.approx(figures(wins[row.agent]))
        assert figures(row.score) == pytest.approx(figures(scores[row.agent]))
        assert (row.score.count, row.score.freedom) == (12, 5)


def test_standings_of_two_deals_say_too_few():
    assert all(cell.endswith(" [too few]") for row in as_table(standings(played_tournament(2))) for cell in row[1:3])


def test_the_fork_page_and_compare_agree_until_a_second_parent_comes(researcher):
    def forked():
        made = forks.fork(play_out(short(BOT, BOT)), 0, [BOT, RANDOM], 6)
        for score, match in enumerate(made.matches.all()):
            play_out(match).players.update(score=score**2)
        return made

    page = client_of(researcher).get(f"/admin/games/fork/{forked().pk}/change/")
    scores = compared(researcher, "purpose__exact=fork", "Score")
    first, second = page.context["spreads"]
    for row in (first, second):
        assert figures(row.mean) == pytest.approx(figures(scores[row.agent]))
    compare = client_of(researcher).get("/admin/games/match/compare/?purpose__exact=fork")
    assert "same deal and parent match throughout" in compare.text
    forked()
    assert compared(researcher, "purpose__exact=fork", "Score")["bot:greedy"].lack == TOO_FEW


def test_a_bots_seat_shares_the_person_that_it_faced(ann, ben):
    for person in (ann, ben) * 4:
        play_out(short(person, BOT))
    ((_, charts),) = comparison.by_game(comparison.observations(Match.objects.all()))
    assert {row: estimate.lack for row, estimate in charts[0].rows} == {"People": TOO_FEW, "bot:greedy": TOO_FEW}
