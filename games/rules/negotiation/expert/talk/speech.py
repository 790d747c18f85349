"""Puts a bot's turn into words: an answer to what was said, the reason for its verdict, and a word on its offer."""

from collections.abc import Iterator, Sequence
from dataclasses import asdict, replace
from random import Random

from games.rules.cast import Opponent
from games.rules.core import Event
from games.rules.meanings import Line, Meaning
from games.rules.negotiation.claims import premiums
from games.rules.negotiation.expert.plan import Plan, Ruling, meets
from games.rules.negotiation.expert.swaps import offer_of, swap_of
from games.rules.negotiation.expert.talk import lines
from games.rules.negotiation.expert.talk.phrases import Topic, Wish
from games.rules.negotiation.expert.talk.promises import LAST_TURN_TO_PROMISE, is_true_to_its_word
from games.rules.negotiation.rules import Bundle, View, in_a_sentence, shortfall
from games.rules.talk import already_said, fresh_line, seats_named

# By then it has used its lines, and looking for a fresh one would slow a long match.
_LAST_TURN_SPOKEN = 200
_ENOUGH_SENTENCES = 2
# As in "Greta, are you there?"
_WORDS_IN_A_CALL = 4
_CHANCE_TO_PROMISE, _CHANCE_TO_ASK = 0.15, 0.25
_REASONS = {
    Ruling.TAKEN: lines.TAKEN,
    Ruling.WORD_KEPT: lines.WORD_KEPT,
    Ruling.WORD_BROKEN: lines.WORD_BROKEN,
    Ruling.CANNOT_PAY: lines.CANNOT_PAY,
    Ruling.WOULD_LOSE: lines.WOULD_LOSE,
    Ruling.UNEVEN: lines.UNEVEN,
    Ruling.DOUBTED: lines.DOUBTED,
}


def speak(plan: Plan, view: View, events: Sequence[Event], opponent: Opponent, rng: Random) -> Line:
    if not view.talk or view.turn > _LAST_TURN_SPOKEN:
        return Line("")
    speech = _Speech(plan, view, opponent, already_said(events), rng)
    speech.react()
    speech.give_verdict()
    speech.answer()
    speech.close()
    return Line(" ".join(speech.sentences), (*speech.meanings, *_stands(plan)))


def _stands(plan: Plan) -> Iterator[Meaning]:
    """What its move shows, and its words may therefore say."""
    answers = (ruling.is_yes for ruling in (plan.on_offer, plan.on_terms) if ruling)
    yield from map(Meaning, dict.fromkeys("yes" if is_yes else "no" for is_yes in answers))
    if plan.offer:
        offer = offer_of(plan.trader.goods, plan.offer)
        yield Meaning("proposal", asdict(offer))
        for wish, goods in (("spares", offer.give), ("wants", offer.get)):
            yield from (Meaning("wish", {"good": good, "wish": wish}) for good in goods)


class _Speech:
    def __init__(self, plan: Plan, view: View, opponent: Opponent, said: set[str], rng: Random) -> None:
        self.plan, self.view, self.opponent, self.said, self.rng = plan, view, opponent, said, rng
        self.sentences: list[str] = []
        self.meanings: list[Meaning] = []
        self.has_explained_offer = False

    def say(self, choices: Sequence[str], meaning: Meaning | None = None, **names: str) -> bool:
        names = {field: in_a_sentence(name) for field, name in names.items()}
        line = fresh_line([choice.format(**names) for choice in choices], self.said, self.rng)
        if line and meaning:
            start = sum(len(sentence) + 1 for sentence in self.sentences)
            self.meanings.append(replace(meaning, start=start, end=start + len(line)))
        self.sentences += [line] if line else []
        return bool(line)

    def react(self) -> None:
        view, topic = self.view, self.plan.heard.topic
        if view.turn <= 2:
            self.say(lines.OPENINGS[self.opponent.character.temperament.name])
        # On turn 3, a greeting only returns the bot's own.
        elif topic is Topic.THANKS or (topic is Topic.GREETING and view.turn > 3):
            self.say(lines.ANSWERS[topic])
        elif view.trades and view.trades[-1].turn == view.turn - 1:
            self.say(lines.GLAD)

    def give_verdict(self) -> None:
        if self.plan.on_offer and self.view.offer:
            self._give_reason(self.plan.on_offer, self.view.offer.give, self.view.holdings)

    def _give_reason(self, ruling: Ruling, asked: Bundle, holdings: Bundle) -> None:
        if ruling is Ruling.CANNOT_PAY and (name := shortfall(asked, holdings)):
            lack = Meaning("holding", {"good": name, "relation": "at most", "amount": asked[name] - 1})
            self.say(lines.CANNOT_PAY, lack, name=name)
        else:
            self.say(_REASONS[ruling])

    def answer(self) -> None:
        plan, heard = self.plan, self.plan.heard
        is_courtesy = heard.topic in (Topic.GREETING, Topic.THANKS)
        if heard.topic is Topic.REASON:
            self._explain_last_denial()
        elif heard.topic and not is_courtesy:
            liked, spare = self._stated_likings(heard.topic)
            has_answered = self.say(
                lines.ANSWERS[heard.topic], _stated(heard.topic, liked, spare), liked=liked, spare=spare
            )
            self.has_explained_offer = has_answered and heard.topic in (Topic.NEEDS, Topic.SURPLUS, Topic.HOLDINGS)
        if plan.on_terms and heard.terms:
            self._answer_terms(plan.on_terms, heard.terms[1])
        elif wishes := self._wishes_beyond_the_offer():
            self._answer_wishes(wishes)
        elif not heard.wishes and (heard.topic is None or (is_courtesy and heard.names_goods and heard.is_question)):
            self._own_up()

    def close(self) -> None:
        view, swap = self.view, self.plan.offer
        if view.turn == view.max_turns and self.plan.heard.topic is not Topic.THANKS:
            self.say(lines.FAREWELLS)
        if len(self.sentences) >= _ENOUGH_SENTENCES or not self.plan.trader.offers_left:
            return
        if swap and not self.has_explained_offer:
            offer = offer_of(view.goods, swap)
            promise = Meaning("will_accept", asdict(offer) | {"hedged": False})
            if self._may_promise() and self.rng.random() < _CHANCE_TO_PROMISE and self.say(lines.PROMISES, promise):
                return
            self.say(lines.PITCHES, give=_listed(offer.give), get=_listed(offer.get))
        if len(self.sentences) < _ENOUGH_SENTENCES and (not swap or self.rng.random() < _CHANCE_TO_ASK):
            self.say(lines.ASKS if view.turn < view.max_turns - 2 else ())

    def _may_promise(self) -> bool:
        return self.view.turn <= min(LAST_TURN_TO_PROMISE, self.view.max_turns - 4) and not (
            self.view.trades or (self.plan.on_offer and self.plan.on_offer.is_yes)
        )

    def _own_up(self) -> None:
        """To words that it made nothing of. Those that come with an offer are answered by the verdict."""
        plan = self.plan
        is_named = self.opponent.seat in seats_named(plan.words, self.opponent, 2)
        if is_named and len(plan.words.split()) <= _WORDS_IN_A_CALL and not plan.heard.names_goods:
            self.say(lines.LISTENING)
        elif not self.view.offer and (is_named or plan.heard.is_question or plan.heard.names_goods):
            self.say(lines.NOT_FOLLOWED)
            self.say(lines.WHICH_WAY if plan.heard.names_goods else ())

    def _stated_likings(self, topic: Topic) -> tuple[str, str]:
        """What it says that it wants and can spare, which fits its offer. A liar plays down what it values most."""
        trader, goods = self.plan.trader, self.view.goods
        kinds, swap = range(len(goods)), self.plan.offer or (0,) * len(goods)
        ranked = sorted(kinds, key=lambda kind: -trader.values[kind] / (trader.belief.values.centre[kind] or 1))
        if topic is Topic.VALUES:
            likings = self.view.values if self.view.part else premiums(self.view.values)
            liked, *_ = by_premium = sorted(kinds, key=lambda kind: -likings[goods[kind]])
            if not is_true_to_its_word(self.opponent):
                liked = [kind for kind in by_premium if trader.values[kind] < max(trader.values) or kind == liked][-1]
        else:
            liked = max(ranked, key=lambda kind: swap[kind] > 0)
        others = (kind for kind in reversed(ranked) if kind != liked)
        spare = max(others, key=lambda kind: (swap[kind] < 0, trader.holdings[kind] > 0))
        return goods[liked], goods[spare]

    def _explain_last_denial(self) -> None:
        trader = self.plan.trader
        denied = [each.swap for each in trader.seen if not each.is_mine and each.was_taken is False]
        if terms := self.plan.heard_before.terms:
            denied.append(swap_of(trader.goods, give=terms[1], get=terms[0]))
        if not denied:
            self.say(lines.NOT_FOLLOWED)
        elif shortfall(asked := offer_of(trader.goods, denied[-1]).give, self._holdings):
            self._give_reason(Ruling.CANNOT_PAY, asked, self._holdings)
        else:
            self.say(lines.UNEVEN if trader.gain(denied[-1]) > 0 else lines.WOULD_LOSE)

    @property
    def _holdings(self) -> Bundle:
        """After any trade that it accepts on this turn."""
        return dict(zip(self.view.goods, self.plan.trader.holdings, strict=True))

    def _answer_terms(self, ruling: Ruling, asked: Bundle) -> None:
        if ruling is Ruling.TAKEN:
            self.say(lines.TERMS_TAKEN)
        else:
            self._give_reason(ruling, asked, self._holdings)
        if self.plan.offer and not ruling.is_yes:
            self.say(lines.COUNTERED)
        self.has_explained_offer = True

    def _wishes_beyond_the_offer(self) -> dict[str, Wish]:
        """The verdict has answered those that only describe the open offer."""
        offer, wishes = self.view.offer, self.plan.heard.wishes
        described = dict.fromkeys(offer.give, Wish.WANTS) | dict.fromkeys(offer.get, Wish.SPARES) if offer else {}
        return {name: wish for name, wish in wishes.items() if described.get(name) is not wish}

    def _answer_wishes(self, wishes: dict[str, Wish]) -> None:
        swap = self.plan.offer
        if not self.plan.trader.offers_left:
            self.say(lines.TOO_LATE)
            return
        for name, wish in list(wishes.items())[:_ENOUGH_SENTENCES]:
            if swap and meets(self.view.goods, swap, name, wish):
                self.has_explained_offer |= self.say(lines.GRANTED[wish], name=name)
            else:
                self.say(lines.DECLINED[wish] if swap or wish in (Wish.WANTS, Wish.SPARES) else lines.NOTED, name=name)


def _stated(topic: Topic, liked: str, spare: str) -> Meaning | None:
    if topic is Topic.VALUES:
        return Meaning("priority", {"good": liked, "rank": "highest"})
    if topic is Topic.NEEDS:
        return Meaning("wish", {"good": liked, "wish": "wants"})
    return Meaning("wish", {"good": spare, "wish": "spares"}) if topic in (Topic.SURPLUS, Topic.HOLDINGS) else None


def _listed(bundle: Bundle) -> str:
    *others, last = map(in_a_sentence, bundle)
    return f"{', '.join(others)} and {last}" if others else last
