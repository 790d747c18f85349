"""Adding a model from what its server tells, by command and in the admin's three steps."""

import pytest
from django.core.management import CommandError, call_command

from games.agents import connection_test
from games.agents.servers import catalogue
from games.models import LanguageModel
from tests.support.matches import client_of
from tests.support.model_server import Answer, ModelServer, enforcing, error, schema_of
from tests.support.server import free_port

pytestmark = pytest.mark.django_db
ADD = "/admin/games/languagemodel/add/"


def listed(*entries):
    return {"data": list(entries)}


LLAMA_CPP = {
    "/v1/models": listed({"id": "gpt-oss-20b", "owned_by": "llamacpp"}),
    "/props": {"total_slots": 3, "default_generation_settings": {"n_ctx": 6144}},
}
VLLM = {"/v1/models": listed({"id": "gpt-oss-20b", "owned_by": "vllm", "max_model_len": 32768})}
LM_STUDIO = {
    "/v1/models": listed({"id": "gpt-oss-20b", "owned_by": "organization_owner"}, {"id": "embedder"}),
    "/api/v1/models": {
        "models": [
            {"loaded_instances": [{"id": "gpt-oss-20b", "config": {"context_length": 8192, "parallel": 4}}]},
            {"type": "embedding", "key": "embedder"},
        ]
    },
}


@pytest.fixture
def add(model_server, capsys):
    def add(*more):
        call_command("addmodel", "Sage", "--base-url", model_server.url, "--model", "gpt-oss-20b", *more)
        return LanguageModel.objects.get(), capsys.readouterr().out

    return add


@pytest.mark.parametrize(
    ("pages", "expected"),
    [
        (LLAMA_CPP, ("llama.cpp", 6144, 3)),
        (VLLM, ("vllm", 32768, 8)),
        (LM_STUDIO, ("lmstudio", 8192, 4)),
        ({"/v1/models": listed({"id": "gpt-oss-20b", "context_length": 131072})}, ("other", 131072, 8)),
        ({"/v1/models": listed({"id": "gpt-oss-20b", "context_length": "big"}, 7, {"id": None})}, ("other", None, 8)),
        (LLAMA_CPP | {"/props": {"total_slots": -1, "default_generation_settings": []}}, ("llama.cpp", None, 8)),
        ({"/v1/models": "<html>"}, ("other", None, 8)),
    ],
)
def test_a_local_server_is_recognised_gives_its_limits_and_is_free(add, model_server, pages, expected):
    model_server.pages = pages
    model, printed = add()
    assert (model.server, model.context_tokens, model.concurrency) == expected
    assert (model.input_price, "Warning" in printed) == (None, False)


def test_what_is_given_outranks_the_server_and_a_gateway_with_a_key_is_priced(add, model_server, monkeypatch):
    monkeypatch.setenv("TEST_API_KEY", "sk")
    model_server.pages = {"/v1/models": listed({"id": "gpt-oss-20b", "context_length": 131072})}
    model, _ = add("--context-size", "2048", "--key-env", "TEST_API_KEY")
    assert (model.context_tokens, model.has_prices) == (2048, True)


def test_ollama_on_any_port_gets_one_call_its_own_sampling_and_the_context_that_it_loaded(add, model_server):
    loaded = {"name": "gpt-oss-20b:latest", "context_length": 16384}
    model_server.pages = {
        "/v1/models": listed({"id": "gpt-oss-20b:latest", "owned_by": "library"}),
        "/api/ps": lambda: {"models": [loaded] if model_server.requests else []},
        "/api/show": {"parameters": 'stop    "x"\ntemperature    0.6'},
    }
    model, printed = add()
    assert (model.server, model.concurrency, model.context_tokens) == ("ollama", 1, 16384)
    assert model_server.requests[0]["body"].items() >= {"temperature": 0.6, "top_p": 0.9}.items()
    assert ("16,384" in printed, "4,096" in printed) == (True, False)


@pytest.mark.parametrize(
    ("flag", "answer", "replies", "calls"),
    [
        ("auto", enforcing, "schema", 1),
        ("auto", "ready", "text", 1),
        ("auto", '{"word": "ready"}', "text", 1),
        ("auto", lambda body: error(400, "Unknown field") if schema_of(body) else "ready", "text", 2),
        ("auto", error(401, "No"), "auto", 1),
        ("schema", "ready", "schema", 1),
        ("TEXT", enforcing, "text", 1),
    ],
)
def test_auto_takes_schema_only_from_a_server_that_enforces_one(add, model_server, flag, answer, replies, calls):
    model_server.usual = answer
    model, _ = add("--replies", flag)
    assert (model.replies, len(model_server.requests), bool(model.problem)) == (replies, calls, replies == "auto")
    assert model.reply_mode == replies.replace("auto", "text")


def test_with_no_test_nothing_is_asked(add, model_server):
    model, printed = add("--no-test")
    assert (model.replies, model_server.requests, model_server.looked_up) == ("auto", [], [])
    assert "as text, until a test call" in printed


@pytest.mark.parametrize(
    ("flags", "expected"),
    [
        ("--provider Gemini", ("gemini", "openai", "GEMINI_API_KEY")),
        ("--provider anthropic", ("anthropic", "anthropic", "ANTHROPIC_API_KEY")),
        ("--provider anthropic --base-url https://gateway.example", ("other", "anthropic", "")),
        ("--provider openai --base-url http://localhost:11434/v1", ("ollama", "openai", "")),
        ("--base-url https://uni.openai.azure.com/openai/v1", ("azure", "openai", "")),
        ("--base-url https://uni.services.ai.azure.com/anthropic", ("azure", "anthropic", "")),
        ("--base-url https://bedrock-mantle.us-east-1.api.aws/anthropic", ("bedrock", "anthropic", "")),
        ("--base-url https://notazure.com/v1", ("other", "openai", "")),
    ],
)
def test_a_provider_is_named_or_recognised_and_its_usual_key_goes_only_to_its_usual_address(flags, expected):
    call_command("addmodel", "Sage", "--model", "m", "--no-test", *flags.split())
    assert LanguageModel.objects.values_list("server", "provider", "key_env").get() == expected


@pytest.mark.parametrize("flags", ["", "--provider azure", "--base-url https://x.example/v1?api-key=1"])
def test_a_missing_address_or_a_key_in_it_is_refused(flags):
    with pytest.raises(CommandError, match="--base-url"):
        call_command("addmodel", "Sage", "--model", "m", "--no-test", *flags.split())


def step(client, name, url, server="llama.cpp", /, **fields):
    chosen = {"access": "everyone", "replies": "auto"} if name == "test" else {}
    return client.post(ADD, {"step": name, "server": server, "base_url": url} | chosen | fields)


def test_three_steps_add_a_model_and_a_second_press_adds_no_other(admin_client, model_server):
    model_server.pages, model_server.usual = LLAMA_CPP, enforcing
    first = admin_client.get(ADD).text
    assert [server.label for server in catalogue.ENTRIES if f">{server.label}</a>" not in first] == []
    assert "http://localhost:8080/v1" in admin_client.get(ADD, {"provider": "llama.cpp"}).text
    assert '<option value="gpt-oss-20b">' in step(admin_client, "list", model_server.url).text
    assert model_server.requests == []
    assert "by schema" in step(admin_client, "test", model_server.url, listed="gpt-oss-20b").text
    assert "added already" in step(admin_client, "test", model_server.url, listed="gpt-oss-20b").text
    fields = ("name", "access", "replies", "context_tokens", "concurrency")
    assert LanguageModel.objects.values_list(*fields).get() == ("gpt-oss-20b", "everyone", "schema", 6144, 3)


def test_a_model_that_fails_its_test_is_open_to_nobody_and_the_next_try_takes_its_row(admin_client, model_server):
    model_server.script = [error(404, "model tpyo not found")]
    page = step(admin_client, "test", model_server.url, typed="tpyo", name="Sage", daily_cap_tokens="2M").text
    assert ("model tpyo not found" in page, 'value="2M"' in page) == (True, True)
    assert LanguageModel.objects.get().access == "nobody"
    step(admin_client, "test", model_server.url, typed="right", name="Sage", daily_cap_tokens="2M")
    fields = ("model_id", "access", "problem", "daily_cap_tokens")
    assert LanguageModel.objects.values_list(*fields).get() == ("right", "everyone", "", 2_000_000)


def test_a_closed_model_that_passes_its_test_is_said_to_be_closed(admin_client, model):
    LanguageModel.objects.update(access="nobody")
    action = {"action": "test_model", "_selected_action": model.pk}
    assert "Nobody may seat it, until" in admin_client.post("/admin/games/languagemodel/", action, follow=True).text


def test_staff_are_told_of_a_server_that_a_test_could_not_reach(model):
    model.base_url = f"http://127.0.0.1:{free_port()}/v1"
    assert not connection_test.try_out(model)[0]
    assert "server is running" in LanguageModel.objects.get().problem


def test_over_a_thousand_models_are_listed_as_text(admin_client, model_server):
    model_server.pages = {"/v1/models": listed(*({"id": f"<b>{number}\x00"} for number in range(1200)))}
    page = step(admin_client, "list", model_server.url, "openrouter").text
    assert (page.count('<option value="&lt;b&gt;'), "<b>1" in page) == (1200, False)


def test_geminis_own_list_gives_the_context(admin_client, model_server):
    model_server.prefix = "/v1beta/"
    model_server.pages = {
        "/v1beta/openai/models": listed({"id": "models/gemini-x"}),
        "/v1beta/models": {"models": [{"name": "models/gemini-x", "inputTokenLimit": 1048576}]},
    }
    step(admin_client, "test", model_server.url + "beta/openai", "gemini", listed="gemini-x")
    assert LanguageModel.objects.values_list("model_id", "context_tokens").get() == ("gemini-x", 1048576)


def test_each_mistake_is_named_and_the_key_is_not_shown(admin_client, model_server, model, monkeypatch):
    monkeypatch.setenv("TEST_API_KEY", "sk-zq")
    model_server.pages = {"/v1/models": error(401, "Bad key sk-zq")}
    for name, url, fields, cause in (
        ("list", "localhost:8080", {}, "Give a full address"),
        ("list", "https://RESOURCE.openai.azure.com/openai/v1", {}, "in place of RESOURCE"),
        ("list", f"http://127.0.0.1:{free_port()}/v1", {}, "could not be reached"),
        ("list", model_server.url, {"key_env": "PARLEY_SECRET_KEY"}, "ending in _API_KEY"),
        ("list", model_server.url, {"key_env": "ABSENT_API_KEY"}, "ABSENT_API_KEY is not set"),
        ("list", model_server.url, {"key_env": "TEST_API_KEY"}, "Bad key [key]"),
        ("test", model_server.url, {}, "Give the model"),
        ("test", model_server.url, {"typed": "m", "name": "sage"}, "already exists"),
        ("test", model_server.url, {"typed": "m", "name": "<b>"}, "Use up to 80 letters"),
    ):
        page = step(admin_client, name, url, **fields).text
        assert (cause in page, "sk-zq" in page) == (True, False), cause
    assert list(LanguageModel.objects.all()) == [model]


def test_only_an_administrators_own_post_calls_an_address_and_no_redirect_is_followed(
    admin_client, researcher, model_server
):
    assert step(client_of(researcher), "list", model_server.url).status_code == 403
    admin_client.get(ADD, {"provider": "other", "step": "list", "server": "other", "base_url": model_server.url})
    assert model_server.looked_up == []
    with ModelServer() as other:
        model_server.pages = {"/v1/models": Answer("", 302, {"Location": f"{other.url}/models"})}
        assert "gave no list" in step(admin_client, "list", model_server.url).text
        assert other.looked_up == []


def test_a_lobby_with_no_model_tells_staff_how_to_add_one(admin_client, researcher, ann):
    def told():
        return ["--model" in client.get("/").text for client in (admin_client, client_of(researcher), client_of(ann))]

    assert told() == [True, True, False]
    LanguageModel.objects.create(name="Sage", base_url="http://localhost/v1", model_id="m")
    assert told() == [False] * 3


def test_a_press_while_the_first_is_still_testing_adds_no_second_row(admin_client, model_server):
    LanguageModel.objects.create(name="m", base_url=model_server.url, model_id="m", access="nobody")
    assert "Step 3" in step(admin_client, "test", model_server.url, typed="m").text
    assert LanguageModel.objects.get().access == "everyone"


def test_testing_a_stored_model_on_auto_recognises_its_server(admin_client, model, model_server):
    model_server.pages, model_server.usual = LLAMA_CPP, enforcing
    admin_client.post("/admin/games/languagemodel/", {"action": "test_model", "_selected_action": model.pk})
    assert LanguageModel.objects.values_list("server", "replies").get() == ("llama.cpp", "schema")


def test_the_address_of_a_single_call_and_an_odd_id_are_tidied(admin_client, model_server):
    step(admin_client, "test", f"{model_server.url}/chat/completions", typed="m/Mön modèle (v2) #1.gguf")
    assert LanguageModel.objects.values_list("name", "base_url").get() == ("Mön modèle v2 1", model_server.url)
