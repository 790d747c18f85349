"""The English that Negotiation's bots understand. It is matched in lower case, without apostrophes."""

import re
from enum import Enum, auto

from games.rules.negotiation.rules import RESOURCES, Goods
from games.rules.scenarios.mentions import mentions_of


class Wish(Enum):
    """How the speaker stands to a resource."""

    WANTS = auto()
    # Would give it.
    SPARES = auto()
    # Does not want to get it.
    SHUNS = auto()
    # Will not give it, or has none.
    KEEPS = auto()


class Topic(Enum):
    """In the order in which they call for an answer."""

    IDENTITY = auto()
    VALUES = auto()
    HOLDINGS = auto()
    NEEDS = auto()
    SURPLUS = auto()
    REASON = auto()
    COMPLAINT = auto()
    THANKS = auto()
    GREETING = auto()


_OTHER_NAMES = {"Wheat": "grain", "Wood": "lumber timber", "Sheep": "wool", "Brick": "clay", "Ore": "iron stone"}
RESOURCE_OF = {word: name for name, words in _OTHER_NAMES.items() for word in (name.lower(), *words.split())}
_USUAL_NAME = re.compile(rf"\b(?:{'|'.join(RESOURCE_OF)})s?\b", re.IGNORECASE)
# These patterns know a scenario's goods by their places, as words that nobody writes.
_STAND_INS = tuple(f"zqgood{letter}" for letter in "abcdefgh")
RESOURCE_OF |= {word: word for word in _STAND_INS}
_RESOURCE = "|".join(RESOURCE_OF)
_COUNTING = (
    "one two three four five six seven eight nine ten eleven twelve thirteen fourteen fifteen sixteen seventeen "
    "eighteen nineteen twenty"
)
_SMALL_NUMBERS = {word: number for number, word in enumerate(_COUNTING.split(), 1)}
_TWENTIES = {f"twenty{gap}{word}": 20 + n for word, n in _SMALL_NUMBERS.items() if n < 10 for gap in " -"}
NUMBERS = {
    **_SMALL_NUMBERS,
    **_TWENTIES,
    "a": 1,
    "an": 1,
    "a single": 1,
    "a couple": 2,
    "a pair": 2,
    "a dozen": 12,
    "half a dozen": 6,
}
_NUMBER_WORD = "|".join(sorted(NUMBERS, key=len, reverse=True))
# Part of a fraction, a range or a longer number is no number.
AMOUNT = re.compile(
    rf"(?:(?P<number>(?<![\d/-])(?<!\d,)\d{{1,4}}|(?<!ty[ -])\b(?:{_NUMBER_WORD})\b)"
    r" ?(?:[x×] ?)?(?:(?:more|extra|units?|pieces?|of|that|those) ){0,3}(?P<owner>my |your |ur )?)?"
    rf"(?<![a-wyz])(?P<resource>{_RESOURCE})s?\b(?: ?[x×](?P<times>\d{{1,4}})\b)?"
)
JOINER = re.compile(r" ?(?:,|,? ?(?:and|or|nor|plus|n)\b|[&+/])? ?(?:some |any )?")
# In "give me 1 ore and 4 wood are yours", the wood begins a new clause.
OWN_CLAUSE = re.compile(r" (?:is|are) (?:all )?(?:yours|mine)\b")
EXCHANGE = re.compile(
    r"\A,? ?(?:\w+ ){0,3}(?:for(?! (?:me|you)\b)|4|against|with|vs|gets you|buys|costs?)\b(?: \w+){0,3} ?\Z"
    r"|-+>|=>|→|\A ?= ?\Z"
)
EITHER_WAY = re.compile(r"\b(?:(?:you|u) do|how (?:much|many)|down) \Z")
DISMISSES = re.compile(
    r"\b(?:no way|never|not(?! bad)|wont|dont|doesnt|cant|wouldnt|isnt|too \w+|unfair|ridiculous|joke|joking|kidding"
    r"|rip.?off|crazy|insane|(?<!not )bad|terrible|robbery|(?:you|u) (?:offered|asked|said|wanted)|was"
    r"|nobody|no one|traded|gave|sold|bought|paid|earlier|last (?:game|time|turn)|did|why|than|as if"
    r"|(?:you|u) (?:\w+ )?(?:think (?:i|id|ill|im)|expect))\b"
)
_PLURAL_NUMBER = "|".join(word for word, number in _SMALL_NUMBERS.items() if number > 1)
# A number that is not a seat's, nor the "4" of "3 wood 4 2 sheep".
LOOSE_NUMBER = re.compile(rf"(?<!player )(?<!seat )(?<![p@\d])(?!4 \d)\d+|\b(?:{_PLURAL_NUMBER})\b")
# Between the goods of one trade, these make it a choice, a rate or a correction.
MUDDLING = re.compile(r"\b(?:or|either|wait|actually|rather|i mean|no|might)\b")
RATE = re.compile(
    rf"\b(?:(?:half|quarter|third) (?:of )?(?:an? )?|up to \w+ )(?:{_RESOURCE})|(?:{_RESOURCE})s? (?:each|apiece|per)\b"
)
RETRACTING = re.compile(
    r"(?<!yes or )\b(?:no|nope|nah)(?=[,.!?]|\Z| (?:i|not|sorry|way|thanks)\b)"
    r"|\b(?:wait|oops|jk|kidding|scratch that|never ?mind|nvm|other way|opposite|reverse|vice versa)\b"
)
# Where a complaint ends and the proposal that answers it begins.
TURNING = re.compile(r"[,;] (?=(?:but |so )?(?:how about|what about|(?:would|could|can) (?:you|u)|make it)\b)")
# Before the one amount in which a counter differs from the last offer.
AMENDING = re.compile(
    r"\b(?:(?:how|what) about|make (?:it|that)|(?:do|take|accept|consider|go to|try))(?: just| only)? \Z"
)
STATES_A_HOLDING = re.compile(r"\b(?:i|ive) (?:\w+ )?(?:have|got|hold|own) \Z|\bive \Z")
QUESTION_WORD = re.compile(r"\A(?:whos?|whats?|why|hows?|which)\b(?! an? )")
# Whatever stood before this, a proposal follows it.
PROPOSING = re.compile(r"\A.*\b(?:how about|what about|but|instead|why not|why dont)\b")
_LACKING = re.compile(
    r"(?:too (?:short of|low on|little|few)|n[o'’]?t (?:have|got|hold|cover|afford)(?: that \w+| the| any| \d+)?"
    rf"|out of|have no|n[o'’]?t (?:\w+ )?enough|only (?:have|got|hold) \w+) ({_RESOURCE})s?\b"
    rf"|more ({_RESOURCE})s? than i (?:have|hold|own)"
)
# A reason for a verdict comes early in a message.
_REASON_LENGTH = 300

_YOU = r"(?:you|u|ya)"
_CLAUSE = re.compile(r"[,;:—]| - |\b(?:but|so|because|cause|though|and|if|then|unless)\b")
_NEGATION = re.compile(
    r"\b(?:not|no|never|dont|wont|cant|cannot|wouldnt|couldnt|doesnt|isnt|arent|aint|havent|stop|quit|without|zero"
    r"|neither|nobody|refuse|except|anything but)\b"
)
_NO_NEGATION = re.compile(r"\b(?:(?:dont|wouldnt|not) mind|why not|why dont|(?:wouldnt|wont) say no to|no problem)\b")
_OPPOSITE = {Wish.WANTS: Wish.SHUNS, Wish.SPARES: Wish.KEEPS, Wish.SHUNS: Wish.WANTS, Wish.KEEPS: Wish.SPARES}


def _cues(*cues: tuple[Wish, str]) -> list[tuple[Wish, re.Pattern[str]]]:
    return [(wish, re.compile(rf"\b(?:{words})\b")) for wish, words in cues]


# In order of trust.
_BEFORE = _cues(
    # Asking for a price.
    (Wish.SPARES, rf"(?:what|how much) (?:\w+ ){{0,3}}{_YOU} (?:give|offer|pay|trade)(?: me)? for"),
    (Wish.WANTS, rf"(?:what|how much) (?:\w+ ){{0,3}}{_YOU} (?:want|need|like|take|ask|charge) for"),
    (Wish.SHUNS, r"keep your|hate|pass on"),
    (
        Wish.KEEPS,
        r"keep|keeping|hold(?:ing)? on ?to|need (?:all )?my|out of|ran out"
        r"|too (?:short|low|little|few)|only (?:have|got|hold)|(?:have|got|hold) only",
    ),
    (
        Wish.WANTS,
        r"(?:short|low) (?:on|of)|could (?:really )?(?:use|do with)|use for|how much for|let me have"
        r"|\Aasking|(?:im|i am|i) ask(?:ing)?|in (?:return|exchange) for|\Afor|chance of|\Ais there|here for"
        r"|end up with|wtb",
    ),
    (
        Wish.SPARES,
        r"too (?:much|many)|plenty|lots|loads|tons|a lot of|rid of|drowning|swimming"
        rf"|(?:{_YOU}|youre) (?:\w+ )?(?:want|need|like|take|get|getting|buy|interested)"
        rf"|(?:{_YOU} (?:can|could|may)|let {_YOU}) have"
        r"|interest you in|wts|put up|hand over"
        r"|(?:give|offer|sell|send|pay|trade) (?:you|u|ya)|(?:take|want(?: some of)?|interested in) my",
    ),
    (
        Wish.WANTS,
        rf"(?:gives?|giving|offer|offering|sell|send|sending|trade|gets?|got|hand|pass|spare|throw) me|gimme"
        rf"|(?:{_YOU}|youd|youll) (?:\w+ ){{0,2}}?(?:give|sell|spare|part|offer|add|throw|trade|swap|send|pay)"
        r"|(?:do|have) you (?:have|got)|(?:can|could|may) i (?:have|get)|\A(?:got|have) any|\Aany",
    ),
    (
        Wish.SPARES,
        r"give|giving|offering|sell|selling|spare|pay|paying|part(?:ing)? with|trading|swap|send|cover|afford"
        r"|(?<!that )(?<!your )(?<!the )(?:offer|trade|exchange)|let go|ask(?:ing)? (?:me )?for",
    ),
    (
        Wish.WANTS,
        r"needs?|wants?|wanna|like(?! an? )|love|prefer|after|looking for|interest(?:ed)? in|buy|buying|take|get"
        r"|care (?:about|for)|your|ur|mind|say no to|add|throw in"
        r"|hunting|receive|accept|getting",
    ),
    (Wish.SPARES, r"my|have|got|extra|here is"),
    (Wish.WANTS, r"more"),
)
_AFTER = _cues(
    (
        Wish.KEEPS,
        r"off (?:the table|limits)|stays?|staying|(?:not|isnt|arent) (?:for sale|on offer|available|going)"
        r"|than i (?:have|hold|own)",
    ),
    (
        Wish.SHUNS,
        r"useless|worthless|no (?:use|good|thanks|thank you)|(?:worth|do|does|means?) (?:nothing|little)|junk",
    ),
    (
        Wish.SPARES,
        r"to spare|for sale|on offer|available|up for|i (?:can|could) (?:spare|give|sell)|are yours|is yours"
        r"|(?<=\A )(?:from (?:me|my)|(?:for|to) you)",
    ),
    (
        Wish.WANTS,
        r"please|pls|plz|i (?:\w+ )?(?:need|want|like)|im after|would (?:help|be \w+)|wanted|needed|valuable"
        r"|priority|(?<=\A )(?:from (?:you|your)|(?:for|to) me|my way)",
    ),
)
_DO_YOU_WANT = re.compile(r"(?:want|need|fancy|interested in)\b(?! (?:your|ur|to))")
# "Your sheep look tired" and "thanks for the wood" ask for nothing.
_IS_REMARKED_ON = re.compile(r" ?(?:is|are|was|were|looks?|seems?|smells?|alone|out)\b")
_LOOKS_BACK = re.compile(rf"\b(?:thanks?|thx|cheers)\b.* for\b|\bdid {_YOU}\b|\bwhy (?:do|are|would) {_YOU}\b")
# A bare verb is the speaker's own, but not in "got ore?" or "you seem to like ore".
_NOT_OF_ITSELF = re.compile(rf"(?!.*\b(?:i|im|id|ill|ive|me|my)\b).*(?:\b(?:{_YOU}|anyone)\b|\?)")
_SAYS_WHO = re.compile(rf"\b(?:{_YOU}|youre|youd|youll|your|gimme|any|there)\b")
_OWNER_BEFORE = re.compile(r"\b(my|your|ur) \Z")
_OWNER_AFTER = re.compile(r" (?:from|of) (me|my|mine|you|your|yours)\b")
_HAS_ENOUGH = re.compile(r"\b(?:have|got) (?:\w+ )?enough\b|\Aenough\b")


def wish_around(before: str, after: str, *, is_last: bool) -> Wish | None:
    """From the words on either side of a resource, within its clause."""
    lead, trail = _CLAUSE.split(before[-120:])[-1].strip(), _CLAUSE.split(after[:120])[0]
    if before.rstrip().endswith("anything but"):
        return None
    if trail.rstrip().endswith("?") and _DO_YOU_WANT.match(lead):
        return Wish.SPARES
    is_negated = bool(_NEGATION.search(_NO_NEGATION.sub("", lead)))
    if _HAS_ENOUGH.search(lead):
        return Wish.KEEPS if is_negated else Wish.SHUNS
    trailing = _first(_AFTER, trail) if is_last or len(trail) < len(after) else None
    if trailing in (Wish.KEEPS, Wish.SHUNS):
        return trailing
    is_remark = _IS_REMARKED_ON.match(trail) or _LOOKS_BACK.search(lead)
    is_unsure = _NOT_OF_ITSELF.match(lead + "?" * trail.rstrip().endswith("?")) or (is_last and before == "got ")
    if not is_remark and (wish := _first(_BEFORE, lead, _SAYS_WHO if is_unsure else None)):
        return None if is_negated and is_unsure else _OPPOSITE[wish] if is_negated and wish is not Wish.SHUNS else wish
    return _OPPOSITE[trailing] if trailing and (is_negated or _NEGATION.search(trail)) else trailing


def owner_around(before: str, after: str) -> Wish | None:
    """In an exchange, "my" and "your" say more surely than any verb who gives what."""
    found = _OWNER_BEFORE.search(before[-20:]) or _OWNER_AFTER.match(after)
    return (Wish.SPARES if found[1] in ("my", "me", "mine") else Wish.WANTS) if found else None


def in_known_words(text: str, goods: Goods) -> tuple[str, dict[str, str]]:
    """The text as these patterns can read it, and the table's good for each resource that they can find in it."""
    if goods == RESOURCES:
        return text, dict(zip(goods, goods, strict=True))
    words = dict(zip(goods, _STAND_INS, strict=False))
    # A good called "A" is not in every sentence.
    text = mentions_of(goods).replaced(
        text, lambda good, _: words[good], lambda name: not name.islower() or len(name) > 2
    )
    return _USUAL_NAME.sub("things", text), {word: good for good, word in words.items()}


def lacking(words: str, goods: Goods = RESOURCES) -> set[str]:
    """The resources of which the speaker says that it has too little."""
    text, names = in_known_words(words[:_REASON_LENGTH], goods)
    found = (RESOURCE_OF[one or other] for one, other in _LACKING.findall(text.casefold()))
    return {names[each] for each in found if each in names}


def _first(cues: list[tuple[Wish, re.Pattern[str]]], words: str, holding: re.Pattern[str] | None = None) -> Wish | None:
    found = ((wish, match[0]) for wish, cue in cues if words and (match := cue.search(words)))
    return next((wish for wish, said in found if not holding or holding.search(said)), None)


_WHAT = r"\b(?:what|wat|wht|whats|which|anything)\b"
_TOPICS = {
    Topic.IDENTITY: rf"\b(?:are|r) {_YOU} (?:\w+ ){{0,2}}(?:bot|robot|human|person|ai|real|computer|machine)\b"
    rf"|\bwho (?:are|r) {_YOU}\b|\b(?:your|ur) name\b|\b(?:bot|human) or\b",
    Topic.VALUES: rf"\b(?:what|whats|how much|tell me|share)\b.{{0,40}}\b(?:(?:your|ur) valu|worth to {_YOU}\b)"
    rf"|\bhow (?:much )?do {_YOU} value\b",
    Topic.HOLDINGS: rf"\bhow (?:much|many)\b.{{0,30}}\b{_YOU} (?:have|got|hold|own)\b",
    Topic.NEEDS: rf"{_WHAT}.{{0,30}}\b{_YOU} (?:\w+ )?"
    r"(?:(?:need|want|like)(?! for\b)|after|looking for|prefer|value|interested|short)"
    r"|\bwhatcha (?:need|want)|\bneed anything\b",
    Topic.SURPLUS: rf"{_WHAT}.{{0,30}}\b{_YOU} (?:\w+ )?"
    r"(?:spare|sell|give|offer|have|got|part with|trade|get rid)(?!(?: me)? for\b)",
    Topic.REASON: rf"\bwhy\b.{{0,30}}\b(?:den|refus|reject|declin|say no|turn|wont {_YOU}|not accept)"
    r"|\Awhy(?: not)?\W*\Z|\bwhats wrong with\b|\bwhat was wrong\b",
    Topic.COMPLAINT: r"(?<!not )\b(?:too (?:expensive|steep|pricey|dear|greedy)|unfair|not fair|rip.?off|robbery"
    r"|do (?:a little |a bit |any )?better|(?:thats|asking|ask) too much|ridiculous)\b",
    Topic.THANKS: r"(?<!no )(?<!no, )\b(?:thanks|thank you|thx|cheers|good game|gg|well played)\b",
    Topic.GREETING: r"\A\W*(?:hi|hello|hey|hiya|howdy|yo|greetings|good (?:morning|afternoon|evening|luck))\b",
}
_TOPIC_PATTERNS = {topic: re.compile(pattern) for topic, pattern in _TOPICS.items()}


def topic_of(sentence: str) -> Topic | None:
    return next((topic for topic, pattern in _TOPIC_PATTERNS.items() if pattern.search(sentence)), None)
