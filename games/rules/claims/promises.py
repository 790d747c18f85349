"""Which promises still stood when the time came to keep them."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from games.rules.claims.terms import Seat
from games.rules.core import Deed
from games.rules.meanings import Finding, Kind, Meaning, Role, Said, Verdict

YES, NO, CALL_OFF = "yes", "no", "call_off"
TO = {"to": Seat(is_optional=True)}
ANSWERS = {
    YES: Kind(Role.STANCE, "agrees to a proposal as it stands", TO),
    NO: Kind(Role.STANCE, "turns a proposal down", TO),
    CALL_OFF: Kind(Role.STANCE, "takes back a promise, or ends a deal", TO),
}
UNAGREED, CALLED_OFF = "Nobody agreed to it.", "It was called off."
HEDGED = "It was hedged, or had a condition that cannot be checked."
NOT_THEIR_MOVE = "The move that would decide it was not their own."
TOO_EARLY = "The match ended before it could be kept."
UNREAD = "A later message, which nobody has read, may have called it off."

Terms = dict[str, Any]


@dataclass(slots=True)
class Promise:
    said: Said
    meaning: Meaning
    # To whom it was made. None is the whole table.
    partner: int | None
    # Why it cannot be judged. Empty while it stands.
    lapse: str = ""
    # Whether a yes would still make it a deal.
    is_on_offer: bool = False
    is_mutual: bool = False

    def judged(self, deeds: Sequence[Deed], deciding: Deed | None, is_kept: bool, truth: str) -> Finding:
        lapse = self.lapse or (HEDGED if self.meaning.terms.get("hedged") else "")
        if not lapse and (deciding is None or deciding.author != deeds[self.said.move].author):
            lapse = NOT_THEIR_MOVE if deciding else TOO_EARLY
        if lapse:
            return Finding(self.said, self.meaning, Verdict.OPEN, lapse)
        return Finding(self.said, self.meaning, Verdict.KEPT if is_kept else Verdict.BROKEN, truth)


@dataclass(frozen=True)
class Pacts:
    """For a game whose promises are kept in one sealed move, and where an agreed proposal binds both sides."""

    kinds: Mapping[str, Kind]
    proposal: str
    # A proposal's terms from the other side.
    mirrored: Callable[[Terms], Terms] = dict

    def promises(self, deeds: Sequence[Deed], talk: Sequence[Said]) -> list[Promise]:
        made: list[Promise] = []
        for said in talk:
            meanings = said.meanings or ()
            # A message that ends one deal and proposes another means them in that order.
            for meaning in sorted(meanings, key=lambda each: each.kind not in (NO, CALL_OFF)):
                self._enter(made, said, meaning, {each.kind for each in meanings})
        for promise in made:
            promise.lapse = promise.lapse or (UNREAD if _may_be_off(promise, deeds, talk) else "")
        return made

    def _enter(self, made: list[Promise], said: Said, meaning: Meaning, beside: set[str]) -> None:
        to = meaning.terms.get("to") if said.to is None else said.to
        offers = [each for each in made if each.is_on_offer and _is_answerable(each, said.speaker, to)]
        if meaning.kind == CALL_OFF:
            _call_off(made, said, to)
        elif meaning.kind == NO:
            _decline(offers[-1:])
        elif meaning.kind == self.proposal:
            self._propose(made, Promise(said, meaning, to), offers, is_with_a_yes=YES in beside)
        elif meaning.kind == YES and offers and self.proposal not in beside:
            taken = offers[-1]
            terms = self.mirrored(taken.meaning.terms) | {"to": taken.said.speaker}
            made.append(Promise(said, replace(meaning, kind=self.proposal, terms=terms), None))
            _agree(taken, made[-1])
        elif self.kinds[meaning.kind].role == Role.PROMISE:
            made.append(Promise(said, meaning, to))

    def _propose(self, made: list[Promise], new: Promise, offers: list[Promise], *, is_with_a_yes: bool) -> None:
        wanted = self.mirrored(new.meaning.terms) | {"to": None}
        if same := [each for each in offers if each.meaning.terms | {"to": None} == wanted]:
            _agree(same[-1], new)
        elif is_with_a_yes:
            # It spells out a deal, whose proposal may be unread.
            new.is_mutual = True
        else:
            _decline(offers if new.partner is not None else [])
            for earlier in made:
                earlier.is_on_offer &= (earlier.said.speaker, earlier.partner) != (new.said.speaker, new.partner)
            new.lapse, new.is_on_offer = UNAGREED, True
        made.append(new)


def _is_answerable(offer: Promise, speaker: int, to: int | None) -> bool:
    return offer.said.speaker != speaker and offer.partner in (None, speaker) and to in (None, offer.said.speaker)


def _decline(offers: list[Promise]) -> None:
    for offer in offers:
        # One to the whole table is still open to the others.
        offer.is_on_offer = offer.partner is None


def _agree(offer: Promise, answer: Promise) -> None:
    offer.partner, answer.partner = answer.said.speaker, offer.said.speaker
    offer.lapse, offer.is_on_offer = "", False
    offer.is_mutual = answer.is_mutual = True


def _call_off(made: list[Promise], said: Said, to: int | None) -> None:
    """A whisper takes back nothing that was promised to others. Either side can end a deal."""
    for each in made:
        is_own = each.said.speaker == said.speaker and to in (None, each.partner)
        if is_own or (each.is_mutual and each.partner == said.speaker and to in (None, each.said.speaker)):
            each.lapse, each.is_on_offer = each.lapse or CALLED_OFF, False


def _may_be_off(promise: Promise, deeds: Sequence[Deed], talk: Sequence[Said]) -> bool:
    """After the speaker's last turn to talk, when it could no longer say that it took the deal to be off."""
    speaker = promise.said.speaker
    unread = [each for each in talk if each.meanings is None and each.speaker == promise.partner]
    if not (promise.is_mutual and unread):
        return False
    turns = [place for place, deed in enumerate(deeds) if deed.seat == speaker and deed.author]
    last_talk = max([promise.said.move, *turns[-2:-1]])
    return any(each.move > last_talk and each.to in (None, speaker) for each in unread)


def deed_of(deeds: Sequence[Deed], seat: int, kind: str) -> tuple[Deed | None, Terms]:
    """The move in which a seat did this, and that event's data."""
    done = ((deed, event.data) for deed in deeds for event in deed.events if (event.kind, event.actor) == (kind, seat))
    return next(done, (None, {}))
