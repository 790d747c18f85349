"""The scenarios that someone can choose from: the ready ones and, for staff, those that are saved here."""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass

from django.contrib.auth.models import AnonymousUser

from accounts.models import User
from games.models import Scenario
from games.rules import GAMES
from games.rules.core import AnyGame
from games.rules.options import GOAL, BadOption, Options
from games.rules.scenarios import checking, files
from games.rules.scenarios.option import SCENARIO, scenario_option


@dataclass(frozen=True)
class Entry:
    key: str
    game: AnyGame
    scenario: checking.Scenario
    # None for a ready one.
    pk: int | None = None

    @property
    def options(self) -> Options:
        """For a table that nobody sets up. A case is about what both sides can gain, so each minds their own score."""
        return {SCENARIO: self.scenario} | ({GOAL.name: "score"} if GOAL in self.game.options else {})


def game_for(scenario: checking.Scenario) -> AnyGame | None:
    """The one that it was made for."""
    for game in GAMES.values():
        with suppress(BadOption):
            if scenario_option(game).suits(scenario):
                return game
    return None


def ready() -> list[Entry]:
    return [Entry(name, game, each) for name, each in files.ready().items() if (game := game_for(each))]


def saved() -> Iterator[Entry]:
    for each in Scenario.objects.all():
        if game := game_for(each.content):
            yield Entry(f"saved-{each.pk}", game, each.content, each.pk)


def open_to(user: User | AnonymousUser, game: AnyGame | None = None) -> list[Entry]:
    """Playing a saved one would show a study's briefs to those who are still to take part."""
    entries = [*ready(), *(saved() if user.has_perm("games.view_study") else ())]
    return [each for each in entries if game is None or each.game is game]


def called(key: str | None, entries: Iterable[Entry]) -> Entry | None:
    return next((each for each in entries if each.key == key), None)
