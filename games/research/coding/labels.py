"""Labels on messages, and how well coders agree."""

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass
from statistics import fmean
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


def kappa_with_people(units: Iterable[tuple[bool, Sequence[bool]]]) -> float | None:
    """Cohen's kappa over model-person pairs. A unit is what the model said and what each person did, and counts once.

    Alpha would pool the two sides' rates of using a code, and so put a coin below 0 for a rare one.
    """
    said = [(model, fmean(people)) for model, people in units]
    if not said:
        return None
    by_model, by_people = (fmean(side) for side in zip(*said, strict=True))
    by_chance = by_model * (1 - by_people) + by_people * (1 - by_model)
    return 1 - fmean(abs(model - people) for model, people in said) / by_chance if by_chance else None


@dataclass(frozen=True)
class Agreement:
    coders: str
    statistic: str
    # Messages that at least two people coded, or the model and a person.
    shared: int
    by_code: list[float | None]


def agreement(codebook: Codebook) -> list[Agreement]:
    """Among people, then between each model and people. Models never enter the people's figure."""
    applied = set(Coding.codes.through.objects.filter(code__codebook=codebook).values_list("coding", "code"))
    people: defaultdict[int, list[int]] = defaultdict(list)
    models: defaultdict[str, dict[int, int]] = defaultdict(dict)
    codings = codebook.codings.filter(message__match__in=Match.objects.values("pk"), is_note_only=False)
    for pk, message, coder, by_model in codings.values_list("pk", "message", "coder", "is_model_labelled"):
        if by_model:
            models[coder][message] = pk
        else:
            people[message].append(pk)

    codes = list(codebook.codes.values_list("pk", flat=True))

    def said(coding_ids: list[int], code: int) -> list[bool]:
        return [(coding, code) in applied for coding in coding_ids]

    alphas = [krippendorff_alpha(said(unit, code) for unit in people.values()) for code in codes]
    rows = [Agreement("Among people", "Krippendorff's alpha", sum(len(unit) > 1 for unit in people.values()), alphas)]
    for name, own in sorted(models.items()):
        units = [(pk, people[message]) for message, pk in own.items() if message in people]
        kappas = [kappa_with_people(((pk, code) in applied, said(unit, code)) for pk, unit in units) for code in codes]
        rows.append(Agreement(f"People and {name} (model-labelled)", "Cohen's kappa", len(units), kappas))
    return rows
