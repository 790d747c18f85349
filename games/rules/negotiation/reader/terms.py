"""The terms of an offer, read from text."""

import re

from games.rules.core import InvalidMove
from games.rules.negotiation.rules import RESOURCES, Bundle, Exchange, Goods, Offer
from games.rules.scenarios.mentions import MASK, good_behind
from games.rules.text import DIGIT, bare, excerpt, whole_number, without_remarks

_NAME_OF = {name.casefold(): name for name in RESOURCES}
# A scenario's goods have been masked by now.
RESOURCE = "|".join((*_NAME_OF, MASK))
# Stands for a line break once white space is folded; `clean` keeps it out of any move.
_BREAK = "\x00"

# In order of trust: "for" is an arrow only when nothing better is there.
_ARROWS = (
    re.compile(r"(?<!-)-{1,3} ?(?:>|&gt;)|={1,2}>|[–—]>|[→⟶⇒➔➜➡]\ufe0f?|rightarrow"),
    re.compile(r"(?=\b(?:you give|i (?:get|want|receive))\b|\brequest(?:ed|ing)?\b)"),
    re.compile(r"(?:in (?:exchange|return) )?(?:(?<![a-z])for(?![a-z])|for(?=\d))"),
)
_GIVING = r"(?:i (?:will )?(?:give|offer)(?: you)?|you (?:get|receive)|offer(?:ed|ing)?|give|my)\b"
_GETTING = r"(?:you give(?: me)?|i (?:get|want|receive|request)|request(?:ed|ing)?|want|get|receive|your)\b"
_LABEL = re.compile(
    rf"[ :{_BREAK}]*+(?:(?:to|for) player ?\d:? ?)?"
    rf"(?:(?P<giving>{_GIVING})|(?P<getting>{_GETTING}))?(?:[a-z ]{{0,30}}:)?"
)
_SEPARATOR = rf"(?>(?:[ ,;+&{_BREAK}]|and)*)"
_AMOUNT = re.compile(
    rf"{_SEPARATOR}(?P<quantity>[-−]?[\d.][\d.,/]*+) ?(?:[x×] ?)?(?:units? of )?"
    rf"(?:(?P<resource>{RESOURCE})s?(?=and|[^a-z]|$)|(?P<unknown>[^\W\d]++))"
)
_TRAILING = re.compile(rf"(?>(?:[ ,;.!?+&${_BREAK}]|and)*)")
_SENTENCE_END = re.compile(rf"[.!?](?: |$)|{_BREAK}")
_LOOKS_LIKE_TERMS = re.compile(rf" ?[-−]?\.?\d[^{_BREAK}]{{0,40}}?(?:{RESOURCE}|>|→|you give|for ?\d)")


def repeats(offer: Offer, open_offer: Exchange | None) -> bool:
    """Whether it has the open offer's terms, from either side."""
    sides = offer.give, offer.get
    return open_offer is not None and (open_offer.give, open_offer.get) in (sides, sides[::-1])


def starts_with_terms(text: str) -> bool:
    """Whether the text after a bare [Offer] is an offer, readable or not, and not just more prose."""
    folded = _fold(text)
    label = _LABEL.match(folded)
    if label and _LOOKS_LIKE_TERMS.match(folded, label.end()):
        return True
    start = folded.lstrip(f" :{_BREAK}")
    first_sentence = _SENTENCE_END.split(start, 1)[0]
    has_sides = _ARROWS[0].search(first_sentence) or (label and label["giving"] and _ARROWS[1].search(start))
    return bool(has_sides and DIGIT.search(_own_sentence(start)))


def _own_sentence(folded: str) -> str:
    """Up to the end of the sentence that holds the first arrow, so that later prose is not taken for terms."""
    arrows = [arrow.end() for pattern in _ARROWS if (arrow := pattern.search(folded))]
    right = folded[min(arrows, default=0) :].lstrip(" " + _BREAK)
    end = _SENTENCE_END.search(right)
    return folded[: len(folded) - len(right) + end.start()] if end else folded


def read_terms(text: str, goods: Goods, *, bracketed: bool) -> Offer:
    """Without a closing bracket to end them, the terms end with their sentence or line."""
    folded = _fold(text) if bracketed else _own_sentence(_fold(text))
    arrow = next(filter(None, (pattern.search(folded) for pattern in _ARROWS)), None)
    if not arrow:
        raise _unreadable(text, goods, "it has no arrow between the two sides")
    left, right = folded[: arrow.start()], folded[arrow.end() :].lstrip(" " + _BREAK)
    end = _SENTENCE_END.search(right)
    if end and end[0] != _BREAK and not DIGIT.search(right, end.end()):
        right = right[: end.start()]
    return Offer(_side(left, text, goods, wrong_label="getting"), _side(right, text, goods, wrong_label="giving"))


def _fold(text: str) -> str:
    return bare(without_remarks(text).replace("\n", f" {_BREAK} "))


def _side(side: str, terms: str, goods: Goods, *, wrong_label: str) -> Bundle:
    label = _LABEL.match(side)
    if label and label[wrong_label]:
        raise _unreadable(terms, goods, "what you give must come first")
    position = label.end() if label else 0
    bundle: Bundle = {}
    while amount := _AMOUNT.match(side, position):
        word = amount["unknown"] or amount["resource"]
        is_masked = amount["resource"] and word not in _NAME_OF and goods != RESOURCES
        name = good_behind(word, goods) if is_masked else _NAME_OF.get(amount["resource"])
        if name is None or name not in goods:
            raise _unreadable(terms, goods, f"{excerpt(word)} is not one of {', '.join(goods)}")
        if quantity := whole_number(amount["quantity"], "A quantity"):
            bundle[name] = bundle.get(name, 0) + quantity
        position = amount.end()
    if not _TRAILING.fullmatch(side, position):
        raise _unreadable(
            terms, goods, f"{excerpt(side[position:].replace(_BREAK, ' '))} is not a quantity and a resource"
        )
    if not bundle:
        raise _unreadable(terms, goods, "one side is empty")
    return bundle


def example(goods: Goods) -> str:
    return f"[Offer: 2 {goods[0]} -> 1 {goods[1]}]"


def _unreadable(terms: str, goods: Goods, why: str) -> InvalidMove:
    return InvalidMove(f"The offer {excerpt(terms.lstrip(': '))} is unreadable: {why}. Write it like {example(goods)}.")
