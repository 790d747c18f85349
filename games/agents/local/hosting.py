"""Gives a local model its row, open to everyone for as long as it runs."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from itertools import chain, count

from django.conf import settings
from django.db.models import QuerySet

from games.agents import connection_test, health
from games.agents.local import programs
from games.agents.local.programs import Served
from games.agents.local.sources import CannotStart, Source
from games.agents.servers import adding
from games.models import LanguageModel

LOG_NAME = "model.log"


@contextmanager
def hosting(source: Source, say: Callable[[str], object]) -> Iterator[LanguageModel]:
    serving = programs.serving(source, settings.DATA_DIR / LOG_NAME)
    say(f"Starting {source.title}. Its log is {settings.DATA_DIR / LOG_NAME}.")
    with serving as served:
        model = _row_for(source, served)
        assumed = adding.fill_in(model)
        model.save()
        health.give_another_chance(_own(source))
        try:
            say("Testing it with one call ...")
            has_answered, report = connection_test.try_out(model)
            if not has_answered:
                raise CannotStart(report)
            adding.ask_again(model, assumed)
            _own(source).update(access=LanguageModel.Access.EVERYONE)
            say(f"{report}\n{model} is in the lobby, open to everyone, until Parley stops.")
            yield model
        finally:
            _close(_own(source))


def close_all() -> None:
    """Those that a server which was killed has left open."""
    _close(LanguageModel.objects.exclude(local_source=""))


def _close(models: QuerySet[LanguageModel]) -> None:
    models.update(access=LanguageModel.Access.NOBODY, is_down=True, problem="", problem_outcome="")


def _own(source: Source) -> QuerySet[LanguageModel]:
    return LanguageModel.objects.filter(local_source=source.key)


def _row_for(source: Source, served: Served) -> LanguageModel:
    """The same source keeps its row, and so its name, its settings and its rating."""
    model = _own(source).first() or LanguageModel(
        name=_free_name(source.title), local_source=source.key, allowance_tokens=None
    )
    model.server, model.base_url, model.model_id = served.server, served.base_url, served.model_id
    model.access, model.context_tokens = LanguageModel.Access.NOBODY, None
    return model


def _free_name(title: str) -> str:
    name = adding.name_from(title)
    names = chain([name], (f"{name} {number}" for number in count(2)))
    return next(each for each in names if not LanguageModel.objects.called(each))
