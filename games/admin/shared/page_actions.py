"""Lets a button on a row's own page run one of its list's actions (`admin/desk/shared/page_action.html`)."""

from typing import Any

from django.contrib import admin
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect


class ActsAfterSaving(admin.ModelAdmin[Any]):
    """The button belongs to the row's form, so that nothing typed there is lost."""

    def changeform_view(self, request: HttpRequest, object_id: str | None = None, *args: Any, **kwargs: Any) -> Any:
        response = super().changeform_view(request, object_id, *args, **kwargs)
        # Not in `response_change`, which is inside the transaction: an action may call a model.
        action = self.get_actions(request).get(request.POST.get("_then", ""))
        if object_id and action and response.status_code == 302:
            action[0](self, request, self.get_queryset(request).filter(pk=object_id))
            return redirect(request.get_full_path())
        return response

    def get_form(self, request: HttpRequest, obj: Any = None, change: bool = False, **kwargs: Any) -> Any:
        """The page says what it showed, so that a stale one undoes nothing, such as a cap, that it did not touch."""
        form = super().get_form(request, obj, change, **kwargs)
        for name, field in form.base_fields.items() if obj else ():
            field.show_hidden_initial |= request.method != "POST" or f"initial-{name}" in request.POST
        return form

    def response_change(self, request: HttpRequest, obj: Any) -> HttpResponse:
        return redirect(request.path) if "_then" in request.POST else super().response_change(request, obj)


def back_to_its_page(request: HttpRequest, queryset: QuerySet[Any]) -> HttpResponse | None:
    """What the action returns. None goes back to the list."""
    row = queryset.first() if "from_its_page" in request.POST else None
    return redirect(f"admin:{row._meta.app_label}_{row._meta.model_name}_change", row.pk) if row else None
