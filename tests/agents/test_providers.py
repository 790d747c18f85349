"""Whatever a provider does, over real HTTP and through its own SDK."""

from decimal import Decimal

import pytest

from games.models import LanguageModel, ModelCall, Move
from tests.support.model_server import HANG, Answer, claude, completion, error
from tests.support.server import free_port

both_providers = pytest.mark.parametrize("provider", ["openai", "anthropic"])


def outcomes():
    return list(ModelCall.objects.order_by("pk").values_list("outcome", flat=True))


@both_providers
def test_a_call_is_stored_whole_and_sends_only_what_is_set(first_move, model_server, provider, monkeypatch):
    for name in ("OPENAI_API_KEY", "ANTHROPIC_API_KEY"):
        monkeypatch.setenv(name, "sk-meant-for-another")
    move = first_move("Hello", provider=provider, input_price=2, output_price=10)
    call, request = ModelCall.objects.get(), model_server.requests[0]
    assert (move.author, move.raw_text, call.text) == ("model", "Hello", "Hello")
    assert call.request == request["body"]
    assert set(call.request) == {"model", "messages", "max_tokens"}
    assert (call.input_tokens, call.output_tokens, call.cost) == (100, 10, Decimal("0.0003"))
    assert '"Hello"' in call.raw_reply
    assert call.latency_ms is not None
    assert "sk-meant" not in str(request["headers"])


@pytest.mark.parametrize(
    ("provider", "path", "expected"),
    [
        ("openai", "/v1/chat/completions", {"reasoning_effort": "low"}),
        ("anthropic", "/v1/messages", {"system": "Be a pirate.", "output_config": {"effort": "low"}}),
    ],
)
def test_parameters_and_the_key_are_sent(first_move, model_server, monkeypatch, provider, path, expected):
    monkeypatch.setenv("TEST_API_KEY", "sk-right")
    settings = {"system_prompt": "Be a pirate.", "temperature": 0, "top_p": 0.5, "reasoning_effort": "low"}
    first_move("Arr", provider=provider, key_env="TEST_API_KEY", **settings)
    request = model_server.requests[0]
    assert request["path"] == path
    assert request["body"].items() >= (expected | {"temperature": 0, "top_p": 0.5}).items()
    assert "Be a pirate." in str(request["body"])
    assert "sk-right" in str(request["headers"])


@pytest.mark.parametrize(
    ("provider", "answer"),
    [
        ("openai", completion("Hello", reasoning="a plan")),
        ("openai", completion("Hello", reasoning_content="a plan")),
        ("openai", completion("Hello", reasoning_details=[{"type": "reasoning.text", "text": "a plan"}])),
        ("openai", completion("<think>a plan</think>Hello")),
        ("openai", completion("a plan</think>Hello")),
        (
            "openai",
            completion([{"type": "thinking", "thinking": [{"text": "a plan"}]}, {"type": "text", "text": "Hello"}]),
        ),
        ("anthropic", claude({"type": "thinking", "thinking": "a plan"}, {"type": "redacted_thinking"}, "Hello")),
    ],
)
def test_reasoning_is_kept_and_not_shown(first_move, provider, answer):
    move = first_move(answer, provider=provider)
    assert (move.reasoning, move.messages.get().text) == ("a plan", "Hello")


@both_providers
def test_retry_after_is_respected(first_move, model_server, provider):
    move = first_move(error(429, "Slow down", Retry_After="1"), error(503, "Busy"), "Hello", provider=provider)
    assert (move.result, outcomes()) == ("played", ["rate_limited", "server_error", "ok"])
    assert model_server.requests[1]["at"] - model_server.requests[0]["at"] >= 1


@pytest.mark.parametrize(
    ("provider", "answer", "expected"),
    [
        ("openai", error(500, "Oops"), ["server_error"] * 4),
        ("anthropic", error(500, "Internal"), ["server_error"] * 4),
        ("openai", Answer("<html>A proxy's page</html>"), ["server_error"] * 4),
        ("openai", Answer({"error": {"message": "Upstream failed"}}), ["server_error"] * 4),
        ("openai", error(429, "Later", Retry_After="9999"), ["rate_limited"]),
        ("openai", error(429, "insufficient_quota"), ["no_credit"]),
        ("openai", error(400, "temperature is not supported"), ["bad_request"]),
        ("openai", HANG, ["timed_out"] * 2),
        ("anthropic", HANG, ["timed_out"] * 2),
        ("openai", error(400, "This model's maximum context length is 8 tokens"), ["overflow"]),
        ("anthropic", error(400, "prompt is too long: 9 tokens > 8 maximum"), ["overflow"]),
        ("openai", completion(None, reasoning="secret plan"), ["empty"] * 3),
        ("openai", completion(None, refusal="I cannot help"), ["refusal"] * 2),
        ("openai", completion("secret plan", "content_filter"), ["refusal"] * 2),
        ("anthropic", claude(stop="refusal"), ["refusal"] * 2),
        ("openai", completion("My secret plan is", "length"), ["cut"] * 3),
        ("anthropic", claude("My secret plan is", stop="max_tokens"), ["cut"] * 3),
    ],
)
def test_a_providers_fault_is_a_safe_move_and_never_a_forfeit(first_move, provider, answer, expected):
    move = first_move(usual=answer, provider=provider, timeout_seconds=1 if answer is HANG else 60)
    assert outcomes() == expected
    assert (move.author, move.result, move.match.status) == ("clock", "timed_out", "running")
    assert move.cause.startswith(ModelCall.Outcome(expected[0]).label)
    assert [event["kind"] for event in move.events] == ["safe_move"]


@both_providers
def test_a_server_that_is_down(first_move, provider):
    first_move(provider=provider, base_url=f"http://127.0.0.1:{free_port()}/v1")
    assert outcomes() == ["unreachable"] * 4
    assert {call.input_tokens for call in ModelCall.objects.all()} == {0}


@both_providers
def test_a_bad_key_is_not_retried_and_is_written_nowhere(first_move, monkeypatch, caplog, admin_client, provider):
    monkeypatch.setenv("TEST_API_KEY", "sk-wrong-123")
    first_move(usual=error(401, "Incorrect key: sk-wrong-123"), provider=provider, key_env="TEST_API_KEY")
    assert outcomes() == ["bad_key"]
    notice = admin_client.get("/admin/").text
    assert "Incorrect key: [key]" in notice
    assert "Incorrect key: [key]" in caplog.text
    stored = [list(table.objects.values()) for table in (LanguageModel, ModelCall, Move)]
    assert "sk-wrong-123" not in f"{stored} {notice} {caplog.text}"


def test_a_missing_key_is_named_without_a_call(first_move, model_server):
    assert "ABSENT_API_KEY is not set" in first_move(key_env="ABSENT_API_KEY").cause
    assert model_server.requests == []


def test_a_server_that_wants_the_new_name_for_the_limit_gets_it(first_move, model_server):
    first_move(error(400, "Unsupported parameter: 'max_tokens'. Use 'max_completion_tokens' instead."), "Hello")
    assert set(model_server.requests[1]["body"]) == {"model", "messages", "max_completion_tokens"}
    assert LanguageModel.objects.get().problem == ""


def test_a_cut_reply_is_asked_for_again(first_move, model_server):
    move = first_move(completion("My secret plan", "length"), completion("Hello", usage=None))
    assert move.messages.get().text == "Hello"
    assert "Answer more briefly" in model_server.prompts[1]
    assert ModelCall.objects.last().usage_is_estimated
