"""The list of matches, and the pages that hang off it."""

from collections import Counter
from typing import Any
from uuid import UUID

from django.contrib import admin, messages
from django.contrib.admin.options import IncorrectLookupParameters
from django.core.exceptions import BadRequest
from django.db.models import Prefetch, QuerySet
from django.http import Http404, HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import redirect
from django.urls import path, reverse

from games.admin.coding import labelling, readings, runs, samples, uncoded
from games.admin.matches import forks, monitor, transcript
from games.admin.matches.filters import (
    ConditionFilter,
    GameFilter,
    ModelFilter,
    StudyFilter,
    VariantFilter,
    WhoPlayedFilter,
)
from games.admin.matches.selection import TICKED, Selection
from games.admin.shared import exports
from games.admin.shared.base import RecordAdmin, desk_page, readable_matches, works_blind
from games.models import Match, Player, StudyTable
from games.research import comparison, measures
from games.research.archive.formats import FORMATS
from games.research.archive.records import exportable
from games.research.search import having_said


@admin.register(Match)
class MatchAdmin(RecordAdmin):
    match_path = "pk"
    change_list_template = "admin/desk/matches/match_list.html"
    list_filter = [
        StudyFilter,
        ConditionFilter,
        GameFilter,
        VariantFilter,
        "status",
        "ending",
        WhoPlayedFilter,
        ModelFilter,
        "purpose",
        "tournament",
        "is_spoilt",
        "created_at",
    ]
    list_per_page = 50
    show_facets = admin.ShowFacets.NEVER
    search_fields = ["messages__text"]
    search_help_text = 'Words or a "phrase" from one message, or a match\'s id from an export.'
    date_hierarchy = "created_at"
    actions = ["export_jsonl", "export_csv", "code_with_model", "draw_sample"]

    def get_list_display(self, request: HttpRequest) -> list[Any]:
        who = [] if works_blind(request) else ["who_played", "purpose", "spoilt"]
        if who and StudyFilter.parameter_name in request.GET:
            who.append("condition")
        return ["__str__", *who, "status", "result", "created_at"]

    def get_queryset(self, request: HttpRequest) -> QuerySet[Match]:
        matches = super().get_queryset(request).defer("position", "deal", "measures").prefetch_related("players")
        is_of_a_study = StudyFilter.parameter_name in request.GET
        tables = Prefetch("study_table", StudyTable.objects.select_related("condition"))
        return matches.prefetch_related(tables) if is_of_a_study else matches

    def get_search_results(self, request: HttpRequest, queryset: Any, search_term: str) -> tuple[Any, bool]:
        try:
            return queryset.filter(uid=UUID(search_term.strip())), False
        except ValueError:
            return having_said(queryset, search_term) if search_term.strip() else queryset, False

    @admin.display(description="Who played")
    def who_played(self, match: Match) -> str:
        seats = Counter(
            each.kind if each.kind in (Player.Kind.PERSON, Player.Kind.OPEN) else each.name
            for each in match.players.all()
        )
        return ", ".join(name if count == 1 else f"{name} ×{count}" for name, count in sorted(seats.items()))

    def spoilt(self, match: Match) -> str:
        return "Spoilt" if match.is_spoilt else ""

    def condition(self, match: Match) -> str:
        return match.study_table.condition_name

    def get_urls(self) -> list[Any]:
        pages: dict[str, Any] = {
            "monitor/": monitor.monitor,
            "compare/": self.compare,
            "export/<slug:extension>/": self.export,
            "preferences/": labelling.preferences,
            "<int:pk>/seen/<int:seat>/": transcript.seen,
            "<int:pk>/prompt/<int:call_id>/": transcript.prompt,
            "<int:pk>/label/": labelling.label,
            "<int:pk>/reading/<int:message_id>/": readings.correct,
            "<int:pk>/next/": uncoded.next_uncoded,
            "<int:pk>/control/": monitor.control,
            "<int:pk>/fork/": forks.new_fork,
        }
        ours = [
            path(route, self.admin_site.admin_view(page), name=f"desk_{page.__name__}") for route, page in pages.items()
        ]
        return [*ours, *super().get_urls()]

    def change_view(self, request: HttpRequest, object_id: str, *args: Any, **kwargs: Any) -> HttpResponse:
        if not (object_id.isascii() and object_id.isdecimal()):
            raise Http404
        return transcript.transcript(request, int(object_id))

    def _filtered(self, request: HttpRequest) -> QuerySet[Match]:
        """What the buttons above the list take, for this query."""
        matches = readable_matches(request)
        try:
            listed = matches.filter(pk__in=self.get_changelist_instance(request).queryset.values("pk"))
        except IncorrectLookupParameters:
            raise BadRequest("That is not a filter of the match list.") from None
        return Selection.of(listed, request.GET).matches

    def changelist_view(self, request: HttpRequest, extra_context: Any = None) -> HttpResponse:
        response = super().changelist_view(request, extra_context)
        if (context := getattr(response, "context_data", None)) and "cl" in context:
            context["selection"] = Selection.of(context["cl"].queryset, request.GET)
        return response

    def compare(self, request: HttpRequest) -> HttpResponse:
        chosen = self._filtered(request)
        matches = chosen.filter(is_spoilt=False)
        seats = comparison.observations(matches, may_wait=False)
        count = len({seat.match_id for seat in seats})
        failed = len({seat.match_id for seat in seats if measures.has_failed(seat.values)})
        context = {"games": comparison.by_game(seats), "count": count, "failed": failed}
        context["spoilt"] = chosen.filter(is_spoilt=True, status=Match.Status.FINISHED).count()
        context["unfinished"] = comparison.unfinished(seats)
        context["mixed_rules"] = comparison.mixed_rules(matches)
        return desk_page(request, "matches/compare", "People and models compared", **context)

    def export(self, request: HttpRequest, extension: str) -> HttpResponseBase:
        return _download(request, self._filtered(request), extension)

    def has_export_permission(self, request: HttpRequest) -> bool:
        return request.user.has_perm("games.export_match")

    def has_code_permission(self, request: HttpRequest) -> bool:
        return request.user.has_perm("games.add_codingrun")

    @admin.action(description="Export as JSON Lines", permissions=["export"])
    def export_jsonl(self, request: HttpRequest, queryset: QuerySet[Match]) -> Any:
        return _download(request, queryset, "jsonl")

    @admin.action(description="Export as CSV tables", permissions=["export"])
    def export_csv(self, request: HttpRequest, queryset: QuerySet[Match]) -> Any:
        return _download(request, queryset, "csv")

    @admin.action(description="Have a model read or code their messages", permissions=["code"])
    def code_with_model(self, request: HttpRequest, queryset: QuerySet[Match]) -> HttpResponse:
        return runs.start_run(request, queryset)

    def has_check_permission(self, request: HttpRequest) -> bool:
        return request.user.has_perm("games.add_coding")

    @admin.action(description="Draw a sample of their messages to check", permissions=["check"])
    def draw_sample(self, request: HttpRequest, queryset: QuerySet[Match]) -> HttpResponse:
        return samples.draw(request, queryset)


def _download(request: HttpRequest, matches: QuerySet[Match], extension: str) -> HttpResponseBase:
    allowed = readable_matches(request, "export_match").filter(pk__in=matches.values("pk"))
    if extension not in FORMATS or exportable(allowed).exists():
        return exports.download(request, matches, extension)
    messages.warning(request, "Nothing was exported: only a match that was played and is over can be, and none is.")
    query = request.GET.copy()
    query.pop(TICKED, None)
    return redirect(f"{reverse('admin:games_match_changelist')}?{query.urlencode()}")
