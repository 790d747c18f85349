"""Tells from the words around a bracketed verdict whether its author gives it, or only speaks of it."""

import re
from enum import Enum, auto

# Keeps reading linear, however many verdicts a reply holds.
REACH = 200


class Stance(Enum):
    GIVEN = auto()
    NEGATED = auto()
    # Of the opponent.
    ASKED = auto()
    # "If I [Accept], …"
    WEIGHED = auto()


_MARKUP = re.compile(r"\\(?:boxed|text|textbf)\{|[*_`\"“”‘$\\{}()]|(?<![a-z])'|'(?![a-z])")
_SENTENCE_END = re.compile(r"(?<!\d)\.|\.(?!\d)|[!?;\n…]|(?<!with):")
_ASIDE = re.compile(
    r", ever\b|, (?:however|though|therefore|sadly|unfortunately|of course|i'm afraid|in (?:good|all) \w+),"
    r"| (?:under any \w+|at (?:this \w+|all)|in (?:good|all) \w+|for now|right now|this time)\b"
)
_CLAUSE_START = re.compile(
    r",|[—–]| - |\b(?:and|but|so|then|thus|hence|therefore|because|since|which|though|although|hereby)\b"
)
_SAYING = (
    r"(?:respond|reply|answer|confirm|say|write|writ|type|typ|send|use|us|choose|choos|select|pick|press|click|hit"
    r"|enter|submit|output|issue|issu|give|giv|play)"
)
_SAYS = rf"{_SAYING}(?:ing)?(?: (?:me|it|back))?(?: (?:with|using))?:?"
# A verdict that follows one of these is part of the sentence. After any other word it stands alone.
_LEADS_IN = re.compile(
    rf"(?:^| )(?:{_SAYS}|\w+n't|\w+'(?:ll|d)|to|not|never|cannot|cant|wont|dont|neither|nor|either|than|of|without"
    r"|i|we|you|they|your|their|player \d+|opponent|an?|the|will|would|can|could|may|might|should|shall|must|be"
    r"|please|kindly|just|simply|ever|yet|even|also|now|still|possibly|really|hardly|reasonably|gonna|rather|better"
    r"|(?:go|going) (?:with|for)|opt for)$"
)
_NEGATION = re.compile(
    r"n't\b|\b(?:not|no|never|cannot|cant|wont|dont|neither|nor|without|hardly|unable|unwilling|impossible|refuse"
    r"|crazy|mad|foolish|fool|silly|stupid|unwise|mistake"
    r"|decline|hesitate|avoid|rather than|instead of|too \w+(?: for me)? to)\b"
)
_NEGATES_WHAT_FOLLOWS = re.compile(
    r"(?:(?:n't|not) (?:think|believe|feel|see (?:how|why)|sure|mean|say)|no (?:way|chance|reason why)|doubt)"
    r"(?: that)? $"
)
_IDIOM = re.compile(
    r"\b(?:why not|not only|no (?:doubt|problem|hesitation|objection)|(?:n't|cannot) wait|without \w+ )"
)
_PERSON = re.compile(r"\b(?:(?P<self>i|we|me|us|let's)|you|they|player \d+|opponent|(?:your|their)$)\b")
_SUBJECT = re.compile(r"\b(?:i|we)\b")
_ADDRESSES = re.compile(r"\b(?:thank|thanks to|for|with|from|tell|give) you$")
_ORDER = re.compile(
    rf"(?:(?:just|simply|now|or|either|otherwise) )*(?:please|kindly|feel free|go ahead|be sure|let me know"
    rf"|{_SAYING}\b)"
)
_IF_YOU = re.compile(r"(?:if|when|once|should) (?:you\b|(?:this|that|it) (?:works|suits|sounds \w+) (?:for |to )?you)")
_IF_SO = re.compile(r"(?:if|should you|once you|when you)\b")
_SUPPOSES = re.compile(
    r"\b(?:(?:if|whether|suppose|should|would|were|unless|before|until|wish) (?:i|we)\b|whether (?:or not )?to\b)"
)
_UNREAL = re.compile(r"'d\b|\b(?:would|could|might|tempted|tempting|want|wanted)\b")
_BUT = re.compile(r"[a-z ]{0,30},? ?(?:but|however|yet)\b")
_ON_CONDITION = re.compile(
    r"(?:(?:it|this|that|(?:the|your) \w+),? )?,? ?(?:but )?(?:only )?"
    r"(?:if|when|once|unless|provided|as long as|on (?:the )?condition)\b(?! you insist)"
)
_DEMAND = re.compile(
    r"(?:(?:only )?(?:if|once|when) you (?:can |could |will )?|just )?"
    r"(?:add|give|throw|include|raise|lower|drop|make|offer|sweeten|improve)(?:ed|d)?\b.*(?:,| and| then) (?:i|we)\b"
)
_NEGATED_AFTER = re.compile(r"(?:is|would|will)(?:n't| not| never| no| out of| impossible| off the)|won't|cannot|can't")
_ALTERNATIVE = re.compile(rf"(?:\b(?:or|nor)(?: {_SAYS})?|/)$")


def stance(before: str, after: str, earlier: Stance = Stance.GIVEN) -> Stance:
    """`before` and `after` reach as far as the next command. `earlier` is the stance of a verdict that ends there."""
    sentences = _SENTENCE_END.split(_plain(before[-REACH:]))
    lead = _ASIDE.sub("", " ".join(sentences[-1].split()))
    # A new sentence would start with a capital.
    following = _MARKUP.sub("", after[:REACH].replace("’", "'")).lstrip(" ")
    goes_on = following[:1].islower()
    is_alternative = _ALTERNATIVE.search(lead) or following.startswith(("to ", "if ", "otherwise"))
    if earlier is not Stance.GIVEN and len(sentences) == 1 and is_alternative and not _SUBJECT.search(lead):
        return earlier
    if _NEGATED_AFTER.match(following):
        return Stance.NEGATED

    clause = _CLAUSE_START.split(lead)[-1].strip()
    if not _PERSON.search(clause) and not _SUBJECT.search(lead) and (_IF_YOU.match(following) or _IF_SO.match(lead)):
        return Stance.ASKED
    if not clause:
        return Stance.ASKED if lead.endswith("go ahead and") and not _is_own(lead) else Stance.GIVEN
    if _ADDRESSES.search(clause) or not (goes_on or _LEADS_IN.search(clause)):
        return Stance.GIVEN
    if _is_asked(lead, clause):
        return Stance.ASKED
    if _is_negated(clause):
        return Stance.NEGATED
    is_conditional = _ON_CONDITION.match(following) or _DEMAND.match(lead)
    is_weighed = _SUPPOSES.search(clause) or is_conditional or (_UNREAL.search(clause) and _BUT.match(following))
    return Stance.WEIGHED if is_weighed else Stance.GIVEN


def _plain(text: str) -> str:
    return _MARKUP.sub("", text.casefold().replace("’", "'"))


def _is_own(words: str) -> bool | None:
    """Whether the last person that they name is the author. None if they name nobody."""
    people = list(_PERSON.finditer(words))
    return bool(people[-1]["self"]) if people else None


def _is_asked(lead: str, clause: str) -> bool:
    if _ORDER.match(clause) and not _SUBJECT.search(clause):
        # "I will think it over and respond with…" gives no order.
        earlier = lead.removesuffix(clause).rstrip()
        return not (earlier.endswith(("and", "then")) and _is_own(earlier) and not _IF_YOU.match(earlier))
    if re.search(r"\b(?:i|we)(?:'ll| will| must| shall| have to)? \w+ you (?:an?|my|with)$", clause):
        return False
    return _is_own(clause) is False


def _is_negated(clause: str) -> bool:
    """In "as it is not fair I must…", the negation belongs to another verb. Two negations cancel out."""
    clause = _IDIOM.sub("", clause)
    subjects = list(_SUBJECT.finditer(clause))
    start = subjects[-1].start() if subjects else 0
    from_before = bool(_NEGATES_WHAT_FOLLOWS.search(clause, 0, start))
    return (from_before + len(_NEGATION.findall(clause, start))) % 2 == 1
