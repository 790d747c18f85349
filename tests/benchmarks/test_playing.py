"""No match is paid for twice, and none that is spoilt counts."""

import signal
from collections import Counter
from statistics import fmean

import pytest

from games.agents import caps
from games.agents.benchmarks import ordering, plan
from games.agents.contests import tournaments
from games.models import Benchmark, BenchmarkMatch, LanguageModel, Match, ModelCall, Move, Player
from games.play import control
from games.research.benchmarks import display, reading, results, site
from tests.benchmarks.orders import SHORT, TRADING, boasting, command, ordered, play, result_in, twin
from tests.support.copies import multiply
from tests.support.matches import BOT, play_out, seat
from tests.support.model_server import HANG, completion
from tests.support.running import run_until
from tests.support.server import interrupted, outlast_dead_workers
from tests.talk.scripts import work_through

pytestmark = pytest.mark.django_db(transaction=True)


def ranking(benchmark):
    return results.of_benchmark(benchmark)["ranking"]


@pytest.mark.both_databases
@pytest.mark.slow
def test_another_agent_or_deal_plays_only_what_is_new_and_ends_as_if_all_had_come_at_once(model, model_server):
    twin(model, "Twin")
    play(ordered("Sage", "bot:random", suite=SHORT))
    first, calls = set(Match.objects.values_list("pk", flat=True)), len(model_server.requests)
    model.name = "Elder"
    model.save()
    assert not play(ordered("bot:random", "elder", suite=SHORT)).matches.exists()
    assert len(model_server.requests) == calls
    wider = play(ordered("Twin", "bot:random", "Elder", suite=SHORT))
    assert wider.matches.count() == wider.matches.filter(players__name="Twin").distinct().count() == 10
    longer = play(ordered("Elder", "Twin", "bot:random", suite=SHORT, deals=2))
    assert set(BenchmarkMatch.objects.filter(match__tournament=longer).values_list("context__deal", flat=True)) == {1}
    assert max(Counter(BenchmarkMatch.objects.values_list("signature", flat=True)).values()) == 1
    assert first & set(results.matches_of(longer).values_list("pk", flat=True))

    model.name = "Sage"
    model.save()
    grown = ranking(Benchmark.objects.get(pk=longer.pk))
    Match.objects.all().delete()
    assert ranking(play(ordered("bot:random", "Twin", "Sage", suite=SHORT, deals=2))) == grown


@pytest.mark.slow
def test_the_figures_are_those_of_the_matches(model, model_server):
    LanguageModel.objects.update(input_price=1000, output_price=0)
    model_server.script, model_server.usual = ["[Offer: 999 Ore -> 1 Wood]"], boasting
    suite = TRADING.replace("max_turns = 2", "max_turns = 4") + "zero = -10\npar = 40\n"
    benchmark = play(ordered("Sage", "bot:random", suite=suite, deals=4, reader=model))
    reading.start_due()
    work_through()
    result = results.of_benchmark(benchmark)
    rows = {row["agent"]: row for row in result["ranking"]}
    at_panel = Player.objects.filter(name="bot:random", match__players__name="bot:greedy")
    score = fmean(at_panel.values_list("score", flat=True))
    assert rows["bot:random"]["games"][0]["score_against_panel"]["mean"] == pytest.approx(score) != 0
    assert rows["bot:random"]["overall"]["mean"] == pytest.approx((score + 10) * 2)
    # Sage never trades, and has 16 seats of two turns each.
    assert (rows["Sage"]["overall"]["mean"], rows["Sage"]["loss_to_expert"]["mean"] > 0) == (20, True)
    assert rows["Sage"]["invalid_replies"]["basis"] == "1 of 33"
    assert rows["Sage"]["false_claims"]["basis"] == "32 of 32, model-labelled, uncorrected"
    assert result["use"]["Sage"]["dollars_a_match"]["mean"] == pytest.approx(33 * 0.1 / 16)
    latencies = ModelCall.objects.exclude(player=None).values_list("latency_ms", flat=True)
    assert result["use"]["Sage"]["seconds_a_call"]["mean"] == pytest.approx(fmean(latencies) / 1000, abs=1e-5)
    assert (result["matches"], result["readers"]) == (24, ["Sage"])


def test_a_spoilt_or_aborted_match_never_counts_and_is_played_again(model, model_server):
    model_server.script = [completion("", finish="content_filter")] * 3
    benchmark = play(ordered("Sage", deals=2, concurrency=1))
    spoilt = Match.objects.get(is_spoilt=True)
    result = results.of_benchmark(benchmark)
    assert (result["matches"], result["matches_missing"]) == (3, 1)
    assert result["ranking"][0]["invalid_replies"]["basis"] == "0 of 2"
    assert not [name for name, _ in site.files(benchmark, result) if str(spoilt.uid) in name]
    other = ordered("Sage", deals=2)
    tournaments.advance(other.pk)
    control.abort(other.matches.get().pk)
    tournaments.advance(other.pk)
    assert results.of_benchmark(other)["matches_missing"] == 1
    assert (results.of_benchmark(play(benchmark))["matches_missing"], Match.objects.count()) == (0, 6)
    assert (play(other).status, Match.objects.count()) == ("finished", 6)


@pytest.mark.both_databases
def test_the_cap_holds_the_play_and_the_reader_together(model, model_server):
    model_server.usual = boasting
    LanguageModel.objects.update(token_limit=100)
    benchmark = play(ordered("Sage", reader=model, cap_tokens=100))
    assert (benchmark.status, model_server.requests) == ("paused", [])
    assert "the benchmark's cap" in benchmark.pause_reason
    # Enough to book a move, whose prompt is shorter than a reader's.
    Benchmark.objects.update(cap_tokens=3000)
    assert play(benchmark).status == "finished"
    for cap, status, calls in ((3000, "stopped", 2), (30_000, "finished", 4)):
        Benchmark.objects.update(cap_tokens=cap)
        play(benchmark)
        reading.start_due()
        work_through()
        assert (benchmark.readings.get().status, len(model_server.requests)) == (status, calls)
    assert caps.spending(caps.calls_of(benchmark))[1] == 4 * 110


def test_a_model_plays_on_with_the_settings_that_it_was_entered_with(model, model_server):
    benchmark = ordered("Sage")
    LanguageModel.objects.update(system_prompt="Be rash.", replies="schema")
    play(benchmark)
    assert [each for each in model_server.requests if "rash" in str(each) or "response_format" in each["body"]] == []
    forecast = ordering.forecast(ordered("Sage"), [])
    assert (forecast.to_play, forecast.remarks[-1]) == (
        2,
        "Sage has matches under other settings, which do not count for it.",
    )


@pytest.mark.both_databases
def test_two_benchmarks_at_once_share_their_matches(model, model_server):
    both = [ordered("Sage", "bot:random", deals=deals) for deals in (2, 3)]
    run_until(lambda: not Benchmark.objects.filter(status="running").exists(), runners=2)
    assert (Match.objects.count(), len(model_server.requests)) == (18, 12)
    assert [results.of_benchmark(each)["matches_missing"] for each in both] == [0, 0]


@pytest.mark.slow
@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGKILL])
def test_a_half_played_match_goes_on_in_a_benchmark_with_one_more_agent(model, model_server, tmp_path, stop):
    (tmp_path / "suite.toml").write_text(TRADING.replace("max_turns = 2", "max_turns = 4"))
    order = ["benchmark", "--suite", tmp_path / "suite.toml", "--out", tmp_path / "out", "--agents", "Sage"]
    model_server.script = ["Hi", HANG]
    first = interrupted(*order, "--concurrency", "1", by=stop, once=lambda: len(model_server.requests) == 2)
    assert "Traceback" not in first.stderr
    outlast_dead_workers()
    said = command(*map(str, order), "bot:random")
    assert said.index("Matches to play: 6 of 6.") < said.index("Overall is the plain mean")
    assert "6/6" in said
    assert Counter(ModelCall.objects.values_list("outcome", flat=True)) == {"ok": 8, "lost": 1}
    assert (Match.objects.count(), result_in(tmp_path / "out")["matches"]) == (6, 6)


def test_people_who_met_the_same_panel_are_a_row_apart_and_nameless(ann, ben):
    def met(*who, turns=2, **settings):
        return play_out(seat("Negotiation-v0", *who, options={"max_turns": turns}, **settings))

    benchmark = play(ordered("bot:random"))
    before = ranking(benchmark)
    counted = [met(ann, BOT).players.get(seat=0), met(BOT, ben).players.get(seat=1)]
    for who, settings in (((ann, ben), {}), ((ann, BOT), {"turns": 3}), ((ann, BOT), {"seed": 1}), ((BOT, BOT), {})):
        met(*who, **settings)
    met(ann, BOT, purpose="study")
    met(ann, BOT).moves.filter(number=1).update(author=Move.Author.STAND_IN)
    result = results.of_benchmark(benchmark)
    assert (result["ranking"], result["people"]["matches"]) == (before, 2)
    assert result["people"]["games"][0]["strength"]["mean"] == fmean(each.score for each in counted)
    assert "not a random sample" in display.overview(result).rows[-1][0].note

    def shared(**asked):
        return b"".join(piece for _, pieces in site.files(benchmark, result, **asked) for piece in pieces).decode()

    assert [word for word in ("person-", str(counted[0].match.uid), '"ann"', ">ann<") if word in shared()] == []
    assert str(counted[0].match.uid) in (asked := shared(with_people=True))
    assert [name for name in ('"ann"', ">ann<") if name in asked] == []


@pytest.mark.slow
@pytest.mark.both_databases
def test_a_thousand_matches_are_ranked_and_shared():
    one = play(ordered("bot:random"))
    benchmark = ordered("bot:random", deals=501)
    signatures = iter(table.signature for seat in (0, 1) for table in plan.tables(benchmark)[2 + seat :: 2])
    originals = list(BenchmarkMatch.objects.order_by("match__fixture"))
    Match.objects.update(tournament=None, fixture=None)
    results.of_benchmark(one)
    multiply([Match, Player, Move], 500)
    copies = Match.objects.filter(in_benchmark=None).order_by("pk")
    BenchmarkMatch.objects.bulk_create(
        BenchmarkMatch(match=match, signature=next(signatures), context=originals[0].context) for match in copies
    )
    result = results.of_benchmark(benchmark)
    assert (result["matches"], result["matches_missing"], results.matches_of(benchmark).count()) == (1002, 0, 1002)
    assert sum(name.startswith("matches/") for name, _ in site.files(benchmark, result)) == 1002
