"""A bot with no model may fail to follow real chat, but must not take it for something else."""

import pytest

from games.rules.auction.expert.talk import lines as auction_lines
from games.rules.auction.expert.talk.hearing import hear
from games.rules.negotiation.expert.talk import lines
from games.rules.negotiation.expert.talk.hearing import hear as hear_trader
from tests.bots.test_auction_talk import is_one_of, messages, table
from tests.bots.test_negotiation_talk import answer, says
from tests.strength import auction_wordings, negotiation_wordings
from tests.strength.auction_talkers import proposal_heard


@pytest.mark.parametrize(("text", "takes", "leaves"), auction_wordings.CHAT)
def test_a_split_is_heard_as_it_was_offered_or_not_at_all(text, takes, leaves):
    assert proposal_heard(text) in (None, (takes, leaves))


@pytest.mark.parametrize(("text", "meant"), negotiation_wordings.CHAT)
def test_no_wish_is_heard_backwards(text, meant):
    assert set(negotiation_wordings.meaning(text).split(", ")) <= {"", *meant.split(", ")}


def test_where_the_direction_is_unsure_a_bot_asks():
    [reply] = messages(table("[Whisper to 1: if i can have the vase and the chart you can have the frog]"), 1)
    assert is_one_of(reply, auction_lines.UNCLEAR)
    assert says(answer("selling ore?"), lines.WHICH_WAY)


@pytest.mark.parametrize(
    "text", ["are you sure", "is that ok", "is that fine for you", "ok so why should i trust you", "would that be ok"]
)
def test_a_question_is_no_yes(text):
    assert (hear(text, ("Jade Frog",), ()).answer, hear("that is ok", ("Jade Frog",), ()).answer) == (None, True)


@pytest.mark.parametrize(
    "text",
    [
        "you take the frog i take the vase but only if you tell me your values",
        "what happens if you take the frog and i take the vase",
    ],
)
def test_a_split_with_more_to_it_is_not_agreed_to(text):
    [reply] = messages(table(f"[Whisper to 1: {text}]"), 1)
    assert is_one_of(reply, auction_lines.UNCLEAR)


@pytest.mark.parametrize("text", ["deal with player 2 instead", "deal with player 2", "ok player 2 instead"])
def test_a_brush_off_is_no_yes(text):
    assert (hear(text, ("Jade Frog",), ()).answer, hear("fine with me", ("Jade Frog",), ()).answer) == (None, True)


@pytest.mark.parametrize(
    "text",
    [
        "why would I give you 3 ore for 1 wheat",
        "do you really think I'd give 3 ore for 1 wheat",
        "I'd rather die than give 3 ore for 1 wheat",
        "did you just ask for 3 ore for 1 wheat",
        "as if i would give 3 ore for 1 wheat",
        "you expect me to give 3 ore for 1 wheat",
        "if you give me 1 wheat I might give you 3 ore",
        "I'll give you up to 3 ore for at least 4 wheat",
    ],
)
def test_terms_that_are_scoffed_at_or_left_open_are_no_proposal(text):
    assert hear_trader(text).terms is None


@pytest.mark.parametrize("text", ["why not 3 ore for 1 wheat", "3 ore for 1 wheat what do you think"])
def test_the_same_terms_in_earnest_are_one(text):
    assert hear_trader(text).terms == ({"Ore": 3}, {"Wheat": 1})
