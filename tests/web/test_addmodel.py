"""What `addmodel` fills in, warns of and tries."""

from decimal import Decimal

import pytest
from django.core.management import CommandError, call_command

from games.models import LanguageModel
from games.play import occupants
from games.rules import GAMES
from tests.support.model_server import error
from tests.support.server import free_port

pytestmark = pytest.mark.django_db


@pytest.fixture
def add(model_server, capsys):
    def add(*more, name="Sage", url=model_server.url, model="sage-1"):
        call_command("addmodel", name, "--base-url", url, "--model", model, *more)
        return capsys.readouterr().out

    return add


def test_prices_and_caps_are_flags_and_one_test_call_is_made(add, model_server):
    model_server.usual = "ready"
    flags = "--input-price $2.50 --output-price 10 --daily-cap-dollars 1,000 --match-cap-tokens 50k --context-size 8192"
    printed = add(*flags.split())
    model = LanguageModel.objects.get()
    assert (model.input_price, model.daily_cap_dollars, model.match_cap_tokens) == (Decimal("2.5"), 1000, 50_000)
    assert (model.context_tokens, model.allowance_tokens, len(model_server.requests)) == (8192, 500_000, 1)
    assert 'answered "ready"' in printed
    assert "Warning" not in printed


def test_known_prices_are_filled_in_and_a_missing_cap_is_warned_of(add):
    printed = add("--no-test", "--allowance-tokens", "none", url="https://api.openai.com/v1", model="gpt-4o-mini")
    model = LanguageModel.objects.get()
    assert (model.input_price, model.output_price) == (Decimal("0.15"), Decimal("0.6"))
    assert (model.cached_price, model.allowance_tokens) == (Decimal("0.075"), None)
    assert "paid model with no cap" in printed
    assert "Warning" not in add("--input-price", "0", "--output-price", "0", name="Free", model="gpt-4o-mini")
    assert "looks like a paid model" in add("--no-test", "--key-env", "SOME_API_KEY", name="Unlisted")


def test_ollama_gets_a_context_size_and_no_prices(add):
    assert "OLLAMA_CONTEXT_LENGTH" in add("--no-test", url="http://localhost:11434/v1", model="deepseek-chat")
    assert LanguageModel.objects.values_list("context_tokens", "input_price").get() == (4096, None)


@pytest.mark.parametrize(
    ("path", "answer", "cause"),
    [
        ("", None, "probably lacks /v1"),
        ("/v1/chat/completions", error(404, "Not found"), "Leave /chat/completions out"),
        ("/v1", error(404, "model sage-1 not found"), "the model ID"),
        ("/v1", error(401, "No"), "no key variable"),
        ("/v1", error(402, "Pay"), "Add credit"),
        (None, None, "server is running"),
    ],
)
def test_a_failed_test_call_names_its_cause_and_the_model_is_kept(add, model_server, path, answer, cause):
    model_server.usual = answer
    url = f"http://127.0.0.1:{free_port()}/v1" if path is None else model_server.url.removesuffix("/v1") + path
    assert cause in add(url=url)
    assert LanguageModel.objects.get().calls.count() == 1


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ("--input-price 0,15 --output-price 1", "not an amount of dollars"),
        ("--input-price nan --output-price 1", "not an amount of dollars"),
        ("--input-price 0.0000025 --output-price 1", "per million tokens"),
        ("--input-price 1", "Give both prices"),
        ("--daily-cap-dollars 5", "needs prices"),
        ("--context-size 4.096", "whole number of tokens"),
        ("--context-size 8", "--context-size: .*1024"),
    ],
)
def test_a_bad_number_is_named(add, flags, cause):
    with pytest.raises(CommandError, match=cause):
        add(*flags.split())


def test_names_that_differ_only_in_case_or_padding_are_one(add):
    add("--no-test", name="  Élan  Vital ")
    for name in ("élan vital", "ÉLAN   VITAL "):
        with pytest.raises(CommandError, match="“Élan Vital” already exists"):
            add(name=name)
        assert occupants.named(name, GAMES["auction"], None).name == "Élan Vital"
    for name in ("Me", "BOT:x"):
        with pytest.raises(CommandError, match="another meaning"):
            add(name=name)


def test_twins_from_an_older_database_stay_apart_and_can_be_edited(model):
    twin = LanguageModel.objects.create(name="sage", base_url=model.base_url, model_id="m")
    twin.full_clean()
    assert [occupants.named(name, GAMES["auction"], None).model_id for name in ("Sage", "sage")] == [model.pk, twin.pk]
