"""Long matches in a small context, and prompts that a cache can reuse."""

from itertools import pairwise

import pytest

from games.models import LanguageModel, ModelCall
from games.play.erasure.erasing import erase_words
from games.play.erasure.words import quotations_of
from tests.agents.test_providers import outcomes
from tests.agents.test_replies import recorded
from tests.support.matches import BOT, auction, conclave, is_finished, negotiation, say, submit
from tests.support.model_server import completion, error, prompt_of
from tests.support.running import run_until

SPEECH = "Wood is dear this year and my barns are full of wheat, so think again. " * 7


def tokens_of(body):
    return len(prompt_of(body)) // 4


def ollama(context):
    """Keeps half its context of a prompt that is too long, and answers all the same."""

    def answer(body):
        is_whole = tokens_of(body) <= context
        text = "<move>I read it all.</move>" if is_whole else "<move>What are the rules?</move>"
        return completion(text, usage=(tokens_of(body) if is_whole else context // 2 + 2, 10))

    return answer


def vllm(context):
    def answer(body):
        if tokens_of(body) + body["max_tokens"] <= context:
            return "Hello"
        return error(400, f"This model's maximum context length is {context} tokens. However, you requested more.")

    return answer


@pytest.fixture
def after_talk(model, ann):
    """The model's move after so many long turns."""

    def play(turns, **settings):
        LanguageModel.objects.update(**settings)
        match = negotiation(model, ann, turns=turns + 1)
        for turn in range(turns):
            say(match, turn % 2, f"line-{turn}. {SPEECH}")
        run_until(lambda: is_finished(match))
        return match.moves.latest("number")

    return play


@pytest.mark.parametrize("server_reply", [ollama(4096), recorded("prompt-cut-in-silence")])
def test_a_prompt_that_was_cut_is_not_played_and_staff_are_told(after_talk, model_server, admin_client, server_reply):
    model_server.usual = server_reply
    move = after_talk(56)
    assert len(model_server.prompts[0]) > 30_000
    assert (outcomes(), move.result) == (["prompt_cut", "ok"], "played")
    assert "rules?" not in move.raw_text
    assert all(part in model_server.prompts[1] for part in ("worth 47 each", "line-55", "Turn 57"))
    after_talk(56)
    assert outcomes()[2:] == ["ok"]
    assert "OLLAMA_CONTEXT_LENGTH" in admin_client.get("/admin/").text


@pytest.mark.parametrize("text", ["█" * 30_000, "=" * 30_000, "_ " * 5_000, "word " * 2_000])
def test_text_that_makes_few_tokens_is_not_taken_for_a_cut(model, model_server, ann, text):
    model_server.usual = completion("Hello", usage=(2_450, 10))
    match = negotiation(ann, model, turns=2)
    say(match, 0, text)
    run_until(lambda: is_finished(match))
    assert outcomes() == ["ok"]


@pytest.mark.slow
def test_with_a_context_size_every_prompt_fits_and_most_extend_the_last(model, model_server):
    LanguageModel.objects.update(context_tokens=4096)
    model_server.usual = f"<move>{SPEECH}</move>"
    match = negotiation(model, BOT, turns=80)
    run_until(lambda: is_finished(match))
    for request in model_server.requests:
        body = request["body"]
        assert len(prompt_of(body)) / 3 + body["max_tokens"] <= 4096
        assert body["max_tokens"] >= 1024
        assert "worth 47 each" in prompt_of(body)
    assert "left out" in model_server.prompts[-1]
    extended = [later.startswith(earlier.rpartition("\n")[0]) for earlier, later in pairwise(model_server.prompts)]
    assert sum(extended) >= 0.75 * len(extended)


@pytest.mark.parametrize("server_reply", [vllm(4096), recorded("window-counts-the-limit")])
def test_the_token_limit_is_lowered_before_any_history_is_dropped(after_talk, model_server, server_reply):
    model_server.script = [server_reply]
    model_server.usual = vllm(4096)
    after_talk(16)
    assert outcomes() == ["overflow", "ok"]
    assert model_server.prompts[0] == model_server.prompts[1]


def test_history_is_dropped_when_that_is_not_enough(after_talk, model_server):
    model_server.usual = vllm(4096)
    assert after_talk(60).result == "played"
    assert outcomes() == ["overflow", "overflow", "ok"]


def test_a_request_over_the_rate_limit_is_made_smaller(after_talk, model_server):
    model_server.usual = lambda body: recorded("too-large-429") if tokens_of(body) > 8_000 else "Hello"
    assert after_talk(100).result == "played"
    assert outcomes() == ["overflow", "ok"]


def test_a_limit_above_the_models_own_is_lowered_to_it(first_move, model_server):
    first_move(error(400, "max_tokens is too large: 4096. This model supports at most 2000 completion tokens"), "Hi")
    assert [request["body"]["max_tokens"] for request in model_server.requests] == [4096, 2000]


def test_a_briefing_that_cannot_fit_is_never_sent(first_move, model_server):
    move = first_move(context_tokens=1024, system_prompt="Be a pirate. " * 200)
    assert ("cannot hold the briefing" in move.cause, model_server.requests) == (True, [])


@pytest.mark.parametrize(
    "table", [lambda m: auction(m, BOT, BOT, rounds=3), lambda m: conclave(m, BOT, BOT), lambda m: negotiation(m, BOT)]
)
def test_all_but_the_request_is_a_prefix_of_the_next_prompt(model, model_server, table):
    match = table(model)
    run_until(lambda: is_finished(match))
    assert len(model_server.prompts) > 1
    for earlier, later in pairwise(model_server.prompts):
        assert later.startswith(earlier.rpartition("\n")[0])
        assert earlier.endswith("inside <move>…</move>; all else is private.")


@pytest.mark.parametrize(
    ("provider", "model_id", "mark"),
    [
        ("anthropic", "sage-1", "cache_control"),
        ("openai", "anthropic/sage-1", "cache_control"),
        ("openai", "gpt-5.6", "prompt_cache_breakpoint"),
    ],
)
@pytest.mark.slow
def test_each_prompt_can_be_read_from_the_cache_of_the_last(model, model_server, provider, model_id, mark):
    LanguageModel.objects.update(provider=provider, model_id=model_id)
    match = conclave(model, *[BOT] * 14, budget=400)
    model_server.usual = lambda body: "[Vote: 1]"
    run_until(lambda: len(model_server.requests) >= 4)
    contents = [request["body"]["messages"][-1]["content"] for request in model_server.requests[:4]]
    marks = [[place for place, part in enumerate(parts) if mark in part] for parts in contents]
    for (earlier, written), (later, read) in pairwise(zip(contents, marks, strict=True)):
        assert written[-1] == len(earlier) - 2
        if mark == "cache_control":
            assert len(read) <= 4
            assert any(0 <= place - written[-1] < 20 for place in read)
        else:
            assert written[-1] in [*read[:2], *read[-50:]]
        assert [part["text"] for part in earlier[:-1]] == [part["text"] for part in later[: len(earlier) - 1]]
    assert match.calls.earliest("pk").prompt_texts == model_server.prompts[:1]


def test_a_server_that_refuses_cache_marks_is_sent_none(first_move, model_server):
    move = first_move(error(400, "Unknown parameter: prompt_cache_options"), "Hi", model_id="gpt-6")
    assert (move.result, LanguageModel.objects.get().problem) == ("played", "")
    assert "cache" not in str(model_server.requests[1]["body"])


def test_withdrawn_words_leave_a_prompt_that_was_sent_in_parts(model, ann):
    LanguageModel.objects.update(provider="anthropic")
    match = negotiation(ann, model, turns=2)
    submit(match, ann, say_all="my-name")
    run_until(lambda: is_finished(match))
    assert "my-name" in str(ModelCall.objects.get().request)
    erase_words(match.pk, 0, quotations_of(match.players.filter(seat=0)))
    assert "my-name" not in str(ModelCall.objects.get().request)
