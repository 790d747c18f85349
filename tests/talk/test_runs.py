"""Reading many messages, by the page and by the command."""

import json
import signal
from threading import Barrier

import pytest
from django.core.management import CommandError, call_command

from games.agents.prompting.prompts import size
from games.models import Codebook, CodingRun, LanguageModel, Match, Message, MessageReading, Move, Player
from games.research import comparison
from games.research.claims import samples, scoring
from games.research.coding import runs
from games.rules import GAMES
from games.rules.claims import reading
from tests.support.copies import multiply
from tests.support.matches import BOT, client_of, negotiation, say
from tests.support.model_server import HANG, error, schema_of
from tests.support.server import interrupted
from tests.talk.scripts import have_read, message_in, perfect_reader, work_through

pytestmark = pytest.mark.django_db(transaction=True)
NOTHING = '{"readings": [], "codes": []}'


def talked(count, words="Message {:03}, which is as long as any other."):
    match = negotiation(BOT, BOT, turns=count)
    for turn in range(count):
        say(match, turn % 2, words.format(turn))
    return match


@pytest.mark.parametrize("codes", [False, True])
def test_a_call_does_not_grow_with_its_match_and_all_share_a_prefix_and_a_schema(model, model_server, codes):
    talked(40)
    model_server.usual, model.replies = NOTHING, "schema"
    model.save()
    run = CodingRun(model=model, codebook=Codebook.objects.get() if codes else None)
    forecast = runs.forecast(run, Match.objects.all())
    have_read(model, codebook=run.codebook)
    prompts = model_server.prompts
    assert max(map(len, prompts[10:30])) - min(map(len, prompts[10:30])) < 20
    assert (forecast.messages, forecast.usage.input) == (40, pytest.approx(sum(map(size, prompts)), rel=0.02))
    prefix = prompts[0].partition("\nThe speaker, Player")[0] if codes else reading.instructions(GAMES["negotiation"])
    assert all(prompt.startswith(prefix) for prompt in prompts)
    (schema,) = {json.dumps(schema_of(each["body"])) for each in model_server.requests}
    assert ("codes" if codes else "readings") in schema


def test_a_provider_that_caches_only_what_is_marked_has_the_instructions_marked(model, model_server):
    talked(2)
    LanguageModel.objects.update(provider="anthropic", base_url=model_server.url.removesuffix("/v1"))
    model_server.usual = NOTHING
    have_read(model)
    first, second = (each["body"]["messages"][0]["content"] for each in model_server.requests)
    assert (first[0], "cache_control" in first[0], "cache_control" in first[1]) == (second[0], True, False)


def test_a_reply_that_cannot_be_used_is_asked_for_again_with_the_cause(model, model_server):
    talked(2)
    model_server.script = ['{"readings": [{"kind": "value", "good": "Gold"}]}', NOTHING, "Hm.", "Hm."]
    assert (have_read(model).unreadable, MessageReading.objects.count()) == (1, 1)
    assert 'could not be used. In value, "good" must be one of Wheat' in model_server.prompts[1]
    model_server.usual = NOTHING
    assert (have_read(model).unreadable, CodingRun.objects.count(), len(model_server.requests)) == (0, 1, 5)


def test_a_server_that_keeps_failing_stops_the_run(model, model_server):
    talked(8)
    model_server.usual = error(500, "Down", retry_after="0")
    stopped = have_read(model)
    assert (stopped.status, "Down" in stopped.stop_reason, len(set(model_server.prompts))) == ("stopped", True, 3)


def test_calls_go_out_together(model, model_server):
    talked(12)
    together = Barrier(4, timeout=60)
    model_server.usual = lambda body: together.wait() is None or NOTHING
    assert have_read(model, concurrency=4).unreadable == 0
    assert model_server.most_in_flight == 4


def test_the_page_shows_the_cost_before_it_starts_and_a_second_press_pays_nothing(model, model_server, researcher):
    match, client, model_server.usual = talked(3), client_of(researcher), NOTHING
    LanguageModel.objects.update(input_price=1000, output_price=0)
    order = {"action": "code_with_model", "_selected_action": match.pk, "model": model.pk}
    page = client.post("/admin/games/match/", order | {"estimate": 1})
    assert f"Likely cost: ${page.context['forecast'].usage.input / 1000:.2f}" in page.text
    start = {"start": page.context["choice"]}
    assert (
        "Likely cost"
        in client.post("/admin/games/match/", order | start | {"codebook": Codebook.objects.get().pk}).text
    )
    assert not CodingRun.objects.exists()
    for _ in range(2):
        client.post("/admin/games/match/", order | start)
    work_through()
    assert (CodingRun.objects.count(), len(model_server.requests)) == (1, 3)
    assert "3 of 3 model-labelled" in client.get("/admin/games/codingrun/").text


@pytest.mark.slow
def test_the_command_is_interrupted_stopped_and_resumed_without_paying_twice(model, model_server, capsys):
    talked(6)
    call_command("read_talk", "sage", "--estimate")
    assert ("Messages to label: 6," in capsys.readouterr().out, model_server.requests) == (True, [])
    model_server.script, model_server.usual = [NOTHING, NOTHING, HANG, NOTHING, error(401, "No")], NOTHING
    command = ["read_talk", "Sage", "--concurrency", "1"]
    first = interrupted(*command, by=signal.SIGINT, once=lambda: len(model_server.requests) == 3)
    assert ("2/6" in first.stderr, "Traceback" in first.stderr, first.returncode) == (True, False, 130)
    with pytest.raises(CommandError, match="Bad key"):
        call_command("read_talk", "Sage", "--concurrency", "1")
    call_command("read_talk", "Sage")
    assert (MessageReading.objects.count(), len(model_server.requests), CodingRun.objects.count()) == (6, 8, 1)
    call_command("read_talk", "Sage")
    assert "No message of these matches is left" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["Nobody"], "Models: Sage"),
        (["Sage", "--codebook", "Tone"], "Codebooks: Starter"),
        (["Sage", "--tournament", "7"], "no tournament 7"),
        (["Sage", "--study", "x"], "No study has the slug"),
        (["Sage", "--concurrency", "0"], "at least 1"),
    ],
)
def test_the_command_names_what_is_wrong(model, arguments, cause):
    with pytest.raises(CommandError, match=cause):
        call_command("read_talk", *arguments)


def test_a_reader_is_scored_by_what_it_gets_right(model, model_server, tmp_path, capsys):
    cases = {case.passage.words: case for case in scoring.cases_of(GAMES["conclave"])}

    def reads_only_english(body):
        case = cases[message_in(body)]
        if case.language == "Arabic":
            return "What?"
        return json.dumps([{"kind": each.kind, **each.terms} for each in case.labels if case.language == "English"])

    model_server.usual = reads_only_english
    call_command("score_reader", "Sage", "--game", "conclave", "--out", tmp_path / "read.jsonl")
    table = {line.split()[0]: " ".join(line.split()[1:]) for line in capsys.readouterr().out.splitlines()}
    assert table["English"] == "22 100% (22 of 22) 100% (10 of 10) 100% (10 of 10) 0"
    assert table["Spanish"] == "3 33% (1 of 3) 0% (0 of 2) - 0"
    assert table["Arabic"] == "3 0% (0 of 3) 0% (0 of 2) - 3"
    assert len((tmp_path / "read.jsonl").read_text().splitlines()) == len(cases)


def test_a_scoring_that_is_stopped_keeps_what_it_paid_for_and_else_the_older_file(
    model, model_server, tmp_path, capsys
):
    LanguageModel.objects.update(concurrency=1)
    model_server.script, model_server.usual = [NOTHING] * 3, error(401, "No")
    for done in (3, 0):
        with pytest.raises(CommandError, match=f"Stopped after {done} of 40"):
            call_command("score_reader", "Sage", "--game", "conclave", "--out", tmp_path / "read.jsonl")
        assert ("Spent:" in capsys.readouterr().out) == bool(done)
        assert len((tmp_path / "read.jsonl").read_text().splitlines()) == 3


def test_a_run_with_no_usable_answer_fails(model, model_server):
    talked(2)
    model_server.usual = "What?"
    with pytest.raises(CommandError, match="no usable answer for 2"):
        call_command("read_talk", "Sage")


@pytest.mark.slow
@pytest.mark.both_databases
def test_a_thousand_matches_are_read_sampled_and_compared(model, model_server, admin_client):
    talked(1, "(holding good=Ore relation=about amount=99)")
    multiply([Match, Player, Move, Message], 1001)
    model_server.usual = perfect_reader
    assert have_read(model, concurrency=8).unreadable == 0
    sample = samples.draw(Match.objects.all(), None, 5000)
    assert "0 of 1,002" in admin_client.get(f"/admin/games/sample/{sample.pk}/change/").text
    ((_, charts),) = comparison.by_game(comparison.observations(Match.objects.all(), may_wait=False))
    (rate,) = (estimate for chart in charts if chart.title.startswith("False claims, as") for _, estimate in chart.rows)
    assert str(rate.basis) == "1,002 of 1,002, model-labelled, uncorrected"
