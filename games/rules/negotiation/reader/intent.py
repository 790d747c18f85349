"""Sorts a reply's verdicts and offers into those that it means, and those that it quotes, drafts or asks for."""

import re
from dataclasses import dataclass

from games.rules.core import InvalidMove
from games.rules.negotiation.reader.clauses import REACH, Stance, stance
from games.rules.negotiation.reader.terms import RESOURCE, read_terms, repeats, starts_with_terms
from games.rules.negotiation.rules import Goods, Offer, Verdict, View
from games.rules.reader.commands import FINAL_LABEL, Command, find_commands, heads, outside, text_between
from games.rules.text import DIGIT, bare, without_remarks

_DEAL = r"(?:offer|trade|deal|proposal|counter-? ?offer)"
_NEW = r"(?:(?:my|new|final|revised|updated|modified|better|last|trade|make|send|propose|an?)\s++){0,3}"
_HEADS = heads(
    accept=rf"accept(?:ed|ing|ance)?|i\s++accept|{_DEAL}:?\s++accept(?:ed)?",
    deny=rf"(?:i\s++|{_DEAL}:?\s++)?(?:deny(?:ing)?|denied|denial|reject(?:ed|ing|ion)?|declin(?:ed?|ing)|refused?)",
    offer=rf"{_NEW}(?:counter\s*+-?\s*+)?offer",
    # These are also ordinary words, so they count only with a resource in them.
    proposal=rf"(?:i\s++offer|{_NEW}(?:(?:counter\s*+-?\s*+)?propos(?:e|al)|counter|trade))",
)
_AFTER_VERDICT = re.compile(rf"(?:(?:the |this |that |your |player ?\d s )?(?:open |current )?{_DEAL}|it|this)? ?[.!]?")
_REMARK = re.compile(r":|[,;] | [-–—] ")
_RESOURCE = re.compile(RESOURCE, re.IGNORECASE)
_BOX = re.compile(r"\\boxed\s*+\{|[{}]")
_ATTRIBUTED = re.compile(
    r"\b(?:your|their)(?: (?:last|latest|current|open))?(?: (?:offer|proposal)(?: of| was)?)?[ :*`'\"(]*\Z"
    r"|\b(?:you|they) (?:offered|proposed|sent|said|suggested|wrote)[ :*`'\"(]*\Z",
    re.IGNORECASE,
)
_CHOICE = re.compile(r"[ *`'\"]*+(?:or|/|\n *+(?:[-*•]|\d[.)]) )[ *`'\"]*+", re.IGNORECASE)
_MORE_SENTENCES = re.compile(r"[.!?] +\S")
_BRACKETS = str.maketrans("", "", "[]［］【】")


@dataclass(slots=True)
class Token:
    """A verdict or an offer as it is written, whether or not it is meant."""

    command: Command
    word: str
    # An offer's terms, or the remark beside a verdict. An offer that is only mentioned has none.
    words: str
    is_bracketed: bool = True
    stance: Stance = Stance.GIVEN
    is_meant: bool = True

    def terms(self, goods: Goods) -> Offer:
        return read_terms(self.words, goods, bracketed=self.is_bracketed)

    def repeats(self, view: View) -> bool:
        try:
            return repeats(self.terms(view.goods), view.offer)
        except InvalidMove:
            return False


def tokens_in(text: str) -> list[Token]:
    found, tokens = find_commands(text, _HEADS), []
    for index, command in enumerate(found):
        word, body = command.word, command.body
        if word in ("accept", "deny"):
            head, *remark = _REMARK.split(body, 1)
            if command.closed and (not head or _AFTER_VERDICT.fullmatch(bare(without_remarks(head)))):
                tokens.append(Token(command, word, "".join(remark)))
        elif DIGIT.search(body):
            if word == "offer" or _RESOURCE.search(body):
                tokens.append(Token(command, "offer", body, command.closed))
        else:
            after = text_between(text, command, found[index + 1] if index + 1 < len(found) else None)
            if not bare(body).strip(": ") and starts_with_terms(after):
                tokens.append(Token(command, "offer", after, is_bracketed=False))
            elif word == "offer":
                tokens.append(Token(command, "mention", "", is_meant=False))
    return tokens


def is_only_a_command(goods: Goods, words: str) -> bool:
    """A sentence such as "I accept" is talk. It is sent back, so that no trade rests on a guess."""
    text = f"[{words}]"
    tokens = tokens_in(text)
    spans = [(each.command.start, each.command.end) for each in tokens]
    if spans != [(0, len(text))] or words.lower().startswith("i "):
        return False
    if tokens[0].word != "offer":
        return tokens[0].word != "mention" and not tokens[0].words
    try:
        tokens[0].terms(goods)
    except InvalidMove:
        return False
    return not _MORE_SENTENCES.search(words)


class Intent:
    """What a reply means. Raises InvalidMove for two verdicts, or an unreadable offer."""

    def __init__(self, text: str, tokens: list[Token], view: View) -> None:
        self.text, self.tokens, self.view, self.open_offer = text, tokens, view, view.offer
        self.remarks: list[str] = []
        self._weigh_verdicts()
        self._drop_drafts()
        self.verdict = self._verdict()
        self.offer = self._offer()

    def _weigh_verdicts(self) -> None:
        text, tokens = self.text, self.tokens
        has_offered = False
        for index, token in enumerate(tokens):
            if token.word not in ("accept", "deny"):
                has_offered |= token.word == "offer"
                continue
            left = tokens[index - 1] if index else None
            right = tokens[index + 1] if index + 1 < len(tokens) else None
            before = text[left.command.end if left else 0 : token.command.start]
            after = text[token.command.end : right.command.start if right else len(text)]
            if has_offered and right and right.word in ("accept", "deny") and _CHOICE.fullmatch(after):
                token.stance = right.stance = Stance.ASKED
            elif token.stance is Stance.GIVEN and (after.strip() or (before and not before.endswith((". ", "\n")))):
                token.stance = stance(before, after, left.stance if left else Stance.GIVEN)
            token.is_meant = token.stance is Stance.GIVEN

    def _drop_drafts(self) -> None:
        if len(self.tokens) < 2:
            return
        verdicts = [token.command.start for token in self.tokens if token.is_meant and token.word != "offer"]
        if not verdicts:
            return
        labels = (label.start() for label in FINAL_LABEL.finditer(self.text, 0, verdicts[-1] + 1))
        final = max(0, *labels, _start_of_last_box(self.text, verdicts))
        for token in self.tokens:
            token.is_meant &= token.command.end > final

    def _verdict(self) -> Verdict | None:
        given = [token.word for token in self.tokens if token.is_meant and token.word != "offer"]
        if self.open_offer and len(set(given)) > 1:
            raise InvalidMove("You both accepted and denied the offer. Give one verdict.")
        if given:
            return "accept" if given[-1] == "accept" else "deny"
        if self.open_offer and any(token.stance is not Stance.GIVEN for token in self.tokens):
            self.remarks.append("A verdict that you negated, weighed or asked of your opponent was not counted.")
        return None

    def _offer(self) -> Offer | None:
        offers = [token for token in self.tokens if token.word == "offer"]
        if not offers:
            if any(token.word == "mention" for token in self.tokens):
                self.remarks.append("No offer was read: an offer needs quantities in digits.")
            return None
        made = self._last_own(offers) if self.open_offer else offers[-1]
        if made is None:
            self.remarks.append("No offer was made: the open offer's terms were read as a quotation.")
        elif not made.is_meant:
            self.remarks.append("No offer was made: what stands before a final verdict is a draft.")
        for token in offers:
            token.is_meant &= token is made
        return made.terms(self.view.goods) if made and made.is_meant else None

    def _last_own(self, offers: list[Token]) -> Token | None:
        """None if the last is a quotation before the verdict: an earlier draft is never played in its place."""
        answers = (each for each in self.tokens if each.word in ("accept", "deny") and each.stance is not Stance.ASKED)
        answered_at = max((answer.command.start for answer in answers), default=0)
        for token in reversed(offers):
            start = token.command.start
            if start < answered_at:
                return None if token.repeats(self.view) else token
            if not (_ATTRIBUTED.search(self.text, max(0, start - REACH // 4), start) and token.repeats(self.view)):
                return token
        return None

    def prose(self) -> str:
        """How people read it: without its commands, and without brackets around what it only speaks of."""
        stretches: list[list[str]] = [[]]
        previous = None
        for token in self.tokens:
            if token.word == "mention":
                continue
            stretches[-1].append(text_between(self.text, previous, token.command))
            previous = token.command
            if token.is_meant:
                stretches += [[] if token.word == "offer" else [token.words], []]
            else:
                stretches[-1].append(self.text[previous.start : previous.end].translate(_BRACKETS))
        stretches[-1].append(text_between(self.text, previous, None))
        return " ".join(filter(None, ["".join(stretch).strip() for stretch in stretches]))

    def without_tokens(self) -> str:
        """Verdicts' remarks are kept, since a counter-offer may hide in one."""
        remarks = [token.words for token in self.tokens if token.word in ("accept", "deny") and token.words]
        return "\n".join([outside(self.text, [token.command for token in self.tokens]), *remarks])


def _start_of_last_box(text: str, verdicts: list[int]) -> int:
    """Where the last \\boxed{…} that holds one of these places opens, or 0."""
    if "\\boxed" not in text:
        return 0
    last, depth, box = 0, 0, None
    braces = _BOX.finditer(text)
    brace = next(braces, None)
    for place in verdicts:
        while brace and brace.start() <= place:
            if box is None and brace[0].startswith("\\"):
                box, depth = brace.start(), 0
            depth += -1 if brace[0] == "}" else 1
            box = box if depth > 0 else None
            brace = next(braces, None)
        last = last if box is None else box
    return last
