"""Which matches a model's memory joins into one series."""

from collections import defaultdict

from games.models import Preparation


def beginnings() -> dict[str, set[str]]:
    """By uid: for each match that remembers or is remembered, the first match of every series that it is in."""
    earlier: defaultdict[str, set[str]] = defaultdict(set)
    links = Preparation.objects.exclude(earlier_match=None).values_list("player__match__uid", "earlier_match")
    for uid, remembered in links.iterator():
        earlier[str(uid)].add(str(remembered))
    return {uid: _firsts(uid, earlier) for uid in set(earlier).union(*earlier.values())}


def _firsts(uid: str, earlier: dict[str, set[str]]) -> set[str]:
    reached, latest = {uid}, {uid}
    while latest := {each for later in latest for each in earlier.get(later, ())} - reached:
        reached |= latest
    # An imported file may say that a series goes round in a circle.
    return {each for each in reached if each not in earlier} or {min(reached)}
