"""The expert's review of a stored match, from one seat."""

from collections.abc import Sequence
from dataclasses import replace

from games.models import Match, Move, Player
from games.play import knowledge
from games.play.storage import codec
from games.play.storage.pacing import Pace
from games.play.storage.positions import rule_again
from games.rules import reviewing
from games.rules.review import Review
from games.rules.reviewing import Step


def steps_of(match: Match, players: Sequence[Player], moves: Sequence[Move]) -> list[Step]:
    referee, seats = match.referee, {player.pk: player.seat for player in players}
    position, steps = referee.start(len(players), match.deal or {}), []
    for move in moves:
        seat = seats[move.player_id]
        ruling = rule_again(referee, position, seat, move.result, move.action, move.cause)
        steps.append(Step(seat, position, replace(ruling, events=codec.load_events(move.events))))
        position = ruling.position
    return steps


def stored_steps(match: Match) -> list[Step]:
    return steps_of(match, list(match.players.all()), log_of(match))


def log_of(match: Match) -> list[Move]:
    return list(match.moves.defer("raw_text", "reasoning").order_by("number"))


def authors(steps: Sequence[Step], moves: Sequence[Move], seat: int) -> list[str]:
    """Who made each of the seat's decisions."""
    return [moves[place].author for place in reviewing.places_of_decisions(steps, seat)]


def own_loss(match: Match, steps: Sequence[Step], moves: Sequence[Move], player: Player, pace: Pace) -> float | None:
    """None if the clock or a stand-in made a choice that counts, or a lost connection would pass for poor play."""
    found, made_by = of_seat(match, steps, player.seat, pace), authors(steps, moves, player.seat)
    counted = {made_by[each.decision] for each in found.comparisons if each.loss is not None}
    return found.loss if counted.isdisjoint((Move.Author.CLOCK, Move.Author.STAND_IN)) else None


def of_seat(match: Match, steps: Sequence[Step], seat: int, pace: Pace | None = None) -> Review:
    """It rests as it goes, since a table's move needs the interpreter too."""
    if match.is_blind:
        steps = [
            replace(step, ruling=replace(step.ruling, events=knowledge.as_told_blind(step.ruling.events, seat)))
            for step in steps
        ]
    return reviewing.review(match.referee.game, steps, seat, match.seed, (pace or Pace()).rest)
