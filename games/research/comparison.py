"""Compares people with each bot and model on every measure."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field

from django.db.models import Count, QuerySet

from games.models import Match, Player
from games.play.series import preparations
from games.research import measures, pseudonyms
from games.research.stats import clusters, intervals
from games.research.stats.dependence import Shares
from games.research.stats.intervals import Bounds, Estimate, Point
from games.research.stats.pooling import Counted
from games.rules import GAMES
from games.rules.core import AnyGame
from games.rules.referee import Referee
from games.rules.scenarios.casting import role_of
from games.rules.scenarios.option import FIRST_ROLE

PEOPLE = "People"
_WITH_HELP: dict[str, str] = {
    Player.Help.ADVISER: ", with an adviser",
    Player.Help.COACH: ", with a coach",
    Player.Help.DELEGATE: ", with a delegate",
}
_BY_ROLE = ("win", "score")


@dataclass(frozen=True)
class Observation:
    """One seat of one match."""

    match_id: int
    game: str
    seat: int
    group: str
    values: Mapping[str, float]
    shares: Shares
    is_filler: bool
    # The group, without a model's prompt and memory.
    plain_group: str = ""
    is_spoilt: bool = False
    # Behind its measures of talk.
    counts: Mapping[str, Counted] = field(default_factory=dict)
    # In a scenario.
    role: str = ""

    def has(self, name: str) -> bool:
        """A seat in which a model found no claim has no rate, but a check may yet find one."""
        return name in self.values or name in self.counts

    def point(self, name: str) -> Point:
        return Point(self.values.get(name, 0), self.shares, self.counts.get(name))


@dataclass(frozen=True)
class Chart:
    title: str
    rows: list[tuple[str, Estimate]]


@dataclass(frozen=True)
class Unfinished:
    """Costly measures that no seat has, because so many matches still lack them."""

    labels: list[str]
    count: int


def unfinished(seats: list[Observation]) -> Unfinished | None:
    count = len({seat.match_id for seat in seats if measures.is_unfinished(seat.values)})
    return Unfinished([measure.label for measure in measures.COSTLY.values()], count) if count else None


def observations(matches: QuerySet[Match], *, may_wait: bool = True) -> list[Observation]:
    """A page that may not wait must show what is `unfinished`."""
    measured, counts = measures.with_counts(matches, may_wait=may_wait)
    shares = clusters.of_matches(matches.filter(status=Match.Status.FINISHED))
    seats = Player.objects.filter(match__in=matches.values("pk"))
    cast = matches.filter(options__scenario__has_key="roles").values_list("pk", "options")
    found, options = [], dict(cast)
    for (
        match_id,
        game,
        seat,
        kind,
        user_id,
        name,
        is_filler,
        prompt,
        has_memory,
        replies,
        is_spoilt,
        kind_of_help,
    ) in seats.values_list(
        "match",
        "match__game",
        "seat",
        "kind",
        "user",
        "name",
        "is_filler",
        "preparation__prompt",
        "preparation__has_memory",
        "replies",
        "match__is_spoilt",
        "help",
    ):
        if match_id in measured and match_id in shares:
            values = measured[match_id].get(measures.WHOLE_MATCH, {}) | measured[match_id][str(seat)]
            group = PEOPLE if kind == Player.Kind.PERSON else pseudonyms.of_seat(kind, user_id, name)
            group += _WITH_HELP.get(kind_of_help, "")
            # What a stand-in did says nothing about the seat's holder.
            group += ", with a stand-in" if values["stand_in_moves"] else ""
            described = preparations.described(group, prompt, has_memory, replies)
            described += ", in a spoilt match" if is_spoilt else ""
            role = role_of(options.get(match_id, {}), seat).get("name", "")
            rest = (is_filler, group, is_spoilt, counts.get((match_id, seat), {}), role)
            found.append(Observation(match_id, game, seat, described, values, shares[match_id], *rest))
    return found


def by_game(seats: list[Observation]) -> list[tuple[AnyGame, list[Chart]]]:
    present = {seat.game for seat in seats}
    return [
        (game, list(_charts(game, [seat for seat in seats if seat.game == slug])))
        for slug, game in GAMES.items()
        if slug in present
    ]


def mixed_rules(matches: QuerySet[Match]) -> list[tuple[AnyGame, list[str]]]:
    """By game, the options in which its finished matches differ. A mean over them may reverse the order in each."""
    settings: defaultdict[tuple[str, str], set[str]] = defaultdict(set)
    played = matches.filter(status=Match.Status.FINISHED).order_by().annotate(seats=Count("players"))
    for slug, variant, options, version, seats in played.values_list(
        "game", "variant", "options", "prompt_version", "seats"
    ).distinct():
        for name, value in {**Referee.of_stored(variant, options, version).options, "seats": seats}.items():
            if name != FIRST_ROLE.name:
                settings[slug, name].add(repr(value))
    mixed = {
        slug: [name for (game, name), values in settings.items() if game == slug and len(values) > 1] for slug in GAMES
    }
    return [(GAMES[slug], names) for slug, names in mixed.items() if names]


def _charts(game: AnyGame, seats: list[Observation]) -> Iterator[Chart]:
    seats = sorted(seats, key=lambda seat: (not seat.group.startswith(PEOPLE), seat.group))
    for name, measure in measures.definitions(game).items():
        having = [seat for seat in seats if seat.has(name)]
        whole = chart(measure.label, [(seat.group, seat.point(name)) for seat in having], measure.bounds)
        if not whole.rows:
            continue
        yield whole
        if name in _BY_ROLE and (
            in_roles := sorted((each for each in having if each.role), key=lambda each: each.role)
        ):
            points = [(f"{seat.role}: {seat.group}", seat.point(name)) for seat in in_roles]
            yield chart(f"{measure.label}, by role", points, measure.bounds)
        if measure.by_seat:
            in_order = sorted(having, key=lambda seat: seat.seat)
            points = [(f"Player {seat.seat}", seat.point(name)) for seat in in_order]
            yield chart(f"{measure.label}, by speaking order", points, measure.bounds)


def chart(title: str, points: Iterable[tuple[str, Point]], bounds: Bounds) -> Chart:
    """Each point comes with the name of its row."""
    rows: defaultdict[str, list[Point]] = defaultdict(list)
    for row, point in points:
        rows[row].append(point)
    return Chart(title, [(row, estimate) for row, own in rows.items() if (estimate := intervals.mean(own, bounds))])
