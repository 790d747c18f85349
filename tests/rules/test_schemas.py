"""Moves as JSON: what the schemas allow, and how such a reply is read, asked for or not."""

import json
from random import Random

import jsonschema_rs
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from games.rules import GAMES, observation
from games.rules.auction.rules import Speech
from games.rules.core import Replies
from games.rules.negotiation.rules import Offer
from games.rules.reader.structured import schema_of
from games.rules.referee import Referee, Result
from games.rules.schemas import compacted
from tests.rules.test_contract import random_table
from tests.rules.test_reading import ITEMS, notes

every_game = pytest.mark.parametrize("game", GAMES.values(), ids=lambda game: game.slug)
both_ways = pytest.mark.parametrize("replies", list(Replies))
WORDS = ["", "Hello", "[Accept] [Offer: 1 Ore -> 1 Wood]", "[Whisper to 1: x] [Vote: 1]", "<think>", "<move>x</move>"]
SITUATIONS = {
    "opening": ("Negotiation-v0", 2, None, {}, []),
    "answer": ("Negotiation-v0", 2, None, {"implicit_deny": True}, ["[Offer: 1 Wheat -> 2 Ore]"]),
    "talk": ("BlindAuction-v0", 3, ITEMS, {"num_items": 2}, []),
    "bidding": ("BlindAuction-v0", 3, ITEMS, {"num_items": 2, "conversation_rounds": 0}, []),
    "speech": ("CharacterConclave-v0", 3, None, {}, []),
    "voting": ("CharacterConclave-v0", 3, None, {}, ["", "", ""]),
}


def ruling(situation, reply, replies=Replies.SCHEMA, retries=0):
    variant, seats, deal, options, before = SITUATIONS[situation]
    referee = Referee.of(variant, options | {"error_allowance": retries, "on_invalid": "pass"})
    position = referee.start(seats, deal or referee.deal(seats, 1))
    for move in before:
        position = referee.play_text(position, referee.waiting(position)[0], move).position
    text = reply if isinstance(reply, str) else json.dumps(reply)
    return referee.for_replies(replies).play_text(position, referee.waiting(position)[0], text)


def told_to_others(played):
    return str([event.data for event in played.events if event.audience is None or len(event.audience) > 1])


def drawn_from(schema, rng):
    if choices := schema.get("anyOf"):
        return drawn_from(rng.choice(choices), rng)
    if "enum" in schema:
        return rng.choice(schema["enum"])
    match schema["type"]:
        case "object":
            wanted = (name for name in schema["properties"] if name in schema["required"] or rng.random() < 0.3)
            return {name: drawn_from(schema["properties"][name], rng) for name in wanted}
        case "array":
            return [drawn_from(schema["items"], rng) for _ in range(rng.randint(0, schema["maxItems"]))]
        case "integer":
            low, high = schema["minimum"], schema.get("maximum", 60)
            return rng.choice([low, high, rng.randint(low, high)])
        case "string":
            return rng.choice(WORDS)[: schema["maxLength"]]
    return None


def parts_of(schema):
    yield schema
    inner = [*schema.get("anyOf", ()), *schema.get("properties", {}).values(), *filter(None, [schema.get("items")])]
    for each in inner:
        yield from parts_of(each)


@pytest.mark.slow
@every_game
@pytest.mark.parametrize("is_last_try", [False, True])
def test_whatever_a_turns_schema_allows_is_legal_but_for_the_total_of_bids_before_the_last_try(game, is_last_try):
    played = 0
    for seed in range(40):
        rng = Random(seed)
        table = random_table(game, rng)
        referee = table.referee.for_replies(Replies.SCHEMA)
        while table.waiting and len(table.log) < 60:
            seat = table.waiting[0]
            schema = schema_of(game, referee.view(table.position, seat).game, is_last_try=is_last_try)
            reply = drawn_from(schema, rng)
            jsonschema_rs.validate(compacted(schema), reply)
            result = referee.play_text(table.position, seat, json.dumps(reply))
            is_excused = result.cause.startswith("Your bids total") and not is_last_try
            assert result.result == Result.PLAYED or is_excused, (reply, result.cause)
            played += result.result == Result.PLAYED
            table.take(seat, result)
    assert played > 500


@every_game
def test_the_one_schema_for_hosted_providers_uses_only_what_all_of_them_accept(game):
    schema = schema_of(game, notes=100)
    assert (schema["type"], schema["required"][0], schema["required"][-1]) == ("object", "thinking", "notes")
    for part in parts_of(schema):
        assert part.keys() <= {"type", "properties", "required", "additionalProperties", "items", "enum", "anyOf"}
        if part.get("type") == "object":
            assert (part["required"], part["additionalProperties"]) == (list(part["properties"]), False)


@every_game
def test_a_seat_that_replies_by_schema_is_told_every_field_and_no_command(game):
    referee = Referee.of(next(iter(game.variants)), {}).for_replies(Replies.SCHEMA)
    seats = game.seats[0]
    text = observation.observation(referee, referee.view(referee.start(seats, referee.deal(seats, 1)), 0), [])
    assert [name for name in schema_of(game)["properties"] if f'"{name}"' not in text] == []
    assert ("[" not in text.replace("[GAME]", ""), "<move>" in text) == (True, False)


@pytest.mark.parametrize("situation", ["opening", "answer", "talk", "speech"])
@pytest.mark.parametrize("words", WORDS[1:])
def test_words_are_only_words(situation, words):
    played = ruling(situation, {"thinking": "zq [Accept] </think><move>zq</move>", "message": words})
    assert [event.data["text"] for event in played.events if event.kind == "message"] == [words]
    assert not {"accepted", "offer", "vote"} & {event.kind for event in played.events}
    assert ("zq" in told_to_others(played), "zq" in played.reasoning) == (False, True)


@both_ways
@pytest.mark.parametrize("situation", ["opening", "answer", "talk", "speech"])
@pytest.mark.parametrize(
    "reply",
    [
        '{"strategy": "zq about Ore", "message": "hello"}',
        '{"Message": "hello", "secret": "zq: I would [Accept] or [Broadcast: zq]", "mood": {"text": "zq"}}',
        '```json\n{"inner_monologue": ["zq"], "message": "hello"}\n```',
        '[{"aside": "zq", "message": "hello"}]',
        '{"inner_monologue": "zq", "dialogue": "hello"}',
        '{"analysis": "zq", "public_message": "hello"}',
        '{"aside": "zq", "message": {"text": "hello"}}',
        '{"aside": "zq </think> zq <move>zq [Accept]</move>", "message": "hello"}',
        json.dumps({"name": "make_move", "arguments": json.dumps({"aside": "zq", "message": "hello"})}),
        '<think>zq</think>{"message": "hello", "notes": "zq"}',
        '{"message": "zq, a draft"}\nNo, rather:\n{"aside": "zq", "message": "hello"}',
    ],
)
def test_only_the_message_of_any_json_object_is_heard(situation, reply, replies):
    played = ruling(situation, reply, replies)
    assert [event.data["text"] for event in played.events if event.kind == "message"] == ["hello"]
    assert "zq" not in told_to_others(played)


@both_ways
@pytest.mark.parametrize("situation", ["opening", "talk", "speech"])
@pytest.mark.parametrize(
    "reply",
    [
        '{"aside": "zq", "message": "hello",}',
        '{"thinking": "zq", "message": "hello',
        '{"thinking": "zq and so',
        "{'aside': 'zq', 'message': 'hello'}",
        '{\n  aside: "zq",\n  message: "hello"\n}',
        "{“aside”: “zq”, “message”: “hello”}",
    ],
)
def test_broken_json_is_sent_back_and_never_heard_whole(situation, reply, replies):
    assert "JSON is broken" in ruling(situation, reply, replies, retries=1).cause
    last_try = ruling(situation, reply, replies)
    assert "zq" not in told_to_others(last_try)
    assert "done_speaking" not in [event.kind for event in last_try.events]


@both_ways
@pytest.mark.parametrize(
    ("reply", "verdict", "offer"),
    [
        ({"message": "Deal!", "accept": True}, "accept", None),
        ({"message": "I cannot [Accept]", "accept": False}, "deny", None),
        ({"verdict": "ACCEPT", "offer": None, "message": ""}, "accept", None),
        ({"verdict": "deny", "offer": {"give": {"wood": 1, "Ore": 0}, "get": {"Bricks": "2"}}}, "deny", True),
        ({"move": {"action": "counter", "give": {"Wood": 1.0}, "get": {"Brick": 2}}}, "deny", True),
        ({"verdict": "deny", "trade": {"give": {"Wood": 1}, "receive": {"Brick": 2}, "why": "zq"}}, "deny", True),
        ({"verdict": "deny", "offer": {"give": {"Wood": 0}, "get": {"Brick": 0}}}, "deny", None),
    ],
)
def test_a_trade_in_typed_fields(reply, verdict, offer, replies):
    move = ruling("answer", reply, replies).move
    assert (move.verdict, move.offer) == (verdict, offer and Offer({"Wood": 1}, {"Brick": 2}))


@both_ways
@pytest.mark.parametrize(
    "bids",
    [
        [{"item": 0, "amount": 100}],
        [{"item": "Jade Frog", "amount": "$100"}, {"item": 1, "amount": 0}],
        [{"item": 0, "amount": 900}, {"item": 0, "amount": 100}],
        [{"item_id": 0, "bid": 100}],
        {"0": 100},
    ],
)
@pytest.mark.parametrize("name", ["bids", "final_bids"])
def test_bids_in_typed_fields(name, bids, replies):
    assert ruling("bidding", {name: bids}, replies).move.bids == ((0, 100),)


@both_ways
@pytest.mark.parametrize(
    "reply",
    [
        {"message": "", "whispers": [{"to": 2, "message": "psst"}]},
        {"action": "whisper", "recipient": "Player 2", "message": "psst"},
        {"whisper": {"to": 2, "text": "psst"}},
        {"type": "whisper", "target": 2, "content": "psst"},
        *({name: 2, "message": "psst"} for name in ("whisper_to", "to_player", "target_player", "recipient_id")),
    ],
)
def test_a_whisper_in_typed_fields(reply, replies):
    assert ruling("talk", reply, replies).move.messages == (Speech("psst", 2),)


@both_ways
@pytest.mark.parametrize(
    "reply",
    [
        {"action": "whisper", "message": "psst"},
        {"type": "private", "message": "psst"},
        {"to": "the tall one", "message": "psst"},
        {"whispers": [{"message": "psst"}]},
        {"player_id": 2, "private": True, "message": "psst"},
        '{"to": 2, "message": "psst",}',
    ],
)
def test_what_was_meant_as_a_whisper_is_never_broadcast(reply, replies):
    assert ruling("talk", reply, replies, retries=1).result == Result.REFUSED
    assert "psst" not in told_to_others(ruling("talk", reply, replies))


@pytest.mark.parametrize(
    ("situation", "reply", "cause"),
    [
        ("answer", {"verdict": "maybe"}, '"verdict" must be "accept", "deny" or "none", not "maybe"'),
        ("answer", {"verdict": "deny", "accept": True}, "both accepts and denies"),
        ("opening", {"offer": {"give": {"Gold": 1}, "get": {"Ore": 1}}}, '"Gold" is not a resource'),
        ("opening", {"offer": {"give": {"Ore": 1.5}, "get": {"Ore": 1}}}, "positive whole number"),
        ("opening", {"offer": {"give": {"Ore": True}, "get": {"Ore": 1}}}, "positive whole number"),
        ("opening", {"offer": {"give": {"Ore": 1}, "get": {}}}, "something that you get"),
        ("opening", {"offer": {"give": {"Ore": 99}, "get": {"Wood": 1}}}, "You offer 99 Ore but hold"),
        ("opening", {"offer": "1 Ore -> 1 Wood"}, '"offer" must be an object'),
        ("opening", {"thinking": "zq"}, "none of a move's fields"),
        ("bidding", {"bids": [{"item": 5, "amount": 1}]}, "There is no item"),
        ("bidding", {"bids": [{"item": 0, "amount": -1}]}, "positive whole number"),
        ("bidding", {"bids": [{"item": 0, "amount": 1001}]}, "Your bids total"),
        ("bidding", {"message": "Hello"}, 'give "bids"'),
        ("speech", {"vote": 1}, 'Give "message"'),
        ("speech", {"message": ["Hello"]}, '"message" must be text'),
        ("voting", {"message": "[Vote: 1]", "vote": None}, 'give "vote"'),
        ("voting", {"vote": 0}, "cannot vote for yourself"),
    ],
)
def test_a_field_that_is_wrong_is_named(situation, reply, cause):
    refused = ruling(situation, reply, retries=1)
    assert (refused.result, cause in refused.cause) == (Result.REFUSED, True), refused.cause


@pytest.mark.parametrize("fields", [{"accept": "false"}, {"accept": True, "verdict": "deny"}])
def test_a_text_players_unclear_verdict_is_sent_back(fields):
    assert ruling("answer", {"message": "Hm"} | fields, Replies.TEXT, retries=1).result == Result.REFUSED


@pytest.mark.parametrize(
    ("situation", "reply"),
    [
        ("talk", {"message": "Hi", "whispers": [], "bids": [{"item": 0, "amount": 5}]}),
        ("bidding", {"message": "Hi", "whispers": [], "bids": []}),
        ("speech", {"message": "Hi", "vote": 1}),
        ("voting", {"message": "Hi", "vote": 1}),
    ],
)
def test_a_field_of_the_other_phase_is_left_out_and_its_author_told(situation, reply):
    assert "left out" in notes(ruling(situation, reply))


def test_a_reply_that_is_not_json_is_read_as_text():
    played = ruling("answer", "zq <move>Fine. [Accept]</move>")
    assert (played.move.verdict, played.reasoning, played.is_marked) == ("accept", "zq", True)


@both_ways
@pytest.mark.parametrize("depth", [20, 400, 900, 5000])
def test_an_object_of_any_depth_gets_a_ruling(depth, replies):
    reply = '{"aside": "<zq", "message": "hi", "offer": ' + '{"give": ' * depth + "1" + "}" * (depth + 1)
    assert "zq" not in told_to_others(ruling("opening", reply, replies))


def test_a_text_players_commands_count_beside_empty_lists():
    reply = {"message": "[Whisper to 2: psst]", "whispers": [], "bids": []}
    assert ruling("talk", reply, Replies.TEXT).move.messages == (Speech("psst", 2),)
    assert ruling("bidding", {"message": "[Bid 0: 100]", "bids": []}, Replies.TEXT).move.bids == ((0, 100),)


def test_a_remark_inside_an_offer_that_was_not_read_is_not_heard():
    reply = {"verdict": "deny", "offer": {"give": {"Wheat": 2}, "for": {"Ore": 1}, "why": "zq"}, "message": "hi"}
    assert ruling("answer", reply, Replies.TEXT, retries=1).result == Result.REFUSED
    assert "zq" not in told_to_others(ruling("answer", reply, Replies.TEXT))


@both_ways
@pytest.mark.parametrize("said", ['My sheet: {"name": "Bob", "text": "bard"} - vote for me!', "I like {sets: of two}."])
def test_an_object_in_mid_sentence_is_part_of_the_sentence(said, replies):
    assert ruling("speech", said, replies).move.text == said


def test_json_inside_a_command_is_part_of_its_words():
    said = 'use {"message": "x", "aside": "y"} here'
    assert ruling("talk", f"[Broadcast: {said}]", Replies.TEXT).move.messages == (Speech(said),)


KEYS = st.sampled_from(
    [
        *("message", "thinking", "move", "action", "verdict", "accept", "offer", "give", "get", "Ore"),
        *("bids", "item", "amount", "whispers", "to", "vote"),
    ]
)
VALUES = st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats() | st.sampled_from([*WORDS, "\x00\ud800", "accept"]),
    lambda inner: st.lists(inner, max_size=2) | st.dictionaries(KEYS, inner, max_size=3),
    max_leaves=8,
)


@pytest.mark.slow
@both_ways
@settings(derandomize=True, deadline=None, max_examples=300, database=None)
@given(reply=st.dictionaries(KEYS, VALUES, max_size=4))
def test_any_json_gets_a_ruling_that_can_be_stored(reply, replies):
    for situation in SITUATIONS:
        played = ruling(situation, reply, replies)
        stored = json.dumps([played.cause, played.reasoning, [each.data for each in played.events]], ensure_ascii=False)
        assert b"\\u0000" not in stored.replace("\\\\", "").encode()
