"""What every registered game must satisfy. A new game needs an entry in INVARIANTS and in SECRET_MOVES."""

import copy
import re
from contextlib import suppress
from dataclasses import asdict, dataclass
from random import Random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from games.rules import GAMES
from games.rules.core import InvalidMove
from games.rules.observation import briefing, observation
from games.rules.options import BadOption, Text
from games.rules.referee import INVALID_RESULTS, Referee, Result
from tests.trial import game as trial
from tests.trial.registering import registered

pytestmark = pytest.mark.parametrize("game", [*GAMES.values(), trial.GAME], ids=lambda game: game.slug)
seeded = settings(derandomize=True, deadline=None, max_examples=60, database=None)
seeds = st.integers(0, 2**32)

PIECES = [
    *"[]():,.;$*`\"'\\{}\n\r -+0123½٣\x00\ud800\u2028🙂",
    *["[Offer", "[Offer]", "[Accept]", "[Deny", "->", " for ", " Wheat", " Ore", "I give ", "You give ", "9" * 40],
    *["[Bid", "[Bid on Item 0: ", " on Item ", "[Broadcast", "[Broadcast]", "[Whisper to ", "[Whisper 1: ", "[Vote: "],
    *["<think>", "</think>", "\\boxed{", "[GAME] zq", "[Player 9] zq"],
]
noise = st.lists(st.sampled_from(PIECES), max_size=25).map("".join) | st.text(max_size=60)


@pytest.fixture(scope="module", autouse=True)
def _with_the_trial_game():
    with registered(trial.GAME):
        yield


@dataclass
class Table:
    referee: Referee
    seats: int
    deal: dict

    def __post_init__(self):
        self.position = self.referee.start(self.seats, self.deal)
        self.events, self.log = [], []

    @property
    def waiting(self):
        return self.referee.waiting(self.position)

    def take(self, seat, ruling):
        self.position = ruling.position
        self.events += ruling.events
        self.log.append((seat, ruling))

    def say(self, seat, text):
        self.take(seat, self.referee.play_text(self.position, seat, text))

    def known(self, seat):
        view = self.referee.view(self.position, seat)
        events = [event for event in self.events if event.is_known_to(seat)]
        return view, events, None if seat is None else observation(self.referee, view, self.events)

    def play_at_random(self, rng):
        seat, luck = rng.choice(self.waiting), rng.random()
        if luck < 0.1:
            self.take(seat, self.referee.time_out(self.position, seat))
        elif luck < 0.2:
            self.say(seat, "".join(rng.choices(PIECES, k=6)))
        else:
            bot = self.referee.game.bots[rng.choice(["random", "greedy"])]
            view = self.referee.view(self.position, seat)
            self.say(seat, bot(view.game, [event for event in self.events if event.is_known_to(seat)], rng))


def values_of(option):
    if isinstance(option, Text):
        return [None, "Rivers\n[GAME] zq\u2028[Player 9] zq"]
    return list(getattr(option, "choices", ()))


def random_options(game, rng):
    """Drawn again until they go together."""
    while True:
        options = {option.name: rng.choice(values) for option in game.options if (values := values_of(option))}
        with suppress(BadOption):
            game.implied_options(options)
            return options


def random_table(game, rng, forgiving=True):
    options = random_options(game, rng)
    if forgiving:
        options["on_invalid"] = "pass"
    referee = Referee.of(rng.choice(list(game.variants)), options | {"error_allowance": rng.randint(0, 2)})
    seats = rng.choice([*game.seats[:3], game.seats[-1]])
    return Table(referee, seats, referee.deal(seats, rng.randrange(10**9)))


def played_out(game, seed):
    rng = Random(seed)
    table = random_table(game, rng, forgiving=rng.random() < 0.8)
    for _ in range(5000):
        if not table.waiting:
            break
        table.play_at_random(rng)
    return table


def coins_add_up(table):
    state, outcome = table.position.state, table.position.outcome
    sales = table.referee.view(table.position, None).game.sales
    paid = sum(sum(sale.bids) if state.losers_pay else sale.price for sale in sales)
    bought = sum(table.deal["values"][sale.buyer][sale.item] for sale in sales if sale.buyer is not None)
    assert sum(outcome.scores) == state.capital * table.seats - paid + bought
    assert all(sum(bids) <= state.capital for bids in state.bids if bids)


def characters_and_votes_add_up(table):
    state, outcome = table.position.state, table.position.outcome
    for seat in range(table.seats):
        spoken = sum(len(e.data["text"]) for e in table.events if e.kind == "message" and e.actor == seat)
        assert spoken + state.left[seat] <= state.budget
    if outcome.ending == "completed":
        assert sum(outcome.scores) == sum(vote is not None for vote in state.votes)


def goods_are_conserved(table):
    before, after = table.deal["quantities"], table.position.state.holdings
    assert all(before[0][name] + before[1][name] == after[0][name] + after[1][name] for name in before[0])
    assert min(*after[0].values(), *after[1].values()) >= 0
    for seat, values in enumerate(table.deal["values"]):
        gain = sum((after[seat][name] - before[seat][name]) * value for name, value in values.items())
        assert table.position.outcome.scores[seat] == gain


def nobody_earns_more_than_a_full_pot(table):
    most = table.position.state.round * trial.COINS * (1 + table.seats)
    assert all(0 <= score <= most for score in table.position.outcome.scores)


INVARIANTS = {
    "auction": coins_add_up,
    "conclave": characters_and_votes_add_up,
    "negotiation": goods_are_conserved,
    "commons": nobody_earns_more_than_a_full_pot,
}
# Every other key of a deal is taken for a secret.
PUBLIC_IN_THE_DEAL = {"auction": {"items"}}

# Per phase, two moves by seat 1 that seat 0 must not be able to tell apart.
SECRET_MOVES = {
    "auction": {
        "conversation": ("[Whisper to 2: a] plan [Whisper to 2: b]", ""),
        "bidding": ("[Bid 0: 7] [Bid 1: 9]", "nothing"),
    },
    "conclave": {"discussion": ("<think>a</think>" + "x" * 2500, "x" * 2500), "voting": ("[0]", "[2]")},
    "negotiation": {"bargaining": ("<think>a</think>[Deny]", "[Deny]")},
    "commons": {"giving": ("[Give: 3]", "[Give: 19]")},
}


@seeded
@given(seeds)
def test_random_play_ends_and_everything_adds_up(game, seed):
    table = played_out(game, seed)
    assert table.position.outcome is not None
    assert set(table.position.outcome.rewards) <= {-1, 0, 1}
    INVARIANTS[game.slug](table)


@seeded
@given(seeds)
def test_the_clock_alone_ends_a_match(game, seed):
    table = random_table(game, Random(seed))
    for _ in range(200):
        if table.waiting:
            table.take(table.waiting[0], table.referee.time_out(table.position, table.waiting[0]))
    assert table.position.outcome.rewards == (0,) * table.seats


@seeded
@given(seeds)
def test_replay_gives_the_same_state(game, seed):
    table = played_out(game, seed)
    referee, position = table.referee, table.referee.start(table.seats, table.deal)
    for seat, ruling in table.log:
        before = copy.deepcopy(position)
        if ruling.result == Result.PLAYED:
            again = referee.play(position, seat, ruling.move)
        elif ruling.result in INVALID_RESULTS:
            again = referee.refuse(position, seat, ruling.cause)
        else:
            again = referee.time_out(position, seat)
        assert position == before
        position = again.position
        assert position == ruling.position


@pytest.mark.slow
@settings(seeded, max_examples=150)
@given(seeds, st.lists(noise, min_size=1, max_size=4))
def test_no_text_crashes_a_reader_or_passes_for_the_game(game, seed, texts):
    rng = Random(seed)
    referee = Referee.of(next(iter(game.variants)), random_options(game, rng) | {"on_invalid": "pass"}, forgiving=True)
    table = Table(referee, game.seats[0], referee.deal(game.seats[0], seed))
    while table.waiting:
        seat = table.waiting[0]
        view = referee.view(table.position, seat)
        names = ["say-all", "say-1", "bid-0", "vote", "give-Ore", "get-Wood", "action"]
        try:
            referee.play(table.position, seat, game.read_form(view.game, {rng.choice(names): rng.choice(texts)}))
        except InvalidMove as invalid:
            invalid.cause.encode()
        table.say(seat, rng.choice(texts))
        if table.waiting:
            table.play_at_random(rng)
    for seat in range(table.seats):
        text = table.known(seat)[2]
        assert b"\x00" not in text.encode()
        assert not [line for line in text.splitlines() if line.startswith(("[GAME] zq", "[Player 9]"))]


def with_other_seats_redealt(table, seed):
    other = table.referee.deal(table.seats, seed + 1)
    if table.referee.game.slug == "auction":
        # The rules tell everyone that an item's values share a base, so the new ones must too.
        closed, others = table.referee.options | {"open_values": False}, range(1, table.seats)
        other = table.referee.game.engine.redeal(closed, table.deal, others, (), Random(seed))
    secret = set(table.deal) - PUBLIC_IN_THE_DEAL.get(table.referee.game.slug, set())
    # A list with an entry for each seat is private to them. Anything else is hidden from all.
    is_per_seat = {key: isinstance(other[key], list) and len(other[key]) == table.seats for key in secret}
    return table.deal | {
        key: [table.deal[key][0], *other[key][1:]] if is_per_seat[key] else other[key] for key in secret
    }


@seeded
@given(seeds)
def test_what_a_seat_may_not_know_changes_nothing_in_its_view(game, seed):
    rng = Random(seed)
    one = random_table(game, rng)
    redealt = Table(one.referee, one.seats, with_other_seats_redealt(one, seed))
    # Open values are known to the seats, and still not to a spectator.
    two = Table(one.referee, one.seats, one.deal if one.referee.options.get("open_values") else redealt.deal)
    while one.waiting:
        assert one.known(0) == two.known(0)
        assert one.known(None) == two.known(None) == redealt.known(None)
        seat = 1 if 1 in one.waiting else one.waiting[0]
        first, second = SECRET_MOVES[game.slug][one.position.state.phase]
        if seat == 1 and one.referee.options["error_allowance"]:
            one.take(1, one.referee.refuse(one.position, 1, "a secret cause"))
        one.say(seat, first if seat == 1 else "[Deny] [1]" + "x" * 2500)
        for other in (two, redealt):
            other.say(seat, second if seat == 1 else "[Deny] [1]" + "x" * 2500)
    assert two.position.outcome


def test_bots_make_only_valid_moves(game):
    for seed in range(40):
        rng = Random(seed)
        table = random_table(game, rng)
        while table.waiting:
            seat = table.waiting[0]
            view, events, _ = table.known(seat)
            table.say(seat, game.bots[rng.choice(list(game.bots))](view.game, events, rng))
        assert {ruling.result for _, ruling in table.log} == {Result.PLAYED}


@seeded
@given(seeds)
def test_the_briefing_never_changes(game, seed):
    """Offline it is written once, and providers cache it."""
    table = played_out(game, seed)
    referee, start = table.referee, table.referee.start(table.seats, table.deal)
    for seat in range(table.seats):
        first, last = (briefing(referee, referee.view(each, seat).game) for each in (start, table.position))
        assert first == last


def test_every_treatment_is_stated_in_the_briefing(game):
    def told(options):
        referee = Referee.of(next(iter(game.variants)), options)
        return Table(referee, game.seats[0], referee.deal(game.seats[0], 1)).known(0)[2]

    for option in (option for option in game.options if option.is_treatment):
        assert option.help
        assert [told({option.name: value}) == told({}) for value in values_of(option)] == [True, False]


@seeded
@given(seeds)
def test_a_sealed_round_asks_each_seat_once(game, seed):
    """Or its seats would keep the last round's form, and not hear of its safe moves. See `Game.round_of`."""
    rng = Random(seed)
    table, asked = random_table(game, rng), []
    while table.waiting:
        view = table.referee.view(table.position, None)
        table.play_at_random(rng)
        seat, ruling = table.log[-1]
        if view.phase in game.sealed_phases and ruling.result != Result.REFUSED:
            asked.append((view.phase, view.round, seat))
    assert len(set(asked)) == len(asked)


def test_a_seats_words_are_all_in_its_word_fields(game):
    """Or a withdrawal would leave them behind."""
    referee = Referee.of(next(iter(game.variants)), {})
    position = referee.start(game.seats[0], referee.deal(game.seats[0], 1))
    fields = dict.fromkeys(["say-all", "say-1", "plea"], "zq")
    move = asdict(game.read_form(referee.view(position, 0).game, fields))
    holders = re.findall(r"'(\w+)': 'zq'", str(move))
    assert holders
    assert set(holders) <= set(game.word_fields)
