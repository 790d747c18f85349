"""A person plays each game against a real SmolLM2, which `scripts/run --model` has started on llama.cpp."""

import json
import re

import pytest

from tests.browser.visitor import Visitor
from tests.server.installation import fresh_environment, manage, migrated_environment, serving
from tests.support.real_models import smollm2
from tests.support.scenarios import ODD_NAMES, with_goods

pytestmark = pytest.mark.real_model
NAME = "SmolLM2-135M-Instruct-Q8_0"
SHORT_MATCHES = {
    "negotiation": {"max_turns": "4"},
    "auction": {"conversation_rounds": "1", "num_items": "3"},
    "conclave": {"character_budget": "150"},
}
# Only keeps a failing test from hanging.
PATIENCE_MS = 600_000


def sit_down(person, game):
    person.page.goto(f"/new/{game}/")
    person.field("Time per turn").select_option("3600")
    person.field("Player 1").select_option(NAME)
    if game != "negotiation":
        person.field("Player 2").select_option("bot:medium")
    person.page.evaluate("document.querySelectorAll('details').forEach(each => { each.open = true })")
    for name, value in (SHORT_MATCHES[game] | {"seed": "1"}).items():
        person.page.locator(f"[name={name}]").fill(value)
    person.page.locator("main button.primary").click()
    person.page.wait_for_url(re.compile("/m/"))


def make_a_move(person):
    page = person.loaded()
    if page.get_by_role("radio").count():
        page.get_by_role("radio", name="Player 1").check()
        person.button("Vote").click()
    elif page.locator("[name=bid-0]").count():
        page.locator("[name=bid-0]").fill("40")
        person.button("Submit bids").click()
    elif person.button("Deny").is_visible():
        person.button("Deny").click()
    elif person.field("Give Wheat").count():
        person.field("Give Wheat").fill("2")
        person.field("Get Wood").fill("1")
        person.button("Send offer").click()
    else:
        person.field("Message to everyone").fill("Good evening. What are you after tonight, and why? " * 3)
        page.locator("#send").click()


def play_to_the_end(person):
    turn = 0
    due = '#status[data-asked][data-turn="{}"], #status[data-status="finished"]'
    while (
        person.page.wait_for_selector(due.format(turn), timeout=PATIENCE_MS).get_attribute("data-status") == "running"
    ):
        make_a_move(person)
        turn += 1


def test_the_models_own_moves_decide_each_game(chromium, tmp_path):
    env = fresh_environment(tmp_path)
    with serving(tmp_path, env, ["scripts/run", "--model", smollm2("135M")]) as server:
        assert "gives its moves by schema" in server.log
        person = Visitor(chromium, server.url, None, None)
        for game in SHORT_MATCHES:
            sit_down(person, game)
            play_to_the_end(person)
        person.context.close()
    assert person.problems == []

    assert manage(env, "export", "--out", tmp_path / "all.jsonl").returncode == 0
    records = [json.loads(line) for line in (tmp_path / "all.jsonl").read_text().splitlines()]
    assert [(each["ending"], each["is_spoilt"], each["players"][1]["replies"]) for each in records] == [
        ("completed", False, "schema")
    ] * 3
    for record in records:
        moves = [move for move in record["moves"] if move["seat"] == 1 and move["result"] != "refused"]
        assert len(moves) >= 2
        assert {(move["author"], move["result"]) for move in moves} == {("model", "played")}
        assert record["calls"][-1]["cached_tokens"] > 0


def test_it_advises_coaches_and_plays_for_a_person_in_a_scenario(chromium, tmp_path):
    (tmp_path / "odd.json").write_text(json.dumps(with_goods(ODD_NAMES[:3])))
    env = migrated_environment(tmp_path)
    with serving(tmp_path, env, ["scripts/run", "--model", smollm2("135M")]) as server:
        steady = "LanguageModel.objects.update(temperature=0, timeout_seconds=600)"
        assert manage(env, "shell", "-c", steady).returncode == 0
        person = Visitor(chromium, server.url, None, None)
        person.context.set_default_timeout(PATIENCE_MS)
        for kind in ("Adviser", "Coach", "Delegate"):
            page = person.page
            page.goto("/new/negotiation/")
            page.evaluate("document.querySelectorAll('details').forEach(each => { each.open = true })")
            person.field("Or a scenario from a file").set_input_files(tmp_path / "odd.json")
            page.wait_for_selector("[name=scenario] option:checked:text('odd.json')", state="attached")
            for label, value in (("Time per turn", "3600"), ("Player 1", "bot:greedy"), ("Allow assistants", NAME)):
                person.field(label).select_option(value)
            page.locator("[name=max_turns]").fill("2")
            page.locator("[name=seed]").fill("1")
            person.button("Create table").click()
            page.wait_for_selector("#status[data-asked]")
            person.loaded().get_by_role("button", name=kind).click()
            if kind == "Delegate":
                page.locator("#instructions").fill("Offer one unit of my cheapest good for one of my dearest.")
                person.button("Hand over").click()
            else:
                person.field("Give 水").fill("1")
                person.field("Get Tea (green)").fill("1")
                person.button(f"Ask your {kind.lower()}").click()
                page.wait_for_selector("#advice, #assistant .notice")
                page.locator("#send").click()
            # A delegate that fails hands the seat back.
            page.wait_for_selector('#status[data-status="finished"], #assistant .notice')
        person.context.close()
    assert person.problems == []

    assert manage(env, "export", "--out", tmp_path / "all.jsonl").returncode == 0
    records = [json.loads(line) for line in (tmp_path / "all.jsonl").read_text().splitlines()]
    assert [(each["kind"], each["fault"], each["uptake"]) for record in records for each in record["advice"]] == [
        ("adviser", "", "sent"),
        ("coach", "", ""),
        ("delegate", "", ""),
    ]
    assert [record["moves"][0]["author"] for record in records] == ["person", "person", "delegate"]
