"""Which of the listed matches the buttons above the list take."""

from collections.abc import Mapping
from dataclasses import dataclass

from django.db.models import Count, Q, QuerySet

from games.models import Match

# The parameter in which the page sends the ticked rows.
TICKED = "id__in"
_IS_ASIDE = Q(purpose__in=Match.SIDE_PURPOSES)
_IS_OVER = Q(started_at__isnull=False, finished_at__isnull=False)


@dataclass(frozen=True)
class Selection:
    matches: QuerySet[Match]
    over: int
    not_over: int
    # Forks and rehearsals, which would otherwise slip into a study's data.
    set_aside: int

    @classmethod
    def of(cls, listed: QuerySet[Match], query: Mapping[str, object]) -> "Selection":
        """Forks and rehearsals count if they were ticked, or the list has nothing else."""
        found = listed.order_by().aggregate(
            all=Count("pk"),
            over=Count("pk", filter=_IS_OVER),
            aside=Count("pk", filter=_IS_ASIDE),
            over_aside=Count("pk", filter=_IS_OVER & _IS_ASIDE),
        )
        if TICKED in query or found["aside"] == found["all"]:
            return cls(listed, found["over"], found["all"] - found["over"], 0)
        over = found["over"] - found["over_aside"]
        return cls(listed.exclude(_IS_ASIDE), over, found["all"] - found["aside"] - over, found["aside"])
