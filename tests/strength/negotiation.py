"""Measures Negotiation's bots through the real referee. Run it with `scripts/strength negotiation`."""

from dataclasses import dataclass
from math import sqrt
from statistics import fmean, stdev
from time import process_time

from games.rules.negotiation.measures import gain_left
from tests.strength import negotiation_wordings as wordings
from tests.strength.arena import play, rotated, run_parts
from tests.strength.negotiation_rivals import simple_strategies

STANDARD, QUICK, LONG = "Negotiation-v0", "Negotiation-v0-short", "Negotiation-v0-long"
# Tuning and the search never see the seeds that are reported.
FIRST_SEARCH_SEED = 1_000_000
TREATMENTS = ({"talk": False}, {"open_values": True})
_FINALISTS, _REPORTED = 8, 2


@dataclass(frozen=True)
class Record:
    """One strategy's matches, two to a deal."""

    # 1 for a win, -1 for a loss, 0 for a draw.
    results: list[int]
    gains: list[int]
    traded: float

    @classmethod
    def of(cls, challenger, rival, seeds, variant=STANDARD, **options):
        results, gains, traded = [], [], []
        for seat, played in rotated(variant, challenger, [rival], seeds, **options):
            assert played.outcome.ending == "completed", played.outcome.reason
            results.append(played.outcome.rewards[seat])
            gains.append(played.outcome.scores[seat])
            traded.append(any(event.kind == "accepted" for event in played.events))
        return cls(results, gains, fmean(traded))

    @property
    def won(self):
        return self.results.count(1) / len(self.results)

    @property
    def lost(self):
        return self.results.count(-1) / len(self.results)

    def __str__(self):
        wins = [result == 1 for result in self.results]
        by_deal = [fmean(wins[start : start + 2]) for start in range(0, len(wins), 2)]
        return f"wins {_with_interval(by_deal)}, loses {self.lost:.1%}, trades in {self.traded:.1%}"


def _with_interval(shares):
    return f"{fmean(shares):.1%} ± {1.96 * stdev(shares) / sqrt(len(shares)):.1%}"


def joint_gains(bot, seeds, variant=STANDARD, **options):
    """By deal, the measure `joint_gain` of two such bots that play for their scores. Rotating them changes nothing."""
    matches = (play(variant, [bot, bot], seed, goal="score", **options) for seed in seeds)
    possible = ((sum(played.outcome.scores), gain_left(played.steps[0].before.state)) for played in matches)
    return [gained / most for gained, most in possible if most]


def _show(label, figure):
    print(f"  {label}: {figure}", flush=True)


def strength(deals):
    print(f"{STANDARD}, {deals} deals")
    _show("expert against greedy (at least 65%)", Record.of("expert", "greedy", range(deals)))
    _show("joint gain of two experts (at least 70%)", _with_interval(joint_gains("expert", range(deals))))
    _show("joint gain of two greedy", _with_interval(joint_gains("greedy", range(deals))))


def search(deals):
    """Tries every simple strategy on a few deals, the best on more, and reports the best of those."""
    rivals, start = simple_strategies(), FIRST_SEARCH_SEED
    print(f"The best of {len(rivals)} simple strategies against the expert, {STANDARD}, {deals} deals")
    for tries, kept in ((max(2, deals // 80), _FINALISTS), (max(2, deals // 12), _REPORTED)):
        records = {rival: Record.of(rival, "expert", range(start, start + tries)) for rival in rivals}
        # One that never trades cannot lose, and cannot win.
        rivals.sort(key=lambda rival: (records[rival].won + 0.01) / (records[rival].lost + 0.1), reverse=True)
        rivals, start = rivals[:kept], start + tries
    for rival in rivals:
        _show(rival, Record.of(rival, "expert", range(deals)))


def levels(deals):
    seeds = range(max(2, deals // 10))
    print(f"{STANDARD}, {len(seeds)} deals")
    for one, other in (("expert", "medium"), ("medium", "easy"), ("medium", "greedy"), ("easy", "greedy")):
        _show(f"{one} against {other}", Record.of(one, other, seeds))
    for bot in ("expert", "medium", "easy", "greedy"):
        gains = Record.of(bot, "greedy", seeds, goal="score").gains
        losses = [play(STANDARD, [bot, "greedy"], seed).review(0).loss for seed in seeds]
        _show(f"{bot} against greedy", f"score {fmean(gains):.0f} where that is the goal; loss {fmean(losses):.0f}")


def tables(deals):
    seeds = range(max(2, deals // 10))
    print(f"Expert against greedy, and two experts' joint gain, {len(seeds)} deals")
    for variant, options in ((QUICK, {}), (LONG, {}), *((STANDARD, options) for options in TREATMENTS)):
        joint = _with_interval(joint_gains("expert", seeds, variant, **options))
        _show(f"{variant} {options}", f"{Record.of('expert', 'greedy', seeds, variant, **options)}; joint gain {joint}")


def talk(deals):
    heard = [(wordings.meaning(text), meant) for text, meant in wordings.UNSEEN_PROPOSALS]
    right = sum(got == meant for got, meant in heard)
    partly = sum(got != meant and set(filter(None, got.split(", "))) < set(meant.split(", ")) for got, meant in heard)
    wrong = len(heard) - right - partly
    print(f"Of {len(heard)} unseen proposals: {right} read rightly, {partly} in part or not at all, {wrong} wrongly")
    imagined = sum(bool(wordings.meaning(text)) for text in wordings.UNSEEN_NOT_PROPOSALS)
    print(f"Of {len(wordings.UNSEEN_NOT_PROPOSALS)} unseen messages that ask for nothing: {imagined} read as a wish")


def speed(deals):
    seeds, began = range(max(2, deals // 50)), process_time()
    matches = [play(STANDARD, ["expert", "expert"], seed) for seed in seeds]
    print(f"Two experts: {(process_time() - began) * 1000 / sum(len(each.steps) for each in matches):.1f} ms a move")
    for label, rival in (("an expert", "expert"), ("a rival that floods it", _flood)):
        slowest = play(STANDARD, ["expert", rival], 0, max_turns=1000).slowest_seconds[0]
        print(f"Slowest answer in 1,000 turns against {label}: {slowest * 1000:.0f} ms")


def _flood(view, events, rng):
    words = ["wood", "ore", "sheep", "3", "for", "i", "you", "want", "not", "and", "what", "why", "so.", "Player 0"]
    return f"{' '.join(rng.choices(words, k=rng.choice((5, 50, 450))))}. {'[Deny]' if view.offer else ''}"


if __name__ == "__main__":
    run_parts(__doc__, strength, search, levels, tables, talk, speed)
