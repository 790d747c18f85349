"""The caps that a call counts toward, and how much of each is used."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from datetime import timedelta
from decimal import Decimal
from functools import partial

from django.db.models import F, QuerySet, Sum

from games.models import Match, ModelCall, Study, Tally, Tournament
from games.play.lobby import allowance

MATCH_CAP = "the model's cap per match"
_UNITS_PER_DOLLAR = 10**10


@dataclass(frozen=True)
class Cap:
    name: str
    calls: Callable[[], QuerySet[ModelCall]]
    dollars: Decimal | None
    tokens: int | None
    # Its Tally, if there is no bound on how many calls it counts.
    key: str = ""
    outcome: str = ModelCall.Outcome.CAPPED

    @property
    def is_set(self) -> bool:
        return self.dollars is not None or self.tokens is not None

    def has_room(self, call: ModelCall, *, once_settled: bool = False) -> bool:
        """`once_settled` asks whether it could have, if the calls in flight turned out to use nothing."""
        dollars, tokens = self._used()
        if once_settled:
            # By their ids, so that the database starts from the few that are pending, not from all of the cap's.
            pending = list(ModelCall.objects.filter(outcome=ModelCall.Outcome.PENDING).values_list("pk", flat=True))
            booked_dollars, booked_tokens = spending(self.calls().filter(pk__in=pending))
            dollars, tokens = dollars - booked_dollars, tokens - booked_tokens
        return (self.dollars is None or dollars + (call.cost or 0) <= self.dollars) and (
            self.tokens is None or tokens + call.input_tokens + call.output_tokens <= self.tokens
        )

    def _used(self) -> tuple[Decimal, int]:
        if self.key and (tally := Tally.objects.filter(key=self.key).first()):
            return Decimal(tally.cost_units) / _UNITS_PER_DOLLAR, tally.tokens
        dollars, tokens = spending(self.calls())
        if self.key:
            Tally.objects.create(key=self.key, cost_units=round(dollars * _UNITS_PER_DOLLAR), tokens=tokens)
        return dollars, tokens


def over(call: ModelCall) -> Iterator[Cap]:
    """Set or not. The call's model must be locked; this locks what several models share."""
    model, match = call.model, call.match
    if match and call.player_id and match.sponsor_id:
        sponsored = partial(allowance.calls_today, model, match.sponsor_id)
        yield Cap("the daily allowance", sponsored, None, model.allowance_tokens, "", ModelCall.Outcome.NO_ALLOWANCE)
    midnight = call.created_at.replace(hour=0, minute=0, second=0, microsecond=0)
    today = partial(
        ModelCall.objects.filter, model=model, created_at__gte=midnight, created_at__lt=midnight + timedelta(days=1)
    )
    key = f"model {model.pk} on {midnight.date()}"
    yield Cap("the model's daily cap", today, model.daily_cap_dollars, model.daily_cap_tokens, key)
    if match:
        yield Cap(
            MATCH_CAP,
            partial(ModelCall.objects.filter, match=match, model=model),
            model.match_cap_dollars,
            model.match_cap_tokens,
        )
    if payer := match.tournament_id if match and call.player_id else call.read_for_id:
        shared = Tournament.objects.select_for_update(no_key=True).get(pk=payer)
        name = "the benchmark's cap" if shared.is_benchmark else "the tournament's cap"
        yield Cap(name, partial(calls_of, shared), shared.cap_dollars, shared.cap_tokens, tally_of(payer))
    if match and call.player_id and match.purpose in Match.STUDY_PURPOSES:
        study = Study.objects.select_for_update(no_key=True, of=["self"]).get(tables__match=match)
        key = f"study {study.pk}"
        yield Cap("the study's cap", partial(calls_of_study, study), study.cap_dollars, study.cap_tokens, key)


def count(caps: list[Cap], dollars: Decimal, tokens: int) -> None:
    """Add to their tallies. One that does not exist yet will start from the calls themselves."""
    Tally.objects.filter(key__in=[cap.key for cap in caps if cap.key]).update(
        cost_units=F("cost_units") + round(dollars * _UNITS_PER_DOLLAR), tokens=F("tokens") + tokens
    )


def calls_of_study(study: Study) -> QuerySet[ModelCall]:
    return ModelCall.objects.filter(match__study_table__study=study, player__isnull=False)


def calls_of(tournament: Tournament) -> QuerySet[ModelCall]:
    """With those of a benchmark's reader."""
    moves = ModelCall.objects.filter(match__tournament=tournament.pk, player__isnull=False)
    if not tournament.is_benchmark:
        return moves
    readings = ModelCall.objects.filter(read_for=tournament.pk)
    return ModelCall.objects.filter(pk__in=moves.values("pk").union(readings.values("pk")))


def tally_of(tournament_id: int) -> str:
    return f"tournament {tournament_id}"


def spending(calls: QuerySet[ModelCall]) -> tuple[Decimal, int]:
    """Dollars and tokens."""
    totals = calls.aggregate(dollars=Sum("cost"), tokens=Sum(F("input_tokens") + F("output_tokens")))
    return totals["dollars"] or Decimal(0), totals["tokens"] or 0
