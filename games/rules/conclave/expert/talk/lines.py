"""Names for the lines in lines.toml, and the stock of all that a bot can say."""

import re

from games.rules import data_files, talk
from games.rules.conclave.expert.talk.topics import ANY_TOPIC, TOPICS
from games.rules.conclave.expert.talk.words import stems_of
from games.rules.data_files import Lines

_SEAT = re.compile(r"Player \d+")
QUOTED = re.compile(r"“[a-z ]{1,24}”")


def as_template(sentence: str) -> str:
    """A line is the same line, whoever it is said to."""
    return QUOTED.sub("{word}", _SEAT.sub("{who}", sentence))


_LINES = data_files.read(__file__, "lines.toml")

UNFAMILIAR: Lines = _LINES["unfamiliar"]
PROPOSING: Lines = _LINES["proposing"]
ASKING: Lines = _LINES["asking"]
ANSWERING: Lines = _LINES["answering"]
REMINDED: Lines = _LINES["reminded"]
FOLLOWING_UP: Lines = _LINES["following_up"]
NOTED: Lines = _LINES["noted"]
NEAR_MISS: Lines = _LINES["near_miss"]
STUMPED: Lines = _LINES["stumped"]
NOT_FOLLOWED: Lines = _LINES["not_followed"]
ENGLISH_ONLY: Lines = _LINES["english_only"]
HEARD_BEFORE: Lines = _LINES["heard_before"]
ON_VOTING: Lines = _LINES["on_voting"]
ON_IDENTITY: Lines = _LINES["on_identity"]
ON_REASONS: Lines = _LINES["on_reasons"]
ON_AGREEING: Lines = _LINES["on_agreeing"]
ON_OBJECTION: Lines = _LINES["on_objection"]
ON_GREETING: Lines = _LINES["on_greeting"]
ON_PLEA: Lines = _LINES["on_plea"]
NO_PROMISE: Lines = _LINES["no_promise"]
PROMISES: Lines = _LINES["promises"]
CLOSINGS: Lines = _LINES["closings"]
SHORT: Lines = _LINES["short"]

_ON_TOPICS = [line for topic in (*TOPICS, ANY_TOPIC) for line in topic.lines]
_COURTESIES = [line for lines in _LINES.values() for line in lines]
STOCK = frozenset(sentence for line in (*_ON_TOPICS, *_COURTESIES) for sentence in talk.sentences(line))
# The only English that a bot knows, beside its little words.
STOCK_STEMS = stems_of(" ".join(_ON_TOPICS)).union(*(topic.vocabulary for topic in TOPICS))
