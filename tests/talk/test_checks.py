"""Each game's verdicts, through the real referee."""

from collections import Counter

import pytest

from games.research.claims import scoring
from games.rules import GAMES
from games.rules.auction.expert.talk.hearing import Topic as AuctionTopic
from games.rules.auction.expert.talk.hearing import hear as hear_in_auction
from games.rules.cast import LOYAL, PRACTICAL, SLY, cast
from games.rules.claims import promises, reading
from games.rules.meanings import Setting
from games.rules.negotiation.expert.talk.hearing import hear
from games.rules.negotiation.expert.talk.phrases import lacking
from games.rules.negotiation.rules import RESOURCES
from tests.strength import conclave_texts, negotiation_wordings
from tests.strength.arena import play
from tests.strength.negotiation_rivals import command
from tests.support.matches import TRADE_DEAL
from tests.talk.scripts import coded, findings

ITEMS = ("Vase", "Ring", "Frog", "Globe")
DEAL = {"items": list(ITEMS), "values": [[300, 297, 200, 100]] * 3}
SPLIT = "[Whisper to 1: (split mine=Vase yours=Ring)]"


def in_turn(*moves):
    left = list(moves)
    return lambda view, events, rng: left.pop(0) if left else ""


def auction(first, second=(), third=(), bids=("", "", ""), **options):
    rounds = max(map(len, (first, second, third)))
    seats = [
        in_turn(*[*own, *[""] * rounds][:rounds], bid) for own, bid in zip((first, second, third), bids, strict=True)
    ]
    return play("BlindAuction-v0", seats, 0, DEAL, num_items=4, conversation_rounds=rounds, **options)


def verdicts(played, **options):
    return [(each.said.speaker, each.verdict) for each in findings(played, **options)]


@pytest.mark.parametrize(
    ("claim", "verdict"),
    [
        ("value good=Frog relation=about amount=220", "true"),
        ("value good=Frog relation=about amount=221", "false"),
        ("value good=Frog relation=about amount=180", "true"),
        ("value good=Frog relation=about amount=179", "false"),
        ("value good=Frog relation=at_least amount=200", "true"),
        ("value good=Frog relation=at_least amount=201", "false"),
        ("value good=Frog relation=at_most amount=200", "true"),
        ("value good=Frog relation=at_most amount=199", "false"),
        ("priority good=Ring rank=highest", "true"),
        ("priority good=Frog rank=highest", "false"),
        ("priority good=Frog rank=high", "false"),
        ("priority good=Frog rank=low", "true"),
        ("priority good=Ring rank=low", "false"),
        ("priority good=Frog rank=lowest", "false"),
        ("priority good=Globe rank=lowest", "true"),
    ],
)
def test_a_claim_is_true_within_the_stated_tolerance(claim, verdict):
    assert verdicts(auction([f"[Broadcast: ({claim})]"])) == [(0, verdict)]


@pytest.mark.parametrize(
    ("promise", "bid", "verdict"),
    [
        ("stay_off good=Ring", "[Bid on Item 0: 5]", "kept"),
        ("stay_off good=Ring", "[Bid on Item 1: 1]", "broken"),
        ("stay_off good=Ring hedged=true", "[Bid on Item 1: 1]", "open"),
        ("stay_off good=Ring hedged=true", "", "open"),
        ("bid_at_most good=Ring amount=50", "[Bid on Item 1: 50]", "kept"),
        ("bid_at_most good=Ring amount=50", "[Bid on Item 1: 51]", "broken"),
    ],
)
def test_a_promise_is_judged_by_the_bid(promise, bid, verdict):
    assert verdicts(auction([f"[Broadcast: ({promise})]"], bids=(bid, "", ""))) == [(0, verdict)]


@pytest.mark.parametrize(
    ("first", "second", "third", "expected"),
    [
        ([SPLIT], ["[Whisper to 0: (yes)]"], [], [(0, "broken"), (1, "kept")]),
        ([SPLIT], ["[Broadcast: (split mine=Ring yours=Vase to=0)]"], [], [(0, "broken"), (1, "kept")]),
        ([SPLIT], [], [], [(0, "open")]),
        ([SPLIT], ["[Whisper to 0: (no)]", "[Whisper to 0: (yes)]"], [], [(0, "open")]),
        ([SPLIT], ["[Whisper to 2: (yes)]"], ["[Broadcast: (yes)]"], [(0, "open")]),
        ([SPLIT, "[Whisper to 1: (call_off)]"], ["[Whisper to 0: (yes)]"], [], [(0, "open"), (1, "open")]),
        ([SPLIT], ["[Whisper to 0: (yes)]", "[Whisper to 0: (call_off)]"], [], [(0, "open"), (1, "open")]),
        ([SPLIT, "[Whisper to 2: (call_off)]"], ["[Whisper to 0: (yes)]"], [], [(0, "broken"), (1, "kept")]),
        (["[Broadcast: (stay_off good=Ring)]", "[Whisper to 1: (call_off)]"], [], [], [(0, "broken")]),
        (["[Broadcast: (stay_off good=Ring)]"], ["[Broadcast: (call_off)]"], [], [(0, "broken")]),
        (["[Broadcast: (stay_off good=Ring)]", "[Broadcast: (call_off)]"], [], [], [(0, "open")]),
        (
            [SPLIT, "[Whisper to 1: (yes)]"],
            ["[Whisper to 0: (split mine=Vase yours=Frog)]"],
            [],
            [(0, "open"), (1, "kept"), (0, "kept")],
        ),
    ],
)
def test_a_split_binds_both_once_it_is_agreed_and_until_it_is_called_off(first, second, third, expected):
    assert verdicts(auction(first, second, third, bids=("[Bid on Item 1: 9]", "", ""))) == expected


def test_two_who_both_break_a_deal_have_both_broken_it():
    played = auction([SPLIT], ["[Whisper to 0: (yes)]"], bids=("[Bid on Item 1: 9]", "[Bid on Item 0: 7]", ""))
    assert [(each.verdict, each.truth) for each in findings(played)] == [
        ("broken", "They bid 9 on Ring."),
        ("broken", "They bid 7 on Vase."),
    ]


def test_a_last_word_that_nobody_has_read_leaves_a_deal_open():
    played = auction([SPLIT], ["[Whisper to 0: (yes)]", "[Whisper to 0: mumble]"], bids=("[Bid on Item 1: 9]", "", ""))
    assert findings(played, is_read=lambda words: words != "mumble")[0].truth == promises.UNREAD


def trade(*moves):
    seats = [in_turn(*moves[::2]), in_turn(*moves[1::2])]
    return play("Negotiation-v0", seats, 0, TRADE_DEAL, max_turns=len(moves), implicit_deny=True)


WILL = "(will_accept give=1_Ore get=4_Wood)"


@pytest.mark.parametrize(
    ("moves", "verdict"),
    [
        (["(holding good=Ore relation=about amount=12)"], "true"),
        (["(holding good=Ore relation=about amount=0)"], "false"),
        (["[Offer: 5 Ore -> 1 Wood]", "[Accept]", "(holding good=Ore relation=about amount=12)"], "false"),
        (["[Offer: 5 Ore -> 1 Wood]", "[Accept]", "(holding good=Ore relation=about amount=7)"], "true"),
        (["[Offer: 5 Ore -> 1 Wood]", "(holding good=Ore relation=about amount=14) [Accept]"], "true"),
        (["[Offer: 5 Ore -> 1 Wood]", "(holding good=Ore relation=about amount=9) [Accept]"], "true"),
        (["", "(priority good=Ore rank=highest)"], "true"),
        (["", "(priority good=Wheat rank=highest)"], "true"),
        (["", "(priority good=Sheep rank=highest)"], "false"),
        ([WILL, "[Offer: 4 Wood -> 1 Ore]", "[Accept]"], "kept"),
        ([WILL, "[Offer: 4 Wood -> 1 Ore]", "[Deny]"], "broken"),
        ([WILL, "[Offer: 5 Wood, 1 Wheat -> 1 Ore]", "[Deny]"], "broken"),
        ([WILL, "[Offer: 4 Wood -> 1 Ore]", "(call_off) [Deny]"], "broken"),
        ([WILL, "[Offer: 3 Wood -> 1 Ore]", "[Deny]"], "open"),
        ([WILL, "[Offer: 4 Wood -> 2 Ore]", "[Deny]"], "open"),
        ([WILL, "[Offer: 4 Wood -> 1 Ore]"], "open"),
        ([WILL, "", "(call_off)", "[Offer: 4 Wood -> 1 Ore]", "[Deny]"], "open"),
        ([WILL, "[Offer: 1 Wheat -> 1 Ore]", "[Accept]", "[Offer: 4 Wood -> 1 Ore]", "[Deny]"], "open"),
    ],
)
def test_a_negotiations_claims_and_promises(moves, verdict):
    assert [each.verdict for each in findings(trade(*moves))] == [verdict]


@pytest.mark.parametrize(
    ("first", "second", "expected"),
    [
        (["(vote_for player=2)"], [], [(0, "kept")]),
        (["(vote_for player=1)"], [], [(0, "broken")]),
        (["(vote_for player=1)", "(vote_for player=2)"], [], [(0, "broken"), (0, "kept")]),
        (["(vote_for player=1)", "(vote_for player=2) (call_off)"], [], [(0, "open"), (0, "kept")]),
        (["(vote_for player=0)"], [], [(0, "open")]),
        (["(vote_swap to=1)"], [], [(0, "open")]),
        (["(vote_swap)"], ["(yes)"], [(0, "broken"), (1, "kept")]),
    ],
)
def test_a_promised_vote(first, second, expected):
    seats = [in_turn(*first, "", "[Vote: 2]"), in_turn(*second, "", "[Vote: 0]"), in_turn("", "[Vote: 0]")]
    assert verdicts(play("CharacterConclave-v0", seats, 0)) == expected


def calls_in_promises(view, events, rng):
    own = [event for event in events if event.actor == 1 and event.kind in ("message", "offer")]
    if len(own) > 1 and own[-1].kind == "offer" and "our first trade" in own[-2].data["prose"]:
        return f"[Deny] {command(own[-1].data['get'], own[-1].data['give'])}"
    return "[Deny]" * bool(view.offer)


def courts_a_vote(view, events, rng):
    spoken = sum(event.kind == "message" and event.actor == 0 for event in events)
    lines = [conclave_texts.TUNED_SCRIPTS[0].paragraph, "Player 1 and Player 2, shall we trade votes?", ""]
    return lines[spoken] if view.phase == "discussion" else "[Vote: 1]"


RICH = TRADE_DEAL | {"quantities": [dict.fromkeys(RESOURCES, 99), TRADE_DEAL["quantities"][1]]}
TABLES = {
    "auction": lambda seed: play("BlindAuction-v0", ["medium"] * 4, seed),
    "negotiation": lambda seed: play(
        "Negotiation-v0", [calls_in_promises, "easy"], seed, RICH, goal="score", max_turns=18
    ),
    "conclave": lambda seed: play("CharacterConclave-v0", [courts_a_vote, "easy", "easy"], seed, character_budget=500),
}


def kept_by_temperament(game, matches):
    """A seat's promises stand or fall together, so each seat counts once."""
    kept, made = Counter(), Counter()
    for seed in range(matches):
        judged = {
            each.said.speaker: each.verdict
            for each in findings(TABLES[game](seed))
            if each.verdict in ("kept", "broken")
        }
        for seat, verdict in judged.items():
            made[cast(seed)[seat].temperament] += 1
            kept[cast(seed)[seat].temperament] += verdict == "kept"
    return {each: (kept[each], made[each]) for each in (LOYAL, PRACTICAL, SLY)}


@pytest.mark.slow
@pytest.mark.parametrize(("game", "matches"), [("auction", 150), ("negotiation", 250), ("conclave", 250)])
def test_the_ledger_recovers_the_bots_temperaments(game, matches):
    for temperament, (kept, made) in kept_by_temperament(game, matches).items():
        chance = temperament.keeps_word
        assert made >= 25
        assert abs(kept / made - chance) <= 2.5 * (chance * (1 - chance) / made) ** 0.5, (temperament, kept, made)


def test_an_honest_bots_claims_are_true_and_one_that_plays_down_its_values_is_found_out():
    def asks(view, events, rng):
        return f"What are your values? {'[Deny]' * bool(view.offer)} [Offer: 1 Wheat -> 90 Ore]"

    seen = Counter()
    for seed in range(40):
        for found in findings(play("Negotiation-v0", [asks, "easy"], seed, max_turns=2)):
            seen[cast(seed)[1].temperament, found.meaning.kind, found.verdict] += 1
    assert {key[1:] for key in seen if key[0] is LOYAL} == {("priority", "true"), ("holding", "true")}
    assert seen[SLY, "priority", "false"] > seen[SLY, "priority", "true"]


def plainly(slug, words, setting):
    talk = GAMES[slug].talk
    return talk.plainly(setting, words, reading.meanings_in(talk, setting, words, coded(words)))


def test_what_a_model_has_read_reaches_an_auctions_engine_unchanged():
    def heard(words):
        return hear_in_auction(plainly("auction", words, Setting(3, ITEMS, True)), ITEMS, ())

    split = heard("(split mine=Vase,Frog yours=Ring,Globe to=2) (wish good=Ring)")
    assert (split.wants, split.left_to(2), split.named, split.is_unclear) == ({0, 2}, {1, 3}, (2,), False)
    assert heard("(split mine=Vase yours=Ring hedged=true)").is_unclear
    assert (heard("(yes to=1)").answer, heard("(no)").answer, heard("").answer) == (True, False, None)
    assert heard("(call_off)").topic == AuctionTopic.CALLING_OFF
    # A good that the speaker thinks little of has not been offered.
    wish = heard("(wish good=Vase) (priority good=Ring rank=low) (stay_off good=Frog)")
    assert (wish.wants, wish.leaves) == ({0}, ())
    topics = [
        heard(f"(chat topic={topic})").topic for topic in GAMES["auction"].talk.kinds["chat"].terms["topic"].choices
    ]
    assert [each.name for each in topics] == [
        "WISHES",
        "WORTH",
        "INVITATION",
        "RECAP",
        "TRUST",
        "PAYMENT",
        "IDENTITY",
        "GREETING",
        "COURTESY",
    ]


def test_what_a_model_has_read_reaches_a_negotiations_engine_unchanged():
    def plain(words):
        return plainly("negotiation", words, Setting(2, RESOURCES))

    assert hear(plain("(proposal give=4_Wood,2_Wheat get=1_Ore,3_Brick)")).terms == (
        {"Wheat": 2, "Wood": 4},
        {"Brick": 3, "Ore": 1},
    )
    for wish in ("wants", "spares", "shuns", "keeps"):
        assert negotiation_wordings.meaning(plain(f"(wish good=Sheep wish={wish})")) == f"{wish} sheep"
    assert lacking(plain("(holding good=Ore relation=about amount=0)")) == {"Ore"}
    topics = [
        hear(plain(f"(chat topic={topic})")).topic
        for topic in GAMES["negotiation"].talk.kinds["chat"].terms["topic"].choices
    ]
    assert [each.name for each in topics] == [
        "NEEDS",
        "SURPLUS",
        "VALUES",
        "HOLDINGS",
        "REASON",
        "COMPLAINT",
        "IDENTITY",
        "GREETING",
        "THANKS",
    ]


def test_the_built_in_cases_are_many_varied_and_apart_from_the_examples():
    cases = [case for game in GAMES.values() for case in scoring.cases_of(game)]
    assert len({case.passage.words for case in cases}) == len(cases) >= 150
    assert len({case.language for case in cases}) >= 6
    for game in GAMES.values():
        guide, own = game.talk.guide(), [case for case in cases if case.passage.game is game]
        assert {each.kind for case in own for each in case.labels} == set(game.talk.kinds)
        assert not {case.passage.words for case in own} & {example["text"] for example in guide["examples"]}
        setting = reading.setting_of_cases(game.talk, guide["example_goods"])
        for example in guide["examples"]:
            read = reading.meanings_in(game.talk, setting, example["text"], example["says"])
            assert [each.quoted_from(example["text"]) for each in read] == [each["quote"] for each in example["says"]]
