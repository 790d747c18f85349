"""Replies and errors in the providers' own shapes, each with what must come of it."""

import json
from decimal import Decimal
from pathlib import Path

import pytest

from games.models import LanguageModel, ModelCall
from tests.agents.test_providers import both_providers, outcomes
from tests.support.matches import conclave
from tests.support.model_server import Answer, claude, completion, error, with_usage
from tests.support.running import run_until

RECORDED = {
    case["id"]: case
    for case in map(json.loads, (Path(__file__).with_name("cases") / "provider_replies.jsonl").read_text().splitlines())
}
# The outcome of the first call, its input and output tokens, and whether a second is made.
RIGHT = {
    "hidden-reasoning": ("ok", 600, 3010, False),
    "no-credit-429": ("no_credit", 0, 0, False),
    "no-credit-400": ("no_credit", 0, 0, False),
    "cut-by-provider": ("server_error", 600, 10, True),
    "filter-with-text": ("refusal", 600, 10, True),
    "filter-without-message": ("refusal", 600, 0, True),
    "moderation-403": ("refusal", 0, 0, True),
    "filter-400": ("refusal", 0, 0, True),
    "error-inside-200": ("rate_limited", 0, 0, True),
    "reasoning-only": ("empty", 600, 10, True),
    "empty-content-list": ("empty", 600, 3, True),
    "window-counts-the-limit": ("overflow", 0, 0, True),
    # The prompt here is short enough to be whole. The long one is among the tests of context.
    "prompt-cut-in-silence": ("ok", 2050, 10, False),
    "too-large-429": ("overflow", 0, 0, False),
}


def recorded(name):
    return Answer(RECORDED[name]["body"], RECORDED[name]["status"])


@pytest.mark.parametrize("name", RECORDED)
def test_a_recorded_reply(first_move, name):
    move = first_move(recorded(name), "Hello", provider=RECORDED[name]["protocol"])
    first = ModelCall.objects.earliest("pk")
    assert (first.outcome, first.input_tokens, first.output_tokens, len(outcomes()) > 1) == RIGHT[name]
    assert "provided th" not in str(move.events)
    assert bool(LanguageModel.objects.get().problem) == (first.outcome == "no_credit")


QUOTA = "You exceeded your current quota, please check your plan and billing details."


def gemini(status, message, **more):
    return Answer([{"error": {"code": status, "message": message, **more}}], status)


@both_providers
@pytest.mark.parametrize(
    ("answer", "outcome"),
    [
        (error(402, "Insufficient Balance"), "no_credit"),
        (error(400, "You have reached your specified API usage limits."), "no_credit"),
        (error(403, "Your team has either used all available credits or reached its spending limit."), "no_credit"),
        (gemini(429, QUOTA, details=[{"quotaId": "GenerateRequestsPerDayPerProjectPerModel"}]), "no_credit"),
        (gemini(429, QUOTA, details=[{"quotaId": "GenerateRequestsPerMinutePerProjectPerModel"}]), "rate_limited"),
        (error(402, "This would exceed your available credits given your in-flight requests."), "rate_limited"),
        (gemini(400, "API key not valid. Please pass a valid API key."), "bad_key"),
        (Answer({"code": "invalid-argument", "error": "Incorrect API key provided."}, 400), "bad_key"),
        (error(403, "Forbidden"), "bad_key"),
        (error(400, "Output blocked by content filtering policy"), "refusal"),
        (error(403, "Content violates usage guidelines."), "refusal"),
        (error(400, "Content Exists Risk"), "refusal"),
        (Answer({"error": {"message": "Flagged", "metadata": {"flagged_input": "credit balance"}}}, 403), "refusal"),
        (error(413, "Request too large on tokens per minute (TPM): Limit 8000, Requested 8555"), "overflow"),
        (gemini(400, "The input token count (9) exceeds the maximum number of tokens allowed (8)"), "overflow"),
        (Answer({"type": "error", "error": {"type": "rate_limit_error", "message": "Slow down"}}), "rate_limited"),
        (Answer({"error": {"code": 402, "message": "Insufficient credits"}}), "no_credit"),
        (Answer({"error": "Something broke"}), "server_error"),
        (Answer({}), "server_error"),
    ],
)
def test_an_error_is_known_by_its_kind(first_move, provider, answer, outcome):
    first_move(answer, "Hello", provider=provider)
    assert outcomes()[0] == outcome


@pytest.mark.parametrize(
    ("provider", "answer", "outcome"),
    [
        *(("openai", completion("Hi", stop), "ok") for stop in (None, "eos", "eos_token", "end_turn", "STOP")),
        *(("openai", completion("Hi", stop), "server_error") for stop in ("abort", "error", "tool_calls", "new")),
        ("openai", completion("Hi", "model_length"), "cut"),
        ("openai", completion([{"type": "refusal", "refusal": "No"}]), "refusal"),
        (
            "openai",
            Answer({"choices": [completion("Hi").body["choices"][0] | {"error": {"code": 502}}]}),
            "server_error",
        ),
        ("anthropic", claude("Hi", stop="stop_sequence"), "ok"),
        ("anthropic", claude("Hi", stop="pause_turn"), "server_error"),
    ],
)
def test_only_a_reply_that_is_known_to_be_whole_is_a_move(first_move, provider, answer, outcome):
    move = first_move(answer, "Again", provider=provider)
    assert (outcomes()[0], move.raw_text) == (outcome, "Hi" if outcome == "ok" else "Again")


def each_field_nulled(value):
    items = value.items() if isinstance(value, dict) else enumerate(value) if isinstance(value, list) else ()
    for key, inner in items:
        for changed in (None, *each_field_nulled(inner)):
            yield value | {key: changed} if isinstance(value, dict) else [*value[:key], changed, *value[key + 1 :]]


FULL = {
    "openai": with_usage(
        completion(
            "Hello",
            refusal="",
            reasoning="a",
            reasoning_content="a",
            reasoning_details=[{"type": "reasoning.text", "text": "a", "summary": "a"}],
        ),
        prompt_tokens=9,
        completion_tokens=3,
        total_tokens=12,
        prompt_tokens_details={"cached_tokens": 1},
        completion_tokens_details={"reasoning_tokens": 1},
    ),
    "anthropic": with_usage(
        claude({"type": "thinking", "thinking": "a", "text": ""}, "Hello"),
        input_tokens=9,
        output_tokens=3,
        cache_read_input_tokens=1,
        cache_creation_input_tokens=1,
    ),
}


@both_providers
def test_any_optional_field_may_be_null(model, model_server, provider):
    LanguageModel.objects.update(provider=provider)
    bodies = [body for body in each_field_nulled(FULL[provider].body) if "Hello" in json.dumps(body)]
    model_server.script = [Answer(body) for body in bodies]
    match = conclave(model, model, model, budget=1000)
    model_server.usual = "<move></move>"
    run_until(lambda: match.moves.count() >= len(bodies))
    assert outcomes()[: len(bodies)] == ["ok"] * len(bodies)
    assert match.messages.filter(text="Hello").count() == len(bodies) > 12


@pytest.mark.parametrize(
    ("provider", "answer"),
    [
        ("openai", recorded("reasoning-only")),
        ("openai", completion("<think>I shall say")),
        ("openai", completion([])),
        ("openai", with_usage(completion(""), prompt_tokens=9, completion_tokens=0, total_tokens=99)),
        ("anthropic", recorded("empty-content-list")),
        ("anthropic", claude({"type": "thinking", "thinking": "Hm."}, " ")),
    ],
)
def test_reasoning_alone_does_not_give_up_a_budget(model, model_server, ann, ben, provider, answer):
    LanguageModel.objects.update(provider=provider)
    model_server.script = [answer, "<move>Hello</move>"]
    match = conclave(model, ann, ben)
    run_until(match.moves.exists)
    assert (outcomes(), match.messages.get().text) == (["empty", "ok"], "Hello")
    assert "held no answer" in model_server.prompts[1]


def test_an_empty_marked_move_is_a_move(first_move):
    move = first_move(completion("<move></move>", reasoning="Silence is best."))
    assert (move.result, move.is_marked, move.reasoning) == ("played", True, "Silence is best.")


@pytest.mark.parametrize(
    ("settings", "usage", "cost"),
    [
        ({}, {"prompt_tokens": 1000, "prompt_tokens_details": {"cached_tokens": 800}}, "0.01"),
        ({"cached_price": 1}, {"prompt_tokens": 1000, "prompt_tokens_details": {"cached_tokens": 800}}, "0.0028"),
        ({"cached_price": 1}, {"prompt_tokens": 1000, "prompt_cache_hit_tokens": 800}, "0.0028"),
        ({}, {"prompt_tokens": 1000, "prompt_tokens_details": {"cache_write_tokens": 800}}, "0.012"),
        ({}, {"prompt_tokens": 1000, "completion_tokens_details": {"reasoning_tokens": 100}}, "0.012"),
        (
            {"provider": "anthropic"},
            {"input_tokens": 100, "cache_read_input_tokens": 700, "cache_creation_input_tokens": 200},
            "0.0042",
        ),
    ],
)
def test_each_kind_of_token_has_its_price(first_move, settings, usage, cost):
    answer = claude("Hi") if "provider" in settings else completion("Hi")
    first_move(with_usage(answer, **usage), input_price=10, output_price=20, **settings)
    call = ModelCall.objects.get()
    assert (call.input_tokens, call.cost) == (1000, Decimal(cost))
