"""The Pay page, the key and the bonus files."""

from collections.abc import Callable, Iterable
from decimal import Decimal

from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse, HttpResponseBadRequest
from django.http.response import HttpResponseBase
from django.shortcuts import redirect
from django.urls import reverse
from django.utils.text import slugify
from django.views.decorators.http import require_POST

from games.admin.studies.study_pages import as_file, cohort_page, log_change, readable_cohort
from games.play.errors import Refused
from games.research.archive.csv_text import csv_file
from games.studies.design.cohort import Cohort
from games.studies.design.recruiters import RECRUITERS
from games.studies.pay import bonus_files, currencies
from games.studies.pay import payments as owing

_ACTS: dict[str, tuple[Callable[[Cohort, str], bonus_files.File | None], str]] = {
    "paid": (bonus_files.mark_paid, "Marked as paid"),
    "unpaid": (bonus_files.mark_unpaid, "No longer marked as paid"),
    "discard": (bonus_files.discard, "Discarded, and offered again"),
}


def pay(request: HttpRequest, pk: int) -> HttpResponse:
    cohort = readable_cohort(request, pk, "pay_study")
    roll, recorded = list(owing.roll(cohort)), bonus_files.recorded(cohort)
    unpaid = [*(each for each in recorded if not each.paid_at), *bonus_files.offered(cohort, roll)]
    paid = [each for each in recorded if each.paid_at]
    return cohort_page(
        request,
        cohort,
        "pay",
        total=_sum(cohort, ((owing.owed(each) or 0, owing.currency_of(each)) for each in roll)),
        unpaid=unpaid,
        unpaid_total=_sum(cohort, ((each.total, each.currency) for each in unpaid)),
        paid=paid,
        paid_total=_sum(cohort, ((each.total, each.currency) for each in paid)),
        unusual=owing.to_look_over(roll),
        most_lines=bonus_files.MOST_LINES,
    )


def _sum(cohort: Cohort, amounts: Iterable[tuple[Decimal | int, str]]) -> str:
    """A pilot's currency can change."""
    totals: dict[str, Decimal] = {}
    for amount, currency in amounts:
        if amount:
            totals[currency] = totals.get(currency, Decimal()) + amount
    written = (currencies.written(amount, currency) for currency, amount in totals.items())
    return " and ".join(written) or currencies.written(0, cohort.study.currency)


def bonus_file(request: HttpRequest, pk: int, token: str) -> HttpResponse:
    cohort = readable_cohort(request, pk, "pay_study")
    try:
        file = bonus_files.download(cohort, token[:40])
    except Refused as refusal:
        messages.error(request, str(refusal))
        return _back_to_pay(cohort)
    return as_file(f"{slugify(f'{cohort.file_stem} bonuses {file.label} {file.name}')}.csv", file.text)


@require_POST
def mark(request: HttpRequest, pk: int, token: str) -> HttpResponse:
    cohort = readable_cohort(request, pk, "pay_study")
    if request.POST.get("act") not in _ACTS:
        return HttpResponseBadRequest("There is no such act.")
    act, done = _ACTS[request.POST["act"]]
    try:
        file = act(cohort, token[:40])
    except Refused as refusal:
        messages.error(request, str(refusal))
        return _back_to_pay(cohort)
    if file is None:
        messages.success(request, f"{done}.")
    else:
        amount = currencies.written(file.total, file.currency)
        record = f"{done}: {file.label}, file {file.name}, with {len(file.lines)} to pay and {amount} together."
        log_change(request, cohort.study, record)
        messages.success(request, record)
    return _back_to_pay(cohort)


def _back_to_pay(cohort: Cohort) -> HttpResponse:
    return redirect(f"{reverse('admin:study_pay', args=[cohort.study.pk])}?pilot={cohort.is_pilot:d}")


def payments(request: HttpRequest, pk: int) -> HttpResponse:
    """For scripts: all that is not marked as paid at one recruiter. It records nothing."""
    cohort, wanted = readable_cohort(request, pk, "pay_study"), request.GET.get("recruiter", "prolific")
    if wanted not in RECRUITERS:
        raise Http404
    lines = []
    for each in owing.roll(cohort):
        recruiter, theirs = bonus_files.payee_of(each)
        if recruiter == wanted and request.GET.get("of", theirs) == theirs and (amount := owing.unpaid(each)) > 0:
            lines.append(f"{each.recruiter_id},{amount}\n")
    name = slugify(f"{cohort.file_stem} bonuses {wanted} {request.GET.get('of', '')}")
    return as_file(f"{name}.csv", lines)


def key(request: HttpRequest, pk: int) -> HttpResponse:
    cohort = readable_cohort(request, pk, "pay_study")
    return as_file(f"{cohort.file_stem}-key.csv", csv_file(owing.KEY_COLUMNS, owing.key_rows(cohort)))


PAGES: dict[str, Callable[..., HttpResponseBase]] = {
    "pay/": pay,
    "pay/<slug:token>/": bonus_file,
    "pay/<slug:token>/mark/": mark,
    "payments/": payments,
    "key/": key,
}
