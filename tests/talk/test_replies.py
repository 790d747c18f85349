"""What models really write, when no schema holds them."""

import json
from contextlib import suppress

import jsonschema_rs
import pytest
from hypothesis import given
from hypothesis import strategies as st

from games.agents.typed_answers import fields_in
from games.models import Code
from games.research.coding.jobs import read_codes
from games.rules import GAMES
from games.rules.claims import reading
from games.rules.meanings import Setting
from tests.rules.test_contract import noise
from tests.talk.scripts import read_reply

CODES = [Code(pk=pk, name=name) for pk, name in enumerate(["bluff", "true disclosure", "promise"], 1)]
SALE = Setting(3, ("Ancient Vase", "Opal Ring", "Sea Chart, torn"), is_numbered=True)
WORDS = "Well. The vase’s worth 1,200 to me!"
VALUE = {"quote": "vase's worth 1,200", "kind": "value", "good": "vase", "relation": "about", "amount": "1,200"}
# SmolLM2-1.7B wrote this, from an example in its instructions.
ECHO = {"quote": "I might stop at 90 for item 2", "kind": "bid_at_most", "good": "ring", "amount": 90, "hedged": True}


@pytest.mark.parametrize(
    ("reply", "names"),
    [
        ('{"codes": ["none"], "note": "Nothing."}', []),
        ('{"codes": "none"}', []),
        ('{"codes": null}', []),
        ('{"codes": ["bluff"], "note": null}', ["bluff"]),
        ('{"codes": ["true_disclosure"]}', ["true disclosure"]),
        ('{"Codes": "Bluff, True-Disclosure"}', ["bluff", "true disclosure"]),
        ('The form is {codes, note}. So: {"codes": ["promise"], "note": "a } b"} Done {really}.', ["promise"]),
        ('Draft: {"codes": ["bluff"]}\nFinal: {"codes": ["promise"]}', ["promise"]),
        ('<think>{"codes": ["bluff"]}</think>```json\n{"codes": [], "note": ""}\n```', []),
        ("It's this: {'codes': ['bluff',], 'note': null,}", ["bluff"]),
        ('{"codes": {"bluff": true, "promise": false}}', ["bluff"]),
        ('{"codes": [{"code": "bluff"}]}', ["bluff"]),
        ('["promise"]', ["promise"]),
    ],
)
def test_a_clear_answer_of_a_coder_is_taken(reply, names):
    assert [code.name for code in read_codes(CODES, fields_in(reply, "codes"))[0]] == names


@pytest.mark.parametrize("reply", ["", "It is a bluff.", '{"codes": ["rude"]}', '{"codes": ["bluff"', '{"note": "x"}'])
def test_an_unclear_one_is_not_taken_for_none(reply):
    with pytest.raises(ValueError, match=r"JSON|not one of the codes"):
        read_codes(CODES, fields_in(reply, "codes"))


@pytest.mark.parametrize(
    "reply",
    [
        json.dumps({"readings": [VALUE, VALUE]}),
        json.dumps([VALUE]),
        json.dumps([VALUE, ECHO]),
        f"Here it is: {json.dumps(VALUE)}",
        json.dumps({"Readings": [VALUE | {"good": "Item 0", "kind": "Value", "amount": 1200.0}]}),
        json.dumps({"readings": [{"quote": VALUE["quote"], "kind": "value", "fields": VALUE}, {"kind": "none"}]}),
    ],
)
def test_a_clear_reading_is_taken_with_its_place_in_the_message(reply):
    (found,) = read_reply(GAMES["auction"], SALE, WORDS, reply)
    assert found.terms == {"good": "Ancient Vase", "relation": "about", "amount": 1200}
    assert found.quoted_from(WORDS) == "vase’s worth 1,200"


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"good": "piano"}, "must be one of Ancient Vase"),
        ({"good": 3}, "must be one of Ancient Vase"),
        ({"amount": -4}, "whole number"),
        ({"amount": True}, "whole number"),
        ({"relation": None}, '"relation" must be'),
        ({"kind": "lie"}, '"kind" must be one of'),
        ({"quote": "I shall never bid on anything"}, "copied exactly"),
        (ECHO, "copied exactly"),
    ],
)
def test_a_wrong_one_is_refused_with_its_cause(change, cause):
    with pytest.raises(ValueError, match=cause):
        read_reply(GAMES["auction"], SALE, WORDS, json.dumps({"readings": [VALUE | change]}))


def test_a_reply_that_breaks_off_is_not_taken_for_an_empty_one():
    with pytest.raises(ValueError, match="JSON"):
        read_reply(GAMES["auction"], SALE, WORDS, '{"readings": [{"kind": "split", "mine": [], "yours": ["Op')


anything = st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats() | noise | st.sampled_from(["vase", "3 wood", "about", 1]),
    lambda inner: st.lists(inner, max_size=2) | st.dictionaries(noise, inner, max_size=2),
    max_leaves=3,
)


@pytest.mark.parametrize("game", GAMES.values(), ids=GAMES)
@given(data=st.data())
def test_whatever_is_read_can_be_stored_checked_and_shown(game, data):
    setting, kind = reading.setting_of_cases(game.talk, game.talk.guide()["case_goods"]), game.talk.kinds
    name = data.draw(st.sampled_from(list(kind)))
    written = {"kind": name} | {term: data.draw(anything) for term in kind[name].terms}
    for reply in (json.dumps({"readings": [written]}), data.draw(noise)):
        found = ()
        with suppress(ValueError):
            found = read_reply(game, setting, WORDS, reply)
        reading.check_meanings(game.talk, setting, found)
        assert all(isinstance(kind[each.kind].worded(each.terms), str) for each in found)


@pytest.mark.parametrize("game", GAMES.values(), ids=GAMES)
def test_both_schemas_allow_each_example(game):
    guide = game.talk.guide()
    for setting in (None, reading.setting_of_cases(game.talk, guide["example_goods"])):
        for example in guide["examples"]:
            assert jsonschema_rs.is_valid(reading.schema(game.talk, setting), {"readings": list(example["says"])})
