"""Who meets whom, and the suites that say what is played."""

import hashlib
from collections import Counter
from statistics import fmean

import pytest
from django.core.management import CommandError, call_command

from games.agents.benchmarks import plan, suites
from games.agents.contests import schedules, tournament_forecast, tournaments
from games.env import make
from games.models import Benchmark, Match, Tournament
from games.research.standings import footnote, standings
from tests.benchmarks.orders import SHORT, TRADING, ordered, twin
from tests.support.running import run_until


def ring(agents, players, draw="1", both_ways=True):
    return schedules.in_a_ring({agent: agent for agent in agents}, players, draw, both_ways=both_ways)


@pytest.mark.parametrize("players", [2, 3, 5])
@pytest.mark.parametrize("agents", ["ab", "abc", "abcdefg"])
def test_a_ring_balances_seats_and_who_follows_whom(agents, players):
    lineups = ring(agents, players)
    sittings = Counter(place for lineup in lineups for place in enumerate(lineup))
    assert (len(sittings), len(set(sittings.values()))) == (len(agents) * players, 1)
    follows = Counter(lineup[seat : seat + 2] for lineup in lineups for seat in range(players - 1))
    assert all(count == follows[pair[::-1]] for pair, count in follows.items())
    assert lineups == ring(agents[::-1], players)


@pytest.mark.parametrize("agents", ["a", "ab", "abc", "abcdefghij"])
def test_every_table_that_a_newcomer_brings_seats_the_newcomer(agents):
    for draw in map(str, range(30)):
        new = set(ring(agents + "z", 3, draw)) - set(ring(agents, 3, draw))
        assert 2 <= len(new) <= 6
        assert all("z" in lineup for lineup in new)


@pytest.mark.parametrize(("panel", "players", "tables"), [("x", 3, 3), ("xy", 2, 4), ("xy", 3, 3), ("xyz", 3, 9)])
def test_an_agent_meets_each_of_the_panel_equally_often_from_every_seat(panel, players, tables):
    found = schedules.against("a", panel, players, 0)
    assert [lineup[seat] for seat, lineup in found] == ["a"] * tables
    assert set(Counter(seat for seat, _ in found).values()) == {tables // players}
    assert len(set(Counter(bot for _, lineup in found for bot in lineup if bot != "a").values())) == 1


def test_matches_grow_in_proportion_to_the_agents():
    def size(agents):
        keys = [f"agent {number}" for number in range(agents)]
        benchmark = Benchmark(suite=suites.STANDARD, deals=2, roster=[{"key": key} for key in keys], circle=keys)
        assert len(plan.tables(benchmark)) == plan.most_tables(suites.read(suites.STANDARD), 2, agents)
        return len(plan.tables(benchmark))

    assert (size(6), size(60)) == (6 * 2 * 11, 60 * 2 * 11)


def test_a_change_to_what_plays_a_model_makes_another_agent_and_a_change_of_address_does_not(model):
    def key():
        model.save()
        return ordered("Sage").roster[0]["key"]

    first = key()
    model.base_url, model.input_price, model.output_price = "http://127.0.0.1:1/v1", 1, 1
    assert key() == first
    model.temperature = 0.3
    assert key() != first
    twin(model, "Twin", temperature=0.3)
    assert len({each["key"] for each in ordered("Sage", "twin").roster}) == 2


def panel_scores(deals):
    suite = suites.read(suites.STANDARD)
    for stage in (stage for stage in suite.games if stage.panel):
        scores = []
        for deal in range(deals):
            seed, options = suite.dealt(stage, deal)
            for seat, lineup in schedules.against("bot:expert", stage.panel, stage.players, deal):
                env, is_over = make(stage.variant, **options), False
                env.reset(stage.players, seed)
                while not is_over:
                    is_over, _ = env.step(env.bot_move(lineup[env.get_observation()[0]]))
                scores.append(env.close()[1][seat]["score"])
        yield stage, scores


def test_the_standard_suite_plays_as_it_was_released():
    """If its deals or its panel's play must change, the suite needs a new version, and so a new seed."""
    played = [scores for _, scores in panel_scores(4)]
    assert (str(suites.read(suites.STANDARD)), hashlib.sha256(repr(played).encode()).hexdigest()[:12]) == (
        "Standard 1",
        "7bdc00fdcfcb",
    )


@pytest.mark.slow
def test_par_is_about_what_the_expert_earns():
    for stage, scores in panel_scores(60):
        assert stage.in_strength(fmean(scores) - stage.zero) == pytest.approx(100, abs=20)


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("format = 1", "format = 2", "at format: Input should be 1"),
        ("version = 3", "version = 3\nversion = 4", "not valid TOML"),
        ("players = 2", "player = 2", "at games number 1 player: A suite has no such key"),
        ("players = 2", "players = 3", "Negotiation takes 2 players, not 3"),
        ("players = 2", "players = true", "players: Input should be a valid integer"),
        ("max_turns", "turns", "turns is not an option of Negotiation"),
        ("max_turns = 2", "max_turns = 1979-05-27", "max_turns must be"),
        ("Negotiation-v0", "Chess", "Unknown variant 'Chess'"),
        ('["bot:greedy"]', '["Sage"]', "A panel holds bots, and “sage” is not one"),
        ('panel = ["bot:greedy"]', "meet = false", "it needs a panel"),
        ("par = 1", "par = 0", "at games number 2: par must be above zero"),
        ("par = 1", "par = nan", "at games number 2 par"),
        ("par = 1", 'name = "Negotiation"', "Two are called “Negotiation”"),
    ],
)
def test_a_bad_suite_is_refused_with_its_cause(old, new, cause):
    with pytest.raises(ValueError, match=cause):
        suites.read(SHORT.replace(old, new))


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["--agents", "Sage", "sage"], "Name each agent once"),
        (["--agents", "Nobody"], "“Nobody” is not a bot or a model"),
        (["--agents", "Sage", "--deals", "0"], "at least one deal"),
        (["--agents", "Sage", "--deals", "9,000"], "the limit is 20,000"),
        (["--agents", "Sage", "--cap-dollars", "1"], "Sage has no prices"),
        (["--agents", "bot:easy", "--reader", "Sage", "--cap-dollars", "1"], "Sage has no prices"),
        (["--agents", "Sage", "--suite", "missing.toml"], "Cannot read missing.toml"),
        (["--from", "."], "not a benchmark's folder"),
        ([], "Say who plays"),
    ],
)
def test_a_bad_order_is_refused_before_anything_is_stored(model, tmp_path, arguments, cause):
    with pytest.raises(CommandError, match=cause):
        call_command("benchmark", *arguments, "--out", tmp_path)
    assert not Benchmark.objects.exists()


def test_a_folder_with_somebody_elses_page_is_not_written_over(model, tmp_path):
    (tmp_path / "index.html").write_text("mine")
    with pytest.raises(CommandError, match="would be lost"):
        call_command("benchmark", "--agents", "Sage", "--out", tmp_path)
    with pytest.raises(CommandError, match="Cannot write to the folder"):
        call_command("benchmark", "--agents", "Sage", "--out", tmp_path / "index.html")


def test_a_suite_is_read_however_an_editor_saved_it(model, tmp_path, capsys):
    for encoding in ("utf-8-sig", "utf-16"):
        (tmp_path / "suite.toml").write_bytes(TRADING.replace("\n", "\r\n").encode(encoding))
        call_command("benchmark", "--agents", "Sage", "--suite", tmp_path / "suite.toml", "--estimate")
        assert "Matches to play: 2 of 2." in capsys.readouterr().out


@pytest.mark.django_db(transaction=True)
def test_a_tournament_can_have_a_panel_and_a_ring(model, model_server):
    names = ["Sage", *(twin(model, name).name for name in "ABC")]
    design = {"variant": "Negotiation-v0", "options": {"max_turns": 2}, "players": 2, "deals": 1}
    tournament = Tournament(**design, agents=names, panel=["Bot:Greedy"], meetings="ring")
    tournaments.check(tournament)
    tournament.save()
    likely = tournament_forecast.of_tournament(tournament, tournaments.size(tournament))
    run_until(Tournament.objects.filter(status="finished").exists)
    seats = Counter(Match.objects.values_list("players__name", "players__seat"))
    assert seats == {
        (name, seat): 4 if name == "bot:greedy" else 3 for name in [*names, "bot:greedy"] for seat in (0, 1)
    }
    assert (tournaments.size(tournament), sum(each.calls for each in likely)) == (16, len(model_server.requests))
    result = standings(tournament)
    assert (sorted(row.agent for row in result.rows), result.deals_counted) == (sorted(names), 1)
    assert "against the panel: bot:greedy" in footnote(result)


def test_sixty_prompts_need_few_auctions(model, capsys):
    prompts = [word for number in range(60) for word in ("--prompt", "Sage", f"p{number}", f"Be {number}.")]
    call_command("tournament", "BlindAuction-v0", *prompts, "--deals", "4", "--panel", "bot:expert", "--estimate")
    assert "Matches to play: 1,200 of 1,200." in capsys.readouterr().out
