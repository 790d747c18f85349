"""The share of the possible joint gain that two of Negotiation's experts reach in scenarios."""

from random import Random
from statistics import fmean

from games.rules.negotiation.measures import gain_left
from games.rules.scenarios import files
from tests.strength.arena import play, run_parts
from tests.support.scenarios import CAMP, KINDS, opposed

TABLES = {
    "20 turns": {"max_turns": 20},
    "10 turns": {"max_turns": 10},
    "20 turns, no talk": {"max_turns": 20, "talk": False},
}


def share(scenario, seed, rival="expert", **options):
    played = play("Negotiation-v0", ["expert", rival], seed, scenario=scenario, goal="score", **options)
    return sum(played.outcome.scores) / gain_left(played.steps[0].before.state)


def joint(deals):
    makers = {name: lambda seed, each=each: each for name, each in {"camp": CAMP, **files.ready()}.items()}
    makers |= {kind: lambda seed, kind=kind: opposed(Random(seed), kind) for kind in KINDS}
    print(f"Mean share, lowest share, and deals under 70%, of {deals} deals")
    for name, make in makers.items():
        cells = []
        for label, options in TABLES.items():
            shares = [share(make(seed), seed, first_role=seed % 2, **options) for seed in range(deals)]
            cells.append(f"{label}: {fmean(shares):4.0%} {min(shares):4.0%} {sum(each < 0.7 for each in shares):3}")
        print(f"{name:17}", " | ".join(cells))


if __name__ == "__main__":
    run_parts(__doc__, joint)
