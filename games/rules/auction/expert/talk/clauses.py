"""Works out, clause by clause, who is to have each item that a message mentions."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import pairwise

from games.rules.auction.expert.talk.mentions import AMOUNT, ITEM, NOT_FOR_SALE, SEAT, SOMEBODY
from games.rules.auction.expert.talk.vocabulary import FILLERS, HANDING, JOINING, KNOWN, LEAVING, NEGATING, TAKING, YES

# An owner is one of these, a seat's mark, or "" if the words do not say.
SPEAKER, HEARER, NOBODY = "i", "you", "nobody"
_PEOPLE = {"i": SPEAKER, "me": SPEAKER, "my": SPEAKER, "you": HEARER, SOMEBODY: HEARER}
_POSSESSIVES = {"mine": SPEAKER, "yours": HEARER}
_PREPOSITIONS = frozenset({"to", "for", "against", "with", "from", "than", "by"})
_OPENERS = frozenset({"i", "me", "you", "let", "give", "leave", "take", "stay", "not"})
_OF_ONESELF = frozenset({"want", "need", "like", "love", "prefer", "interested", "dibs", "keen", "care", "after"})
_VERBS = TAKING | LEAVING
_LONGEST_CLAUSE = 24


@dataclass(slots=True)
class Clause:
    # The word or mark that parts it from the one before, and from the one after.
    joint: str
    end: str = "."
    words: list[str] = field(default_factory=list)
    items: list[str] = field(default_factory=list)
    subject: str = ""
    owner: str = ""


def clauses_of(words: Sequence[str]) -> list[Clause]:
    clauses = _parted(words)
    for place, clause in enumerate(clauses):
        # "I take the vase and leave the ring."
        implied = clauses[place - 1].subject if place and clause.joint in ("and", "but") else ""
        named = _subject(clause.words)
        clause.subject = named or implied
        clause.owner = _owner(clause.words, named if _VERBS.isdisjoint(clause.words) else clause.subject)
        # "I take the vase and the piano."
        is_listed = place and clauses[place - 1].items and len(clause.words) == 2
        if (clause.owner or is_listed) and not clause.items and _names_a_stranger(clause.words):
            clause.items.append(NOT_FOR_SALE)
    _fill_in_lists(clauses)
    return clauses


def _parted(words: Sequence[str]) -> list[Clause]:
    clauses = [Clause(".")]
    for word in words:
        clause = clauses[-1]
        if word == ":" and _leads_on(clause):
            continue
        if word in JOINING:
            if clause.words:
                clause.end = word
                clauses.append(Clause(word))
            elif clause.joint != "." or word != ",":
                clause.joint = word
            continue
        if len(clause.words) == _LONGEST_CLAUSE or (clause.items and _starts_another(clause.words, word)):
            clause.end = ""
            clauses.append(clause := Clause("for" if clause.words[-1] == "for" else ""))
        if word != "the" or not clause.items:
            clause.words.append(word)
        if word[0] == ITEM:
            clause.items.append(word)
    return [clause for clause in clauses if clause.words]


def _leads_on(clause: Clause) -> bool:
    """A colon parts "an idea: …", but not "vase: mine" or "I want: the ring"."""
    return bool(clause.items or _owner(clause.words, _subject(clause.words)))


def _starts_another(words: list[str], word: str) -> bool:
    """For those who type without commas."""
    opens = word[0] == ITEM or ((word in _OPENERS or word[0] == SEAT) and words[-1] not in _PREPOSITIONS)
    return opens and bool(_owner(words, _subject(words)))


def _person(word: str) -> str:
    return _PEOPLE.get(word) or (word if word[0] == SEAT else "")


def _subject(words: list[str]) -> str:
    """The last person before the last verb: in "I want you to skip it", that is you."""
    verb = max((place for place, word in enumerate(words) if word in _VERBS), default=len(words))
    pairs = zip(["", *words], words[:verb], strict=False)
    people = [_person(word) for before, word in pairs if _person(word) and before not in ("against", "with")]
    return people[-1] if people else ""


def _owner(words: list[str], subject: str) -> str:
    owner = _recipient(words) or _by_verb(words, subject)
    return _other(owner) if sum(word in NEGATING for word in words) % 2 else owner


def _other(owner: str) -> str:
    return {SPEAKER: HEARER, "": ""}.get(owner, SPEAKER if owner == HEARER else NOBODY)


def _recipient(words: list[str]) -> str:
    """As in "is yours", "for me" and "give you", but not "let me skip"."""
    for place, word in enumerate(words):
        if word in _POSSESSIVES:
            return _POSSESSIVES[word]
        is_handed = place and words[place - 1] in HANDING and word != "my"
        if is_handed and _person(word) and LEAVING.isdisjoint(words[place + 1 :]):
            return _person(word)
    return ""


def _by_verb(words: list[str], subject: str) -> str:
    verbs = [word for word in words if word in _VERBS]
    if not verbs:
        # "Me vase, you ring", but not "I hate the vase".
        return subject if all(_is_slight(word) or _person(word) for word in words) and "my" not in words else ""
    if "we" in words or "us" in words or words[0] in ("who", "lets"):
        return subject and _doer(verbs, subject)
    is_of_oneself = verbs[0] in _OF_ONESELF or verbs[0].endswith("ing") or "staying" in words
    return _doer(verbs, subject or (SPEAKER if is_of_oneself else HEARER))


def _doer(verbs: list[str], subject: str) -> str:
    return subject if LEAVING.isdisjoint(verbs) else _other(subject)


def _is_slight(word: str) -> bool:
    return word[0] in (ITEM, AMOUNT) or word in FILLERS or word in YES or word in NEGATING


def _names_a_stranger(words: list[str]) -> bool:
    triples = zip(["", *words], words, words[1:], strict=False)
    return any(
        word == "the" and noun.isalpha() and noun not in KNOWN and (before in KNOWN or not before)
        for before, word, noun in triples
    )


def _fill_in_lists(clauses: list[Clause]) -> None:
    """Gives items that stand alone the owner of the clause that they belong to."""
    for place, clause in enumerate(clauses):
        before, after = clauses[place - 1], clauses[place + 1 : place + 2]
        if not (place and _is_bare(clause) and before.items and before.owner and clause.joint not in (".", "?")):
            continue
        if not NEGATING.isdisjoint(clause.words):
            clause.owner = NOBODY
        elif "for" in (clause.joint, clause.words[0]):
            clause.owner = _other(before.owner)
        elif not (after and _closes_a_list(after[0]) and (before.words[-1][0] != ITEM or "are" in after[0].words)):
            clause.owner = before.owner
    for clause, following in reversed(list(pairwise(clauses))):
        refers_back = not following.items and not {"it", "that", *_POSSESSIVES}.isdisjoint(following.words)
        if _is_bare(clause) and (refers_back or (clause.end not in (".", "?") and _closes_a_list(following))):
            clause.owner = following.owner


def _is_bare(clause: Clause) -> bool:
    return bool(clause.items) and not clause.owner and all(map(_is_slight, clause.words))


def _closes_a_list(clause: Clause) -> bool:
    """Its item comes before its owner, as in "the ring are yours"."""
    return next((word for word in clause.words if word != "the"), "the")[0] == ITEM
