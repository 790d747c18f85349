"""Labels on messages, and how well coders agree."""

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any

from django.db import transaction

from games.models import Code, Codebook, Coding, Match


@transaction.atomic
def label(
    message_id: int, codebook: Codebook, coder: str, codes: Iterable[Code], *, by_model: bool = False, **details: Any
) -> Coding:
    coding, _ = Coding.objects.update_or_create(
        message_id=message_id, codebook=codebook, coder=coder, is_model_labelled=by_model, defaults=details
    )
    coding.codes.set(codes)
    return coding


def krippendorff_alpha(units: Iterable[Sequence[Hashable]]) -> float | None:
    """For nominal values. A unit lists what each of its coders said. None if there is nothing to disagree about."""
    totals: Counter[Hashable] = Counter()
    disagreement = 0.0
    for unit in units:
        if len(unit) > 1:
            counts = Counter(unit)
            totals += counts
            disagreement += _unlike_pairs(counts) / (len(unit) - 1)
    by_chance = _unlike_pairs(totals)
    return 1 - (totals.total() - 1) * disagreement / by_chance if by_chance else None


def _unlike_pairs(counts: Counter[Hashable]) -> int:
    return counts.total() ** 2 - sum(count**2 for count in counts.values())


@dataclass(frozen=True)
class Agreement:
    coders: str
    # Messages that at least two of them coded.
    shared: int
    alphas: list[float | None]


def agreement(codebook: Codebook) -> list[Agreement]:
    """Among people, then between each model and people. Models never enter the people's figure."""
    applied = set(Coding.codes.through.objects.filter(code__codebook=codebook).values_list("coding", "code"))
    people: defaultdict[int, list[int]] = defaultdict(list)
    models: defaultdict[str, dict[int, int]] = defaultdict(dict)
    codings = codebook.codings.filter(message__match__in=Match.objects.values("pk"))
    for pk, message, coder, by_model in codings.values_list("pk", "message", "coder", "is_model_labelled"):
        if by_model:
            models[coder][message] = pk
        else:
            people[message].append(pk)

    def among(coders: str, units: list[list[int]]) -> Agreement:
        alphas = [
            krippendorff_alpha([(coding, code.pk) in applied for coding in unit] for unit in units)
            for code in codebook.codes.all()
        ]
        return Agreement(coders, sum(len(unit) > 1 for unit in units), alphas)

    return [among("Among people", list(people.values()))] + [
        among(f"People and {name} (model-labelled)", [[pk, *people.get(message, [])] for message, pk in own.items()])
        for name, own in sorted(models.items())
    ]
