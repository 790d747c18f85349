"""What a match belongs to, as it is exported."""

from typing import Any

from games.agents.contests import tournaments
from games.models import BenchmarkMatch, Match
from games.research.study_records import export_contexts


def contexts(ids: list[int]) -> dict[int, dict[str, Any]]:
    belonging = Match.objects.filter(pk__in=ids).exclude(imported_context__isnull=True, tournament=None, fork=None)
    needed = ("imported_context", "fixture", "tournament", "fork__after_move", "fork__parent__uid")
    belonging = belonging.select_related("tournament", "fork__parent").only(*needed)
    found = {match.pk: _context(match) for match in belonging}
    found |= {pk: {"study": study} for pk, study in export_contexts(ids).items()}
    planned = BenchmarkMatch.objects.filter(match__in=ids).values_list("match", "context")
    found |= {pk: {"benchmark": context} for pk, context in planned}
    return {pk: found.get(pk, {}) for pk in ids}


def _context(match: Match) -> dict[str, Any]:
    if match.imported_context is not None:
        return dict(match.imported_context)
    if match.tournament and not match.tournament.is_benchmark:
        place = tournaments.place_of(match.tournament, match.fixture or 0)
        in_series = {"round": place.round} if match.tournament.rounds > 1 else {}
        return {"tournament": {"id": match.tournament.pk, "deal": place.deal, "rotation": place.seating, **in_series}}
    if match.fork:
        return {
            "fork": {"id": match.fork.pk, "parent": str(match.fork.parent.uid), "after_move": match.fork.after_move}
        }
    return {}
