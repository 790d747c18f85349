"""Lets a button on a row's own page run one of its list's actions (`admin/desk/shared/page_action.html`)."""

from typing import Any

from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect


def back_to_its_page(request: HttpRequest, queryset: QuerySet[Any]) -> HttpResponse | None:
    """What the action returns. None goes back to the list."""
    row = queryset.first() if "from_its_page" in request.POST else None
    return redirect(f"admin:{row._meta.app_label}_{row._meta.model_name}_change", row.pk) if row else None
