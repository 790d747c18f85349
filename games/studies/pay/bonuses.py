"""What each round earns, and what that makes in all."""

from collections.abc import Iterable, Iterator
from decimal import Decimal
from functools import lru_cache
from random import Random

from games.models import Condition, Participant, Player, Sitting, Study
from games.studies.design import design
from games.studies.pay.currencies import payable

_RULE = "bonus_rate bonus_baseline bonus_floor bonus_cap bonus_win bonus_guess paid_rounds currency"
_TRIAL_MATCHES = 12
_TRIAL_PEOPLE = 200
_MOST_TRIAL_MOVES = 400
_NEARLY_ALL = 0.9


def rule_of(study: Study) -> dict[str, str]:
    return {name: str(getattr(study, name)) for name in _RULE.split()}


def rule_for(participant: Participant) -> Study:
    """The one that they were told, as an unsaved study."""
    return _as_study(**participant.bonus_rule) if participant.bonus_rule else participant.study


@lru_cache(maxsize=64)
def _as_study(**rule: str) -> Study:
    return Study(**{name: Study._meta.get_field(name).to_python(value) for name, value in rule.items()})  # type: ignore[union-attr]


def for_result(rule: Study, score: int, reward: int | None) -> Decimal:
    return Decimal(rule.bonus_rate * (score - rule.bonus_baseline) + rule.bonus_win * (reward == 1))


def for_round(rule: Study, player: Player) -> Decimal | None:
    """Before the floor and the cap. None for a match with no result."""
    if player.score is None:
        return None
    guesses = player.guesses.all() if rule.bonus_guess else ()
    right = sum(guess.is_right is not False and not guess.is_late for guess in guesses)
    return for_result(rule, player.score, player.reward) + rule.bonus_guess * right


def in_all(rule: Study, amounts: Iterable[Decimal | None]) -> Decimal:
    total = sum(amount or 0 for amount in amounts)
    return payable(max(rule.bonus_floor, min(rule.bonus_cap, total)), rule.currency)


def paid_sittings(participant: Participant) -> list[Sitting]:
    played = [each for each in participant.sittings.all() if each.player.score is not None]
    if played and rule_for(participant).paid_rounds == Study.PaidRounds.RANDOM:
        return [Random(f"{participant.study.seed}/paid/{participant.pk}").choice(played)]
    return played


def paid_round(participant: Participant) -> int | None:
    """If one was drawn."""
    is_drawn = rule_for(participant).paid_rounds == Study.PaidRounds.RANDOM
    return next((each.round for each in paid_sittings(participant)), None) if is_drawn else None


def promised(participant: Participant) -> Decimal:
    rule = rule_for(participant)
    return in_all(rule, (for_round(rule, each.player) for each in paid_sittings(participant)))


def warnings(study: Study) -> list[str]:
    """From matches among bot:greedy, with half of all guesses right."""
    if study.bonus_cap <= study.bonus_floor:
        return []
    found = []
    for condition in study.conditions.all():
        paid = _trial_bonuses(study, condition)
        for limit, name in ((study.bonus_cap, "cap"), (study.bonus_floor, "floor")):
            if paid and (share := paid.count(payable(limit, study.currency)) / len(paid)) >= _NEARLY_ALL:
                found.append(
                    f"In “{condition}”, {share:.0%} of bots would get the {name}, so the bonus would hardly depend on "
                    "how people play. Check the rate, the baseline and the cap."
                )
    return found


def _trial_bonuses(study: Study, condition: Condition) -> list[Decimal]:
    rng, rivals = Random(0), design.seats_in(condition) - 1 if condition.is_blind else 0
    amounts = [for_result(study, score, reward) for score, reward in _trial_results(condition)]
    rounds = study.total_rounds if study.paid_rounds == Study.PaidRounds.TOTAL else 1

    def one_round() -> Decimal:
        return rng.choice(amounts) + study.bonus_guess * sum(rng.random() < 0.5 for _ in range(rivals))

    return [in_all(study, (one_round() for _ in range(rounds))) for _ in range(_TRIAL_PEOPLE)] if amounts else []


def _trial_results(condition: Condition) -> Iterator[tuple[int, int]]:
    try:
        referee, seats = design.referee_of(condition), design.seats_in(condition)
        referee.game.check_seats(seats)
    except ValueError:
        return
    for seed in range(_TRIAL_MATCHES):
        position, rng = referee.start(seats, referee.deal(seats, seed)), Random(seed)
        # A very long match would hold up the page, and is left out.
        for _ in range(_MOST_TRIAL_MOVES):
            if not (asked := referee.waiting(position)):
                break
            text = referee.game.bots["greedy"](referee.game.view(position.state, asked[0]), (), rng)
            position = referee.play_text(position, asked[0], text).position
        if position.outcome:
            yield from zip(position.outcome.scores, position.outcome.rewards, strict=True)
