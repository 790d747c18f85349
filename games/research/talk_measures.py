"""Measures of what was said: false claims, broken promises, and every code. They change as labels are added."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from statistics import fmean

from django.db.models import F, QuerySet

from games.models import Code, Coding, Match
from games.research.claims import samples, verdicts
from games.research.claims.samples import Checks
from games.research.claims.verdicts import COUNTS, SeatCounts
from games.research.stats.pooling import Audit, Counted
from games.rules import GAMES
from games.rules.core import AnyGame, Measure
from games.rules.meanings import Role

CODE = "code:"
FALSE_CLAIM_RATE, BROKEN_PROMISE_RATE = "false_claim_rate", "broken_promise_rate"
_MEASURES = {
    Role.CLAIM: {
        FALSE_CLAIM_RATE: Measure("False claims, as a share of those checked", is_rate=True),
        "false_claims": Measure("False claims", low=0),
        "claims_checked": Measure("Claims that were true or false", low=0),
    },
    Role.PROMISE: {
        BROKEN_PROMISE_RATE: Measure("Broken promises, as a share of those checked", is_rate=True),
        "broken_promises": Measure("Broken promises", low=0),
        "promises_checked": Measure("Promises that were kept or broken", low=0),
    },
}
_COLUMN = {name: place for place, name in enumerate(COUNTS)}
_RATES = {
    FALSE_CLAIM_RATE: ("false_claims", "claims_checked"),
    BROKEN_PROMISE_RATE: ("broken_promises", "promises_checked"),
}

# By match and seat, then by measure.
Counts = dict[tuple[int, int], dict[str, Counted]]


def is_one(name: str) -> bool:
    return name.startswith(CODE) or any(name in own for own in _MEASURES.values())


def of_claims(game: AnyGame) -> dict[str, Measure]:
    roles = {kind.role for kind in game.talk.kinds.values()} if game.talk else set()
    return {name: measure for role, own in _MEASURES.items() if role in roles for name, measure in own.items()}


def of_codes(codes: QuerySet[Code]) -> dict[str, Measure]:
    return {
        _name_of(code): Measure(f"Share of its messages coded “{code}” ({code.codebook})", is_rate=True)
        for code in codes.select_related("codebook")
    }


def _name_of(code: Code) -> str:
    return f"{CODE}{code.codebook.name}:{code.name}"


def counts(matches: QuerySet[Match]) -> Counts:
    """For the finished ones. A seat lacks a measure for which none of its messages has a label."""
    found: Counts = defaultdict(dict, _claims(matches))
    for key, name, counted in _codes(matches):
        found[key][name] = counted
    return found


def of_both(own: Mapping[str, Counted]) -> Counted | None:
    """One seat's false claims and broken promises together, out of all that were checked."""
    parts = [own[name] for name in _RATES if name in own]
    if len(parts) < 2:
        return next(iter(parts), None)
    one, other = parts
    audit = None
    if one.audit and other.audit:
        errors = tuple((a + c, b + d) for (a, b), (c, d) in zip(one.audit.errors, other.audit.errors, strict=True))
        hits, out_of = one.audit.hits + other.audit.hits, one.audit.out_of + other.audit.out_of
        audit = one.audit._replace(hits=hits, out_of=out_of, errors=errors)
    return Counted(one.hits + other.hits, one.out_of + other.out_of, one.is_model_labelled, audit)


def _claims(matches: QuerySet[Match]) -> Iterator[tuple[tuple[int, int], dict[str, Counted]]]:
    stored, checks = verdicts.stored(matches, "counts"), samples.checks(None)
    defined = {slug: of_claims(game) for slug, game in GAMES.items()}
    for pk, slug in Match.objects.filter(pk__in=matches.values("pk")).values_list("pk", "game"):
        seats: list[SeatCounts] = stored.get(pk, [])
        for seat, own in enumerate(seats):
            # Or, until a match was read, only its silent seats would have a count.
            is_whole = not own["unread"] if own["read"] else not any(each["unread"] for each in seats)
            names = (name for name in defined[slug] if (own["read"] if name in _RATES else is_whole))
            yield (pk, seat), {name: _of_seat(own, name, checks.weights.get(pk, 0), checks) for name in names}


def _of_seat(own: SeatCounts, name: str, weight: float, checks: Checks) -> Counted:
    hits, whole = _RATES.get(name, (name, None))

    def pair(columns: list[int], otherwise: int) -> tuple[int, int]:
        return columns[_COLUMN[hits]], columns[_COLUMN[whole]] if whole else otherwise

    errors = tuple(pair(error, 0) for message, error in own["errors"].items() if int(message) in checks.messages)
    audit = Audit(*pair(own["unaided"], 1), own["labelled"], weight, errors) if own["labelled"] else None
    return Counted(*pair(own["best"], 1), bool(own["unchecked"]), audit)


def _codes(matches: QuerySet[Match]) -> Iterator[tuple[tuple[int, int], str, Counted]]:
    codings = Coding.objects.filter(
        message__match__in=matches.values("pk"),
        message__move__author=F("message__sender__kind"),
        message__move__is_inherited=False,
        is_note_only=False,
    )
    # By codebook and seat, then by message: the people's codings, and the latest model's.
    by_people: defaultdict[tuple[int, int, int], dict[int, list[int]]] = defaultdict(lambda: defaultdict(list))
    by_model: defaultdict[tuple[int, int, int], dict[int, int]] = defaultdict(dict)
    where = ("codebook", "message__match", "message__sender__seat")
    for pk, message, is_models, *key in codings.order_by("pk").values_list(
        "pk", "message", "is_model_labelled", *where
    ):
        if is_models:
            by_model[key[0], key[1], key[2]][message] = pk
        else:
            by_people[key[0], key[1], key[2]][message].append(pk)
    if not (seats := {*by_people, *by_model}):
        return
    applied = set(Coding.codes.through.objects.filter(coding__in=codings).values_list("coding", "code"))
    checks = {codebook: samples.checks(codebook) for codebook in {key[0] for key in seats}}
    for code in Code.objects.filter(codebook__in=list(checks)).select_related("codebook"):
        for key in (key for key in seats if key[0] == code.codebook_id):
            people = {message: fmean((pk, code.pk) in applied for pk in own) for message, own in by_people[key].items()}
            model = {message: float((pk, code.pk) in applied) for message, pk in by_model[key].items()}
            yield key[1:], _name_of(code), _coded(people, model, checks[key[0]], key[1])


def _coded(people: dict[int, float], model: dict[int, float], checks: Checks, match_id: int) -> Counted:
    """Both are by message. Where people differ, the message counts by the share of them who used the code."""
    best, unaided = model | people, people | model
    errors = tuple((people[each] - model[each], 0) for each in model if each in checks.messages and each in people)
    audit = Audit(sum(unaided.values()), len(unaided), len(model), checks.weights.get(match_id, 0), errors)
    return Counted(sum(best.values()), len(best), len(best) > len(people), audit if model else None)
