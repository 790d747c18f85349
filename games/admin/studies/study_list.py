"""The list of studies, and the pages that hang off it."""

from typing import Any

from django.contrib import admin
from django.contrib.admin.utils import unquote
from django.core.exceptions import PermissionDenied
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.urls import path

from games.admin.studies import classes, competitions, live_sessions, paying, study_pages
from games.admin.studies.designer import starting, steps
from games.admin.studies.one_page_form import OnePageForm
from games.models import Study
from games.studies.design.cohort import Cohort
from games.studies.seating import capacity


@admin.register(Study)
class StudyAdmin(OnePageForm):
    list_display = ["title", "slug", "stage", "is_open", "seated"]
    actions = ["clone"]

    def add_view(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        if request.method == "POST":
            return super().add_view(request, *args, **kwargs)
        return starting.choose(request)

    def change_view(self, request: HttpRequest, object_id: str, *args: Any, **kwargs: Any) -> HttpResponse:
        if request.method == "POST" or not (study := self.get_object(request, unquote(object_id))):
            return super().change_view(request, object_id, *args, **kwargs)
        if not self.has_view_or_change_permission(request, study):
            raise PermissionDenied
        return steps.overview(request, study, may_delete=self.has_delete_permission(request, study))

    def has_delete_permission(self, request: HttpRequest, obj: Study | None = None) -> bool:
        has_people = obj and obj.participants.filter(is_preview=False).exists()
        return super().has_delete_permission(request, obj) and not has_people

    def stage(self, study: Study) -> str:
        return "Class" if study.is_class else "Launched" if study.is_frozen else "Pilot"

    def seated(self, study: Study) -> str:
        return f"{capacity.counted(Cohort.current(study))} of {study.target_size}"

    @admin.action(description="Clone", permissions=["add"])
    def clone(self, request: HttpRequest, queryset: QuerySet[Study]) -> None:
        for study in queryset:
            starting.make_clone(request, study)

    def get_urls(self) -> list[Any]:
        of_one = study_pages.PAGES | paying.PAGES | steps.PAGES | live_sessions.PAGES | competitions.PAGES
        pages = starting.PAGES | classes.PAGES | {f"<int:pk>/{route}": page for route, page in of_one.items()}
        ours = [
            path(route, self.admin_site.admin_view(page), name=f"study_{page.__name__}")
            for route, page in pages.items()
        ]
        return [*ours, *super().get_urls()]
