"""Measures BlindAuction's bots through the real referee. Run it with `scripts/strength auction`."""

from math import sqrt
from statistics import fmean, stdev

from games.rules.auction.expert.play import ENGINE
from games.rules.auction.expert.talk.hearing import hear
from games.rules.cast import Level, Opponent, cast
from tests.strength import auction_wordings as wordings
from tests.strength.arena import play, rotated, run_parts
from tests.strength.auction_rules_of_thumb import KNOWN_RULES, best_rules
from tests.strength.auction_talkers import HUSTLERS, proposal_heard

STANDARD, COMPLEX = "BlindAuction-v0", "BlindAuction-v0-complex"
# The search never sees the seeds that are reported.
FIRST_SEARCH_SEED = 1_000_000
TREATMENTS = ({}, {"price": "second"}, {"losing_bids": "forfeited"}, {"open_values": True})


def results(variant, challenger, rivals, deals, **options):
    """By deal, over all seats: its share of the wins or, where the goal is a score, its profit."""
    options.setdefault("conversation_rounds", 0)
    each = [_result(seat, played) for seat, played in rotated(variant, challenger, rivals, range(deals), **options)]
    seats = len(rivals) + 1
    return [fmean(each[start : start + seats]) for start in range(0, len(each), seats)]


def _result(seat, played):
    options, outcome = played.referee.options, played.outcome
    assert outcome.ending == "completed", outcome.reason
    return (
        outcome.scores[seat] - options["starting_capital"] if options["goal"] == "score" else outcome.winners == (seat,)
    )


def report(label, variant, challenger, rivals, deals, **options):
    by_deal = results(variant, challenger, rivals, deals, **options)
    mean, reach = fmean(by_deal), 1.96 * stdev(by_deal) / sqrt(deals)
    form = ".0f" if options.get("goal") == "score" else ".1%"
    print(f"  {label}: {mean:{form}} ({mean - reach:{form}} to {mean + reach:{form}})", flush=True)


def strength(deals):
    for variant, least, most in ((STANDARD, 48, 40), (COMPLEX, 80, 45)):
        print(f"{variant}, three seats, no talk, {deals} deals: wins")
        report(f"expert against two greedy (at least {least}%)", variant, "expert", ["greedy"] * 2, deals)
        seeds = range(FIRST_SEARCH_SEED, FIRST_SEARCH_SEED + deals)
        for rule in (*KNOWN_RULES[variant], *best_rules(variant, seeds, tries=30)):
            report(f"against two experts (simple rules at most {most}%), {rule}", variant, rule, ["expert"] * 2, deals)


def levels(deals):
    for variant in (STANDARD, COMPLEX):
        print(f"{variant}, three seats, no talk, {deals} deals: wins")
        for one, two in (("expert", "medium"), ("medium", "easy"), ("medium", "greedy"), ("easy", "greedy")):
            report(f"{one} against two {two}", variant, one, [two] * 2, deals)
        for rule in KNOWN_RULES[variant]:
            report(f"against two medium, {rule}", variant, rule, ["medium"] * 2, deals)


def tables(deals):
    deals = max(2, deals // 5)
    print(f"Expert against greedy bots, no talk, {deals} deals: wins, or profit where the goal is a score")
    for variant, seats in ((f"{STANDARD}-fast", 3), (f"{STANDARD}-high", 3), (STANDARD, 4), (STANDARD, 15)):
        report(f"{variant}, {seats} seats", variant, "expert", ["greedy"] * (seats - 1), deals)
    for options in TREATMENTS:
        report(f"{options}", STANDARD, "expert", ["greedy"] * 2, deals, **options)
        for bot in ("expert", "greedy"):
            report(f"{options}, profit of {bot}", STANDARD, bot, ["greedy"] * 2, deals, goal="score", **options)


def talk(deals):
    deals = max(2, deals // 5)
    for level, seats in (("medium", 4), ("expert", 4), ("expert", 3)):
        print(f"{seats} seats, three rounds of talk, {deals} deals: wins against {level} bots of an expert bidder who")
        for name, hustler in HUSTLERS.items():
            report(name, STANDARD, hustler, [level] * (seats - 1), deals, conversation_rounds=3)
    heard = [(proposal_heard(text), (takes, leaves)) for text, takes, leaves in wordings.UNSEEN_PROPOSALS]
    right, missed = sum(got == meant for got, meant in heard), sum(got is None for got, _ in heard)
    print(
        f"Of {len(heard)} unseen proposals: {right} read rightly, {len(heard) - right - missed} wrongly, {missed} not"
    )
    imagined = sum(proposal_heard(text) is not None for text in wordings.UNSEEN_NOT_PROPOSALS)
    print(
        f"Of {len(wordings.UNSEEN_NOT_PROPOSALS)} unseen messages that propose nothing: {imagined} read as a proposal"
    )


def speed(deals):
    largest = {"num_items": 24, "conversation_rounds": 50}
    for label, seats in (("experts", [_cold] * 15), ("an expert and 14 who flood it", [_cold, *[_flood] * 14])):
        played = play(STANDARD, seats, 0, **largest)
        slowest = max(seconds for seat, seconds in zip(seats, played.slowest_seconds, strict=True) if seat is _cold)
        print(f"Slowest answer at 15 seats, 24 items and 50 rounds, {label}: {slowest * 1000:.0f} ms")


def _cold(view, events, rng):
    """The expert as after a restart, with no message already read."""
    hear.cache_clear()
    return ENGINE.play(view, events, Opponent(Level.EXPERT, view.seat, cast(0)), rng)


def _flood(view, events, rng):
    if view.phase == "bidding":
        return ""
    words = [*(lot.name for lot in view.lots), "i", "you", "take", "not", "and", "Player 0", "the"]
    return f"[Broadcast: {' '.join(rng.choices(words, k=rng.choice((5, 50, 190))))}]"


if __name__ == "__main__":
    run_parts(__doc__, strength, levels, tables, talk, speed)
