"""Finds the messages that hold all of some words and phrases, whatever their case, accents or quotation marks."""

import re

from django.db.models import Exists, OuterRef, QuerySet

from games.models import Match, Message
from games.models.folding import for_search

_TERM = re.compile(r""""([^"]+)"|(?<!\S)'(.+?)'(?!\S)|([^\s"]+)""")
# Each is one more level of the query, and SQLite allows a thousand.
_MOST_TERMS = 100


def holding(messages: QuerySet[Message], typed: str) -> QuerySet[Message]:
    folded = for_search(typed.replace("\x00", ""))
    terms = dict.fromkeys("".join(found).strip() for found in _TERM.findall(folded))
    for term in list(terms or [folded])[:_MOST_TERMS]:
        messages = messages.filter(folded__contains=term)
    return messages


def having_said(matches: QuerySet[Match], typed: str) -> QuerySet[Match]:
    return matches.filter(Exists(holding(Message.objects.filter(match=OuterRef("pk")), typed)))
