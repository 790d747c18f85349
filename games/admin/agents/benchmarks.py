from typing import Any

from django import forms
from django.contrib import admin, messages
from django.core.exceptions import PermissionDenied
from django.db.models import QuerySet
from django.http import Http404, HttpRequest, HttpResponse, StreamingHttpResponse
from django.template.loader import render_to_string
from django.urls import path
from django.utils import timezone

from games.admin.agents.contests import LIMITS, ContestAdmin, as_likely_use
from games.admin.agents.tournament_forms import EntrantForms
from games.admin.shared.base import readable_matches
from games.admin.shared.exports import streamed
from games.admin.shared.page_actions import back_to_its_page
from games.agents import caps, ledger
from games.agents.benchmarks import ordering, plan, roster, suites
from games.agents.contests import entrants
from games.models import Benchmark, LanguageModel, Tournament
from games.models.agents import IMPORTED
from games.play.errors import Refused
from games.research.benchmarks import display, folders, results, site

_STATE = ["status", "pause_reason", "progress", "likely_use", "result"]
_DESIGN = ["who_plays", "deals", "reader", "its_suite"]


class BenchmarkForm(forms.ModelForm[Benchmark]):
    entrant_forms: type[EntrantForms]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if self.instance.pk is None:
            self.initial["suite"], self.fields["deals"].required = suites.STANDARD, False
            self.fields["deals"].help_text = "Of each game. If empty, as the suite says."

    def clean_suite(self) -> str:
        text = str(self.cleaned_data["suite"]).replace("\r\n", "\n") + "\n"
        try:
            suites.read(text)
        except ValueError as error:
            raise forms.ValidationError(str(error)) from None
        return text

    def _post_clean(self) -> None:
        super()._post_clean()  # type: ignore[misc]
        if self.errors:
            return
        try:
            self._check(self.instance)
        except ValueError as error:
            self.add_error(None, str(error))

    def _check(self, benchmark: Benchmark) -> None:
        if benchmark.pk:
            ordering.check_limits(benchmark, entrants.of_tournament(benchmark))
        elif (prompted := self.entrant_forms(self.data).prompted()) is not None:
            if self.cleaned_data["deals"] is None:
                benchmark.deals = suites.read(benchmark.suite).deals
            ordering.prepare(benchmark, [*self.cleaned_data["agents"], *(each.title for each in prompted)], prompted)
            ordering.check_limits(benchmark, prompted)


@admin.register(Benchmark)
class BenchmarkAdmin(ContestAdmin):
    form = BenchmarkForm
    change_form_template = "admin/desk/agents/benchmark_form.html"
    actions = ["pause", "resume", "publish", "unpublish"]

    def has_view_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return request.user.has_perm("games.view_tournament")

    def has_add_permission(self, request: HttpRequest) -> bool:
        return request.user.has_perm("games.add_tournament")

    def has_delete_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False

    def agents_on_offer(self, request: Any) -> list[tuple[str, str]]:
        from_elsewhere = dict.fromkeys(agent.name + IMPORTED for agent in roster.imported())
        return [*super().agents_on_offer(request), *((name, name) for name in from_elsewhere)]

    def formfield_for_dbfield(self, db_field: Any, request: Any, **kwargs: Any) -> forms.Field | None:
        if db_field.name == "reader":
            usable = LanguageModel.objects.open_to(request.user)
            return forms.ModelChoiceField(usable, required=False, empty_label="None", help_text=db_field.help_text)
        if db_field.name == "suite":
            kwargs["widget"] = forms.Textarea({"rows": 24, "class": "vLargeTextField", "spellcheck": "false"})
        return super().formfield_for_dbfield(db_field, request, **kwargs)

    def get_fieldsets(self, request: HttpRequest, obj: Benchmark | None = None) -> list[Any]:
        if obj:
            return [(None, {"fields": _STATE}), ("Limits", {"fields": LIMITS}), ("Design", {"fields": _DESIGN})]
        return [
            ("Who plays", {"fields": ["agents"]}),
            ("Length and reader", {"fields": ["deals", "reader"]}),
            ("Limits", {"fields": LIMITS, "description": "Nothing is played until you have seen the likely cost."}),
            ("Suite", {"fields": ["suite"], "classes": ["collapse"]}),
        ]

    def get_readonly_fields(self, request: HttpRequest, obj: Benchmark | None = None) -> list[str]:
        return [*_STATE, *_DESIGN] if obj else []

    def get_urls(self) -> list[Any]:
        download = path("<int:pk>/site/", self.admin_site.admin_view(self.download), name="benchmark_site")
        return [download, *super().get_urls()]

    def download(self, request: HttpRequest, pk: int) -> StreamingHttpResponse:
        readable_matches(request, "export_match")
        if not self.has_view_permission(request):
            raise PermissionDenied
        if (benchmark := self.get_object(request, str(pk))) is None:
            raise Http404
        files = site.files(benchmark, results.of_benchmark(benchmark))
        return streamed(request, folders.zipped(files), f"parley-benchmark-{pk}.zip", "application/zip")

    def result(self, benchmark: Benchmark) -> str:
        if not results.served(benchmark):
            return "No match has been played."
        found = results.of_benchmark(benchmark, may_wait=False)
        context = {"grids": [display.overview(found), display.pairs(found)], "notes": display.notes(found)}
        return render_to_string("admin/desk/agents/benchmark_result.html", context)

    def progress(self, benchmark: Benchmark) -> str:
        needed = {table.signature for table in plan.tables(benchmark)}
        said = f"{len(needed & plan.sound().keys()):,} of {len(needed):,} matches"
        if run := benchmark.readings.last():
            said += f"; the reading is {run.status}{f' ({run.stop_reason})' * bool(run.stop_reason)}"
        return f"{said}; {ledger.spent_so_far(caps.calls_of(benchmark))}"

    @admin.display(description="Still to spend")
    def likely_use(self, benchmark: Benchmark) -> str:
        try:
            found = ordering.forecast(benchmark, entrants.of_tournament(benchmark))
        except Refused as refusal:
            # Such as a model that has been deleted since.
            return str(refusal)
        return as_likely_use(found.estimates, [str(found), *found.remarks])

    @admin.display(description="Suite")
    def its_suite(self, benchmark: Benchmark) -> str:
        return str(suites.read(benchmark.suite))

    @admin.action(permissions=["change"], description="Publish on the leaderboard")
    def publish(self, request: HttpRequest, queryset: QuerySet[Benchmark]) -> HttpResponse | None:
        for benchmark in queryset:
            if benchmark.status != Tournament.Status.FINISHED:
                messages.error(request, f"{benchmark} is not finished.")
                continue
            benchmark.published, benchmark.published_at = results.of_benchmark(benchmark), timezone.now()
            benchmark.save(update_fields=["published", "published_at"])
            self.message_user(request, f"{benchmark} is on the leaderboard, where anyone can see it.")
            self.log_change(request, benchmark, "Published.")
        return back_to_its_page(request, queryset)

    @admin.action(permissions=["change"], description="Take off the leaderboard")
    def unpublish(self, request: HttpRequest, queryset: QuerySet[Benchmark]) -> HttpResponse | None:
        for benchmark in queryset:
            Benchmark.objects.filter(pk=benchmark.pk).update(published=None, published_at=None)
            self.message_user(request, f"{benchmark} is not on the leaderboard.")
            self.log_change(request, benchmark, "Taken off the leaderboard.")
        return back_to_its_page(request, queryset)
