"""What participants are told about their condition, and in the end what was true."""

from dataclasses import dataclass
from datetime import timedelta
from typing import Any

from games.models import Condition, Guess, Move, Participant, Player, Study
from games.rules import game_of
from games.rules.core import AnyGame
from games.rules.scenarios.option import SCENARIO
from games.studies.design import design

_WORDS_A_SECOND = 2
_SECONDS_FOR_THE_RULES = 60
_SECONDS_TO_INSTRUCT = 180
_CLAIMS: dict[str, str] = {Condition.Told.PEOPLE: "people", Condition.Told.AIS: "AIs"}
_VERDICTS = {True: "You guessed right", False: "You guessed wrong", None: "Either guess was right"}
_KINDS: dict[str, str] = {
    Player.Kind.PERSON: "a person",
    Player.Kind.BOT: "an AI: a program with fixed rules",
    Player.Kind.MODEL: "an AI: a language model",
}


@dataclass(frozen=True)
class Truth:
    round: int
    claim: str
    seats: list[str]


def claim_of(told: str) -> str:
    return _CLAIMS.get(told, "")


def common_rules(study: Study) -> list[tuple[AnyGame, dict[str, Any]]]:
    """Each game, with the options on which all its tables agree. The others would give the design away."""
    agreed = _agreed_rules(study)
    for condition in study.conditions.all():
        drawn = {
            name for name, value in design.options_of_deal(condition, 0).items() if value != condition.options.get(name)
        }
        agreed = [(game, {name: own[name] for name in own if name not in drawn}) for game, own in agreed]
    return agreed


def _agreed_rules(study: Study) -> list[tuple[AnyGame, dict[str, Any]]]:
    games: dict[str, tuple[AnyGame, dict[str, Any]]] = {}
    for condition in study.conditions.all():
        game, options = game_of(condition.variant), dict(design.referee_of(condition).public_options)
        _, common = games.get(game.slug, (game, options))
        games[game.slug] = game, {name: value for name, value in common.items() if options.get(name) == value}
    if len(games) > 1:
        # Not everyone plays this game, so even a treatment that all its conditions have tells them apart.
        for game, common in games.values():
            for option in game.options:
                if option.is_treatment and common.get(option.name) != option.default:
                    common.pop(option.name, None)
    return list(games.values())


def is_needed(study: Study) -> bool:
    """Then every condition has one, so that its presence tells nothing."""
    if any(
        each.instructions or each.told or each.kinds_of_help or each.options.get(SCENARIO)
        for each in study.conditions.all()
    ):
        return True
    return any(
        option.is_treatment and option.name not in common
        for game, common in _agreed_rules(study)
        for option in game.options
    )


def is_due(participant: Participant) -> bool:
    """Before their first round in a condition."""
    began = participant.round - (participant.round - 1) % participant.study.rounds
    has_played = participant.sittings.filter(round__gte=began, round__lt=participant.round).exists()
    return not has_played and is_needed(participant.study)


def time_to_read(study: Study) -> timedelta:
    words = max(len(each.instructions.split()) + _words_of_a_role(each) for each in study.conditions.all())
    return timedelta(seconds=_SECONDS_FOR_THE_RULES + words / _WORDS_A_SECOND)


def _words_of_a_role(condition: Condition) -> int:
    if not (scenario := design.referee_of(condition).options.get(SCENARIO)):
        return 0
    return len(scenario["story"].split()) + max(len(role["brief"].split()) for role in scenario["roles"])


def time_before_the_clock(condition: Condition, *, is_briefed: bool) -> timedelta:
    """Instructions to a delegate are written afresh in each round, with that round's numbers in sight."""
    to_instruct = timedelta(
        seconds=_SECONDS_TO_INSTRUCT * bool(condition.has_delegate and design.assistant_of(condition))
    )
    return to_instruct + (time_to_read(condition.study) if is_briefed else timedelta())


def truths(participant: Participant) -> list[Truth]:
    """Who sat at each table that never said so itself."""
    found = []
    for sitting in participant.sittings.filter(player__match__stays_blind=True).select_related("player__match"):
        me, table = sitting.player, getattr(sitting.player.match, "study_table", participant.preview_of)
        guesses = {guess.subject_id: guess for guess in me.guesses.select_related("subject")}
        others = me.match.players.exclude(pk=me.pk).order_by("seat")
        lines = [_described(other, guesses.get(other.pk)) for other in others]
        found.append(Truth(sitting.round, claim_of(table.told if table else ""), lines))
    return found


def _described(other: Player, guess: Guess | None) -> str:
    authors = set(other.moves.values_list("author", flat=True))
    share = "some" if other.kind in authors else "all"
    stand_in = f" A program played {share} of their turns." if Move.Author.STAND_IN in authors else ""
    if Move.Author.DELEGATE in authors:
        stand_in += f" An AI played {share} of their turns, at their request."
    voiced = ", for which a language model listened and spoke" if other.voice_id else ""
    lateness = ", but too late for it to count" if guess and guess.is_late else ""
    verdict = f" {_VERDICTS[guess.is_right]}{lateness}." if guess else ""
    return f"Player {other.seat} was {_KINDS[other.kind]}{voiced}.{stand_in}{verdict}"
