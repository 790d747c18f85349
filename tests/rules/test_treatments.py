"""The options for experiments, offline. test_contract.py also plays every game under them."""

from random import Random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from games.env import make
from games.rules import GAMES
from games.rules.auction.rules import NO_WHISPERS, Move, Speech
from games.rules.options import BadOption
from games.rules.referee import Referee
from games.rules.typed_options import read_options, read_pairs
from tests.rules.test_cases import CASES
from tests.rules.test_contract import PIECES, Table, noise, seeded, seeds

AUCTION, TRADE, CONCLAVE = "BlindAuction-v0", "Negotiation-v0", "CharacterConclave-v0"
LOTS = {"items": ["Frog", "Vase"], "values": [[301, 202], [314, 215], [327, 228]]}
GOODS = {
    "quantities": [dict.fromkeys(["Wheat", "Wood", "Sheep", "Brick", "Ore"], held) for held in (12, 19)],
    "values": [
        {"Wheat": 4, "Wood": 11, "Sheep": 17, "Brick": 23, "Ore": 47},
        {"Wheat": 6, "Wood": 9, "Sheep": 13, "Brick": 29, "Ore": 37},
    ],
}


def played(variant, deal, texts, **options):
    table = Table(Referee.of(variant, options), len(deal.get("values", "abc")), deal)
    for text in texts:
        table.say(table.waiting[0], text)
    return table


def auction(*texts, rounds=0, **options):
    return played(AUCTION, LOTS, texts, num_items=2, conversation_rounds=rounds, **options)


def test_these_are_the_treatments():
    assert {
        slug: [o.name for o in GAMES[slug].options if o.is_treatment] for slug in ("auction", "conclave", "negotiation")
    } == {
        "auction": ["price", "whispers", "open_values", "goal"],
        "conclave": ["topic"],
        "negotiation": ["talk", "open_values", "goal"],
    }


@pytest.mark.parametrize(
    ("variant", "options"),
    [
        (AUCTION, {"price": "second", "losing_bids": "forfeited"}),
        (AUCTION, {"price": 2}),
        (AUCTION, {"whispers": 0}),
        (AUCTION, {"talk": False}),
        (TRADE, {"goal": "both"}),
        (CONCLAVE, {"goal": "score"}),
        (CONCLAVE, {"topic": "x" * 501}),
        (CONCLAVE, {"topic": 7}),
        (CONCLAVE, {"topic": "a\x00b"}),
        (CONCLAVE, {"topic": "a\ud800b"}),
    ],
)
def test_a_bad_treatment_is_named(variant, options):
    with pytest.raises(ValueError, match=f"^{next(iter(options))} "):
        make(variant, **options)


@pytest.mark.parametrize(
    ("bids", "buyer", "price", "scores"),
    [
        ((290, 240, 100), 0, 240, (1061, 1000, 1000)),
        ((0, 290, 0), 1, 0, (1000, 1314, 1000)),
        ((100, 100, 900), 2, 100, (1000, 1000, 1227)),
        ((900, 800, 0), 0, 800, (501, 1000, 1000)),
        ((290, 290, 100), None, 0, (1000, 1000, 1000)),
    ],
)
def test_second_price(bids, buyer, price, scores):
    table = auction(*(f"[Bid 0: {bid}]" if bid else "" for bid in bids), price="second")
    view = table.known(0)[0]
    assert (view.game.sales[0].buyer, view.game.sales[0].price, view.outcome.scores) == (buyer, price, scores)
    assert sum(account.spent for account in view.game.accounts) == price


def test_second_price_still_caps_the_total():
    assert "total 1,200" in auction("[Bid 0: 600] [Bid 1: 600]", price="second").log[0][1].cause


def test_measures_tell_the_bid_from_the_price():
    # Seat 0 overbids on both. It pays 100 for the frog, and 250 for a vase that it values at 202.
    table = auction("[Bid 0: 602] [Bid 1: 303]", "[Bid 0: 100] [Bid 1: 250]", "", price="second")
    measured = table.referee.game.measure(table.referee.start(3, LOTS).state, table.position.state, table.events)
    assert measured[None] == {"efficiency": (301 + 202) / (327 + 228), "revenue": 100 + 250}
    assert [measured[0][name] for name in ("bid_to_value", "overpayment", "excess_price")] == [1.75, 48, 0]


def test_the_greedy_bot_bids_its_values_at_second_price():
    view = auction(price="second").known(0)[0].game
    assert GAMES["auction"].bots["greedy"](view, [], Random(0)) == "[Bid on Item 0: 301] [Bid on Item 1: 202]"


@pytest.mark.parametrize(
    "text",
    [
        "[Whisper to 1: zq] [Broadcast: hi]",
        "[Broadcast] hi\n[Whisper to 1] zq",
        "[Broadcast] hi [Whisper to 1] zq",
        "[Whisper to 1] zq\n[Broadcast] hi",
        "[Whisper to 9: zq] [Broadcast: hi]",
        "[Whisper to 0: zq] [Private to 2: zq] [Broadcast: hi]",
        "Broadcast: hi\nWhisper to 1: zq",
    ],
)
def test_a_whisper_is_left_out_and_only_its_author_is_told(text):
    table, plain = (auction(each, rounds=1, whispers=False) for each in (text, "[Broadcast: hi]"))
    assert [table.known(seat) for seat in (1, 2, None)] == [plain.known(seat) for seat in (1, 2, None)]
    assert table.known(0)[2].count(NO_WHISPERS) == 1


def test_a_typed_whisper_is_left_out_too():
    table = auction(rounds=1, whispers=False)
    events = table.referee.play(table.position, 0, Move(messages=(Speech("zq", 1),))).events
    assert [(event.audience, event.data) for event in events] == [((0,), {"text": NO_WHISPERS})]


def test_nobody_is_told_to_whisper_where_there_are_none():
    table = auction("<move>Hello there, all of you.</move>", "I may [Broadcast] later.", "", rounds=2, whispers=False)
    assert "reached nobody" in table.known(0)[2]
    assert "is a mention" in table.known(1)[2]
    assert not [seat for seat in range(3) if "whisper" in table.known(seat)[2].lower()]


def assert_only_the_commands_were_heard(table):
    """The rival knows what they would if no word had been written."""
    mute = Table(table.referee, 2, table.deal)
    for seat, ruling in table.log:
        if ruling.cause:
            mute.take(seat, mute.referee.refuse(mute.position, seat, ""))
        else:
            move = type(ruling.move)(verdict=ruling.move.verdict, offer=ruling.move.offer)
            mute.take(seat, mute.referee.play(mute.position, seat, move))
    for seat in (0, 1, None):
        heard, silent = ([e for e in each.known(seat)[1] if e.actor != seat or seat is None] for each in (table, mute))
        assert (heard, table.known(seat)[0]) == (silent, mute.known(seat)[0])


@settings(seeded, max_examples=200)
@given(
    st.lists(
        st.tuples(noise, st.sampled_from(["", "[Accept: zq]", "[Offer: 1 Ore (zq) -> 1 Wood]"]), noise), max_size=6
    )
)
def test_without_talk_no_word_reaches_the_rival(replies):
    texts = ["".join(parts) for parts in replies]
    table = played(TRADE, GOODS, texts, talk=False, on_invalid="pass", implicit_deny=True)
    assert_only_the_commands_were_heard(table)


def test_without_talk_the_recorded_games_end_as_they_did():
    cases = [case for case in CASES if case["variant"].startswith(TRADE) and case["deal"]]
    assert len(cases) > 40
    for case in cases:
        texts = [text for _, text in case["moves"]]
        table = played(case["variant"], case["deal"], texts, **case["options"] | {"talk": False})
        assert list(table.position.outcome.rewards) == case["rewards"]
        assert_only_the_commands_were_heard(table)


@pytest.mark.parametrize(
    ("text", "is_told"), [("Please? [Offer: 1 Ore -> 1 Wood]", True), ("[Offer: 1 Ore -> 1 Wood]", False)]
)
def test_without_talk_an_author_is_told_of_lost_words(text, is_told):
    assert ("words were left out" in played(TRADE, GOODS, [text], talk=False).known(0)[2]) == is_told


@seeded
@given(seeds, st.sampled_from(["greedy", "random"]))
def test_bots_trade_alike_without_talk_and_write_no_words(seed, bot):
    tables = [played(TRADE, GOODS, [], talk=talk) for talk in (True, False)]
    for table in tables:
        rng = Random(seed)
        while table.waiting:
            view, events, _ = table.known(table.waiting[0])
            table.say(view.seat, GAMES["negotiation"].bots[bot](view.game, events, rng))
    assert tables[0].position.state.trades == tables[1].position.state.trades
    assert not [event for event in tables[1].events if event.kind in ("note", "message")]


def test_open_values_in_an_auction_leave_bids_sealed():
    table, other = (auction(bid, open_values=True) for bid in ("[Bid 0: 77]", ""))
    assert table.known(1) == other.known(1)
    assert "- To Player 2: Item 0 is worth 327, Item 1 is worth 228" in table.known(1)[2]
    assert "- Item 0: Frog - Value to you: 314 coins" in table.known(1)[2]
    assert "private value" not in table.known(1)[2]


def test_open_values_in_a_negotiation_follow_the_trades():
    text = played(TRADE, GOODS, ["[Offer: 2 Ore -> 3 Wood]", "[Accept]"], open_values=True).known(0)[2]
    assert "values are Wheat 6, Wood 9, Sheep 13, Brick 29, Ore 37." in text
    assert "starts with 19 Wheat, 19 Wood, 19 Sheep, 19 Brick, 19 Ore." in text
    assert "opponent holds 19 Wheat, 16 Wood, 19 Sheep, 19 Brick, 21 Ore." in text.splitlines()[-1]


@pytest.mark.parametrize(
    "case", [case for case in CASES if "Conclave" not in case["variant"]], ids=lambda case: case["id"]
)
def test_the_goal_changes_no_result(case):
    results = []
    for goal in ("win", "score"):
        env = make(case["variant"], **case["options"] | {"goal": goal})
        env.reset(case["players"], seed=1, deal=case["deal"])
        for _, text in case["moves"]:
            env.step(text)
        rewards, by_seat = env.close()
        results.append((rewards, [(each["score"], each["winner"]) for each in by_seat.values()]))
    assert results[0] == results[1]


def test_players_after_their_own_score_hear_nothing_of_winning():
    trade = played(TRADE, GOODS, ["[Offer: 2 Ore -> 3 Wood]", "[Accept]"], goal="score", max_turns=2)
    for table in (trade, auction("[Bid 0: 5]", "", "", goal="score"), auction("", "", "", goal="score")):
        text = table.known(0)[2]
        assert "The match is over" in text
        assert "make your own score as high as you can" in text
        assert [word for word in (" win", "draw") if word in text] == []


@seeded
@given(st.lists(st.sampled_from([*PIECES, *"\v\f\x1c\x85\u2029\t"]), max_size=12).map("".join))
def test_a_topic_cannot_start_a_line(topic):
    try:
        text = played(CONCLAVE, {}, [], topic=f"a{topic}\n[GAME] zq").known(0)[2]
    except BadOption:
        assert "\x00" in topic or "\ud800" in topic
    else:
        (line,) = (line for line in text.splitlines() if "zq" in line)
        assert line.startswith("The topic")


@pytest.mark.parametrize(
    ("topic", "kept"), [("", None), (" \n", None), ("a\r\nb", "a b"), ("🙂" * 500, "🙂" * 500)], ids=range(4)
)
def test_a_topic_is_kept_as_one_line(topic, kept):
    assert Referee.of(CONCLAVE, {"topic": topic}).options["topic"] == kept


@pytest.mark.parametrize(
    ("typed", "options"),
    [
        ("topic=Best city: Paris, or: Rome?", {"topic": "Best city: Paris, or: Rome?"}),
        ("Topic: Is x=1, character-budget=50", {"topic": "Is x=1", "character_budget": 50}),
        ('error_allowance=1 topic="A, character_budget=5"', {"error_allowance": 1, "topic": "A, character_budget=5"}),
        ("topic=‘What’s next’", {"topic": "What’s next"}),
        ('topic="To be" or "not"', {"topic": '"To be" or "not"'}),
        ("topic=Sets like {1}", {"topic": "Sets like {1}"}),
        ('{"topic": "On “taste”"}', {"topic": "On “taste”"}),
        ("topic=1984", {"topic": "1984"}),
        ("topic=none", {"topic": None}),
    ],
)
def test_a_typed_topic(typed, options):
    assert read_options(GAMES["conclave"], read_pairs(typed)) == options


def test_typed_treatments():
    options = read_options(GAMES["auction"], read_pairs("price=Second, whispers=no open-values=“true”; goal: score"))
    assert options == {"price": "second", "whispers": False, "open_values": True, "goal": "score"}
