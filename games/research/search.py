"""Finds the matches in which one message holds all of some words."""

import re
from collections.abc import Iterable

from django.db import connection
from django.db.models import Exists, OuterRef, QuerySet
from django.db.models.functions import Collate, Upper

from games.models import Match, Message

_ASCII_RUN = re.compile(r"[ -~]{3,}")


def having_said(matches: QuerySet[Match], words: Iterable[str]) -> QuerySet[Match]:
    # PostgreSQL indexes this expression. It folds only ASCII, which is several times faster than folding Unicode.
    messages = Message.objects.filter(match=OuterRef("pk")).alias(capitals=Upper(Collate("text", "C")))
    for word in words:
        is_plain = all(each.isascii() or each.lower() == each.upper() for each in word)
        if connection.vendor == "postgresql":
            for part in [word] if is_plain else _ASCII_RUN.findall(word):
                messages = messages.filter(capitals__contains=part.upper())
        if connection.vendor != "postgresql" or not is_plain:
            messages = messages.filter(text__icontains=word)
    return matches.filter(Exists(messages))
