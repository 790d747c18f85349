"""What bots meant and what readers read: how both are stored, and how they reach a bot's engine."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import zip_longest
from typing import Any, NamedTuple

from django.db import transaction
from pydantic import TypeAdapter

from games.models import Match, Message, MessageReading, Player, StoredClaims
from games.play.occupants import parted
from games.rules.claims.reading import talk_of
from games.rules.core import Event
from games.rules.meanings import BotMove, Meaning, Setting
from games.rules.talk import all_words_of


@dataclass(frozen=True)
class MeantLine:
    meanings: tuple[Meaning, ...] = ()
    # The engine's own words, if a model's took their place.
    stock: str = ""
    # The model was not asked to say the same thing, so only the bot itself remembers the stock line.
    is_loose: bool = False


@dataclass(frozen=True)
class Meant:
    """The value of `Move.meant`."""

    lines: tuple[MeantLine, ...] = ()
    # The players that its model judged best.
    favourites: tuple[int, ...] = ()


@dataclass(frozen=True)
class Spoken:
    """A bot's move, with what its model has added."""

    move: BotMove
    # For each line. Empty where the stock line stands.
    words: tuple[str, ...] = ()
    favourites: tuple[int, ...] = ()
    reasoning: str = ""

    @property
    def meant_lines(self) -> tuple[MeantLine, ...]:
        return tuple(
            MeantLine(tuple(Meaning(each.kind, each.terms) for each in line.meanings), line.words, bool(line.brief))
            if words
            else MeantLine(line.meanings)
            for line, words in zip_longest(self.move.lines, self.words)
        )


class StoredMessage(NamedTuple):
    pk: int
    # None unless a bot said it.
    meant: MeantLine | None


_MEANT, _MEANINGS = TypeAdapter(Meant), TypeAdapter(tuple[Meaning, ...])


def dump_meant(meant: Meant) -> Any:
    return _MEANT.dump_python(meant, mode="json", exclude_defaults=True) or None


def load_meant(stored: Any) -> Meant:
    return _MEANT.validate_python(stored or {})


def load_meanings(stored: Any) -> tuple[Meaning, ...]:
    return _MEANINGS.validate_python(stored)


def setting_of(match: Match, seats: int) -> Setting:
    referee = match.referee
    return talk_of(referee.game).setting(referee.view(referee.start(seats, match.deal or {}), None).game)


def save(
    match_id: int,
    message_id: int,
    reader: str,
    meanings: Iterable[Meaning],
    *,
    by_model: bool,
    user_id: int | None = None,
) -> None:
    """It takes the place of this reader's earlier one, under a new id: the highest id is the latest reading."""
    who = {"message_id": message_id, "reader": reader, "is_model_labelled": by_model}
    with transaction.atomic():
        # The lock under which claims are stored, so that none is stored from the readings as they were.
        list(Match.everything.select_for_update(no_key=True).filter(pk=match_id).values_list("pk"))
        MessageReading.objects.filter(**who).delete()
        MessageReading.objects.create(
            **who, user_id=user_id, meanings=_MEANINGS.dump_python(tuple(meanings), mode="json")
        )
        StoredClaims.objects.filter(match=match_id).delete()


def messages_of(match_id: int) -> list[StoredMessage]:
    """In the order of the match's message events."""
    found, places = [], Counter[int]()
    rows = Message.objects.filter(match=match_id).order_by("pk").values_list("pk", "move", "move__meant")
    for pk, move, meant in rows:
        lines = load_meant(meant).lines
        found.append(StoredMessage(pk, lines[places[move]] if lines else None))
        places[move] += 1
    return found


def by_model(match_id: int, reader: str) -> dict[int, tuple[Meaning, ...]]:
    """By message."""
    own = MessageReading.objects.filter(message__match=match_id, reader=reader, is_model_labelled=True)
    return {message: load_meanings(meanings) for message, meanings in own.values_list("message", "meanings")}


class Hearing:
    """Retells a match's events, in order, for the engine in one seat.

    An engine knows stock lines and plain English. So a voiced line becomes its stock line again, and a message that
    the seat's own model has read becomes plain words for that reading.
    """

    def __init__(self, match: Match, players: Sequence[Player], seat: int) -> None:
        self._seat, self._game = seat, match.referee.game
        voices = {
            each.seat: name for each in players if each.kind == Player.Kind.BOT and (name := parted(each.name)[1])
        }
        self._messages: Iterator[StoredMessage] = iter(messages_of(match.pk) if voices else ())
        self._read = by_model(match.pk, voices[seat]) if seat in voices else {}
        self._setting = setting_of(match, len(players)) if self._read else Setting(len(players))

    def retold(self, events: Iterable[Event]) -> list[Event]:
        return [self._retold(event) if event.kind == "message" else event for event in events]

    def _retold(self, event: Event) -> Event:
        pk, meant = next(self._messages, (0, None))
        if meant and meant.stock and (event.actor == self._seat or not meant.is_loose):
            words = meant.stock
        elif pk in self._read and not meant:
            words = talk_of(self._game).plainly(self._setting, all_words_of(event), self._read[pk])
        else:
            return event
        return replace(event, data=event.data | {key: words for key in ("text", "prose") if key in event.data})
