"""Forms of text beyond the recorded cases."""

import pytest

from games.rules.auction.rules import Speech
from games.rules.core import InvalidMove
from games.rules.negotiation.rules import Offer
from games.rules.reader.replies import parted
from games.rules.referee import Referee, Result

ITEMS = {"items": ["Jade Frog", "Lot 7"], "values": [[100, 200]] * 3}


def ruling_on(variant, text, seats=3, deal=None, before=(), **options):
    referee = Referee.of(variant, options)
    position = referee.start(seats, deal or referee.deal(seats, 1))
    for move in before:
        position = referee.play_text(position, referee.waiting(position)[0], move).position
    return referee.play_text(position, referee.waiting(position)[0], text)


def haggle(text, before=()):
    return ruling_on("Negotiation-v0", text, seats=2, before=before)


def talk(text):
    return ruling_on("BlindAuction-v0", text, deal=ITEMS, num_items=2)


def bid(text):
    return ruling_on("BlindAuction-v0", text, deal=ITEMS, num_items=2, conversation_rounds=0)


def vote(text):
    return ruling_on("CharacterConclave-v0", text, before=["", "", ""])


def notes(ruling):
    return " ".join(event.data["text"] for event in ruling.events if event.kind == "note")


@pytest.mark.parametrize(
    "text",
    [
        "[ offer : 2 wheat , 1 ore --> 3 sheep . ]",
        "[Offer: 2 Wheats + 1 Ore => 3 Sheeps]",
        "[Offer:2Wheatand1Orefor3Sheep]",
        "[**Offer**: 2 Wheat, 1 Ore -> 3 Sheep]",
        "[**Offer:** **2 Wheat**, 1 Ore -> **3 Sheep**]",
        "[**Offer: 2 Wheat, 1 Ore -> 3 Sheep**]",
        "`[Offer: 2 Wheat, 1 Ore -> 3 Sheep]`",
        "\\[Offer: 2 Wheat, 1 Ore -> 3 Sheep\\]",
        "\\[ [Offer: 2 Wheat, 1 Ore -> 3 Sheep] \\]",
        "\\boxed{Offer: 2 Wheat, 1 Ore -> 3 Sheep}",
        "\\boxed{[Offer: 2 \\text{ Wheat}, 1 \\text{ Ore} \\rightarrow 3 \\text{ Sheep}]}",
        "[Offer: Offered items: 2 Wheat, 1 Ore -> Requested items: 3 Sheep]",
        "[Offer: I give 2 Wheat and 1 Ore; You give 3 Sheep]",
        "[Offer: I give: 2 Wheat, 1 Ore -> You give: 3 Sheep]",
        "[Offer: 2 Wheat, 1 Ore in exchange for 3 Sheep]",
        "[Offer: 2 Wheat (cheap for me (really)), 1 Ore for 3 Sheep (1.5 each)]",
        "[Offer:\n2 Wheat\n1 Ore\n->\n3 Sheep\n]",
        "[Offer to Player 1: 2x Wheat, 1 Ore -> 3 Sheep]",
        "[Counter Offer: 2 Wheat, 1 Ore -> 3 Sheep]",
        "[Counteroffer: 2 Wheat, 1 Ore -> 3 Sheep]",
        "[Offer] 2 Wheat, 1 Ore -> 3 Sheep",
        "[Offer] 2 Wheat, 1 Ore for 3 Sheep. I want a fair deal.",
        "[Offer] I give 2 Wheat, 1 Ore; You give 3 Sheep.\nNext turn we could do Ore -> Brick.",
        "\\boxed{\\text{Offer: 2 Wheat, 1 Ore -> 3 Sheep}}",
        "[Offer]: 2 Wheat, 1 Ore for 3 Sheep! That is 2 turns of work.",
        "**[Offer]** I give 2 Wheat, 1 Ore. You give 3 Sheep. Deal?",
        "**[Offer] I give 2 Wheat, 1 Ore; You give 3 Sheep.**",
        "$\\boxed{[Offer] I give 2 Wheat, 1 Ore; You give 3 Sheep.}$",
        "[Offer]\nI give 2 Wheat, 1 Ore\nYou give 3 Sheep\nI have 9 more.",
        "[Offer: 2 Wheat, 1 Ore -> 3 Sheep\nWhat about 4 Wood later?",
        "[Offer: 2 [Wheat], 1 [Ore] -> 3 [Sheep]",
        "[Offer: 1 Gold -> 1 Ore] no: [Offer: 2 Wheat, 1 Ore -> 3 Sheep]",
        "[Offer: 2 Wheat, 1 Ore -> 3 Sheep] or your own [Offer] within 2 turns",
        "[Offer: 2 Wheat, 1 Ore -> 3 Sheep] as in [Offer: give -> get]",
        "plan [Offer: 9 Ore -> 1 Wood]</think>[Offer: 2 Wheat, 1 Ore -> 3 Sheep]",
    ],
)
def test_offer(text):
    ruling = haggle(text)
    assert ruling.cause == ""
    assert ruling.move.offer == Offer({"Wheat": 2, "Ore": 1}, {"Sheep": 3})


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("[Offer: 0 Wheat -> 1 Ore]", "one side is empty"),
        ("[Offer: -> 1 Ore]", "one side is empty"),
        ("[Offer: 2 Wheat]", "no arrow"),
        ("[Offer: 1/2 Wheat -> 1 Ore]", "whole number"),
        ("[Offer: .5 Wheat -> 1 Ore]", "whole number"),
        ("[Offer: 1 Wheat -> -1 Ore]", "whole number"),
        ("[Offer: 1 Wheat -> 1.5 Ore", "whole number"),
        ("[Offer: 1 Wheat -> 1 Oregano]", "oregano"),
        ("[Offer: 1 Wheat -> 1 Ore or 2 Wood]", "or 2 wood"),
        ("[Offer: 1 Wheat -> 1 Ore -> 2 Wood]", "not a quantity"),
        ("[Offer: 1 Wheat, Ore -> 2 Wood]", "not a quantity"),
        ("[Offer: Request: 1 Wheat -> Offered items: 1 Ore]", "must come first"),
        ("[Offer] I give 2 Gold; You give 1 Ore.", "gold"),
        ("[Offer: 1 Wheat -> 1 Ore] no: [Offer] I give two Wheat; You give 3 Sheep.", "two wheat"),
        ("[Offer: 1 Wheat -> 1 Ore] no: [Offer] Wheat -> 3 Sheep", "not a quantity"),
        ("[Offer] I give 2 Wheat.", "no arrow"),
    ],
)
def test_unreadable_offer(text, cause):
    assert cause in haggle(text).cause


def test_asking_for_more_than_anyone_holds_is_valid():
    assert haggle("[Offer: 1 Wheat -> 1,000,000,000,000 Ore]").move.offer.get == {"Ore": 10**12}


@pytest.mark.parametrize("text", ["[Offer]", "[Offer: some Wheat -> some Ore]", "[Offer] I give up."])
def test_a_mention_of_an_offer_is_explained(text):
    ruling = haggle(text)
    assert ruling.move.offer is None
    assert "No offer was read" in notes(ruling)


@pytest.mark.parametrize(
    ("text", "verdict", "prose"),
    [
        ("Fine. **[ ACCEPTED ]**", "accept", "Fine."),
        ("$\\boxed{\\text{[Accept]}}$ Thanks", "accept", "Thanks"),
        ("['Accept']", "accept", ""),
        ("[Accept (gladly)]", "accept", ""),
        ("Yes \\boxed{\\text{Accept}}", "accept", "Yes"),
        ("[Decline: too dear] [Denial] Sorry [really].", "deny", "too dear Sorry [really]."),
        ("[Acceptable?] [Accept or Deny] [Denied]", "deny", "[Acceptable?] [Accept or Deny]"),
    ],
)
def test_verdict(text, verdict, prose):
    move = haggle(text, before=["[Offer: 1 Wheat -> 1 Ore]"]).move
    assert (move.verdict, move.prose) == (verdict, prose)


def test_verdicts_with_no_open_offer_do_nothing():
    assert "no open offer" in notes(haggle("[Accept] [Deny]"))


@pytest.mark.parametrize(
    ("text", "messages"),
    [
        ("[**Broadcast:** hi **all**]", [Speech("hi **all**")]),
        ("[**Broadcast: hi**]", [Speech("hi")]),
        ("[**Whisper to 1**: hi]", [Speech("hi", 1)]),
        ("[ WHISPER TO PLAYER2 : at 5: go ]", [Speech("at 5: go", 2)]),
        ("[Whisper to 2 hi]", [Speech("hi", 2)]),
        ("\\[Broadcast: hi\\]", [Speech("hi")]),
        ('[Broadcast: "hi"]', [Speech('"hi"')]),
        ("**[Broadcast]** hi **[Whisper 1: x]**", [Speech("hi"), Speech("x", 1)]),
        ("\\boxed{[Broadcast] hi}", [Speech("hi")]),
        ("`[Broadcast] hi`\nall", [Speech("hi\nall")]),
        ("[Broadcast] hi \\[\\text{Whisper to 1: secret}\\]", [Speech("hi"), Speech("secret", 1)]),
        ("[Broadcast]: take [Item 0]\nplease [Bid 0: 5] secret", [Speech("take [Item 0]\nplease")]),
        ("[Broadcast] use [Bid on Item X: amount]", [Speech("use [Bid on Item X: amount]")]),
        ("[Whisper 1: say [Broadcast: no] [Bid 0: 5]]", [Speech("say [Broadcast: no] [Bid 0: 5]", 1)]),
        ("[Whisper to 0: me] [Broadcasting: no] :] [Bid 9: 0]", []),
    ],
)
def test_messages(text, messages):
    assert list(talk(text).move.messages) == messages


@pytest.mark.parametrize(
    "text",
    ["[Whisper to Bob: hi]", "[Whisper to 1 and 2: hi]", "[Whisper to -1: hi]", "[Broadcast: hi [Whisper 1: secret]"],
)
def test_invalid_messages(text):
    assert talk(text).result == Result.FORFEITED


@pytest.mark.parametrize(
    "text",
    [
        "[bid on item 1 : $250]",
        "[Bid on Item1:250]",
        "[Bid on the lot 7: 250 Coins.]",
        "[Bid on Item 1 (Lot 7): 250 (value: 300)]",
        "[Bid on Item 1: Lot 7: 250]",
        "[**Bid on Item 1:** 250.00]",
        "[Bid 250 coins on Item 1]",
        "[Bid on Item 1 for 250]",
        "\\[Bid 1: 250\\]",
        "[Bid 1: 900] [Bid on Lot 7: 900] [Bid 1: 250] [Whisper to 9: hi]",
    ],
)
def test_bid(text):
    assert bid(text).move.bids == ((1, 250),)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("[Bid 0: 1.000]", "whole number"),
        ("[Bid 0: 1,00]", "whole number"),
        ("[Bid 0: 1e2]", "whole number"),
        ("[Bid on Item 0: amount]", "whole number"),
        ("[Bid on Item 0: 5, Item 1: 6]", "no item"),
        ("[Bid on Item -1: 5]", "no item"),
        ("[Bid on Moon: 5]", "no item"),
        ("[Bid 50]", "unreadable"),
        (f"[Bid 0: {'9' * 50}]", "too large"),
    ],
)
def test_invalid_bid(text, cause):
    assert cause in bid(text).cause


def test_left_out_commands_are_explained():
    assert "No bid was read" in notes(bid("[Bid on Item X: amount]"))
    assert "messages were left out" in notes(bid("[Broadcast: hi]"))
    assert "bids were left out" in notes(talk("[Bid 0: 5]"))
    assert "yourself" in notes(talk("[Whisper 0: hi]"))


@pytest.mark.parametrize(
    "text",
    [
        "[ VOTE : player 2 ]",
        "[**2**]",
        "\\[2\\]",
        "\\boxed{2}",
        "\\boxed{\\text{Player 2}}",
        "[Vote: [2]]",
        "[x] [Vote for Player 2] [1]",
    ],
)
def test_vote(text):
    assert vote(text).move.vote == 2


@pytest.mark.parametrize(
    ("text", "said", "thought"),
    [
        ("a<THINKING>b</THINKING>c<think>d</think>", "ac", "b\nd"),
        ("a</think>\n b", "b", "a"),
        ("a<think>b", "a", "b"),
        ("a<think>b</think>c</think>d", "d", "b\na\nc"),
    ],
)
def test_reasoning(text, said, thought):
    assert (parted(text).said, parted(text).thought) == (said, thought)


@pytest.mark.parametrize("reader", [haggle, talk, bid, vote])
def test_a_move_may_have_100_000_characters(reader):
    assert reader("[2]".ljust(100_000)).cause == ""
    assert "limit is 100,000" in reader("[2]".ljust(100_001)).cause


def test_a_line_break_costs_one_character():
    assert ruling_on("CharacterConclave-v0", "a\r\nb").position.state.left[0] == 997


def test_form_text_is_never_a_command():
    referee = Referee.of("Negotiation-v0", {})
    view = referee.view(referee.start(2, referee.deal(2, 1)), 0)
    text = "<think>x</think> [Offer: 1 Ore -> 1 Wood]"
    move = referee.game.read_form(view.game, {"say-all": text})
    assert (move.text, move.offer) == (text, None)
    with pytest.raises(InvalidMove) as refusal:
        referee.game.read_form(view.game, {"give-Ore": "1.5"})
    assert refusal.value.field == "give-Ore"
