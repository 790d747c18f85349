"""The terms on which a table's people may have an assistant, and how their own words are marked in a prompt."""

from dataclasses import asdict, dataclass, replace
from typing import Any

from games.models import LanguageModel, Player

EXPERT = "bot:expert"
USUAL_REQUESTS = 10
NOTICE = "At this table, a person may have an AI assistant."

# Each line of such words starts with one of these, so that it cannot pass for the game's and a withdrawal finds it.
INSTRUCTIONS, DRAFT = "[Instructions]", "[Draft]"


def answer_source(seat: int, name: str) -> str:
    return f"[Answer of Player {seat} to {name}]"


@dataclass(frozen=True)
class HelpTerms:
    """Stored as `Match.help`."""

    # With several, each person chooses one.
    kinds: tuple[str, ...] = tuple(Player.Help.values)
    assistant: str = EXPERT
    # None for the expert, and in an imported match.
    model_id: int | None = None
    prompt: str = ""
    most_requests: int = USUAL_REQUESTS
    # Whether nobody may take over from their delegate.
    is_binding: bool = False
    is_secret: bool = False
    # None is every person's.
    seat: int | None = None

    @classmethod
    def of(cls, stored: dict[str, Any] | None) -> "HelpTerms | None":
        return replace(cls(**stored), kinds=tuple(stored["kinds"])) if stored else None

    @classmethod
    def given_by(cls, model: LanguageModel | None, **terms: Any) -> "HelpTerms":
        """With no model, by the expert."""
        return cls(assistant=model.name, model_id=model.pk, **terms) if model else cls(**terms)

    def stored(self) -> dict[str, Any]:
        return asdict(self) | {"kinds": list(self.kinds)}

    @property
    def is_the_experts(self) -> bool:
        return self.assistant == EXPERT

    def covers(self, seat: int, kind: str) -> bool:
        return kind == Player.Kind.PERSON and self.seat in (None, seat)
