"""What particular servers want and do, each as its own documents describe it."""

import json
import threading
from decimal import Decimal

import pytest

from games.agents import health
from games.agents.connection_test import try_out
from games.agents.prompting.prompts import Prompt
from games.agents.providers import openai_sdk
from games.models import LanguageModel, Match, ModelCall
from games.play.erasure.erasing import erase_words
from games.play.erasure.words import quotations_of
from tests.agents.test_context import SPEECH
from tests.agents.test_memory import played
from tests.agents.test_providers import both_providers, outcomes
from tests.research.test_archive import export, tables
from tests.support.matches import BOT, negotiation, say, submit
from tests.support.model_server import Answer, ModelServer, error, prompt_of
from tests.support.running import run_until
from tests.support.server import free_port

CROWDED = error(500, "Context size has been exceeded.")


def long_match(model, rival, turns=20):
    match = negotiation(model, rival, turns=turns + 1)
    for turn in range(turns):
        say(match, turn % 2, f"line-{turn}. {SPEECH}")
    return match


def test_a_crowded_server_is_asked_again_alone_and_nobody_loses_history(model, model_server, ann):
    LanguageModel.objects.update(concurrency=3)
    together, lock, inside = threading.Barrier(3), threading.Lock(), []

    def shares_its_cache(body):
        with lock:
            inside.append(body)
            is_first_wave = len(inside) <= 3
        if is_first_wave:
            together.wait(60)
        return CROWDED if is_first_wave or model_server.in_flight > 1 else "Hello"

    model_server.usual, model_server.delay = shares_its_cache, 0.05
    for _ in range(3):
        long_match(model, ann)
    run_until(lambda: not Match.objects.filter(status="running").exists())
    assert outcomes() == ["busy"] * 3 + ["ok"] * 3
    assert all("line-0." in prompt for prompt in model_server.prompts)


@pytest.mark.parametrize(("context", "is_shortened"), [(None, True), (100_000, False)])
def test_a_prompt_that_crowds_a_server_alone_is_shortened_unless_it_is_known_to_fit(
    model, model_server, ann, context, is_shortened
):
    LanguageModel.objects.update(context_tokens=context)
    model_server.script, model_server.usual = [CROWDED] * 4, "Hello"
    played(long_match(model, ann))
    assert [bool(call.left_out) for call in ModelCall.objects.order_by("pk")] == [False] * 4 + [is_shortened]


@pytest.mark.parametrize(
    ("provider", "answer"), [("openai", error(503, "Loading model")), ("anthropic", error(529, "Overloaded"))]
)
def test_a_server_that_is_loading_or_overloaded_is_waited_for(first_move, provider, answer):
    move = first_move(*[answer] * 9, error(500, "Oops"), "Hello", provider=provider)
    assert (move.result, outcomes()) == ("played", ["busy"] * 9 + ["server_error", "ok"])


def test_one_that_stays_busy_costs_the_turn_in_the_end(first_move):
    assert first_move(usual=error(503, "Loading model")).fault == "busy"
    assert outcomes() == ["busy"] * 32


@pytest.mark.parametrize(
    "refusal",
    [
        "Cannot truncate prompt with n_keep (5120) >= n_ctx (2048)",
        "The number of tokens to keep is greater than the context length (n_keep: 5120>= n_ctx: 2048).",
        "max_tokens=4096 cannot be greater than max_model_len=2048.",
        "max_tokens=4096 cannot be greater than max_model_len=max_total_tokens=2048. Please request fewer.",
        "the input length exceeds the context length",
    ],
)
@pytest.mark.slow
def test_a_refusal_of_size_is_mended_and_the_shortened_prompt_is_shown(
    model, model_server, ann, admin_client, tmp_path, refusal
):
    model_server.usual = lambda body: error(400, refusal) if len(prompt_of(body)) > 7000 else "Hello"
    match = played(long_match(model, ann))
    last = match.calls.latest("pk")
    assert (last.outcome, LanguageModel.objects.get().problem) == ("ok", "")
    assert f"The first {last.entries_left_out} entries are left out" in model_server.prompts[-1]
    page = admin_client.get(f"/admin/games/match/{match.pk}/change/").text
    assert page.count("Prompt shortened") == 1
    assert f"log entries: {last.entries_left_out}" in page
    record = json.loads(export(tmp_path / "all.jsonl"))
    assert [record["calls"][place]["entries_left_out"] for place in (0, -1)] == [0, last.entries_left_out]
    calls = tables(export(tmp_path / "all.zip", format="csv"))["model_calls"]
    assert calls[-1]["entries_left_out"] == str(last.entries_left_out)


def test_a_prompt_counts_the_notes_and_the_matches_that_it_lost():
    prompt = Prompt("rules", ("a line",), "move", past=("x" * 9000,) * 2, notes="n" * 2000)
    fitted = prompt.fitted(LanguageModel(token_limit=600), 1024)
    assert (fitted.forgotten, fitted.omitted, fitted.notes_cut) == (2, 1, 2000 - len(fitted.notes))
    assert fitted.notes_cut > 0


def openai_bill(bodies):
    """As a share of the uncached price. A hit needs a mark where an earlier prompt was written."""
    written, paid, whole = set(), 0, 0
    for parts in (body["messages"][-1]["content"] for body in bodies):
        texts = [part["text"] for part in parts]
        marked = ["".join(texts[: place + 1]) for place, part in enumerate(parts) if "prompt_cache_breakpoint" in part]
        hit = max((len(prefix) for prefix in [*marked[:2], *marked[-50:]] if prefix in written), default=0)
        written.update(marked[-4:])
        size = len("".join(texts))
        paid, whole = paid + 0.1 * hit + 1.25 * (len(marked[-1]) - hit) + size - len(marked[-1]), whole + size
    return paid / whole


@pytest.mark.parametrize("turns", [10, 80])
@pytest.mark.slow
def test_cache_marks_lower_the_bill_for_newer_gpt_models(model, model_server, turns):
    LanguageModel.objects.update(model_id="gpt-5.6")
    match = played(negotiation(model, BOT, turns=turns))
    assert openai_bill(request["body"] for request in model_server.requests) < 0.5
    assert match.calls.latest("pk").request == model_server.requests[-1]["body"]


def response(*content, status="completed", **more):
    output = [{"type": "reasoning", "summary": [{"text": "a plan"}]}, {"type": "message", "content": list(content)}]
    usage = {"input_tokens": 100, "output_tokens": 10, "input_tokens_details": {"cached_tokens": 40}}
    return Answer({"status": status, "output": output, "usage": usage, **more})


ONLY_RESPONSES = error(404, "This model is only supported in v1/responses and not in v1/chat/completions.")


@pytest.fixture(autouse=True)
def _no_quirks_of_an_earlier_server_on_the_same_port():
    openai_sdk._quirks.clear()


@pytest.mark.parametrize("model_id", ["gpt-5-pro", "gpt-5.6-pro"])
def test_a_model_that_answers_only_at_responses_is_asked_there(model, model_server, ann, model_id):
    LanguageModel.objects.update(model_id=model_id, reasoning_effort="high", input_price=1, output_price=10)
    model_server.script, model_server.usual = [ONLY_RESPONSES], response({"type": "output_text", "text": "Hello"})
    match = negotiation(ann, model, turns=2)
    submit(match, ann, say_all="my own secret words")
    move, call = played(match).moves.get(author="model"), match.calls.latest("pk")
    sent = model_server.requests[1]
    assert (sent["path"], move.raw_text, move.reasoning) == ("/v1/responses", "Hello", "a plan")
    assert sent["body"].items() >= {"max_output_tokens": 4096, "store": False, "reasoning": {"effort": "high"}}.items()
    assert (call.request, call.cached_tokens, call.cost) == (sent["body"], 40, Decimal("0.0002"))
    assert call.prompt_texts == model_server.prompts[:1]
    erase_words(match.pk, 0, quotations_of(match.players.filter(seat=0)))
    assert "secret words" not in str([each.request for each in match.calls.all()])


@pytest.mark.parametrize(
    ("answer", "outcome"),
    [
        (response(status="incomplete", incomplete_details={"reason": "max_output_tokens"}), "cut"),
        (response({"type": "refusal", "refusal": "No."}), "refusal"),
        (response(), "empty"),
        (response(status="failed", error={"code": "server_error", "message": "Oops"}), "server_error"),
    ],
)
def test_the_faults_of_the_responses_api(first_move, answer, outcome):
    assert first_move(ONLY_RESPONSES, usual=answer).fault == outcome


def test_an_azure_gateway_gets_its_header_and_its_version(first_move, model_server, monkeypatch):
    monkeypatch.setenv("TEST_API_KEY", "sk-right")
    model_server.prefix = "/openai/deployments/mine/"
    url = model_server.url.replace("/v1", "/openai/deployments/mine?api-version=2025-04-01-preview")
    assert first_move("Hi", base_url=url, key_env="TEST_API_KEY").result == "played"
    request = model_server.requests[0]
    assert request["path"] == "/openai/deployments/mine/chat/completions?api-version=2025-04-01-preview"
    assert request["headers"]["api-key"] == "sk-right"
    LanguageModel.objects.get().full_clean()


def test_an_azure_address_is_mended_to_its_own_path(model, model_server):
    model.server, model.base_url = "azure", model_server.url.removesuffix("/v1")
    model.save()
    assert f"Azure answers at {model.base_url}/openai/v1" in try_out(model)[1]


@pytest.mark.parametrize(("server", "bearer"), [("azure", None), ("bedrock", "Bearer sk-right")])
def test_claude_on_azure_and_bedrock_gets_its_own_header(first_move, model_server, monkeypatch, server, bearer):
    monkeypatch.setenv("AWS_BEARER_TOKEN_BEDROCK", "sk-right")
    assert first_move("Hi", provider="anthropic", server=server, key_env="AWS_BEARER_TOKEN_BEDROCK").result == "played"
    headers = model_server.requests[0]["headers"]
    assert (headers["x-api-key"], headers["Authorization"]) == ("sk-right", bearer)
    LanguageModel.objects.get().full_clean()


def test_openais_organisation_and_project_go_to_no_other_server(first_move, model_server, monkeypatch):
    monkeypatch.setenv("OPENAI_ORG_ID", "org-zq")
    monkeypatch.setenv("OPENAI_PROJECT_ID", "proj-zq")
    first_move("Hi")
    assert "zq" not in str(model_server.requests[0]["headers"])
    assert openai_sdk._client(None, "https://api.openai.com/v1", "k").organization == "org-zq"


@both_providers
def test_a_redirect_to_another_address_is_not_followed(first_move, provider):
    with ModelServer() as other:
        move = first_move(Answer("", 307, {"Location": f"{other.url}/chat/completions"}), provider=provider)
        assert (other.requests, move.fault, "another address" in move.cause) == ([], "bad_request", True)


def test_a_redirect_within_the_address_is(first_move):
    assert first_move(Answer("", 307, {"Location": "/v1/new/chat/completions"}), "Hi").result == "played"


def test_in_a_container_localhost_is_explained(model, monkeypatch, tmp_path):
    monkeypatch.setattr(health, "_CONTAINER_MARK", tmp_path)
    model.base_url = f"http://127.0.0.1:{free_port()}/v1"
    model.save()
    assert "host.docker.internal" in try_out(model)[1]
