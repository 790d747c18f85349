"""The list of scenarios, and the page on which one is written."""

from typing import Any

from django.contrib import admin, messages
from django.core.exceptions import PermissionDenied
from django.db import IntegrityError, transaction
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.utils.http import content_disposition_header
from django.utils.text import slugify

from games.admin.scenarios import preview
from games.admin.scenarios.form import ScenarioForm, as_data
from games.admin.shared.base import desk_page
from games.models import Scenario
from games.play.lobby import shelf
from games.rules.scenarios import checking, files


@admin.register(Scenario)
class ScenarioAdmin(admin.ModelAdmin[Scenario]):
    def has_module_permission(self, request: HttpRequest) -> bool:
        return self.has_view_permission(request)

    def has_view_permission(self, request: HttpRequest, obj: Scenario | None = None) -> bool:
        return request.user.has_perm("games.view_study")

    def has_change_permission(self, request: HttpRequest, obj: Scenario | None = None) -> bool:
        return request.user.has_perm("games.change_study")

    has_add_permission = has_delete_permission = has_change_permission

    def changelist_view(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        if not self.has_view_permission(request):
            raise PermissionDenied
        return desk_page(request, "scenarios/list", "Scenarios", entries=shelf.open_to(request.user))

    def add_view(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        if not self.has_add_permission(request):
            raise PermissionDenied
        if "load" not in request.POST:
            copied = shelf.called(request.GET.get("copy"), shelf.open_to(request.user))
            return self._edit(request, Scenario(), request.POST or (copied and as_data(copied.scenario, copied.game)))
        try:
            return self._edit(request, Scenario(), _uploaded(request))
        except ValueError as error:
            messages.error(request, f"Nothing was loaded. {error}")
            return redirect("admin:games_scenario_changelist")

    def change_view(self, request: HttpRequest, object_id: str, *args: Any, **kwargs: Any) -> HttpResponse:
        if not (self.has_change_permission if request.POST else self.has_view_permission)(request):
            raise PermissionDenied
        row = get_object_or_404(Scenario, pk=int(object_id) if object_id.isdecimal() and len(object_id) < 18 else 0)
        game = shelf.game_for(row.content)
        return self._edit(request, row, request.POST or (game and as_data(row.content, game)))

    def _edit(self, request: HttpRequest, row: Scenario, data: Any) -> HttpResponse:
        form, act = ScenarioForm(data or None), "" if request.headers.get("HX-Request") else request.POST.get("act")
        is_sound = form.is_valid()
        if is_sound and act == "download":
            name = f"{slugify(form.scenario['title'], allow_unicode=True) or 'scenario'}.json"
            headers = {"Content-Disposition": content_disposition_header(True, name) or ""}
            return HttpResponse(files.as_text(form.scenario), "application/json; charset=utf-8", headers=headers)
        if is_sound and act == "save" and self._saved(request, row, form):
            messages.success(request, "Saved. Studies and tournaments that have it keep their own copy.")
            return redirect("admin:games_scenario_change", row.pk)
        shown = preview.of(shelf.Entry("", form.chosen, form.scenario)) if is_sound else None
        title = row.title if row.pk else "New scenario"
        return desk_page(request, "scenarios/editor", title, form=form, row=row, preview=shown, act=act)

    def _saved(self, request: HttpRequest, row: Scenario, form: ScenarioForm) -> bool:
        twin = Scenario.objects.filter(title=form.scenario["title"]).first()
        if twin and twin.content == form.scenario:
            # As after a second press.
            row.pk = twin.pk
            return True
        if row.pk and request.POST.get("version") != row.changed_at.isoformat():
            form.add_error(None, "This was saved elsewhere after you opened it. Reload to see that, or save again.")
            return False
        changed = Scenario(pk=row.pk, title=form.scenario["title"], content=form.scenario)
        try:
            with transaction.atomic():
                changed.save()
        except IntegrityError:
            form.add_error("title", "Another scenario has this title.")
            return False
        self.log_change(request, changed, "Saved.")
        row.pk = changed.pk
        return True


def _uploaded(request: HttpRequest) -> dict[str, str]:
    """As the form's data, so that what only one game refuses can be mended there."""
    if not (file := request.FILES.get("file")):
        raise ValueError("Choose a file first.")
    scenario = checking.checked(files.read(file.read(files.LARGEST_FILE + 1)), checking.Needs())
    game = shelf.game_for(scenario)
    if game is None or len({tuple(role) for role in scenario["roles"]}) > 1:
        raise ValueError(
            "Every role needs values, and for a Negotiation holdings too. For a Conclave, none has either."
        )
    return as_data(scenario, game)
