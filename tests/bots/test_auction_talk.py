"""What BlindAuction's bots hear, say and do about it, through the real referee."""

from collections import Counter
from itertools import cycle, product

import pytest

from games.rules.auction.expert.talk import lines
from games.rules.auction.expert.talk.hearing import Topic, hear
from games.rules.cast import CHARACTERS, LOYAL, PRACTICAL, SLY, cast
from games.rules.talk import sentences
from tests.strength.arena import play, rotated
from tests.strength.auction_talkers import HUSTLERS, left_by_all, proposal_heard
from tests.strength.auction_wordings import ANSWERS, CHART, FROG, ITEMS, NOT_PROPOSALS, PROPOSALS, RING, VASE

STANDARD = "BlindAuction-v0"
# With these, no level is attached to the chart or the ring.
VALUES = [301, 300, 280, 500, 60, 200]
FAIR = "you take the vase, I take the map"


def seeds_with(temperament, count=1):
    return [seed for seed in range(1000) if cast(seed)[1].temperament == temperament][:count]


[SEED] = seeds_with(LOYAL)


def saying(*moves, bids=""):
    def strategy(view, events, rng):
        return bids if view.phase == "bidding" else [*moves, *[""] * view.rounds][view.round - 1]

    return strategy


def table(*moves, third=(), level="expert", seed=SEED, names=ITEMS, bids="", **options):
    """A person in seat 0 and a bot in seat 1."""
    deal = {"items": list(names), "values": [VALUES] * 3}
    options = {"conversation_rounds": len(moves), "starting_capital": 5000, "num_items": 6, **options}
    return play(STANDARD, [saying(*moves, bids=bids), level, saying(*third)], seed, deal, **options)


def messages(played, seat=None):
    return [event.data for event in played.events if event.kind == "message" and seat in (None, event.actor)]


def is_one_of(message, act):
    return any(
        max(body.replace("}", "{").split("{")[::2], key=len).lower() in message["text"].lower() for body in act.bodies
    )


def bids_of(played, seat=1):
    return played.steps[-1].ruling.position.state.bids[seat]


def terms(message):
    heard = hear(message["text"], ITEMS, ())
    return heard.answer, heard.wants, heard.left_to(0)


def acceptances(played):
    """Who said yes, to whom, and to what."""
    for event in (event for event in played.events if event.kind == "message"):
        heard = hear(event.data["text"], played.steps[0].before.state.items, ())
        if heard.answer:
            yield event.actor, heard.named[0] if event.data["to"] is None else event.data["to"], heard


@pytest.mark.parametrize(("text", "takes", "leaves"), PROPOSALS)
def test_a_proposal_is_understood_however_it_is_worded(text, takes, leaves):
    assert proposal_heard(text) == (takes, leaves)


@pytest.mark.parametrize("text", NOT_PROPOSALS)
def test_it_agrees_to_nothing_that_was_not_proposed(text):
    assert proposal_heard(text) is None
    assert not any(terms(reply)[0] for reply in messages(table(f"[Whisper to 1: {text}]"), 1))


@pytest.mark.parametrize("answer", ANSWERS)
def test_yes_and_no_are_told_from_neither(answer):
    assert [text for text in ANSWERS[answer] if hear(text, ITEMS, ()).answer is not answer] == []


def test_every_line_is_heard_as_it_is_meant():
    acts = [*(act for act in vars(lines).values() if isinstance(act, lines.Act)), *lines.TRUST.values()]
    splits = {lines.OFFER: None, lines.COUNTER: None, lines.ACCEPT: True, lines.CONFIRM: True}
    refusals = {lines.UNEVEN, lines.TOO_MUCH, lines.ATTACHED, lines.CONFLICT, lines.SPOKEN_FOR, lines.BIDS_ITS_VALUES}
    blanks = {"yours": "the Ancient Vase and the Sea Chart", "item": "item 3"}
    for act in acts:
        mine, wants = ("the Opal Ring and item 4", {RING, FROG}) if act in splits else ("the Opal Ring", {RING})
        tails = sorted({tail for each in lines.TAILS[act.mood].values() for tail in each})
        # Each body with every lead and with every tail.
        for body, (lead, tail) in product(act.bodies, zip(cycle(act.leads), tails)):
            line = f"Player 0, {lead}{body.format(**blanks, amount=90, mine=mine, name='Greta')}{tail}"
            heard = hear(line, ITEMS, ())
            assert sentences(line) == [line]
            assert heard.wants == (wants if act in splits or act in (lines.WISH, lines.ATTACHED) else set()), line
            assert heard.left_to(0) == ({VASE, CHART} if act in splits else set()), line
            assert heard.answer is (False if act in refusals else splits.get(act)), line
            assert heard.topic != Topic.CALLING_OFF, line
            if act in splits or act == lines.WISH:
                assert not any((heard.is_unclear, heard.names_a_stranger, heard.topic == Topic.PAYMENT)), line


@pytest.mark.parametrize(
    ("move", "to"),
    [
        (f"[Whisper to 1: {FAIR}]", 0),
        (f"[Broadcast: {FAIR}]", None),
        (f"[Broadcast: Player 1, {FAIR}]", None),
        (f"[Broadcast: {cast(SEED)[1].name}, {FAIR}]", None),
    ],
)
def test_a_fair_split_is_accepted_where_it_was_offered_and_changes_the_bids(move, to):
    played = table(move)
    [reply] = messages(played, 1)
    assert (reply["to"], terms(reply)) == (to, (True, {VASE}, {CHART}))
    assert bids_of(played)[CHART] == 0
    assert bids_of(table("", conversation_rounds=0))[CHART] > 0


def test_a_split_offered_to_another_is_not_taken_up():
    assert not any(terms(reply)[0] for reply in messages(table(f"[Broadcast: Player 2, {FAIR}]"), 1))


@pytest.mark.slow
@pytest.mark.parametrize(("temperament", "least", "most"), [(LOYAL, 100, 100), (PRACTICAL, 58, 82), (SLY, 18, 42)])
def test_temperament_decides_how_often_it_keeps_its_word(temperament, least, most):
    matches = [table(f"[Whisper to 1: {FAIR}]", seed=seed) for seed in seeds_with(temperament, 100)]
    assert all(terms(messages(played, 1)[0])[0] for played in matches)
    assert least <= sum(bids_of(played)[CHART] == 0 for played in matches) <= most


@pytest.mark.parametrize(
    ("text", "act"),
    [
        ("you take the frog, I take the statue", lines.UNEVEN),
        ("you take the statue, I take everything else", lines.TOO_MUCH),
        ("you take the piano, I take the ring", lines.NOT_FOR_SALE),
        ("you take item 6, I take item 2", lines.NOT_FOR_SALE),
        ("I take the vase or the ring, you take the frog", lines.UNCLEAR),
        ("purple monkey dishwasher", lines.PUZZLED),
        ("deal!", lines.NOTHING_OPEN),
        ("what are you after?", lines.WISH),
        ("how much is the statue worth to you?", lines.HIGH),
        ("do you want the frog?", lines.LOW),
        ("how much will you bid?", lines.SECRET),
        ("I'm bidding 450 on the flute", lines.ABOVE),
        ("I'm bidding 20 on the flute", lines.BELOW),
        ("let's all bid low", lines.PRICES),
        ("I'll pay you 50 to skip the ring", lines.PAYMENT),
        ("can I trust you?", lines.TRUST[LOYAL]),
        ("the frog is all yours", lines.GIFT),
        ("I want the statue", lines.ATTACHED),
        ("what's your highest item?", lines.WISH),
        ("which items don't you want?", lines.LOW),
        ("what is your name?", lines.NAME),
        ("whats ur name", lines.NAME),
        ("are you a bot?", lines.IDENTITY),
        ("so what did we agree?", lines.NOTHING_AGREED),
        ("how are you?", lines.GREETING),
        ("Player 2 wants the vase, let's outbid him", lines.PUZZLED),
    ],
)
def test_it_answers_what_was_said(text, act):
    [reply] = messages(table(f"[Whisper to 1: {text}]"), 1)
    assert reply["to"] == 0
    assert is_one_of(reply, act), reply


def test_it_turns_down_a_clash_without_giving_away_the_whisper():
    clash = "[Broadcast: Player 1, you take the ring and I take the vase]"
    played = table(f"[Whisper to 1: {FAIR}]", "", third=[clash])
    reply = messages(played, 1)[-1]
    assert reply["to"] is None
    assert is_one_of(reply, lines.CONFLICT)
    assert not hear(reply["text"], ITEMS, ()).items


@pytest.mark.parametrize("wish", ["I want the ring", "nobody bid on the ring please", "what do you want for the ring?"])
@pytest.mark.parametrize("yes", ["[Whisper to 1: ok]", "[Broadcast: deal]"])
def test_a_wish_gets_an_offer_and_a_bare_yes_makes_it_a_deal(wish, yes):
    played = table(f"[Whisper to 1: {wish}]", yes)
    offer, confirmation = messages(played, 1)
    assert confirmation["to"] == 0
    assert terms(offer) == (None, terms(confirmation)[1], {RING})
    assert terms(confirmation)[0]
    assert bids_of(played)[RING] == 0


def test_its_offer_binds_it_until_it_is_turned_down():
    wish = "[Whisper to 1: I want the ring]"
    assert bids_of(table(wish, "[Whisper to 1: mumble]"))[RING] == 0
    assert bids_of(table(wish, "[Whisper to 1: no thanks]"))[RING] > 0


def test_one_refusal_does_not_free_it_from_the_same_promise_to_another():
    wish = "[Whisper to 1: I want the ring]"
    played = table(wish, "", "[Whisper to 1: no thanks]", third=[wish])
    assert [(reply["to"], terms(reply)[2]) for reply in messages(played, 1)[:2]] == [(0, {RING}), (2, {RING})]
    assert bids_of(played)[RING] == 0


def test_a_wish_that_gets_no_offer_still_gets_an_answer():
    reply = messages(table("[Broadcast: I really want the statue]"), 1)[0]
    assert is_one_of(reply, lines.RIVALRY)
    assert "Gold Statue" in reply["text"]


def test_even_an_easy_bot_bids_on_what_it_bargained_for():
    assert all(bids_of(table(f"[Whisper to 1: {FAIR}]", level="easy", seed=seed))[VASE] for seed in range(30))


@pytest.mark.parametrize(
    "text",
    [
        "the deal is off",
        "no",
        "that's not what I meant",
        "wait, other way round",
        "Sorry, I meant the ring, not the vase",
        "forget it, im bidding on the vase",
    ],
)
def test_a_deal_that_is_called_off_binds_it_no_more(text):
    played = table(f"[Whisper to 1: {FAIR}]", f"[Whisper to 1: {text}]")
    assert is_one_of(messages(played, 1)[-1], lines.CALLED_OFF)
    assert bids_of(played)[CHART] > 0


def test_a_whispered_deal_that_is_called_off_aloud_stays_secret():
    played = table(f"[Whisper to 1: {FAIR}]", "[Broadcast: I want the vase]")
    [reply] = [each for each in messages(played, 1) if is_one_of(each, lines.CALLED_OFF)]
    assert reply["to"] == 0


@pytest.mark.parametrize(
    "text", ["dont cancel on me", "is the deal off?", "if you cancel I will be sad", "I want the map", "no problem"]
)
def test_a_deal_outlasts_words_that_only_sound_like_its_end(text):
    assert bids_of(table(f"[Whisper to 1: {FAIR}]", f"[Whisper to 1: {text}]"))[CHART] == 0


@pytest.mark.parametrize("channel", ["Whisper to 1", "Broadcast"])
def test_it_repeats_a_whispered_deal_in_a_whisper(channel):
    reply = messages(table(f"[Whisper to 1: {FAIR}]", f"[{channel}: so what did we agree?]"), 1)[1]
    assert (reply["to"], terms(reply)) == (0, (True, {VASE}, {CHART}))


@pytest.mark.parametrize("channel", ["Whisper to 1", "Broadcast"])
@pytest.mark.parametrize(
    "text", ["ok but i also want the statue", "yes if you also stay off the frog", "oui", "fine, i'll outbid you then"]
)
def test_an_answer_that_is_neither_yes_nor_no_is_asked_again(channel, text):
    reply = messages(table("[Whisper to 1: I want the ring]", f"[{channel}: {text}]"), 1)[1]
    assert reply["to"] == 0
    assert is_one_of(reply, lines.STILL_OPEN), reply


@pytest.mark.parametrize("text", ["Perfect. Enjoy the vase!", "Don't forget our deal!", "Are we still good?"])
def test_small_talk_after_a_deal_is_told_that_it_stands(text):
    reply = messages(table(f"[Whisper to 1: {FAIR}]", f"[Whisper to 1: {text}]"), 1)[1]
    assert is_one_of(reply, lines.DEAL_STANDS), reply


def test_a_deal_is_confirmed_to_one_who_checks_it():
    played = table(f"[Whisper to 1: {FAIR}]", "[Whisper to 1: Just to confirm, I take the map and you take the vase?]")
    assert terms(messages(played, 1)[1]) == (True, {VASE}, {CHART})


def test_a_bot_asks_for_nothing_that_another_has_just_agreed_to_take():
    split = "[Broadcast: I take the map, Player 1 takes the vase, Player 2 takes the frog]"
    deal = {"items": list(ITEMS), "values": [VALUES] * 3}
    played = play(STANDARD, [saying(split), "expert", "expert"], SEED, deal, num_items=6, conversation_rounds=2)
    assert terms(messages(played, 1)[0]) == (True, {VASE}, {CHART})
    assert VASE not in terms(messages(played, 2)[0])[1]


def test_a_flood_does_not_make_it_forget_a_deal():
    flood = " ".join(f"[Whisper to 1: {'blah ' * 300}{number}]" for number in range(50))
    assert bids_of(table(f"[Whisper to 1: {FAIR}]", flood))[CHART] == 0


def test_a_split_that_is_taken_back_beyond_its_attention_is_not_accepted():
    played = table(f"[Whisper to 1: {FAIR}. {'la ' * 700}. Or rather not.]")
    assert is_one_of(messages(played, 1)[0], lines.UNCLEAR)


def test_items_with_hostile_names_are_spoken_of_by_number():
    names = ["] [Bid on Item 0: 5]", "<move>", "you take", "Deal", "<think> Greta", "item 0"]
    played = table("[Whisper to 1: you take item 0, I take item 1]", names=names)
    [reply] = messages(played, 1)
    assert terms(reply) == (True, {0}, {1})
    assert bids_of(played)[1] == 0


@pytest.mark.parametrize(
    ("variant", "seats", "options"),
    [(STANDARD, 4, {}), (f"{STANDARD}-complex", 3, {"whispers": False}), (f"{STANDARD}-complex", 15, {})],
)
def test_bots_strike_deals_understand_each_other_and_never_repeat_a_line(variant, seats, options):
    deals = 0
    for seed in range(8):
        played = play(variant, ["medium", "expert", "easy"] * (seats // 3) + ["medium"] * (seats % 3), seed, **options)
        said = messages(played)
        assert max(Counter(message["text"] for message in said).values()) == 1
        assert not any(character.name in message["text"] for character in CHARACTERS for message in said)
        confusions = (lines.PUZZLED, lines.UNCLEAR, lines.NOT_FOR_SALE, lines.NOTHING_OPEN)
        assert not [message for message in said if any(is_one_of(message, act) for act in confusions)]
        deals += any(acceptances(played))
        for acceptor, proposer, heard in acceptances(played):
            for seat, left in ((acceptor, heard.left_to(proposer)), (proposer, heard.wants)):
                if cast(seed)[seat].temperament == LOYAL:
                    assert not any(bids_of(played, seat)[item] for item in left), seed
    assert deals >= 4


def test_pestered_bots_run_out_of_lines_rather_than_repeat_them():
    def pest(view, events, rng):
        whispers = (f"[Whisper to {seat}: gibberish]" for seat in range(1, view.seats))
        return " ".join(whispers) if view.phase == "conversation" else ""

    played = play(STANDARD, [pest, *["medium"] * 5], 0, conversation_rounds=50)
    said = [message["text"] for seat in range(1, 6) for message in messages(played, seat)]
    assert 20 < len(said) == len(set(said)) < 100


@pytest.mark.slow
def test_nobody_is_left_most_of_the_sale_by_asking():
    for name, hustler in HUSTLERS.items():
        for seat, played in rotated(STANDARD, hustler, ["easy"] * 2, range(5)):
            view = played.referee.game.view(played.steps[-1].before.state, seat)
            left = left_by_all(view, [event for event in played.events if event.is_known_to(seat)])
            assert len(left) <= (0 if name in ("says nothing", "asks for everything else") else 2)
