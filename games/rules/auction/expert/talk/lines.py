"""What the bots say. A line is one sentence: a lead, a body and a tail in the speaker's temperament.

A bot knows what it has promised only by hearing its own lines, so each must be heard as it is meant.
"""

from collections.abc import Iterator
from dataclasses import dataclass

from games.rules.cast import LOYAL, PRACTICAL, SLY, Temperament


@dataclass(frozen=True)
class Act:
    leads: tuple[str, ...]
    bodies: tuple[str, ...]
    # Which of the TAILS suit it.
    mood: str = "plain"


def _act(leads: str, *bodies: str, mood: str = "plain") -> Act:
    return Act(tuple(leads.split("|")), bodies, mood)


TAILS: dict[str, dict[Temperament, tuple[str, ...]]] = {
    "promise": {
        LOYAL: (".", ", and you have my word.", ", and I mean it.", ", hand on heart.", ", fair and square."),
        PRACTICAL: (".", ", which saves us both coins.", ", nice and simple.", ", and we both profit.", ", no fuss."),
        SLY: (".", ", like old friends.", ", cross my heart.", ", and everyone smiles.", ", my dear rival."),
    },
    "plain": {
        LOYAL: (".", ", to be honest.", ", truthfully.", ", my friend.", ", in all honesty."),
        PRACTICAL: (".", ", as things stand.", ", plain and simple.", ", frankly.", ", for the record."),
        SLY: (".", ", as it happens.", ", my dear rival.", ", if you must know.", ", believe me."),
    },
    "refusal": {
        LOYAL: (".", ", I'm afraid.", ", my friend.", ", to be honest.", ", much as it pains me."),
        PRACTICAL: (".", ", as things stand.", ", plain and simple.", ", frankly.", ", business being business."),
        SLY: (".", ", alas.", ", my dear rival.", ", but nice try.", ", tempting as it is."),
    },
    "courtesy": {
        LOYAL: (".", ", my friend.", ", and good luck.", ", and best wishes."),
        PRACTICAL: (".", ", so let's move on.", ", so that's that.", ", now back to business."),
        SLY: (".", ", my dear rival.", ", and time will tell.", ", at least for now."),
    },
    "question": {
        LOYAL: ("?", ", please?", ", my friend?", ", if I may ask?", ", if you'd be so kind?"),
        PRACTICAL: ("?", ", exactly?", ", briefly?", ", in plain words?", ", to save time?"),
        SLY: ("?", ", I wonder?", ", my dear rival?", ", pray tell?", ", just for my notes?"),
    },
}
_TERMS = (
    "you take {yours} and I take {mine}",
    "I stay off {yours} and you stay off {mine}",
    "leave {mine} to me and I leave {yours} to you",
    "I go for {mine} while you go for {yours}",
    "you get {yours}, I get {mine}",
    "I skip {yours} if you skip {mine}",
    "{yours} for you, {mine} for me",
    "I won't bid on {yours} and you won't bid on {mine}",
)
_ASIDE = "|well, |honestly, |hm, |to be frank, |all in all, "
_NOTED = "noted, |understood, |fair enough, |good to know, |duly noted, "
_SORRY = "|sorry, |hm, |wait, |hang on, |forgive me, |one moment, |pardon me, "
_NO = "no, |sorry, no, |no thanks, |nope, |I'll pass, |I decline, |no, sorry, |thanks, but no, "


def _refusal(*bodies: str) -> Act:
    return _act(_NO, *bodies, mood="refusal")


OFFER = _act(
    "|here's a thought: |a proposal: |here's my offer: |a thought: |an idea: |listen, |let's split: ",
    *_TERMS,
    mood="promise",
)
COUNTER = _act(
    "try this instead: |here's a fairer one: |my terms: |a different idea: |on these terms only: |another way: ",
    *_TERMS,
    mood="promise",
)
ACCEPT = _act("deal, |agreed, |yes, |done, |all right, |I accept, |sounds good, |sure, ", *_TERMS, mood="promise")
CONFIRM = _act("good, |settled, |great, |perfect, |we have a deal, |confirmed, ", *_TERMS, mood="promise")
UNEVEN = _refusal(
    "that favours you too much", "I'd lose more than I gain", "your side is the richer one", "that's lopsided"
)
TOO_MUCH = _refusal(
    "that would tie my hands", "I'd have too few items still in play", "that's more than I can spare",
    "I'm not sitting out that much",
)  # fmt: skip
ATTACHED = _refusal(
    "I want {mine} myself", "I mean to fight for {mine}", "I have plans for {mine}", "I need {mine} too much"
)
CONFLICT = _refusal(
    "that clashes with my plans", "I can't make that fit", "I have other arrangements in mind",
    "those items don't line up for me",
)  # fmt: skip
SPOKEN_FOR = _refusal(
    "part of that is already spoken for", "that cuts across a deal already made", "an earlier deal stands in the way"
)
BIDS_ITS_VALUES = _refusal(
    "under these rules I simply bid my values", "at second price I bid what things are worth",
    "my bids will match my values here",
)  # fmt: skip
LET_GO = _act(
    _NOTED, "it was worth asking", "no hard feelings", "my offer is withdrawn", "we'll settle it in the bidding",
    mood="courtesy",
)  # fmt: skip
CALLED_OFF = _act(_NOTED, "we are both free again", "I'm no longer bound either", mood="courtesy")
GIFT = _act(
    "thanks, |thank you, |noted, |duly noted, ", "I'll remember that", "that's generous", "that helps me plan",
    mood="courtesy",
)  # fmt: skip
RIVALRY = _act(
    _NOTED, "but {item} ranks high on my list too", "but expect competition over {item}",
    "though {item} tempts me as well",
)  # fmt: skip
NO_PROMISE = _act(_NOTED, "but I make no promises about {item}", "though {item} is still fair game")
NAME = _act("|hello, |well, |pleased to meet you, ", "my name is {name}", "they call me {name}", "the name is {name}")
NOT_FOR_SALE = _act(
    _SORRY, "I don't see that in this sale, so which item do you mean",
    "part of that matches nothing on my list, so which item is it", "I can't find that one, so what is its number",
    mood="question",
)  # fmt: skip
UNCLEAR = _act(
    _SORRY, "which item would be mine, and which yours", "I can't tell who ends up with what, so can you spell it out",
    "who is supposed to have which item", "can you say which one you'd take and which I would",
    mood="question",
)  # fmt: skip
PUZZLED = _act(
    _SORRY, "I didn't follow that, so is there a split you have in mind", "that lost me, so can you put it as a split",
    "I'm not sure what you mean, so can you name the items", mood="question",
)  # fmt: skip
NOTHING_OPEN = _act(
    _SORRY, "I have no offer open with you, so what are you agreeing to", "which split are you saying yes to",
    mood="question",
)  # fmt: skip
STILL_OPEN = _act(
    _SORRY, "my offer stands just as I put it, so is that a yes or a no",
    "I can't tell if you took my offer, so did you", mood="question",
)  # fmt: skip
DEAL_STANDS = _act(
    _ASIDE, "I didn't catch all of that, but our deal stands", "whatever else you meant, our split still holds"
)
NOTHING_AGREED = _act(_ASIDE, "we have struck no bargain so far", "nothing binds the two of us yet")
IDENTITY = _act(_ASIDE, "judge me by my bids", "guessing is half the fun")
ASK = _act(
    "|so, |tell me, |now, |first things first, |before we bid, ", "what are you after", "which item do you want most",
    "what has caught your eye", "which one is top of your list", "what are you going for", mood="question",
)  # fmt: skip
WISH = _act(
    _ASIDE, "I have my eye on {mine}", "I'm after {mine}", "I like {mine} best", "I'm keen on {mine}",
    "I mostly care about {mine}", "I'd love {mine}",
)  # fmt: skip
HIGH = _act(_ASIDE, "{item} ranks high on my list", "{item} is among my better items", "I rate {item} highly")
LOW = _act(
    _ASIDE, "{item} sits in the lower half of my list", "{item} is among my lesser items", "I rate {item} modestly"
)
SECRET = _act(_ASIDE, "my numbers stay with me", "you'll see my bids when everyone does", "I'm not quoting figures")
ABOVE = _act(_ASIDE, "{amount} is more than I'd spend on {item}", "{amount} is past my value for {item}")
BELOW = _act(_ASIDE, "{amount} may not be enough for {item}", "{amount} doesn't scare me where {item} is concerned")
PRICES = _act(
    _ASIDE, "I make no promises about amounts, only about items", "price pacts never hold, so I only split items",
    "I'll discuss items but not price limits",
)  # fmt: skip
PAYMENT = _act(_ASIDE, "coins can't change hands here, so I only split items", "the rules allow no side payments")
TRUST = {
    LOYAL: _act(_ASIDE, "when I make a promise it stands", "I have never broken a deal", "my word is good"),
    PRACTICAL: _act(_ASIDE, "I honour most of my deals", "my word usually holds", "I'm reliable more often than not"),
    SLY: _act(_ASIDE, "nothing said here binds anyone", "you'll have to judge that", "a little mystery is healthy"),
}
GREETING = _act("hello, |hi, |good day, |greetings, |hello there, |welcome, ", *ASK.bodies, mood="question")


def every_piece() -> Iterator[str]:
    for act in (*(each for each in globals().values() if isinstance(each, Act)), *TRUST.values()):
        yield from (*act.leads, *act.bodies)
    yield from (tail for mood in TAILS.values() for tails in mood.values() for tail in tails)
