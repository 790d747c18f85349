"""Has a model read one message. Bots, runs over many matches and the scoring of readers all ask in this way."""

from collections.abc import Sequence
from copy import copy
from dataclasses import dataclass
from datetime import datetime
from math import ceil

from games.agents.ledger import Purpose
from games.agents.prompting.prompts import Prompt, size
from games.agents.typed_answers import Answer, ask_for
from games.models import LanguageModel
from games.play.lobby.forecast import Forecast
from games.rules.claims import reading
from games.rules.core import AnyGame, Event
from games.rules.meanings import Meaning, Setting
from games.rules.referee import Referee

USUAL_REQUEST_TOKENS, USUAL_REPLY_TOKENS = 200, 60


@dataclass(frozen=True)
class Passage:
    """A message, with all that its reader is told."""

    game: AnyGame
    setting: Setting
    words: str
    request: str

    @classmethod
    def of(
        cls, game: AnyGame, setting: Setting, earlier: Sequence[Event], speaker: int, to: int | None, words: str
    ) -> "Passage":
        before = reading.lead_up(game, earlier, speaker, to)
        return cls(game, setting, words, reading.request(setting, before, speaker, to, words))

    def prompt_for(self, model: LanguageModel) -> Prompt:
        """A hosted provider's cache holds only while the schema stays the same, so it gets the game's one schema."""
        schema = reading.schema(reading.talk_of(self.game), self.setting if model.is_local else None)
        return Prompt(reading.instructions(self.game), tail=self.request, schema=schema)


def likely_reading(referee: Referee, seats: int) -> Forecast:
    """Of one message for each of a seat's turns."""
    turns = ceil(referee.game.usual_length(referee.options, seats).turns_per_seat)
    each = size(reading.instructions(referee.game)) + USUAL_REQUEST_TOKENS
    return Forecast(turns, turns * each, turns * USUAL_REPLY_TOKENS, each)


def steadied(model: LanguageModel) -> LanguageModel:
    """For a question that has one right answer. Some hosted models refuse a temperature, so theirs is left alone."""
    steady = copy(model)
    if model.is_local and model.temperature is None:
        steady.temperature = 0
    return steady


async def read(
    model: LanguageModel, passage: Passage, purpose: Purpose, deadline: datetime | None = None
) -> Answer[tuple[Meaning, ...]]:
    talk = reading.talk_of(passage.game)
    return await ask_for(
        steadied(model),
        passage.prompt_for(model),
        reading.READINGS,
        lambda fields: reading.meanings_of_a_model(talk, passage.setting, passage.words, fields[reading.READINGS]),
        purpose,
        deadline,
    )
