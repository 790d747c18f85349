"""A seat that replies by schema: what its provider is sent, and how the mode is kept as a treatment."""

import json

import pytest
from django.core.management import call_command

from games.agents.contests import tournaments
from games.agents.turns import human_pace
from games.models import LanguageModel, Match, ModelCall, Player, SeatNotes, Tournament
from games.play import knowledge, occupants
from games.play.erasure.erasing import erase_words
from games.play.erasure.words import quotations_of
from games.play.storage import snapshot
from games.research import forks
from games.research.standings import footnote, standings
from games.rules import GAMES
from games.rules.reader.structured import schema_of as schema_for
from games.studies.authoring import stages
from games.studies.design import design
from tests.agents.test_memory import played
from tests.research.test_archive import export, forget_everything, tables
from tests.support.matches import BOT, auction, conclave, negotiation, submit
from tests.support.model_server import completion, enforcing, schema_of
from tests.support.running import run_until
from tests.support.studies import crowd, make_study


@pytest.fixture
def by_schema(model, model_server):
    def seat(**settings):
        LanguageModel.objects.update(replies="schema", **settings)
        model.refresh_from_db()
        return occupants.of_model(model)

    model_server.usual = enforcing
    return seat


def sent_schemas(model_server):
    return [schema_of(request["body"]) for request in model_server.requests]


@pytest.mark.parametrize("table", [auction, conclave, lambda *seats: negotiation(*seats[:2])])
def test_a_local_server_is_sent_each_turns_legal_moves(by_schema, model_server, table):
    match = played(table(by_schema(server="llama.cpp"), BOT, BOT))
    assert set(match.moves.filter(player__seat=0).values_list("author", "result")) == {("model", "played")}
    assert len({json.dumps(each) for each in sent_schemas(model_server)}) > 1
    assert "Greetings in JSON." in match.messages.values_list("text", flat=True)


@pytest.mark.parametrize("provider", ["openai", "anthropic"])
def test_a_hosted_provider_is_sent_one_schema_for_the_game(by_schema, model_server, provider):
    played(auction(by_schema(provider=provider, reasoning_effort="low"), BOT, BOT, rounds=2))
    assert sent_schemas(model_server) == [schema_for(GAMES["auction"])] * 3
    body = model_server.requests[0]["body"]
    assert (
        body["output_config"]["effort"] if provider == "anthropic" else body["response_format"]["json_schema"]["strict"]
    )
    assert "provider" not in body


def test_only_a_last_try_is_held_to_bids_that_cannot_pass_the_capital(by_schema, model_server):
    model_server.script = [json.dumps({"bids": [{"amount": 900, "item": item} for item in (0, 1)]})] * 2
    match = played(auction(by_schema(server="vllm"), BOT, BOT, rounds=0))
    assert ['"maximum": 500' in json.dumps(each) for each in sent_schemas(model_server)] == [False, False, True]
    assert match.moves.filter(author="model").latest("number").result == "played"


def test_openrouter_is_told_to_choose_an_upstream_that_enforces_it(by_schema, model_server):
    played(negotiation(by_schema(server="openrouter"), BOT, turns=1))
    assert model_server.requests[0]["body"]["provider"] == {"require_parameters": True}
    assert ModelCall.objects.get().request == model_server.requests[0]["body"]


def test_json_that_arrives_as_reasoning_is_the_reply(by_schema, model_server):
    model_server.script = [completion("", reasoning_content='{"thinking": "zq", "offer": null, "message": "Hi"}')]
    move = played(negotiation(by_schema(server="lmstudio"), BOT, turns=1)).moves.get()
    assert (move.messages.get().text, move.reasoning) == ("Hi", "zq")


def test_a_hosted_schema_is_booked_against_the_caps(by_schema, model, model_server):
    model_server.usual = completion("Hi", usage=None)
    seat = by_schema()
    call = played(negotiation(seat, BOT, turns=1)).calls.get()
    assert call.input_tokens > len(model_server.prompts[0]) + len(json.dumps(sent_schemas(model_server)[0]))


def test_notes_are_a_field_and_an_empty_one_keeps_them(by_schema, model_server):
    reply = {"thinking": "", "verdict": "deny", "offer": None, "message": "<notes>only words</notes>"}
    model_server.script = [json.dumps(reply | {"notes": notes}) for notes in ("zq-kept", "", "")]
    seat = occupants.Occupant(**vars(by_schema()) | {"has_memory": True})
    match = played(negotiation(seat, BOT, turns=5))
    assert list(SeatNotes.objects.values_list("text", flat=True)) == ["zq-kept"]
    assert "[NOTES] zq-kept" in model_server.prompts[2]
    assert 'the field "notes"' in model_server.prompts[0]
    assert match.messages.first().text == "<notes>only words</notes>"
    assert "zq-kept" not in knowledge.as_text(snapshot.load(pk=match.pk), 1)


def test_a_blind_table_is_not_kept_waiting_for_thinking_to_be_typed(settings):
    settings.BLIND_THINKING_SECONDS, settings.BLIND_CHARACTERS_PER_SECOND = (0, 0), (10, 10)
    assert human_pace(json.dumps({"thinking": "x" * 900, "message": "y" * 20}), 600, "schema") == 2


def test_a_seat_keeps_its_mode_and_compare_and_exports_show_it(by_schema, model, model_server, admin_client, tmp_path):
    as_text, match = negotiation(model, BOT), negotiation(by_schema(server="vllm"), BOT)
    LanguageModel.objects.update(replies="text")
    played(match), played(as_text)
    assert [{bool(schema_of(call.request)) for call in each.calls.all()} for each in (match, as_text)] == [
        {True},
        {False},
    ]
    charts = admin_client.get("/admin/games/match/compare/").context["games"][0][1]
    assert [name for name, _ in charts[0].rows] == ["Sage", "Sage, by schema", "bot:greedy"]
    assert "schema replies" in admin_client.get(f"/admin/games/match/{match.pk}/change/").text
    seen = admin_client.get(f"/admin/games/match/{match.pk}/seen/0/?move=0").context["text"]
    assert seen == match.calls.earliest("pk").prompt_texts[0]
    assert forks.as_it_played(match.players.get(seat=0)).replies == "schema"

    export(path := tmp_path / "all.jsonl")
    forget_everything()
    call_command("import_matches", path)
    assert [row["replies"] for row in tables(export(tmp_path / "all.zip", format="csv"))["seats"]] == [
        "text",
        "",
        "schema",
        "",
    ]


def test_a_tournament_keeps_the_mode_that_it_was_made_with(by_schema):
    design = {"variant": "Negotiation-v0", "options": {"max_turns": 2}, "agents": ["Sage"], "players": 2, "deals": 1}
    stored = Tournament.objects.create(**design)
    by_schema()
    new = Tournament(**design)
    tournaments.check(new)
    new.save()
    LanguageModel.objects.update(replies="text")
    tournaments.check(new)
    new.save()
    run_until(lambda: Match.objects.filter(status="finished").count() == 2)
    modes = Player.objects.values_list("match__tournament", "replies")
    assert set(modes) == {(stored.pk, "text"), (new.pk, "schema")}
    assert ["Replied by schema: Sage." in footnote(standings(each)) for each in (stored, new)] == [False, True]


@pytest.mark.parametrize(("launched", "later"), [("schema", "text"), ("text", "schema"), ("auto", "schema")])
def test_a_study_keeps_the_mode_of_its_launch(model, launched, later):
    LanguageModel.objects.update(replies=launched)
    study = make_study({"agents": ["Sage"]}, filler="Sage", launched_at=None)
    stages.launch(study)
    study.refresh_from_db()
    LanguageModel.objects.update(replies=later)
    crowd(study, 1)
    assert Player.objects.get(kind="model").replies == launched.replace("auto", "text")
    assert design.changed_models(study) == ["Sage"]


def test_a_withdrawal_reaches_json_and_leaves_the_briefing(by_schema, model_server, ann):
    words = 'Ich heiße "Änne": a trade that is on offer, and my own secret words'
    model_server.script = [json.dumps({"thinking": f"She said {words}", "message": f"You said: {words}"})]
    match = negotiation(ann, by_schema(), turns=2)
    submit(match, ann, say_all=words)
    played(match)
    erase_words(match.pk, 0, quotations_of(match.players.filter(seat=0)))
    call = match.calls.get()
    assert "own secret" not in str([call.request, call.text, call.raw_reply, list(match.moves.values())])
    assert call.prompt_texts[0].splitlines()[:12] == model_server.prompts[0].splitlines()[:12]
