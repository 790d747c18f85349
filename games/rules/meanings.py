"""What a message says, as typed values, and how that turned out."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import StrEnum
from typing import Any, Protocol

from games.rules.schemas import Schema


class Role(StrEnum):
    CLAIM = "claim"
    PROMISE = "promise"
    # A wish, an answer or a proposal. Bots act on it, and nothing checks it.
    STANCE = "stance"
    # A question or a courtesy.
    CHAT = "chat"


class Verdict(StrEnum):
    TRUE = "true"
    FALSE = "false"
    KEPT = "kept"
    BROKEN = "broken"
    OPEN = "open"


@dataclass(frozen=True, slots=True)
class Meaning:
    """One thing that a message says."""

    kind: str
    terms: dict[str, Any] = field(default_factory=dict)
    # The words that say it, as places in the message. So they are stored once, and a withdrawal reaches them.
    start: int = 0
    end: int | None = None

    def quoted_from(self, words: str) -> str:
        return words[self.start : self.end]


@dataclass(frozen=True, slots=True)
class Setting:
    """What everyone at a table can name."""

    seats: int
    goods: tuple[str, ...] = ()
    # Whether players also call the goods by their numbers.
    is_numbered: bool = False


class Term(Protocol):
    """One field of a kind of meaning."""

    @property
    def hint(self) -> str: ...

    def schema(self, setting: Setting | None) -> Schema:
        """With no setting, one that holds for every table."""

    def read(self, value: Any, setting: Setting) -> Any:
        """Raises ValueError, with the cause."""

    def shown(self, value: Any) -> str:
        """In words that `read` takes back."""


@dataclass(frozen=True)
class Kind:
    role: Role
    # For whoever reads messages, person or model.
    definition: str
    terms: Mapping[str, Term] = field(default_factory=dict)
    # A claim or a promise in words, with a blank for each term.
    wording: str = ""

    def worded(self, terms: Mapping[str, Any]) -> str:
        return self.wording.format_map({name: term.shown(terms[name]) for name, term in self.terms.items()})


@dataclass(frozen=True, slots=True)
class Said:
    """A message of a match."""

    # Among the match's messages, and among its moves. Both count from 0.
    place: int
    move: int
    speaker: int
    to: int | None
    words: str
    # None if nobody has read it.
    meanings: tuple[Meaning, ...] | None


@dataclass(frozen=True, slots=True)
class Finding:
    """A claim or a promise, checked."""

    said: Said
    meaning: Meaning
    verdict: Verdict
    # What was so, or why it is open.
    truth: str
    # Whether every player can tell the verdict from the results.
    is_public: bool = True


@dataclass(frozen=True, slots=True)
class Line:
    """One of a bot's messages, before any model words it."""

    words: str
    meanings: tuple[Meaning, ...] = ()
    to: int | None = None
    # What a voice is asked to do, if that is not to say these words in its own way.
    brief: str = ""


@dataclass(frozen=True, slots=True)
class BotMove:
    text: str
    # One for each message that the text makes, in order.
    lines: tuple[Line, ...] = ()
