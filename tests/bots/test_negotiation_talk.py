"""What Negotiation's bots hear, and what they say to it."""

from collections import Counter
from itertools import pairwise
from random import Random

import pytest

from games.rules.cast import LOYAL, PRACTICAL, SLY, Level, Opponent, cast
from games.rules.negotiation.expert.talk import lines
from games.rules.negotiation.expert.talk.hearing import hear
from games.rules.negotiation.expert.talk.phrases import Topic, Wish, lacking
from games.rules.negotiation.expert.talk.promises import is_true_to_its_word
from games.rules.negotiation.rules import RESOURCES, Offer, describe
from games.rules.talk import sentences
from tests.strength import negotiation_wordings as wordings
from tests.strength.arena import play
from tests.strength.negotiation import LONG, QUICK, STANDARD
from tests.strength.negotiation_rivals import command
from tests.support.trading import deal_of, moves_of, scripted

# It gains by buying wood or sheep, and by selling ore or brick.
DEAL = deal_of(bots={"Wood": 12, "Sheep": 17, "Brick": 22, "Ore": 32}, bots_held={"Wheat": 2})


def answer(text, level="medium", seed=0, **options):
    """The bot's move, once the greetings are over."""
    return moves_of(1, play(QUICK, [scripted("", text), level], seed, DEAL, **options))[1]


def says(move, choices, **names):
    return any(line.format(**names) in move.prose for line in choices)


@pytest.mark.parametrize(("text", "meant"), [*wordings.PROPOSALS, *((text, "") for text in wordings.NOT_PROPOSALS)])
def test_a_message_is_read_as_it_was_meant(text, meant):
    assert wordings.meaning(text) == meant


def test_bots_understand_each_other():
    def meanings(choices):
        return {wordings.meaning(line.format(name="wood", give="wood", get="ore")) for line in choices}

    assert meanings(lines.PITCHES) == {"spares wood, wants ore"}
    assert meanings(lines.CANNOT_PAY) == {"keeps wood"}
    assert all(lacking(line.format(name="wood")) == {"Wood"} for line in lines.CANNOT_PAY)
    assert meanings(lines.GRANTED[Wish.WANTS] + lines.DECLINED[Wish.SHUNS]) <= {"", "spares wood"}
    assert meanings(lines.GRANTED[Wish.SPARES] + lines.DECLINED[Wish.KEEPS]) <= {"", "wants wood"}
    assert meanings(lines.GRANTED[Wish.SHUNS] + lines.GRANTED[Wish.KEEPS] + lines.NOTED) == {""}
    assert meanings(lines.DECLINED[Wish.WANTS] + lines.DECLINED[Wish.SPARES]) == {""}


@pytest.mark.parametrize("level", list(Level))
def test_good_terms_in_any_words_are_put_on_the_table(level):
    texts = [text for text, meant in wordings.PROPOSALS if meant == "spares 4 wood, wants 1 ore"]
    assert len(texts) > 20
    for text in texts:
        move = moves_of(1, play(STANDARD, [scripted(text), level], 0, DEAL, max_turns=3, goal="score"))[0]
        assert move.offer == Offer({"Ore": 1}, {"Wood": 4}), text
        assert says(move, lines.TERMS_TAKEN)


@pytest.mark.parametrize(
    ("text", "reasons"),
    [
        ("1 wood for 3 ore?", lines.WOULD_LOSE),
        ("I'll give you 9 wood for 5 wheat", lines.CANNOT_PAY),
        ("900 wood for 1 ore?", lines.DOUBTED),
    ],
)
def test_bad_terms_get_the_true_reason_and_a_counter(text, reasons):
    move = answer(text)
    assert says(move, reasons, name="wheat")
    assert says(move, lines.COUNTERED)
    assert (move.offer.get, move.offer.give) != hear(text).terms


@pytest.mark.parametrize("text", ["Close! How about {n} {name}?", "Could you do {n} {name} instead of {old}?"])
def test_one_amount_of_its_last_offer_can_be_changed(text):
    def rival(view, events, rng):
        if not view.offer:
            return ""
        name, old = "Ore", view.offer.get["Ore"]
        return f"{text.format(n=old - 1, name=name, old=old)} [Deny]"

    first, second = moves_of(1, play(STANDARD, [rival, "easy"], 0, DEAL, max_turns=5, goal="score"))
    assert second.offer == Offer({**first.offer.give, "Ore": first.offer.give["Ore"] - 1}, first.offer.get)
    assert says(second, lines.TERMS_TAKEN)


def test_terms_that_are_repeated_in_accepting_them_are_no_new_proposal():
    def rival(view, events, rng):
        offer = view.offer
        return f"Great, {describe(offer.give)} for {describe(offer.get)} works for me. [Accept]" if offer else ""

    reply = moves_of(1, play(STANDARD, [rival, "easy"], 0, DEAL, max_turns=5, goal="score"))[1]
    assert says(reply, lines.ANSWERS[Topic.THANKS])
    assert not says(reply, lines.TERMS_TAKEN + lines.COUNTERED)


def test_a_question_of_price_is_answered_the_right_way_round():
    selling, buying = answer("What would you give me for 3 wood?"), answer("What do you want for 1 ore?")
    assert "Wood" in selling.offer.get
    assert "Ore" in buying.offer.give


def test_a_wish_changes_the_offer():
    assert "Brick" in answer("I need brick").offer.give
    assert "Ore" in answer("I need ore").offer.give
    assert "Sheep" in answer("Want some sheep?").offer.get
    assert "Wood" not in answer("My wood is not for sale").offer.get
    assert "Ore" not in answer("Stop offering me ore").offer.give
    assert answer("I could use 2 brick").offer.give["Brick"] == 2


@pytest.mark.parametrize(("question", "wish"), [(lines.ASKS[0], Wish.WANTS), (lines.ASKS[1], Wish.SPARES)])
def test_a_bare_resource_answers_the_bots_own_question(question, wish):
    def rival(view, events, rng):
        said = [event.data["prose"] for event in events if event.kind == "message"]
        return f"{'Brick.' * bool(said and said[-1].endswith(question))} {'[Deny]' * bool(view.offer)}"

    matches = (moves_of(1, play(QUICK, [rival, "easy"], seed, DEAL))[:-1] for seed in range(12))
    replies = [reply for moves in matches for move, reply in pairwise(moves) if move.prose.endswith(question)]
    assert replies
    assert all(says(reply, lines.GRANTED[wish] + lines.DECLINED[wish], name="brick") for reply in replies)


def test_questions_are_answered_in_line_with_the_offer():
    needs, surplus = answer("So what are you after?"), answer("what can u spare")
    assert any(says(needs, lines.ANSWERS[Topic.NEEDS], liked=name.lower()) for name in needs.offer.get)
    assert any(says(surplus, lines.ANSWERS[Topic.SURPLUS], spare=name.lower()) for name in surplus.offer.give)
    assert says(answer("Are you a bot?"), lines.ANSWERS[Topic.IDENTITY])


@pytest.mark.parametrize("proposal", ["[Offer: 9 Wood -> 5 Wheat]", "9 wood for 5 wheat?"])
def test_it_says_why_it_turned_something_down(proposal):
    why = moves_of(1, play(QUICK, [scripted(proposal, "Why not?"), "medium"], 0, DEAL))[1]
    assert says(why, lines.CANNOT_PAY, name="wheat")


@pytest.mark.parametrize("level", ["medium", "expert"])
def test_a_rival_that_pleads_a_shortage_is_not_asked_for_as_much_again(level):
    def pleads(view, events, rng):
        asked = view.offer.give.get("Wood", 0) if view.offer else 0
        return f"{'I do not have that much wood.' * (asked > 5)} {'[Deny]' * bool(view.offer)}"

    asks = [
        move.offer.get.get("Wood", 0)
        for move in moves_of(1, play(STANDARD, [pleads, level], 0, DEAL, goal="score"))
        if move.offer
    ]
    large = [asked for asked in asks if asked > 5]
    assert large
    assert large == sorted(set(large), reverse=True)


@pytest.mark.parametrize("seed", range(3))
def test_it_notices_being_addressed(seed):
    own, other = cast(seed)[1].name, cast(seed)[2].name
    assert says(answer(f"{own}, you there", seed=seed), lines.LISTENING)
    assert says(answer(f"{own}, the moon is a balloon tonight", seed=seed), lines.NOT_FOLLOWED)
    assert not says(answer(f"{other}, you there", seed=seed), lines.LISTENING + lines.NOT_FOLLOWED)


@pytest.mark.parametrize(
    "text",
    [
        "Wie viel Holz hast du?",
        "Is the moon a balloon?",
        "sheep sheep wheat 7",
        "whos winning",
        "ill giv u 2 oer for 1 wod",
        "ill give you 2 ore or 3 brick for 1 wood",
    ],
)
def test_it_does_not_pretend_to_understand(text):
    move = answer(text)
    assert says(move, lines.NOT_FOLLOWED)
    assert move.offer == answer("").offer


def test_a_greeting_is_not_returned_twice():
    for seed in range(6):
        moves = [step.ruling.move for step in play(QUICK, ["easy", "easy"], seed).steps]
        assert not any(hear(move.prose).topic is Topic.GREETING for move in moves[2:])


@pytest.mark.parametrize("seats", [("easy", "medium"), ("expert", "medium")])
def test_no_line_is_said_twice_at_one_table(seats):
    for seed, goal in enumerate(("win", "score")):
        played = play(LONG, seats, seed, goal=goal)
        said = Counter(line for step in played.steps for line in sentences(step.ruling.move.prose))
        assert len(said) > 40
        assert max(said.values()) == 1


def test_no_words_of_a_rival_make_a_bot_misplay_or_repeat_itself():
    texts = [text for text, _ in wordings.PROPOSALS] + wordings.NOT_PROPOSALS
    texts += [
        "forty\none ore please\nforty\ntwo wood for sale",
        "0 wood for 0 ore",
        "9999 ore for 1 wheat",
        "1.5 wood for 1/2 ore",
        "why?",
        "hello",
        "thanks",
        "?",
        "٣ ore",
    ]

    def babbler(view, events, rng):
        return f"{' '.join(rng.sample(texts, rng.randint(1, 3)))}. {'[Deny]' * bool(view.offer)}"

    for seed in range(12):
        level, goal = Random(seed).choice(list(Level)), ("win", "score")[seed % 2]
        played = play(STANDARD, [babbler, level], seed, goal=goal)
        assert played.outcome.ending == "completed", played.outcome.reason
        assert not [event for event in played.events if event.kind == "note" and event.actor == 1]
        assert max(Counter(line for move in moves_of(1, played) for line in sentences(move.prose)).values()) == 1


def test_a_table_without_talk_gets_only_commands():
    assert not any(step.ruling.move.prose for step in play(QUICK, ["medium", "expert"], 0, talk=False).steps)


@pytest.mark.parametrize("temperament", [LOYAL, PRACTICAL, SLY], ids=lambda each: each.name)
def test_a_temperament_decides_how_often_a_word_is_kept(temperament):
    opponents = (Opponent(Level.MEDIUM, 1, cast(seed)) for seed in range(1000))
    kept = [is_true_to_its_word(each) for each in opponents if each.character.temperament is temperament]
    assert sum(kept) / len(kept) == pytest.approx(temperament.keeps_word, abs=0.07)


def test_a_promise_is_kept_or_openly_broken():
    def calls_in_promises(view, events, rng):
        own = [event for event in events if event.actor == 1 and event.kind in ("message", "offer")]
        if len(own) < 2 or own[-1].kind != "offer" or not own[-2].data["prose"].endswith(lines.PROMISES):
            return "[Deny]" * bool(view.offer)
        return f"[Deny] {command(own[-1].data['get'], own[-1].data['give'])}"

    seen = Counter()
    for seed in range(30):
        played = play(
            QUICK,
            [calls_in_promises, "expert"],
            seed,
            DEAL | {"quantities": [dict.fromkeys(RESOURCES, 99), DEAL["quantities"][1]]},
            goal="score",
        )
        is_true = is_true_to_its_word(Opponent(Level.EXPERT, 1, cast(seed)))
        for move in moves_of(1, played):
            if move.verdict:
                agreement = lines.WORD_KEPT if is_true else lines.TAKEN
                assert says(move, agreement if move.verdict == "accept" else lines.WORD_BROKEN)
                seen[is_true, move.verdict] += 1
    assert seen[True, "accept"]
    assert seen[False, "deny"]
    assert not seen[True, "deny"]
