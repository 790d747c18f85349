"""What a participant is shown between rounds. It says nothing of who was who, so guesses earn nothing here."""

from dataclasses import dataclass
from decimal import Decimal

from games.models import Match, Participant, Player, Study
from games.studies.pay import bonuses


@dataclass(frozen=True)
class Round:
    number: int
    match: Match
    # None if staff aborted it.
    score: int | None
    is_won: bool
    earned: Decimal | None
    has_coach: bool = False


@dataclass(frozen=True)
class Results:
    rounds: list[Round]
    rule: Study
    is_last: bool

    @property
    def shows_earnings(self) -> bool:
        return bool(self.rule.bonus_rate or self.rule.bonus_win)

    @property
    def earned(self) -> Decimal:
        return bonuses.in_all(self.rule, (each.earned for each in self.rounds))


def so_far(participant: Participant) -> Results:
    rule, rounds = bonuses.rule_for(participant), []
    for sitting in participant.sittings.select_related("player__match"):
        player = sitting.player
        earned = None if player.score is None else bonuses.for_result(rule, player.score, player.reward)
        rounds.append(
            Round(
                sitting.round, player.match, player.score, player.reward == 1, earned, player.help == Player.Help.COACH
            )
        )
    return Results(rounds, rule, not participant.has_next_round)
