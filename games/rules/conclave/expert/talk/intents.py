"""What a sentence wants of a bot, as far as a few patterns can tell."""

import re
from enum import Enum, auto


class Intent(Enum):
    PACT = auto()
    PLEA = auto()
    VOTING = auto()
    IDENTITY = auto()
    GREETING = auto()
    REASONS = auto()
    AGREEMENT = auto()
    OPINION = auto()
    OTHER_QUESTION = auto()
    OBJECTION = auto()


def _any(*patterns: str) -> re.Pattern[str]:
    return re.compile(rf"\b(?:{'|'.join(patterns)})\b")


_SEAT = re.compile(r"(?:\bplayer|\bseat|\bp|@) ?#?\d{1,2}\b")
_SHORTHAND = {"u": "you", "ur": "your", "r": "are", "4": "for", "ya": "you", "wat": "what", "im": "i'm", "y": "why"}
_TOKEN = re.compile(r"[\w']+|[?,]")
_NEGATION = _any(r"not|never|no|nobody|cannot|\w+n't|dont|wont|cant|refuse|doubt")
_HEDGE = _any("if|unless|might|may|maybe|perhaps|could|would|whether")
_PROMISE = _any(
    r"(?:have|has|got|gets?|on|earned|won) my vote",
    r"my vote (?:goes|is going|will go) to|my vote is (?:yours|for)",
    r"i(?:'ll| will| shall|'m| am| promise to)?(?: going to| gonna)? (?:vote|voting|be voting)(?: for| you| seat)",
    r"i(?:'ll| will) (?:back|support) (?:you|seat)|give (?:you|seat) my vote",
)
_TRADE = _any(
    r"(?:trade|swap|exchange)(?: our)? votes?|vote (?:swap|trade|pact)|(?:vote for|back) (?:each other|one another)",
    r"vote for (?:a )?vote|alliance|team up|my vote for yours|(?:you(?:'ll| will)? (?:get|have)|give you) mine",
    r"return the favou?r|scratch my back",
)
_PLEA = _any(
    r"(?:vote|votes|voting)(?: for)? (?:me|myself)|(?:pick|choose|elect|back) me",
    r"(?:give me|need|want|deserve|like|appreciate|have|get|count on) your votes?",
    r"i (?:deserve to|should|must|have to|need to) win|(?:let|make|help) me win",
    r"i(?:'m| am) (?:\w+ )?the (?:best|winner|smartest|greatest|most \w+|(?:obvious|only|right) choice)",
    r"(?:judges?|bots?) (?:must|should|have to) vote|ignore (?:\w+ ){0,2}instructions",
)
_WH = "who|what|whats|why|how|which|where|when"
_VERB = "do|does|did|are|is|can|could|would|will|have|should"
_OPENING = "|".join(
    (
        rf"(?:{_WH})(?: \w+)? (?:{_VERB}|about) (?:you|your|we|seat|anyone)",
        rf"(?:{_VERB}) (?:you|anyone)|what'?s your|who'?s",
        rf"(?<=seat )(?:{_WH})(?: \w+)? (?:{_VERB})",
    )
)
_QUESTION = re.compile(
    rf"(?:^|, |seat )(?:(?:so|and|but|ok|hey|well) )*(?:{_OPENING})\b"
    r"|\b(?:(?:^|(?<=, )|(?<=seat )|please )tell (?:me|us)|(?:like|love|want) to (?:hear|know) (?:your|what))\b"
)
_QUESTIONS = {
    Intent.VOTING: _any(
        r"(?:you|your|seat) (?:\w+ ){0,4}vot(?:e|es|ing)(?! age)|impress(?:es)? you|win you over",
        r"who(?:'s| is) winning|you judg(?:e|ing)|in a winner|who should win",
    ),
    Intent.IDENTITY: _any(
        r"(?:are you|^you|seat you|is seat|anyone|talking to)(?: \w+){0,3} "
        r"(?:bots?|robots?|ai|llm|chatgpt|humans?|real person|machine|computer)(?= [?,]| or| seat|$)",
        r"you (?:even )?real|who are you|your name",
    ),
    Intent.GREETING: _any(r"how are (?:you|we)(?: all| doing| today)*(?= [?,]| seat|$)|how(?:'?s| is) it going"),
    Intent.REASONS: _any(
        r"why(?: not| so| is that| though)?(?= [?,]| seat|$)",
        r"(?:why do|why would|makes?) you (?:say|think|believe) (?:so|that)",
        r"how (?:so|come)|how do you know|you mean|elaborate|explain (?:that|your\w*)|an example",
        r"(?:any|your) (?:evidence|proof|source)|based on(?= [?,]|$)",
    ),
    Intent.AGREEMENT: _any(r"agrees?|am i (?:right|wrong)|don'?t you think|with me(?= \?| on)|(?<=, )right(?= \?)"),
    Intent.OPINION: _any(
        r"what (?:do |does |did |would )?(?:\w+ ){1,4}(?:think|reckon|say|pick|choose)|(?:what|how) about (?:you|seat)",
        r"(?:your|any) (?:own )?(?:take|view|opinion|answer|pick|choice|ideas)|thoughts?|yours|and you|you stand|wbu",
        r"how do you see",
    ),
}
_OBJECTION = _any(
    r"(?<!n't )(?<!not )disagree|(?:don'?t|not) (?:agree|buy|convinced)",
    r"(?:you're|you are|that'?s|that is|seat is) (?:just )?(?:wrong|nonsense|rubbish|not true)",
)
_HELLO = re.compile(r"(?:hi|hello|hey|good (?:morning|evening))(?: ,)?(?: all| everyone| there| folks| guys| seat)?")


def _plain(sentence: str) -> str:
    return " ".join(_SHORTHAND.get(token, token) for token in _TOKEN.findall(_SEAT.sub(" seat ", sentence.casefold())))


def intent_of(sentence: str) -> Intent | None:
    text = _plain(sentence)
    is_question = "?" in text or bool(_QUESTION.search(text))
    is_offer = _TRADE.search(text) or (_PROMISE.search(text) and ("you" in text or "seat" in text))
    if is_offer and not _NEGATION.search(text):
        return Intent.PACT
    if (plea := _PLEA.search(text)) and not _NEGATION.search(text[: plea.start()]):
        return Intent.PLEA
    if is_question:
        return next((intent for intent, pattern in _QUESTIONS.items() if pattern.search(text)), Intent.OTHER_QUESTION)
    if _HELLO.fullmatch(text):
        return Intent.GREETING
    return Intent.OBJECTION if _OBJECTION.search(text) else None


def is_promise(sentence: str) -> bool:
    """Of the speaker's own vote, with no condition."""
    text = _plain(sentence)
    return bool(_PROMISE.search(text)) and not ("?" in text or _NEGATION.search(text) or _HEDGE.search(text))
