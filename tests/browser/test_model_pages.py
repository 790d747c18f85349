"""Adding a model in the admin, and a table whose model is slow or fails."""

import pytest

from games.models import LanguageModel
from tests.agents.test_failing_models import timed_calls
from tests.support.matches import negotiation
from tests.support.model_server import HANG, enforcing, error
from tests.web.test_new_model import LLAMA_CPP


@pytest.mark.journey
def test_an_administrator_goes_from_an_empty_lobby_to_a_models_first_move(visit, admin_user, model_server):
    model_server.pages, model_server.usual = LLAMA_CPP, enforcing
    admin = visit("/", admin_user)
    admin.inspect("lobby-without-a-model")
    admin.link("Add one in three steps").click()
    admin.inspect("new-model-provider")
    admin.link("llama.cpp").click()
    admin.field("Address:").fill(model_server.url.removesuffix("/v1"))
    admin.button("List its models").click()
    admin.sees("The server gave no list")
    admin.inspect("new-model-address")
    admin.field("Address:").fill(model_server.url)
    admin.button("List its models").click()
    admin.field("Name:").fill("Sage")
    admin.inspect("new-model-choice")
    admin.button("Test and add").click()
    admin.sees("gives its moves by schema")
    admin.inspect("new-model-tested")
    admin.link("Play it in the lobby").click()
    admin.button("Play Sage: Negotiation").click()
    admin.button("Pass").click()
    admin.sees("Greetings in JSON.", "#thread-all")


def test_a_person_is_told_goes_on_against_a_bot_and_ends_the_match(visit, ann, model, model_server):
    model_server.usual = error(401, "No")
    person = visit(negotiation(model, ann, turns=10), ann)
    person.sees("Sage could not answer: its provider refused this site's request.", "#prompt")
    person.awaits_turn()
    person.button("Pass").click()
    person.sees("A bot now plays its seat.", "#prompt")
    person.awaits_turn()
    person.button("Pass").click()
    person.sees("Accept", "#move")
    person.inspect("model-failed")
    person.button("Counter").click()
    person.inspect("model-failed-countering")
    person.button("End it now").click()
    person.sees("because a model could not answer", "#prompt")
    person.inspect("model-failed-ended")
    person.link("Back to the lobby").click()
    person.sees("(out of order)")
    person.inspect("lobby-out-of-order")


def test_a_slow_model_is_seen_to_be_working(visit, ann, model, model_server):
    LanguageModel.objects.update(server="ollama")
    model_server.usual, match = HANG, negotiation(ann, model, turn_seconds=3600)
    timed_calls(model, 40, player=match.players.get(seat=1), turn=9)
    person = visit(match, ann)
    person.button("Pass").click()
    person.sees("Sage is working on its move, which takes it about 40 seconds.", "#prompt")
    person.inspect("model-working")
    model_server.closing.set()


def test_a_model_that_keeps_a_table_waiting_is_explained_after_a_while(visit, ann, model, model_server):
    model_server.usual = HANG
    person = visit(negotiation(model, ann, turn_seconds=3600), ann)
    person.page.evaluate("document.querySelector('.after-a-while').getAnimations().forEach(each => each.finish())")
    person.sees("Sage has been asked, and has not answered yet.", "#prompt")
    person.inspect("model-awaited")
    model_server.closing.set()
