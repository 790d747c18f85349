"""What a bot makes of one message."""

import re
from dataclasses import dataclass
from enum import Enum, auto
from functools import lru_cache
from itertools import dropwhile

from games.rules.auction.expert.talk.clauses import HEARER, NOBODY, SPEAKER, Clause, clauses_of
from games.rules.auction.expert.talk.mentions import (
    AMBIGUOUS,
    AMOUNT,
    ITEM,
    NOT_FOR_SALE,
    SEAT,
    SOMEBODY,
    THE_REST,
    catalogue,
    marked_words,
)
from games.rules.auction.expert.talk.vocabulary import DISTANCING, DOUBTING, FILLERS, NO, RETRACTING, YES

Items = frozenset[int]


class Topic(Enum):
    """What a message is about, besides who takes what."""

    PAYMENT = auto()
    CALLING_OFF = auto()
    RECAP = auto()
    PRICES = auto()
    WORTH = auto()
    ASKING_PRICE = auto()
    SPARES = auto()
    WISHES = auto()
    TRUST = auto()
    INVITATION = auto()
    NAME = auto()
    IDENTITY = auto()
    GREETING = auto()
    COURTESY = auto()


_TOPICS = {
    Topic.PAYMENT: r"\b(?:pay|bribe|tip) (?:you|me)\b"
    r"|\b(?:give|send|offer) (?:you|me) (?:\$|(?:some |the )?(?:coins|money))",
    # Not in "don't cancel", "if you cancel" or "is the deal off?".
    Topic.CALLING_OFF: r"(?:^|[,.?:] )(?:(?!not |you )[^ ,.?:]+ ){0,6}"
    r"(?:deals? (?:is )?off\b|cancel|changed my mind|take (?:it|that) back|call\w* (?:it )?off|oops)(?![^,.?]*\?)",
    Topic.RECAP: r"\bwhat (?:did|have) we (?:agree|decide|say)|\bwhat (?:is|was) (?:our|the) deal"
    r"|\bdo we (?:still )?have a deal|\bare we still on\b",
    Topic.PRICES: r"\b(?:bids?|bidding|prices?|it) (?:\w+ )?(?:low|small|down)\b|\blow ?ball|\ball (?:just )?bid \$"
    r"|\b(?:than|under|over|below|above|max|most) \$",
    Topic.WORTH: r"\bhow (?:much|high)\b|\b(?:what|whats)\b[^.?]{0,60}\b(?:worth|values?|valuations?|budget)\b",
    Topic.ASKING_PRICE: r"\bwhat (?:\w+ ){0,2}you (?:want|take|like|need) for (?:the )?#",
    Topic.SPARES: r"\b(?:what|which)\b[^.?]{0,40}\b(?:(?:not you|you not) (?:want|need|care|interested)"
    r"|least|lowest|spare|give up|skip)\b",
    Topic.WISHES: r"\b(?:what|which)\b[^.?]{0,50}\b(?:want|wants|after|like|eye|eyeing|interest\w*|bidding|going|bid"
    r"|favou?rites?|priorit\w+|prefer|top|highest|best|need|plan|planning)\b"
    r"|\bwho wants what|\byour (?:favou?rite|priorit|top)",
    Topic.TRUST: r"\btrust\b|\bkeep your (?:word|promise)|\b(?:lying|liar|bluffing|betray)\b|\byou promise \?",
    Topic.INVITATION: r"\b(?:make|do|cut|want|for|strike) a (?:deal|split|trade)"
    r"|\b(?:lets|we|to) (?:split|divide|trade)|\b(?:team up|work together|cooperate|collude|any (?:offers|deals))\b",
    Topic.NAME: r"\byour? name\b|\bwho are you(?: [,.?]|$)",
    Topic.IDENTITY: r"\b(?:are|r) you (?:\w+ ){0,2}(?:bot|robot|human|person|ai|real|computer)\b",
    Topic.GREETING: r"^(?:@\S+ (?:, )?)?(?:hi|hello|hey|greetings|good (?:morning|evening))\b(?: \S+){0,4}$"
    r"|\bhow are you(?: doing| today)?(?: [,.?]|$)",
    Topic.COURTESY: r"\b(?:thanks|thank you|cheers|good luck|noted|good to know|understood|fair enough|gl)\b",
}
_PATTERNS = {topic: re.compile(pattern) for topic, pattern in _TOPICS.items()}
# A choice, a no, a question of fact, a threat, or an item that may end one person's list or begin another's.
_UNSURE = re.compile(r"\b(or|no|nope)\b|^unless|^\S* (are|is|do you)\b|^if you bid|^and (the )?#\d+ (i|you)\b")
_ASKING = frozenset({"do", "does", "are", "is", "who", "what", "which", "how", "why", "anyone", "anybody"})
_ANSWERING = YES | NO | FILLERS | {"i", "you", "me", "have", "not", "interested", "take", "got"}
_POLITE = _ANSWERING | {"like", "want", "prefer", "works", "suits", "mind"}


@dataclass(frozen=True, slots=True)
class Heard:
    # The seats that it names, in order.
    named: tuple[int, ...]
    # What the speaker is to have.
    wants: Items
    # What others are to have, as (seat, item). None is whoever is spoken to.
    leaves: tuple[tuple[int | None, int], ...]
    # Every item that it mentions, and whether it says nothing else.
    items: tuple[int, ...]
    is_only_items: bool
    names_a_stranger: bool
    is_unclear: bool
    # True is yes and False is no.
    answer: bool | None
    is_only_an_answer: bool
    is_question: bool
    topic: Topic | None
    amount: int | None

    def left_to(self, seat: int | None) -> Items:
        return frozenset(item for owner, item in self.leaves if owner in (None, seat))


@lru_cache(maxsize=2048)
def hear(text: str, item_names: tuple[str, ...], seat_names: tuple[str, ...]) -> Heard:
    words = marked_words(text, catalogue(item_names), seat_names)
    clauses, plain = clauses_of(words), " ".join(words)
    owners, is_unclear = _owners(clauses, len(item_names))
    items = tuple(dict.fromkeys(_numbers(words, ITEM)))
    return Heard(
        named=tuple(dict.fromkeys(_numbers(words, SEAT))),
        wants=frozenset(item for item, owner in owners.items() if owner == SPEAKER),
        leaves=tuple(
            (None if owner == HEARER else int(owner[1:]), item)
            for item, owner in owners.items()
            if owner not in (SPEAKER, NOBODY)
        ),
        items=items,
        is_only_items=bool(items) and all(_is_one_of(clause, FILLERS) for clause in clauses),
        names_a_stranger=any(NOT_FOR_SALE in clause.items for clause in clauses),
        is_unclear=is_unclear or AMBIGUOUS in words or (bool(owners) and _is_not_meant(clauses, words)),
        answer=None if SOMEBODY in words and not owners else _answer(clauses, words, has_terms=bool(owners)),
        is_only_an_answer=not items and all(_is_one_of(clause, _ANSWERING) for clause in clauses),
        is_question="?" in words or any(clause.words[0] in _ASKING for clause in clauses[:2]),
        topic=next((topic for topic, pattern in _PATTERNS.items() if pattern.search(plain)), None),
        amount=next(iter(_numbers(words, AMOUNT)), None),
    )


def _numbers(words: list[str], mark: str) -> list[int]:
    return [int(word[1:]) for word in words if word[0] == mark and word[1:].isdecimal()]


def _is_one_of(clause: Clause, allowed: frozenset[str]) -> bool:
    return all(word in allowed or word[0] in (ITEM, SEAT) for word in clause.words)


def _owners(clauses: list[Clause], count: int) -> tuple[dict[int, str], bool]:
    """By item, and whether any item's owner is in doubt."""
    owners: dict[int, str] = {}
    mentioned: set[int] = set()
    addressed, rest, is_unclear = HEARER, "", False
    for clause in clauses:
        if not clause.items or clause.owner == HEARER:
            addressed = next((word for word in clause.words if word[0] == SEAT and word != SOMEBODY), addressed)
        owner = addressed if clause.owner == HEARER else clause.owner
        for item in _numbers(clause.items, ITEM):
            mentioned.add(item)
            if owner and owners.get(item) == NOBODY:
                # "I take the ring, not the vase. You take the vase."
                del owners[item]
            is_unclear |= bool(owner) and owners.setdefault(item, owner) != owner
        rest = owner if THE_REST in clause.items else rest
        is_unclear |= bool(clause.items) and bool(_UNSURE.search(" ".join((clause.joint, *clause.words))))
    is_unclear |= not mentioned <= owners.keys()
    return (dict.fromkeys(range(count), rest) if rest else {}) | owners, is_unclear


def _is_not_meant(clauses: list[Clause], words: list[str]) -> bool:
    """Whether its terms may be someone else's, taken back, or tied to a condition that a split cannot hold."""
    asides = [clause for clause in dropwhile(lambda clause: not clause.items, clauses) if not clause.items]
    is_retracted = any(
        not RETRACTING.isdisjoint(clause.words) or ("not" in clause.words and _is_one_of(clause, _ANSWERING))
        for clause in asides
    )
    conditions = (clause for clause in clauses if clause.joint in ("if", "unless") and not clause.items)
    is_conditional = any(not _POLITE.issuperset(each.words) for each in conditions)
    is_conditional |= clauses[0].words[:2] == ["what", "happens"]
    return is_retracted or is_conditional or not DISTANCING.isdisjoint(words)


def _answer(clauses: list[Clause], words: list[str], *, has_terms: bool) -> bool | None:
    """Only a clause that is nothing but a yes or a no counts, so "want to make a deal" is neither."""
    answers = set()
    for clause in clauses:
        if clause.items or clause.end == "?" or clause.words[0] in _ASKING or not _is_one_of(clause, _ANSWERING):
            continue
        said = set(clause.words)
        if said & NO or ("not" in said and said & (YES | {"interested"}) and "sure" not in said):
            answers.add(False)
        elif said & YES and "not" not in said:
            answers.add(True)
    if False in answers:
        return False
    is_in_doubt = not DOUBTING.isdisjoint(words) or f"with {SEAT}" in " ".join(words)
    return True if answers and (has_terms or not is_in_doubt) else None
