"""Reads BlindAuction's bids from text, and notices those that it could not read."""

import re
from collections.abc import Collection

from games.rules.auction.rules import View
from games.rules.core import InvalidMove
from games.rules.reader.commands import FINAL_LABEL, Command
from games.rules.scenarios.mentions import mentions_of
from games.rules.text import DIGIT, bare, excerpt, whole_number, without_remarks

_COINS = r"\$? ?(?P<amount>[^ :]+?) ?(?:coins?|gold|\$)? ?\.?"
_BID_FORMS = (
    re.compile(rf"(?P<item>.{{1,90}}) ?: ?{_COINS}"),
    re.compile(rf"(?=\$?\d){_COINS} (?P<item>(?:on|for) [^:]{{1,90}})"),
    re.compile(rf"(?P<item>[^:]{{1,90}}) (?:for|at|=) {_COINS}"),
)
_LONGEST_BID = 200
_ITEM_LEAD = re.compile(r"^(?:(?:on|for)(?: |(?=item|\d)))?")
_ITEM_NUMBER = re.compile(r"(?:item ?)?#?(-?\d{1,9})(?: ?[:,–-]? (?P<name>.+))?")
_TWICE = re.compile(r"item ?#?(\d{1,2}) ?[:,–-]? item \1\b", re.IGNORECASE)
_BID_WORD = re.compile(r"\bbid(?:s|ding)?\b|\d (?:coins )?on\b")
_ANY_ITEM = re.compile(r"\b(?:item|lot)[ :#]{0,3}\d+|^\W*+\d+(?= ?[|:,=-])")
_BIDS_NOTHING = re.compile(
    r"\bno bids?\b(?! on| for)|\bbid nothing\b(?! on| for)"
    r"|\bbid(?:ding)? (?:on anything|at all)|(?:not|n t) bid(?:\.|$)"
)
_BRACKETED_ITEM = re.compile(r"\[(item[^\[\]]{1,90})\]", re.IGNORECASE)
_DISOWNED = re.compile(r"(?:\bnot|n['’]t|\bnever|\binstead of|\brather than|\bdraft:?)[ *`]*+\Z", re.IGNORECASE)
_LISTED_BID = re.compile(r"^[ *•-]*+(?:\d{1,2}[.)] )?\**+(?:i (?:will |also )?)?bid\b(.*)", re.I | re.M)


def read_bid(view: View, body: str) -> tuple[int, str]:
    terms = bare(without_remarks(numbered(view, body))).removeprefix(":").strip()
    if len(terms) <= _LONGEST_BID:
        for form in _BID_FORMS:
            if match := form.fullmatch(terms):
                return item_called(view, _ITEM_LEAD.sub("", match["item"].strip())), match["amount"]
    raise InvalidMove(f"The bid {excerpt(body)} is unreadable. Write each bid like [Bid on Item 0: 250].")


def numbered(view: View, words: str) -> str:
    """With its number for a scenario's lot whose name has signs that the patterns would read as something else."""
    odd = tuple(lot.name for lot in view.lots if view.part and not lot.name.replace(" ", "").isalpha())
    if not odd:
        return words
    names = tuple(lot.name for lot in view.lots)

    def number(good: str, written: str) -> str:
        return f"item {names.index(good)}" if good in odd else written

    return _TWICE.sub(r"item \1", mentions_of(names).replaced(words, number, lambda name: True))


def item_called(view: View, words: str) -> int:
    names = [bare(without_remarks(lot.name)) for lot in view.lots]
    match = _ITEM_NUMBER.fullmatch(words)
    if match and (item := int(match[1])) in range(len(names)) and match["name"] in (None, names[item]):
        return item
    for name in (words, words.removeprefix("the "), words.removeprefix("item ")):
        if names.count(name) == 1:
            return names.index(name)
    raise InvalidMove(f"There is no item {excerpt(words)}. Items are 0 to {len(names) - 1}.")


def is_only_a_bid(view: View, words: str) -> bool:
    return words[:3].lower() == "bid" and _item_bid_on(view, words[3:]) is not None


def _item_bid_on(view: View, body: str) -> int | None:
    try:
        item, amount = read_bid(view, body)
        return item if whole_number(amount, "A bid") else None
    except InvalidMove:
        return None


def unread_bids(view: View, prose: str, items: Collection[int]) -> str:
    """A doubt about the text outside the commands, given the items whose bids were read."""
    if items:
        listed = (*_LISTED_BID.finditer(prose), *_BRACKETED_ITEM.finditer(prose))
        unread = next((each[0] for each in listed if _item_bid_on(view, each[1]) not in (None, *items)), "")
    else:
        unread = "" if _BIDS_NOTHING.search(bare(prose)) else _line_like_a_bid(view, prose)
    if not unread:
        return ""
    return f"{excerpt(unread)} was not read as a bid. Write each bid like [Bid on Item 0: 250], or leave it out."


def unmeant_bid(text: str, standing: Collection[Command]) -> str:
    """A doubt, if a bid that counts is negated, or is a draft before bids that are labelled as final."""
    labels = FINAL_LABEL.finditer(text, 0, max((bid.start + 1 for bid in standing), default=0))
    final = max((label.start() for label in labels), default=0)
    for bid in standing:
        if bid.start < final or _DISOWNED.search(text, max(0, bid.start - 20), bid.start):
            return f"{excerpt(text[bid.start : bid.end])} counts as a bid. Write only the bids that you mean."
    return ""


def _line_like_a_bid(view: View, prose: str) -> str:
    """One with an amount, beside an item or the word "bid"."""
    names = re.compile("|".join(re.escape(bare(lot.name) or lot.name) for lot in view.lots))
    for line in prose.splitlines():
        if DIGIT.search(line):
            rest, numbered = _ANY_ITEM.subn(" ", bare(line))
            rest, named = names.subn(" ", rest)
            if DIGIT.search(rest) and (named or numbered or _BID_WORD.search(rest)):
                return line
    return ""
