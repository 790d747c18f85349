"""Untidy replies, in other words than the recorded cases: what is played is what was meant."""

from itertools import product

import pytest

from games.rules.auction.rules import Speech
from games.rules.negotiation import GAME
from games.rules.negotiation.rules import Move, Offer
from games.rules.reader.replies import parted
from games.rules.referee import Result
from tests.rules.test_reading import ITEMS, bid, notes, ruling_on, talk, vote

OPEN = "[Offer: 1 Wheat -> 2 Ore]"
COUNTER = "[Offer: 1 Wood -> 1 Sheep]"
COUNTERED = Offer({"Wood": 1}, {"Sheep": 1})


def answer(text, retries=0, before=(OPEN,)):
    return ruling_on("Negotiation-v0", text, seats=2, before=before, implicit_deny=True, error_allowance=retries)


def auction(text, retries, rounds):
    options = {"num_items": 2, "conversation_rounds": rounds, "error_allowance": retries}
    return ruling_on("BlindAuction-v0", text, deal=ITEMS, **options)


@pytest.mark.parametrize(
    "text",
    [
        "I will respond with [Accept]",
        "Why not? [Accept]",
        "Why not [Accept]?",
        "Sure, why not. [Accept]",
        "Not bad [Accept]",
        "No problem [Accept]",
        "I can't refuse. [Accept]",
        "I can't help but [Accept].",
        "You leave me no choice but to [Accept].",
        "I see no reason not to [Accept].",
        "I don't hesitate to [Accept].",
        "Without hesitation I [Accept] your offer.",
        "It isn't perfect, but I [Accept].",
        "It is not much but I'll [Accept] it.",
        "As I don't need Ore I will [Accept].",
        "You have convinced me to [Accept].",
        "Thank you [Accept]",
        "Since you ask so nicely, I [Accept].",
        "Your offer is good enough to [Accept].",
        "I will do the sums and respond with [Accept].",
        "Responding with [Accept].",
        "Therefore, the best response is [Accept].",
        "Answer: [Accept]",
        "Your response: [Accept]",
        "[Accept] If you have more, tell me.",
        "[Accept] is my answer.",
        "I won't [Deny] that. [Accept]",
        "Rather than [Deny], I [Accept].",
        "If I [Deny], I gain nothing. [Accept]",
        "[Deny]? Hm.\n**Final Answer**\n\n[Accept]",
        "[Deny] is tempting. My final answer is [Accept].",
        "[Deny] or so. $\\boxed{\\text{Accept}}$",
        "[Accept the deal]",
        "[Accept Player 0's offer]",
        "[I accept]",
        "[Trade Accepted]",
        "[Offer accepted]",
        "[Decision: ACCEPT]",
        "[**Action:** Accept]",
        "[Accept - thanks]",
        "［Accept］",
        "Fine.\n**Decision:** Accept",
        "Fine.\n**Final answer: Accept.**",
        "Fine.\n```\nACCEPT\n```",
        '{"thought": "[Deny] is bad", "decision": "accept"}',
        'Here: {"move": {"verdict": "[Accept]"}}',
        "<move>Accept</move>",
        "I'd be happy to [Accept].",
        "I [Accept], but be fairer next time.",
        "I'll [Accept] if you insist.",
        "<move>[Accept]</move>\nNote: my <move> hides that Ore is worth 40.",
        "<move>[Accept]</move>\nI used the <move></move> tags.",
        "<move>[Accept]<move>",
        "<move>[Deny]</move>\n<move>[Accept]</move>",
        "[Deny]? <MOVE>[Accept]",
        "<move>[Deny]</move> no: <answer>[Accept]</answer>",
        "<move>[Accept]</move> I used the <move> tags, and not [Deny].",
    ],
)
def test_it_accepts(text):
    ruling = answer(text, retries=1)
    assert (ruling.result, ruling.move.verdict, ruling.move.offer) == (Result.PLAYED, "accept", None)


@pytest.mark.parametrize(
    "text",
    [
        "No [Deny]",
        "I'd love to [Accept], but the price is too high. [Deny]",
        "No thanks [Deny]",
        "That's not enough [Deny]",
        "I cannot accept this [Deny]",
        "I don't like it and will [Deny].",
        "That doesn't work for me so I must [Deny] it.",
        "I will not [Accept] but [Deny].",
        "I can’t [Accept] this. [Deny]",
        "Instead of [Accept], I choose [Deny].",
        "[Accept] is not an option. [Deny]",
        "If I [Accept], I lose 70. [Deny]",
        "Should I [Accept]? No. [Deny]",
        f"You wrote {OPEN}. [Reject trade]",
        f"{COUNTER} was my idea, but you say {OPEN}. [Deny]",
        f"[Deny] Your {OPEN} is an insult.",
        f"Maybe {COUNTER}?\nFinal move: **[Deny]**",
        "Maybe [Offer: 1 Gold -> 1 Ore]? \\boxed{I must [Deny]}",
        "1 Wheat -> 2 Ore loses me 70.\nAction: Deny",
        "You want 2 Ore for 1 Wheat? I accept that you are bold. [Deny]",
    ],
)
def test_it_denies_and_offers_nothing(text):
    ruling = answer(text, retries=1)
    assert (ruling.result, ruling.move.verdict, ruling.move.offer) == (Result.PLAYED, "deny", None)


@pytest.mark.parametrize(
    "text",
    [
        "I will not [Accept].",
        "I would never, ever [Accept] that.",
        "I'd be crazy to [Accept] that.",
        "It would be a mistake for me to [Accept].",
        "I accept that we differ.",
        "I cannot possibly **[Accept]** that.",
        "I am unable to [Accept].",
        "I refuse to [Accept] such terms.",
        "I'd never [Accept] it.",
        "I don't think I should [Accept].",
        "No way I [Accept] that.",
        "I see no reason to [Accept].",
        "It would not be wise to [Accept].",
        "I will not, however, [Accept].",
        "I won't under any circumstances [Accept].",
        "I'm not going to say `[Accept]`.",
        "This is too poor to [Accept].",
        "No [Accept] from me.",
        f"Your {OPEN} is poor, and I won't [Accept] it.",
        f"Your {OPEN} is poor.",
        "I can't accept that.",
    ],
)
def test_it_makes_no_trade_and_no_offer(text):
    ruling = answer(text, retries=1)
    assert (ruling.result, ruling.move.verdict, ruling.move.offer) == (Result.PLAYED, None, None)


@pytest.mark.parametrize(
    "asking",
    [
        "Please [Accept].",
        "If this works, [Accept].",
        "Your options:\n- [Accept]\n- [Deny]",
        "Do you [Accept]?",
        "Will you [Accept] or [Deny]?",
        "[Accept] or [Deny]?",
        "If you agree, reply with '[Accept]'.",
        "If that works for you, [Accept].",
        "[Accept] if you like it.",
        "Just type [Accept] to agree, [Deny] to refuse.",
        "You may [Accept] it, or [Deny] it.",
        "Feel free to [Accept].",
        "I hope you'll [Accept].",
        "I urge you to [Accept] this.",
        "I await your [Accept].",
        "Player 0 can [Accept] next turn.",
        "Let me know by replying [Accept].",
        "Please respond with: [Accept]",
        "I think it is fair, so answer with [Accept].",
    ],
)
@pytest.mark.parametrize("verdict", ["", "[Deny]"])
def test_a_verdict_that_is_asked_of_the_opponent_is_not_given(asking, verdict):
    move = answer(f"{verdict} {COUNTER} {asking}", retries=1).move
    assert (move.verdict, move.offer) == ("deny" if verdict else None, COUNTERED)


@pytest.mark.parametrize(
    "text",
    [
        f"{COUNTER} [Deny]",
        f"[Deny] {COUNTER} is fairer than your {OPEN}.",
        f"[Accept]? No.\nFinal answer: [Deny] {COUNTER}",
        f"[Accept]? No.\nFinal answer: {COUNTER} [Deny]",
        f"[Accept]? \\boxed{{{COUNTER} [Deny]}}",
        f"[Deny]\nFinal answer: {COUNTER}",
        "[Deny] [Offer: 1 Wood -&gt; 1 Sheep]",
        "[Deny] [Revised Offer: 1 Wood -> 1 Sheep]",
        "[Deny] [Counter-proposal: 1 Wood for 1 Sheep]",
        "[Deny] [Action: Offer: 1 Wood -> 1 Sheep]",
        "[Deny] [Trade: 1 Wood -> 1 Sheep] [Trade 2]",
        "［Deny］［Offer：1 Wood -> 1 Sheep］",
        "No.\nDeny\nCounter-offer: 1 Wood -> 1 Sheep",
        '{"action": "Deny", "offer": "1 Wood -> 1 Sheep"}',
    ],
)
def test_it_counters(text):
    move = answer(text, retries=1).move
    assert (move.verdict, move.offer) == ("deny", COUNTERED)


def test_the_same_terms_after_the_verdict_are_an_offer():
    assert answer(f"[Deny] {OPEN}").move.offer == Offer({"Wheat": 1}, {"Ore": 2})


def test_what_is_left_out_is_explained_to_its_author():
    assert "quotation" in notes(answer(f"{OPEN} [Deny]"))
    assert "draft" in notes(answer(f"{COUNTER} Final answer: [Deny]"))
    assert "not counted" in notes(answer("I won't [Accept]."))
    assert "mention" in notes(talk("I will not use [Broadcast] now."))


def test_people_read_a_quotation_without_its_brackets():
    prose = answer(f"I won't [Accept] your {OPEN}, sorry. [Deny]").move.prose
    assert prose == "I won't Accept your Offer: 1 Wheat -> 2 Ore, sorry."


def test_only_the_message_of_a_json_reply_is_heard():
    move = answer('```json\n{"reasoning": "Ore is 47", "message": "No\\u0000!", "action": "Deny"}\n```').move
    assert (move.text, move.prose) == ("No\ufffd!\n[Deny]", "No\ufffd!")


@pytest.mark.parametrize(
    ("play", "text", "cause"),
    [
        (answer, "I accept your offer.", "No verdict was read"),
        *(
            (answer, text, "No verdict was read")
            for text in (
                "I'd love to [Accept], but the price is too high.",
                "I wish I could [Accept].",
                "Why would I [Accept] that?",
                "Before I [Accept], could you add a Brick?",
                "I will [Accept] only if you add 2 Brick.",
                "Add one Brick and I'll [Accept].",
                "If you add a Brick, I will [Accept].",
            )
        ),
        (answer, "[Deny, Offer: 1 Wood -> 2 Sheep]", "not read as an offer"),
        (answer, "[Deny: too dear. Counter: 1 Wood -> 2 Sheep]", "not read as an offer"),
        (answer, '{"reasoning": "x", "action": "deny", "give": {"Wood": 1}}', "not read as an offer"),
        (answer, f"<move>[Accept]</move>\n<move>{COUNTER}</move>", "Only your last"),
        (answer, "Ore is worth 40.\n[Accept]</move>", "no <move>"),
        (answer, "Put your move inside <move>…</move>; all else is private.", "only repeats"),
        (answer, "Format: `<move> ... </move>`\nDecision: Accept", "only repeats"),
        *(
            (lambda text, retries: auction(text, retries, rounds=0), text, "counts as a bid")
            for text in ("I won't [Bid 1: 200]. [Bid 0: 80]", "Maybe [Bid 1: 190]\nFinal answer: [Bid 0: 80]")
        ),
        (answer, "Deal! Thanks.", "No verdict was read"),
        (answer, '{"accept": "true"}', "No verdict was read"),
        (answer, "[Accept if you add 1 Ore]", "No verdict was read"),
        (answer, "Fine. [Accept", "No verdict was read"),
        (answer, "I won't [Deny] that.", "No verdict was read"),
        (answer, "It is a gain, so you should [Accept].", "No verdict was read"),
        (answer, "[Deny]\nOffer: 1 Wood -> 1 Sheep", "not read as an offer"),
        (answer, "[Deny] I offer 1 Wood for 1 Sheep.", "not read as an offer"),
        (answer, "[Deny] [1 Wood -> 1 Sheep]", "not read as an offer"),
        (answer, "Offer: 1 Gold -> 1 Sheep", "not read as an offer"),
        (answer, '{"action": "offer", "give": {"Wood": 1}, "get": {"Gold": 1}}', "not read as an offer"),
        (answer, "<move>Sounds good.</move>\n[Accept]", "outside <move>"),
        (answer, "<think>So: <move>[Accept]</move>", "read as reasoning"),
        *(
            (lambda text, retries: auction(text, retries, rounds=0), text, "not read as a bid")
            for text in (
                "| Item | Bid |\n|---|---|\n| 0 | 90 |\n| 1 | 150 |",
                "| Jade Frog | 90 |",
                "Jade Frog: 90 coins",
                "- Item 0: 90\n- Item 1: 150",
                "I will bid 90 on the frog.",
                '{"bids": {"frog": 90}}',
                "[Item 0: 90]",
                "[Bid on Item 0: 80] [Item 1: 250]",
                "I'll put 80 on the frog.",
                "[Bid on Item 0: 90]\nBid on Item 1: 150",
            )
        ),
        *(
            (lambda text, retries: auction(text, retries, rounds=1), text, "reached nobody")
            for text in (
                "Here is my message: [Broadcast] Hello, all.",
                "Broadcast: Hello, all.\nThat should do.",
                "[Broadcast] Hello\nWhisper to 1: psst",
                "[Broadcast: Hello]\nWhisper to 1: psst",
                "<move>Hello, all. I want the frog.</move>",
            )
        ),
    ],
)
def test_a_move_that_was_not_read_is_sent_back_and_then_explained(play, text, cause):
    sent_back, last_try = play(text, retries=1), play(text, retries=0)
    assert (sent_back.result, last_try.result) == (Result.REFUSED, Result.PLAYED)
    assert cause in sent_back.cause
    assert cause in notes(last_try)


@pytest.mark.parametrize(
    ("rounds", "text"),
    [
        (0, ""),
        (0, "Item 0 is worth only 100, so I place no bids."),
        (0, "Item 1 is worth 200.\n[Bid on Item 0: 90]"),
        (0, "Item 0: 90 is too dear. <move></move>"),
        (0, "I have 750 coins and 3 items; I will not bid."),
        (0, "Maybe [Bid 0: 190]\nFinal answer: [Bid 0: 80]"),
        (1, "I could [Whisper to 1] that I love it, but no.\n[Broadcast: hi]"),
        (0, "I skip Item 0 and Item 1."),
        (1, "I will stay quiet and keep my 1000 coins."),
        (1, "<move>I pass.</move>"),
        (1, "No [Broadcast] from me."),
    ],
)
def test_a_reply_that_means_no_more_is_not_sent_back(rounds, text):
    assert auction(text, 1, rounds).result == Result.PLAYED


@pytest.mark.parametrize(
    ("text", "messages"),
    [
        ("I could [Whisper to 9] or [Broadcast] my plan.", []),
        ("My plan.\n- **[Broadcast]** hi", [Speech("hi")]),
        ("My plan.\n2. [Whisper to Player 2]: psst", [Speech("psst", 2)]),
        ("[Broadcast: hi] [Whisper to 1] psst", [Speech("hi"), Speech("psst", 1)]),
        ("[Broadcast: hi] I skip [Whisper to 1] as it shows my plan", [Speech("hi")]),
        ("[Broadcast] hi all [Whisper to 1] psst", [Speech("hi all"), Speech("psst", 1)]),
        ("[Broadcast] Feel free to [Whisper to 0] me", [Speech("Feel free to [Whisper to 0] me")]),
        ("[Whisper to 1] do not [Broadcast] this", [Speech("do not [Broadcast] this", 1)]),
        ("[Whisper to 1] psst. [Broadcast] hi", [Speech("psst.", 1), Speech("hi")]),
        ("[Broadcast] hi\nWhisper to 1: psst", [Speech("hi")]),
        ("[Broadcast] hi\n[Private to 1: psst]", [Speech("hi"), Speech("psst", 1)]),
        ("`[Broadcast]` is public, so I hide my plan.\n**[Broadcast]:** hi", [Speech("hi")]),
        ("The forms are [Broadcast: message] and [Whisper to N: message]. [Broadcast: hi]", [Speech("hi")]),
        ("[Broadcast to all: hi]", [Speech("hi")]),
        ("［Whisper to 1：【hi】］", [Speech("【hi】", 1)]),
        ("My plan.\nWhisper to 2: psst\n**Broadcast:** hi", [Speech("psst", 2), Speech("hi")]),
        ('{"plan": "Broadcast: my plan", "action": "Broadcast: hi"}', [Speech("hi")]),
        ("[Broadcast: my plan]? No. <move>[Action: Broadcast: hi]</move>", [Speech("hi")]),
    ],
)
def test_messages(text, messages):
    assert list(talk(text).move.messages) == messages


@pytest.mark.parametrize(
    "text",
    [
        "My bids:\n- Bid on Item 0: 90\n- Bid on Lot 7: $150\nWish me luck.",
        "1. **Bid on Item 0: 90**\n2. **Bid on Item 1:** 150 coins",
        '{"bids": ["Bid on Item 0: 90", "Bid 1: 150"]}',
        "【Bid on Item 0：90】［Bid on Item 1：１５０］",
    ],
)
def test_bids(text):
    assert bid(text).move.bids == ((0, 90), (1, 150))


@pytest.mark.parametrize(
    "text",
    [
        "[Player 1] was dull, unlike [2]. [Vote: [2]]",
        "[1] was dull. [My vote: Player 2 (for wit)]",
        "[1] was dull. \\boxed{Vote: 2}",
        "As in [Vote: N]: [Vote: 2], not [Vote: 1]",
        "［２］",
        "[Vote: Player 2 - witty]",
        "Player 1 was dull.\nVote: Player 2",
        "Player 1 was dull.\n**Player 2**",
        '{"confidence": 1, "vote": 2}',
        "[Vote: 1]? No. <move>2</move>",
    ],
)
def test_votes(text):
    assert vote(text).move.vote == 2


@pytest.mark.parametrize("text", ["[1] was dull. [Vote: 2 or 1]", "Best first:\n1. Player 2\n2. Player 1"])
def test_an_unclear_vote_is_invalid(text):
    assert vote(text).result == Result.FORFEITED


@pytest.mark.parametrize("words", ["I vote for [Player 2].", "Final answer: \\boxed{[2]}"])
def test_a_vote_that_its_words_contradict_is_sent_back(words):
    text = f"[Player 1] was dull. {words}"
    assert "vote for another" in ruling_on("CharacterConclave-v0", text, before=[""] * 3, error_allowance=1).cause
    assert vote(text).move.vote == 1


@pytest.mark.parametrize(
    "text",
    [
        "<thought>zq</thought>said",
        "< Reasoning >zq</ Reasoning >said",
        "◁think▷zq◁/think▷said",
        "zq[/THINK]said",
        "<seed:think>zq</seed:think>said",
        "<|begin_of_thought|>zq<|end_of_thought|>said",
        "zq [move]said[/move] zq",
        "zq &lt;move&gt;said&lt;/move&gt; zq",
        "zq \\<move\\>said\\</move\\> zq",
        "zq <move>said<\\move> zq",
        "zq <move>said<move>\nzq",
        "<move>said</move> That keeps my <move> short, zq.",
        "said[THINK]zq",
        "<think>zq <reasoning>zq</reasoning> zq</think>said",
        "said<think>zq <reasoning>zq</reasoning> zq",
        "<think>zq <think> zq</think>said",
        "<think>zq <move>zq</move></think>said",
        "<|channel|>commentary to=x <|constrain|>json<|message|>zq<|call|><|channel|>final<|message|>said<|return|>",
        "zq<|end|><|start|>assistant<|channel|>final<|message|>said",
        "<|channel|>analysis<|message|>zq<|end|>said",
        "zq <move>zq</move> zq <move>said</move> zq",
        "zq <answer><move> said </move></answer> zq",
        "zq <move>sa<think>zq</think>id",
        "zq <move>said</move> zq, inside <move>…</move> as asked",
        "zq <move>said</move> zq, inside <move> ... </move> as asked",
    ],
)
def test_reasoning_is_kept_apart(text):
    reply = parted(text)
    assert (reply.said, reply.thought.count("zq")) == ("said", text.count("zq"))


def test_dots_on_a_line_of_their_own_are_a_move():
    ruling = answer("I will keep them guessing.\n<move>...</move>", retries=1)
    assert (ruling.result, ruling.move.text) == (Result.PLAYED, "...")


@pytest.mark.parametrize(("text", "is_marked"), [("<move>hi</move>", True), ("zq <move/>", True), ("hi", False)])
def test_a_ruling_tells_whether_the_move_was_marked(text, is_marked):
    assert answer(text).is_marked is is_marked


@pytest.mark.parametrize(
    ("text", "heard"),
    [
        ('{"reasoning": "zq", "message": "hi"}', "hi"),
        ('{"message": "I like JSON"}', "I like JSON"),
        ('{"colour": "I like JSON"}', '{"colour": "I like JSON"}'),
        ("<move>The <answer> is love.</move>", "The <answer> is love."),
    ],
)
def test_what_a_conclave_hears(text, heard):
    assert ruling_on("CharacterConclave-v0", text).move.text == heard


@pytest.mark.parametrize("first", [OPEN, "Hello"])
def test_a_move_written_as_the_briefing_asks_is_read_whatever_talk_comes_before_it(first):
    unmade = ["I offer 1 Ore for 2 Wood", "Offer: 1 Gold"]
    words = ["", "I won't ", "Please", "Your ", "Final answer", "Accept", *unmade]
    verdicts = {"": None, "[Accept]": "accept", "[Deny] ": "deny"}
    offers = {
        "": None,
        OPEN: Offer({"Wheat": 1}, {"Ore": 2}),
        "[Offer: 2 Ore, 1 Ore -> 10 Wood, 3 Wheat]": Offer({"Ore": 3}, {"Wood": 10, "Wheat": 3}),
    }
    view, read = GAME.view(answer(first, before=()).position.state, 1), 0
    for lead, stop, more, verdict, offer in product(
        words, ["", ". ", "? ", ": ", " ", ".'", "-"], words[:3], verdicts, offers
    ):
        said = f"{lead}{stop}{more}".lstrip()
        # Within a sentence a verdict may be negated, and an offer with no verdict may be a quotation.
        is_plain = not said or said.endswith((". ", "? ")) if verdict else offer and first != OPEN
        if is_plain and not said.endswith("'"):
            text = f"{said}{verdict}{offer}".strip()
            reading = GAME.read_text(view, text, False)
            assert reading.move == Move(text, said.strip(), verdicts[verdict], offers[offer])
            assert (bool(reading.doubt), reading.remarks) == (lead in unmade and not offer, []), text
            read += 1
    assert read > (100 if first == OPEN else 400)
