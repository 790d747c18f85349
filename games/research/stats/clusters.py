"""What a match's observations share with others: the match, its deal, its people, its series, a fork's ancestors."""

import hashlib
import json
from collections import defaultdict
from collections.abc import Hashable, Iterator
from dataclasses import dataclass
from uuid import UUID

from django.db.models import QuerySet

from games.models import Match, Player
from games.play.lobby import casual
from games.play.lobby.seating import FORMER_PLAYER
from games.play.storage.pacing import chunks
from games.research import pseudonyms, series
from games.research.stats.dependence import DEAL, GROUP, Shared, Shares
from games.rules.options import Options

MATCH, PERSON = "match", "person"
SERIES = "series"
_BATCH = 500


@dataclass(frozen=True, slots=True)
class _Origin:
    pk: int
    uid: str
    parent: str | None
    seed: int
    # None in a game that deals nothing.
    deal: bytes | None


def of_matches(matches: QuerySet[Match]) -> dict[int, Shares]:
    """Every seat shares all the people at its table, since a result depends on the rivals too."""
    chosen = list(_origins(matches))
    origins = _with_ancestors(chosen)
    deals, people = _deals(origins), _people(matches)
    shares = {}
    for origin in chosen:
        line = (Shared(MATCH, uid) for uid in _lineage(origin.uid, origins))
        shares[origin.pk] = frozenset((*line, Shared(DEAL, deals[origin.uid]), *people[origin.pk]))
    for match_id, group in _groups(matches):
        shares[match_id] = shares.get(match_id, frozenset()) | {group}
    return _with_series(shares)


def _with_series(shares: dict[int, Shares]) -> dict[int, Shares]:
    """What a model remembers of one match bears on all its later ones, and on their forks."""
    firsts = {Shared(MATCH, uid): found for uid, found in series.beginnings().items()}
    return {
        pk: own.union(Shared(SERIES, first) for each in own for first in firsts.get(each, ()))
        for pk, own in shares.items()
    }


def _groups(matches: QuerySet[Match]) -> Iterator[tuple[int, Shared]]:
    """What someone learns from one partner reaches the next, so all the tables of a closed group are tied."""
    chosen = Match.objects.filter(pk__in=matches.values("pk"))
    for study, group in (
        ("study_table__study__slug", "study_table__group"),
        ("imported_context__study__study", "imported_context__study__group"),
    ):
        for match_id, slug, number in chosen.filter(**{f"{group}__isnull": False}).values_list("pk", study, group):
            if number is not None:
                yield match_id, Shared(GROUP, f"{slug} {number}")


def _origins(matches: QuerySet[Match]) -> Iterator[_Origin]:
    chosen = Match.objects.filter(pk__in=matches.values("pk")).order_by("pk")
    drawn = dict(_drawn_in_place_of_deals(chosen))
    rows = chosen.values_list("pk", "uid", "seed", "deal", "fork__parent__uid", "imported_context__fork__parent")
    for pk, uid, seed, dealt, parent, imported_parent in rows.iterator():
        deal = dealt or drawn.get(pk)
        digest = hashlib.sha256(json.dumps(deal, sort_keys=True).encode()).digest() if deal else None
        yield _Origin(pk, str(uid), _as_uid(parent or imported_parent), seed, digest)


def _drawn_in_place_of_deals(matches: QuerySet[Match]) -> Iterator[tuple[int, Options]]:
    """In a game that deals nothing, a tournament's or a study's deals differ only in what it drew for them."""
    planned = matches.filter(deal={}, purpose__in=(Match.Purpose.TOURNAMENT, *Match.STUDY_PURPOSES))
    for pk, slug, options in planned.values_list("pk", "game", "options"):
        stock = casual.stock(slug)
        if (drawn := {name: options.get(name) for name in stock[0]}) in stock:
            yield pk, drawn


def _as_uid(value: object) -> str | None:
    """An imported file may hold anything here."""
    try:
        return str(UUID(str(value))) if value else None
    except ValueError:
        return None


def _with_ancestors(chosen: list[_Origin]) -> dict[str, _Origin]:
    origins, latest = {origin.uid: origin for origin in chosen}, chosen
    while missing := sorted({origin.parent for origin in latest if origin.parent and origin.parent not in origins}):
        latest = [each for uids in chunks(missing, _BATCH) for each in _origins(Match.objects.filter(uid__in=uids))]
        origins |= {origin.uid: origin for origin in latest}
    return origins


def _lineage(uid: str, origins: dict[str, _Origin]) -> list[str]:
    """It ends with a parent that was never imported, if there is one."""
    line = [uid]
    while (origin := origins.get(line[-1])) and origin.parent and origin.parent not in line:
        line.append(origin.parent)
    return line


def _deals(origins: dict[str, _Origin]) -> dict[str, Hashable]:
    """A name for each match's deal. One seed makes alike deals under any options, and steers the bots as well."""
    leaders: dict[Hashable, Hashable] = {}

    def leader(name: Hashable) -> Hashable:
        while (above := leaders.setdefault(name, name)) != name:
            leaders[name] = name = leaders[above]
        return name

    for origin in origins.values():
        for link in (origin.seed, origin.deal, origin.parent):
            if link is not None:
                leaders[leader(origin.uid)] = leader(link)
    return {uid: leader(uid) for uid in origins}


def _people(matches: QuerySet[Match]) -> defaultdict[int, list[Shared]]:
    people: defaultdict[int, list[Shared]] = defaultdict(list)
    seats = Player.objects.filter(match__in=matches.values("pk"), kind=Player.Kind.PERSON)
    for match_id, purpose, user_id, participant_id, name in seats.values_list(
        "match", "match__purpose", "user", "sitting__participant", "name"
    ):
        known_as = pseudonyms.of_seat(Player.Kind.PERSON, user_id, name)
        # A study gives all its people one name, which an import with real names keeps.
        is_nameless = name == FORMER_PLAYER or (purpose in Match.STUDY_PURPOSES and known_as != name)
        if user_id or not is_nameless:
            people[match_id].append(Shared(PERSON, known_as))
        elif participant_id:
            people[match_id].append(Shared(PERSON, participant_id))
    return people
