"""A study's page, and the steps that change its design."""

from collections.abc import Callable
from copy import copy
from typing import Any, TypeVar

from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST

from accounts.guests import signed_in
from games.admin.shared.base import desk_page
from games.admin.studies.designer.base_form import FROZEN, DesignForm
from games.admin.studies.designer.condition_form import ConditionForm
from games.admin.studies.designer.question_form import QuestionForm
from games.admin.studies.designer.study_forms import FORMS
from games.admin.studies.study_pages import as_file, log_change, permitted_study
from games.models import Condition, LanguageModel, Question, Study
from games.play.locking import exclusively
from games.rules import VARIANTS
from games.studies.authoring import summary
from games.studies.design import design_file
from games.studies.design.draft import Draft, Step
from games.studies.seating.waiting_room import lock_name

Row = TypeVar("Row", Study, Condition, Question)


def overview(request: HttpRequest, study: Study, *, may_delete: bool) -> HttpResponse:
    return _page(request, "overview", study, may_delete=may_delete)


def conditions(request: HttpRequest, pk: int) -> HttpResponse:
    return _page(request, "conditions", _readable(request, pk), step=Step.CONDITIONS)


def step(request: HttpRequest, pk: int, name: str) -> HttpResponse:
    if name not in FORMS:
        raise Http404
    return _edit(request, pk, FORMS[name], lambda draft: draft.study)


def condition(request: HttpRequest, pk: int, part: int) -> HttpResponse:
    return _edit(request, pk, ConditionForm, lambda draft: get_object_or_404(draft.study.conditions, pk=part))


def new_condition(request: HttpRequest, pk: int) -> HttpResponse:
    return _edit(request, pk, ConditionForm, _like_the_last)


def question(request: HttpRequest, pk: int, part: int) -> HttpResponse:
    return _edit(request, pk, QuestionForm, lambda draft: get_object_or_404(draft.study.questions, pk=part))


def new_question(request: HttpRequest, pk: int) -> HttpResponse:
    return _edit(request, pk, QuestionForm, lambda draft: Question(study=draft.study, kind=Question.Kind.SCALE))


@require_POST
def remove(request: HttpRequest, pk: int, name: str, part: int) -> HttpResponse:
    study = permitted_study(request, pk, "change_study")
    parts: dict[str, Any] = {Step.CONDITIONS: study.conditions, Step.QUESTIONS: study.questions}
    if name not in parts:
        raise Http404
    with exclusively(lock_name(study)):
        study.refresh_from_db()
        row = get_object_or_404(parts[name], pk=part)
        if study.is_frozen:
            messages.error(request, FROZEN)
        elif name == Step.CONDITIONS and study.conditions.count() == 1:
            messages.error(request, "A study needs a condition. Change this one, or add another first.")
        else:
            row.delete()
            log_change(request, study, f"Removed “{row}”.")
            messages.success(request, f"Removed “{row}”.")
    return redirect("admin:study_step", pk, name)


def download(request: HttpRequest, pk: int) -> HttpResponse:
    study = _readable(request, pk)
    return as_file(f"{study.slug}.design.json", design_file.as_text(study), "application/json")


def _readable(request: HttpRequest, pk: int) -> Study:
    return permitted_study(request, pk, "change_study" if request.user.has_perm("games.change_study") else "view_study")


def _like_the_last(draft: Draft) -> Condition:
    """Conditions mostly differ in one thing."""
    new = copy(draft.conditions[-1]) if draft.conditions else Condition(study=draft.study, variant=next(iter(VARIANTS)))
    new.pk, new.name, new._state.adding = None, "", True
    return new


def _edit(request: HttpRequest, pk: int, kind: type[DesignForm], row_of: Callable[[Draft], Row]) -> HttpResponse:
    """A post from htmx only asks what the design would be, and saves nothing."""
    data = request.POST if request.method == "POST" else None
    study = _readable(request, pk) if data is None else permitted_study(request, pk, "change_study")

    def make_form() -> DesignForm:
        draft = Draft.of(study)
        return kind(draft, row_of(draft), signed_in(request), data)

    if data is None:
        return _form_page(request, make_form())
    if request.headers.get("HX-Request"):
        form = make_form()
        form.full_clean()
        context = {"form": form, "study": study, "summary": summary.of(form.draft)}
        return render(request, "admin/desk/studies/designer/update.html", context)
    # The launch takes the same lock, so no change can slip in behind it.
    with exclusively(lock_name(study)):
        study.refresh_from_db()
        form = make_form()
        form.check_is_current()
        if form.is_valid():
            heading = form.heading
            form.save()
            log_change(request, study, f"{heading}: saved {', '.join(form.changed_data) or 'no change'}.")
            messages.success(request, "Saved.")
            return _onward(request, form)
    return _form_page(request, form)


def _onward(request: HttpRequest, form: DesignForm) -> HttpResponse:
    pk = form.saved.study.pk
    if not isinstance(form.instance, Study):
        return redirect("admin:study_step", pk, form.step)
    if "onward" in request.POST and form.step.following:
        return redirect("admin:study_step", pk, form.step.following)
    return redirect("admin:games_study_change", pk)


def _form_page(request: HttpRequest, form: DesignForm) -> HttpResponse:
    draft = form.draft if form.is_bound and not form.is_frozen else form.saved
    is_locked = form.is_frozen or not request.user.has_perm("games.change_study")
    context = {"form": form, "is_locked": is_locked, "is_part": not isinstance(form.instance, Study)}
    return _page(request, form.page, form.saved.study, draft, step=form.step, **context)


def _page(request: HttpRequest, name: str, study: Study, draft: Draft | None = None, **context: Any) -> HttpResponse:
    return desk_page(
        request,
        f"studies/designer/{name}",
        study.title,
        study=study,
        steps=list(Step),
        summary=summary.of(draft or Draft.of(study)),
        may_design=request.user.has_perm("games.change_study") and not study.is_frozen,
        has_models=LanguageModel.objects.open_to(request.user).exists(),
        **context,
    )


PAGES: dict[str, Callable[..., HttpResponse]] = {
    "design/conditions/": conditions,
    "design/conditions/new/": new_condition,
    "design/conditions/<int:part>/": condition,
    "design/questions/new/": new_question,
    "design/questions/<int:part>/": question,
    "design/<slug:name>/": step,
    "design/<slug:name>/<int:part>/remove/": remove,
    "design.json": download,
}
