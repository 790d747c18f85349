"""Puts together all that one seat's model is sent."""

from copy import copy
from dataclasses import replace

from games.agents.prompting.prompts import Prompt
from games.models import LanguageModel, Player, Preparation
from games.play.knowledge import Knowledge
from games.play.series import memory, preparations
from games.rules import observation
from games.rules.reader import structured
from games.rules.referee import Referee


def of_match(referee: Referee, known: Knowledge) -> Prompt:
    assert known.view
    return Prompt(
        observation.briefing(referee, known.view.game, known.notice),
        tuple(observation.narrate(referee, event) for event in known.events),
        observation.closing(referee, known.view),
    )


def with_memory(prompt: Prompt, player: Player, preparation: Preparation, turn: int) -> Prompt:
    earlier = preparations.earlier_seats(preparation)
    return replace(
        prompt,
        past=tuple(memory.past_match(number, held) for number, held in enumerate(earlier, start=1)),
        head=f"{memory.present_match(len(earlier) + 1, player.replies)}\n{prompt.head}",
        notes=memory.latest_notes([*earlier, player], turn),
    )


def with_schema(prompt: Prompt, model: LanguageModel, known: Knowledge, *, has_memory: bool) -> Prompt:
    """A hosted provider's cache holds only while the schema stays the same, so it gets the table's one schema."""
    assert known.view
    own = [event for event in known.events if event.actor == known.seat]
    is_last_try = bool(own) and own[-1].kind == "refused" and own[-1].data["retries"] == 1
    notes = memory.MOST_NOTES * has_memory
    schema = structured.schema_of(
        known.game, known.view.game, is_last_try=is_last_try, notes=notes, is_narrow=model.is_local
    )
    return replace(prompt, schema=schema)


def instructed(model: LanguageModel, prompt: str) -> LanguageModel:
    """With the seat's prompt in its system prompt, where fitting, booking and forecasts all count it."""
    if not prompt:
        return model
    changed = copy(model)
    changed.system_prompt = "\n\n".join(filter(None, (model.system_prompt, prompt)))
    return changed
