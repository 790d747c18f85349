"""Notices a verdict or an offer that a reply seems to hold, although none was read."""

import re

from games.rules.core import InvalidMove
from games.rules.negotiation.reader.clauses import REACH, Stance, stance
from games.rules.negotiation.reader.terms import RESOURCE, example, read_terms, repeats
from games.rules.negotiation.rules import View
from games.rules.text import excerpt, narrowed

NO_VERDICT = "No verdict was read. To answer the open offer, write [Accept] or [Deny] by itself."

_AGREES = re.compile(
    r"\b(?:accept(?:ed|ing)?(?! that (?!offer|deal|trade)\w)|agreed?(?= to| with your offer|[.!]|$)"
    r"|i(?:'ll| will) take (?:it|that|the (?:deal|offer))"
    r"|(?:it's|it is|we have|got) a deal)\b(?!\"?: false)|^[^\w\n]*+deal[.!]",
    re.IGNORECASE | re.MULTILINE,
)
_BROKEN_ACCEPT = re.compile(r"\[[ *]*+accept\b(?! or\b|/)", re.IGNORECASE)
_AMOUNT = rf"\d{{1,9}} ?(?:{RESOURCE})s?"
_SIDE = rf"{_AMOUNT}(?:(?:,| and| ?\+) ?{_AMOUNT}){{0,4}}"
_TERMS = re.compile(
    rf"(?<!\d){_SIDE} ?(?:(?P<arrow>-{{1,3}}>|=>|→)|(?:in exchange |in return )?for(?: your)?) ?{_SIDE}", re.IGNORECASE
)
_PROPOSES = re.compile(
    r"(?:\b(?:i|we)(?:'ll|'d| will| would| can)?(?: like to| now)? (?:offer|propose|counter|give|trade)\b[a-z :]{0,20}"
    r"|(?:^|[.!?\]] |\bmy )[\W_]{0,6}(?:new |counter.?)?(?:offer|proposal|counter)(?: is)?)[\W_]{0,6}\Z",
    re.IGNORECASE | re.MULTILINE,
)
_LABELLED = re.compile(
    r"^[ *#-]*+(?:counter.?)?offer\**+:[^\n\d]{0,40}+\d.*|\"(?:(?:counter.?)?offer|counter|give)\"[^\d]{0,60}+\d",
    re.I | re.M,
)
_ONLY_MARKS = re.compile(r"(?:^|\[)[ *`-]*\Z", re.MULTILINE)


def seems_to_accept(text: str) -> bool:
    """Only this side matters: where a verdict may be left out, one that is not read counts as Deny."""
    return bool(_BROKEN_ACCEPT.search(text)) or any(
        stance(text[max(0, word.start() - REACH) : word.start()], text[word.end() : word.end() + REACH]) is Stance.GIVEN
        for word in _AGREES.finditer(text)
    )


def unread_offer(view: View, written: str) -> str:
    text, has_terms = narrowed(written), False
    for terms in _TERMS.finditer(text):
        has_terms, start = True, terms.start()
        lead = max(0, start - REACH // 2)
        is_proposed = _PROPOSES.search(text, lead, start) or (terms["arrow"] and _ONLY_MARKS.search(text, lead, start))
        if is_proposed and not _is_the_open_offer(view, terms[0]):
            return _not_read(view, terms[0])
    labelled = None if has_terms else _LABELLED.search(text)
    return _not_read(view, labelled[0]) if labelled else ""


def _is_the_open_offer(view: View, terms: str) -> bool:
    try:
        return repeats(read_terms(terms, view.goods, bracketed=True), view.offer)
    except InvalidMove:
        return False


def _not_read(view: View, words: str) -> str:
    return f"{excerpt(words)} was not read as an offer. To make one, write it like {example(view.goods)}."
