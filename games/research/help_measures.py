"""The measures of a seat that may have an assistant. A coach can be asked after the end, so they are read afresh."""

from collections import Counter, defaultdict

from django.db.models import Count, Q, QuerySet

from games.models import Advice, Match, Move, Player
from games.play.help_terms import HelpTerms
from games.rules.core import Measure, ratio

_UPTAKES = (Advice.Uptake.SENT, Advice.Uptake.EDITED, Advice.Uptake.IGNORED)
MEASURES = {
    "assistant_requests": Measure("Requests to its adviser or coach", low=0),
    "advice_sent": Measure("Share of its adviser's proposals that it sent unchanged", is_rate=True),
    "advice_edited": Measure("Share of its adviser's proposals that it edited", is_rate=True),
    "advice_ignored": Measure("Share of its adviser's proposals that it ignored", is_rate=True),
    "delegated_moves": Measure("Share of its moves that its delegate made", is_rate=True),
    "assistant_faults": Measure("Times that its assistant failed", low=0),
}


def of_matches(finished: QuerySet[Match]) -> dict[tuple[int, int], dict[str, float]]:
    """By match and seat."""
    helped = Player.objects.filter(match__in=finished.filter(help__isnull=False).values("pk"), kind=Player.Kind.PERSON)
    seats = list(helped.values_list("pk", "match", "seat", "kind", "match__help"))
    if not seats:
        return {}
    counts: defaultdict[int, Counter[str]] = defaultdict(Counter)
    for player, kind, uptake, fault in Advice.objects.filter(player__in=helped).values_list(
        "player", "kind", "uptake", "fault"
    ):
        counts[player].update([uptake, *["requests"] * (kind != Player.Help.DELEGATE), *["faults"] * bool(fault)])
    log = Move.objects.filter(player__in=helped).values_list("player")
    moves = {
        pk: rest for pk, *rest in log.annotate(Count("pk"), own=Count("pk", filter=Q(author=Move.Author.DELEGATE)))
    }
    found = {}
    for pk, match_id, seat, kind, stored in seats:
        if (terms := HelpTerms.of(stored)) and terms.covers(seat, kind):
            own, (made, delegated) = counts[pk], moves.get(pk, (0, 0))
            proposals = sum(own[uptake] for uptake in _UPTAKES)
            values = {
                "assistant_requests": own["requests"] if set(terms.kinds) - {Player.Help.DELEGATE} else None,
                **{f"advice_{uptake}": ratio(own[uptake], proposals) for uptake in _UPTAKES},
                "delegated_moves": ratio(delegated, made) if Player.Help.DELEGATE in terms.kinds else None,
                "assistant_faults": own["faults"],
            }
            found[match_id, seat] = {name: value for name, value in values.items() if value is not None}
    return found
