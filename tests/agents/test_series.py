"""Tournaments with rounds, memory and prompts."""

import io
import json
import re

import pytest
from django.core.management import CommandError, call_command

from games.agents import ledger
from games.agents.contests import tournament_forecast, tournaments
from games.models import LanguageModel, Match, ModelCall, Preparation, SeatNotes, Tournament
from games.play import control
from games.research.archive.text_files import read_text
from games.research.standings import standings
from tests.agents.test_tournaments import COMMAND, tournament
from tests.research.test_archive import export, tables
from tests.support.matches import play_out
from tests.support.model_server import HANG, completion, error, prompt_of
from tests.support.running import run_until
from tests.support.series import prompts_of, recalled


def made(**design):
    usual = {"variant": "Negotiation-v0", "options": {"max_turns": 2}, "agents": ["Sage", "bot:greedy"], "players": 2}
    return Tournament.objects.create(**usual | {"deals": 1, "rounds": 3, "has_memory": True} | design)


def run_out():
    run_until(lambda: not Tournament.objects.filter(status="running").exists())


def assert_each_remembers_the_one_before(count):
    standing = list(Match.objects.filter(is_replaced=False).order_by("fixture"))
    assert [match.fixture for match in standing] == list(range(count))
    for match in standing:
        given, earlier = Preparation.objects.get(player__match=match), match.fixture % 3
        assert given.earlier_match == (standing[match.fixture - 1].uid if earlier else None)
        for prompt in prompts_of(match, given.player.seat):
            assert [bool(recalled(prompt, number)) for number in (1, 2, 3)] == [each < earlier for each in range(3)]


@pytest.mark.slow
def test_an_interrupted_series_resumes_with_its_memory_and_pays_once(model, model_server):
    model_server.script, model_server.usual = ["<notes>zq</notes>Hi", HANG], "Hi"
    made(concurrency=1)
    run_until(lambda: len(model_server.requests) == 2)
    second = tournament("--deals", "1", "--rounds", "3", "--memory")
    assert (second.returncode, "Resuming" in second.stdout, "Round 3" in second.stdout) == (0, True, True)
    assert_each_remembers_the_one_before(6)
    assert len(model_server.requests) == 7
    assert sum("[NOTES] zq" in prompt for prompt in model_server.prompts) == 3
    deals = [str(match.deal) for match in Match.objects.order_by("fixture")]
    assert (deals[:3] == deals[3:], len(set(deals))) == (True, 3)


@pytest.mark.parametrize("spoilt_round", [1, 2, 3])
@pytest.mark.slow
def test_a_series_waits_at_a_spoilt_match_and_never_remembers_it(model, model_server, spoilt_round):
    refusal, sound = completion(None, refusal="No"), ["Hi"] * (spoilt_round - 1)
    model_server.script, model_server.usual = (
        [*sound, "<notes>zq</notes>[Offer: 1 Gold -> 1 Ore]", refusal, refusal],
        "Hi",
    )
    played = made(concurrency=1)
    run_out()
    assert (played.matches.count(), standings(played).deals_spoiled) == (3 + spoilt_round, 1)
    assert sum(tournament_forecast.matches_left(played)) == 4 - spoilt_round
    before = len(model_server.requests)
    assert tournaments.resume(played.pk, in_server=True) == 1
    run_out()
    assert_each_remembers_the_one_before(6)
    assert SeatNotes.objects.get().text == "zq"
    assert "zq" not in "".join(model_server.prompts[before:])
    assert (standings(played).deals_counted, standings(played).deals_spoiled) == (1, 0)


def test_a_cap_holds_as_the_memory_grows_and_the_series_goes_on_when_it_is_raised(model, model_server):
    LanguageModel.objects.update(token_limit=100)
    # The dearest tokenizer there can be.
    model_server.usual = lambda body: completion("Hi", usage=(len(prompt_of(body).encode()), 100))
    played = made(cap_tokens=15_000)
    run_out()
    assert "the tournament's cap" in Tournament.objects.get().pause_reason
    assert 5000 < ledger.spending(ModelCall.objects.all())[1] <= 15_000
    Tournament.objects.update(cap_tokens=None)
    assert tournaments.resume(played.pk, in_server=True) == 0
    run_out()
    assert_each_remembers_the_one_before(6)


def test_a_series_goes_on_past_a_match_that_staff_aborted(model):
    played = made(concurrency=1)
    tournaments.advance(played.pk)
    control.abort(played.matches.get().pk)
    run_out()
    assert_each_remembers_the_one_before(6)


def test_rounds_without_memory_have_the_same_deals_and_are_exported(model, tmp_path):
    every = [made(), made(has_memory=False), made(has_memory=False, rounds=1)]
    for played in every:
        while tournaments.advance(played.pk):
            for match in played.matches.filter(status="running"):
                play_out(match)
    remembered, plain, single = ([match.deal for match in each.matches.order_by("fixture")] for each in every)
    assert (remembered, single) == (plain, plain[::3])
    assert not Preparation.objects.exclude(player__match__tournament=every[0]).exists()
    rows = tables(export(tmp_path / "a.zip", format="csv"))["matches"]
    places = {(row["rotation"], row["round"]) for row in rows if row["tournament"] == str(every[0].pk)}
    assert places == {(seating, number) for seating in "01" for number in "123"}


def test_the_estimate_allows_for_rounds_memory_and_prompts(model, model_server):
    def estimated(*more):
        out = io.StringIO()
        call_command(
            "tournament", "Negotiation-v0", "--option=max_turns=4", "--deals=1", "--estimate", *more, stdout=out
        )
        calls, tokens = re.search(r"Sage +(\d+) +([\d,]+)", out.getvalue()).groups()
        return int(calls), int(tokens.replace(",", ""))

    calls, plain = estimated("--agents", "Sage")
    assert estimated("--agents", "Sage", "--rounds=3") == (3 * calls, 3 * plain)
    assert estimated("--prompt", "Sage", "long", "x" * 3600) == (calls, plain + calls * 1000)
    likely = estimated("--agents", "Sage", "--rounds=3", "--memory")
    model_server.usual = f"<notes>{'n' * 400}</notes><move>{'word ' * 48}</move>"
    made(agents=["Sage"], options={"max_turns": 4})
    run_out()
    assert likely == (len(model_server.prompts), pytest.approx(sum(map(len, model_server.prompts)) / 3.6, rel=0.15))


@pytest.mark.slow
def test_prompts_of_one_model_are_separate_entrants(model, model_server, tmp_path):
    (tmp_path / "kind.txt").write_text("Be kind.\r\nÇa va.\r\n", "utf-16")
    prompts = ["--prompt", " sage", "tough", "Be tough.", "--prompt-file", "Sage", "kind", tmp_path / "kind.txt"]
    model_server.usual = "Hi"
    printed = tournament("--deals", "1", *prompts).stdout
    names = ["Sage", "bot:greedy", "Sage (tough)", "Sage (kind)"]
    assert sorted(line.split("  ")[0] for line in printed.splitlines()[1:5]) == sorted(names)
    assert [row.score.count for row in standings(Tournament.objects.get()).rows] == [6] * 4
    sent = {(call.player.name, json.dumps(call.prompt_texts[:-1])) for call in ModelCall.objects.all()}
    assert sent == {("Sage", "[]"), (names[2], '["Be tough."]'), (names[3], json.dumps(["Be kind.\nÇa va."]))}

    def left():
        out = io.StringIO()
        call_command(*COMMAND, "--deals=1", "--estimate", *map(str, prompts), stdout=out)
        return out.getvalue().split()[3]

    assert left() == "0"
    (tmp_path / "kind.txt").write_text("Be kinder.")
    assert left() == "12"


def test_a_prompt_that_the_provider_refuses_pauses_its_tournament_and_stops_no_study(model, model_server):
    model_server.usual = error(400, "Invalid prompt")
    made(agents=["Sage (odd)"]).entrants.create(model=model, name="odd", title="Sage (odd)", prompt="Be odd.")
    run_out()
    assert "Invalid prompt" in Tournament.objects.get().pause_reason
    assert not LanguageModel.objects.get().is_down


def test_a_bad_series_or_prompt_names_its_fault(model):
    LanguageModel.objects.update(context_tokens=4096)
    for arguments, cause in [
        ([], "Say who plays"),
        (["--agents", "Sage", "--rounds", "0"], "Rounds must be from 1 to 50"),
        (["--agents", "Sage", "--rounds", "51"], "Rounds must be from 1 to 50"),
        (["--agents", "bot:greedy", "--memory"], "Only a model can have memory"),
        (["--prompt", "bot:greedy", "a", "x"], "“bot:greedy” is not one. Models: Sage"),
        (["--prompt", "Sage", " ", "x"], "a name of 1 to 60"),
        (["--prompt", "Sage", "a", " \n"], "is empty"),
        (["--prompt", "Sage", "a", "x" * 12_000], "4,096 tokens cannot hold the prompt"),
        (["--prompt", "Sage", "a", "x" * 20_001], "20,001 characters"),
        (["--prompt", "Sage", "a", "x", "--prompt", "Sage", "A", "y"], "Two prompts of Sage are named"),
        (["--prompt", "Sage", "a", "x", "--prompt", "Sage", "b", "x "], "have the same prompt"),
        (["--prompt", "Sage", "a", "x", "--cap-dollars", "5"], "no prices"),
        (["--prompt-file", "Sage", "a", "missing.txt"], "Cannot read missing.txt"),
    ]:
        with pytest.raises(CommandError, match=cause):
            call_command("tournament", "Negotiation-v0", "--deals=1", *arguments)
    assert not Tournament.objects.exists()


def test_a_prompt_file_is_read_as_saved_or_its_fault_is_named(tmp_path):
    path, text = tmp_path / "prompt.txt", "Be tough.\nÇa va."
    for encoding in ("utf-8", "utf-8-sig", "utf-16", "utf-32"):
        path.write_bytes(text.encode(encoding))
        assert read_text(path, "prompt") == text
    for content, cause in [
        (text.encode("cp1252"), "Line 2 of .* is not UTF-8"),
        (text.encode("utf-16-le"), "Line 1 of .* is not UTF-8"),
        (text.encode("utf-16")[:-1], "cut short|not UTF-8"),
        (b"PK\x03\x04", "a Word file"),
        (b"{\\rtf1 Be tough.}", "rich text"),
    ]:
        path.write_bytes(content)
        with pytest.raises(ValueError, match=cause):
            read_text(path, "prompt")
