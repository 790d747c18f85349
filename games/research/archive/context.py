"""What a match belongs to, as it is exported."""

from typing import Any

from games.agents import tournaments
from games.models import Match
from games.research.study_records import export_contexts


def contexts(ids: list[int]) -> dict[int, dict[str, Any]]:
    matches = Match.objects.filter(pk__in=ids).select_related("tournament", "fork__parent")
    studies = export_contexts(ids)
    return {match.pk: {"study": studies[match.pk]} if match.pk in studies else _context(match) for match in matches}


def _context(match: Match) -> dict[str, Any]:
    if match.imported_context is not None:
        return dict(match.imported_context)
    if match.tournament:
        place = tournaments.place_of(match.tournament, match.fixture or 0)
        in_series = {"round": place.round} if match.tournament.rounds > 1 else {}
        return {"tournament": {"id": match.tournament.pk, "deal": place.deal, "rotation": place.seating, **in_series}}
    if match.fork:
        return {
            "fork": {"id": match.fork.pk, "parent": str(match.fork.parent.uid), "after_move": match.fork.after_move}
        }
    return {}
