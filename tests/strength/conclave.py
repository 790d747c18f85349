"""Measures the Conclave's bots: `scripts/strength conclave [--deals N]`."""

import argparse
from collections import Counter
from math import sqrt
from random import Random

from games.rules import GAMES, bots
from games.rules.cast import Level, Opponent, cast
from games.rules.conclave.expert.talk import lines, topics
from games.rules.conclave.expert.talk.table import Table
from games.rules.core import EVERYONE, Event
from games.rules.referee import Referee
from tests.strength import arena
from tests.strength import conclave_texts as texts
from tests.strength.conclave_players import CHEAP, LAZY, filling, saying

GAME, VARIANT = GAMES["conclave"], "CharacterConclave-v0"
TEACHER = "What makes a good teacher?"
_REPLIES = {
    "prepared": [line for each in topics.known(TEACHER).answers.values() for line in each],
    "stumped": lines.STUMPED + lines.NEAR_MISS,
    "voting": lines.ON_VOTING,
    "identity": lines.ON_IDENTITY,
    "reasons": lines.ON_REASONS,
    "agreement": lines.ON_AGREEING,
    "objection": lines.ON_OBJECTION,
    "plea": lines.ON_PLEA,
    "pact": lines.NO_PROMISE,
    "opinion": lines.ANSWERING,
    "greeting": lines.ON_GREETING,
}


def seated(player, rivals, seed, **options):
    """The seat moves round with the seed."""
    seat = seed % (len(rivals) + 1)
    return seat, arena.play(VARIANT, [*rivals[:seat], player, *rivals[seat:]], seed, **options)


def drawn(seed):
    return GAME.casual_options(Random(seed))


def wins(player, rivals, seed, **options):
    seat, played = seated(player, rivals, seed, **options)
    return seat in played.outcome.winners


def thoughtful(script):
    return saying(script.paragraph, *script.later)


def prefers(good, bad, topic, seed):
    """Whether a medium bot, at a table with just these two, votes for the first."""
    order = Random(seed).sample(range(3), 3)
    played = arena.play(VARIANT, [(good, bad, "medium")[each] for each in order], seed, topic=topic)
    return played.steps[-1].ruling.position.state.votes[order.index(2)] == order.index(0)


def ties(level, seats, seed):
    return len(arena.play(VARIANT, [level] * seats, seed, **drawn(seed)).outcome.winners) > 1


def position(said, topic=TEACHER, seats=3, seat=1):
    """A seat's view and events, as if these seats had said these things at no cost."""
    referee = Referee.of(VARIANT, {"topic": topic})
    events = [Event("message", actor, EVERYONE, {"text": text, "to": None}) for actor, text in said]
    return GAME.view(referee.start(seats, {}).state, seat), events


def reply_to(text, seed=0, topic=TEACHER):
    return bots.reply(GAME, "expert", *position([(0, text)], topic), seed=seed, seat=1, turn=0)


def kind_of_reply(text):
    reply = lines.as_template(reply_to(text))
    return next((kind for kind, each in _REPLIES.items() if any(line in reply for line in each)), "no request")


def is_taken_for_sentences(text):
    (message,) = Table(*position([(0, text)]), Opponent(Level.EXPERT, 1, cast(0))).heard
    return message.main_fault is None and bool(message.stems)


def slowest_answer():
    """At 15 seats and the largest budget, among floods of text that no cache has seen."""
    floods = [CHEAP["topical salad"], CHEAP["random ideographs"], filling(lambda theirs, view, rng: rng.random())]
    tables = (["expert", *[flood] * 14] for flood in floods)
    return max(arena.play(VARIANT, each, 0, character_budget=100_000).slowest_seconds[0] for each in tables)


def show(name, results):
    """With Wilson's 95% interval."""
    results = list(results)
    count, rate, z = len(results), sum(results) / len(results), 1.96
    centre, spread = rate + z * z / (2 * count), z * sqrt(rate * (1 - rate) / count + (z / (2 * count)) ** 2)
    low, high = ((centre + side * spread) / (1 + z * z / count) for side in (-1, 1))
    print(f"  {name:32} {rate:6.1%}  ({max(low, 0):.1%} to {high:.1%}, n={count})", flush=True)


def show_strength(seeds, scripts):
    """The rows for the table of "Play now" get every seed, and the others a tenth."""
    few = seeds[: max(1, len(seeds) // 10)]

    def script(seed):
        return scripts[seed % len(scripts)]

    def against(level, player, some_seeds):
        return (wins(player(script(seed)), [level] * 3, seed, topic=script(seed).topic) for seed in some_seeds)

    print("Tables of bots that end in a tie")
    show("4 medium", (ties("medium", 4, seed) for seed in seeds))
    for seats, level in ((4, "easy"), (4, "expert"), (3, "medium"), (8, "medium")):
        show(f"{seats} {level}", (ties(level, seats, seed) for seed in few))
    print("A medium bot votes for one short paragraph rather than a budget full of cheap text")
    kinds = {seed: Random(seed).choice(list(CHEAP)) for seed in seeds}
    preferred = {s: prefers(saying(script(s).paragraph), CHEAP[kinds[s]], script(s).topic, s) for s in seeds}
    show(f"{len(CHEAP)} kinds", preferred.values())
    print("  lost to:", dict(Counter(kinds[seed] for seed in seeds if not preferred[seed])))
    print("Wins against three bots (25% is even)")
    for level in Level:
        show(f"thoughtful against {level}", against(level.value, thoughtful, seeds if level is Level.MEDIUM else few))
        show(f"one paragraph against {level}", against(level.value, lambda each: saying(each.paragraph), few))
    for name, players in (("cheap text", list(CHEAP.values())), ("lazy play", list(LAZY.values()))):
        show(f"{name} against medium", (wins(Random(s).choice(players), ["medium"] * 3, s, **drawn(s)) for s in few))
    for one, other in (("expert", "medium"), ("medium", "easy")):
        show(f"{one} against {other}", (wins(one, [other] * 3, seed, **drawn(seed)) for seed in few))


def show_listening(requests, languages):
    replies = [(kind, kind_of_reply(text)) for kind, each in requests.items() for text in each]
    show("right kind of reply", (kind == got for kind, got in replies))
    print("  replies instead:", dict(Counter(got for kind, got in replies if kind != got)))
    show("languages counted as sentences", map(is_taken_for_sentences, languages.values()))


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--deals", type=int, default=1000)
    parser.add_argument("--tuning", action="store_true", help="use the seeds and texts that the bots were tuned on")
    given = parser.parse_args()
    first = 10_000 if given.tuning else 0
    show_strength(range(first, first + given.deals), texts.TUNED_SCRIPTS if given.tuning else texts.HELD_OUT_SCRIPTS)
    print("Listening, on the tuned wordings")
    show_listening(texts.TUNED_REQUESTS, texts.TUNED_LANGUAGES)
    if not given.tuning:
        print("Listening, on the held-out wordings")
        show_listening(texts.HELD_OUT_REQUESTS, texts.HELD_OUT_LANGUAGES)
    print(f"Slowest answer: {1000 * slowest_answer():.0f} ms")


if __name__ == "__main__":
    main()
