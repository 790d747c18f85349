import signal
from collections import Counter

import pytest
from django.core.management import CommandError, call_command
from django.db import connection

from games.agents import ledger
from games.agents.contests.schedules import everyone as lineups
from games.models import LanguageModel, Match, ModelCall, Move, Rating, Tournament
from games.research.standings import standings
from tests.support import forked
from tests.support.model_server import HANG, completion, error
from tests.support.running import run_until
from tests.support.server import interrupted, outlast_dead_workers, server_environment

pytestmark = pytest.mark.slow

COMMAND = ["tournament", "Negotiation-v0", "--option", "max_turns=2", "--deals", "3"]
COMMAND += ["--agents", "Sage", "bot:greedy"]


def tournament(*more):
    return forked.manage(server_environment(), *COMMAND, *more)


@pytest.mark.parametrize(
    ("agents", "players"), [("ab", 2), ("ab", 3), ("abc", 3), ("abcd", 2), ("abcde", 3), ("abc", 15)]
)
def test_every_agent_sits_in_every_seat_equally_often(agents, players):
    sittings = Counter(place for lineup in lineups(list(agents), players) for place in enumerate(lineup))
    assert len(sittings) == len(agents) * players
    assert len(set(sittings.values())) == 1


@pytest.mark.both_databases
@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGKILL])
def test_an_interrupted_tournament_resumes_without_paying_twice(model, model_server, stop):
    LanguageModel.objects.update(input_price=1000, output_price=0)
    model_server.script, model_server.usual = ["Hi", "Hi", "Hi", HANG], "Hi"
    first = interrupted(*COMMAND, "--concurrency", "1", by=stop, once=lambda: len(model_server.requests) == 4)
    assert "Traceback" not in first.stderr
    outlast_dead_workers()

    second = tournament()
    assert second.returncode == 0, second.stderr
    assert "Resuming" in second.stdout
    assert "6/6" in second.stderr
    assert "Spent: $0.6000, 660 tokens (and up to $" in second.stdout
    assert "tokens" in second.stderr
    assert Counter(ModelCall.objects.values_list("outcome", flat=True)) == {"ok": 6, "lost": 1}
    deals = [match.deal for match in Match.objects.order_by("fixture")]
    assert deals[0::2] == deals[1::2]
    assert deals[0] != deals[2]
    assert Rating.objects.get(name="Sage", is_clean=True).matches == 6
    assert tournament().stdout.splitlines()[1:] == second.stdout.splitlines()[1:]
    assert len(model_server.requests) == 7


def test_faults_are_reported_apart_from_skill(model, model_server):
    def then_waiting(seconds, answer):
        """Only the turn that hangs has a short time-out."""

        def reply(body):
            LanguageModel.objects.update(timeout_seconds=seconds)
            connection.close()
            return answer

        return reply

    refusal = completion(None, refusal="No")
    model_server.script = [refusal, then_waiting(2, refusal), then_waiting(120, HANG), HANG, "[Offer: 1 Gold -> 1 Ore]"]
    model_server.usual = "Hi"
    printed = tournament("--concurrency", "1").stdout
    result = standings(Tournament.objects.get())
    sage = next(row for row in result.rows if row.agent == "Sage")
    assert (sage.fault_rate, sage.time_out_rate, sage.invalid_rate) == (1 / 6, 1 / 6, 1 / 5)
    assert (result.deals_counted, result.deals_spoiled, sage.win_rate.count) == (2, 1, 4)
    assert "20.0%    16.7%      16.7%" in printed


def test_a_cap_or_a_bad_key_pauses_it_and_spoils_nothing(model, model_server):
    LanguageModel.objects.update(token_limit=500)
    model_server.script, model_server.usual = [error(401, "No")], completion("Hello", usage=(500, 500))
    assert "Paused. Sage: Bad key" in tournament("--concurrency", "1").stderr
    capped = tournament("--concurrency", "6", "--cap-tokens", "4700")
    assert (capped.returncode, "the tournament's cap" in capped.stderr) == (1, True)
    assert ledger.spending(ModelCall.objects.all())[1] == 3000
    assert tournament("--cap-tokens", "99999").returncode == 0
    assert not Move.objects.filter(author="clock").exists()


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("Go-v0 --agents bot:greedy", "Unknown variant"),
        ("Negotiation-v0 --agents bot:greedy Nobody", "“Nobody” is not a bot"),
        ("Negotiation-v0 --agents bot:greedy bot:greedy", "once"),
        ("Negotiation-v0 --agents bot:greedy --players 3", "takes 2 players"),
        ("Negotiation-v0 --agents bot:greedy --deals 0", "0 matches"),
        ("Negotiation-v0 --agents bot:greedy --concurrency 0", "Concurrency"),
        ("Negotiation-v0 --agents Sage --cap-dollars 5", "no prices"),
    ],
)
def test_a_bad_command_names_its_fault(model, arguments, cause):
    with pytest.raises(CommandError, match=cause):
        call_command("tournament", "--deals=1", *arguments.split())
    assert not Tournament.objects.exists()


def test_the_admin_starts_one_that_the_server_plays(admin_client):
    form = {"variant": "BlindAuction-v0-fast", "agents": ["bot:greedy", "bot:random"], "deals": 4, "seed": 0}
    form |= {"concurrency": 3, "options": ""}
    assert "takes 3 to 15 players" in admin_client.post("/admin/games/tournament/add/", form | {"players": 2}).text
    admin_client.post("/admin/games/tournament/add/", form | {"players": 3})
    run_until(Tournament.objects.filter(status="finished").exists)
    page = admin_client.get(f"/admin/games/tournament/{Tournament.objects.get().pk}/change/").text
    assert "8 of 8 matches" in page
    assert page.index("<td>bot:greedy") < page.index("<td>bot:random")
