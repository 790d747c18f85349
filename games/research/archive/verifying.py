"""Replays a record, and says how its recorded result differs."""

from typing import Any

from games.models import Match
from games.play.storage import codec
from games.play.storage.positions import rule_again
from games.research.archive.schema import Record
from games.rules.core import InvalidMove
from games.rules.referee import Position, Referee, check_seed


def discrepancy(record: Record) -> str | None:
    try:
        check_seed(record["seed"])
        referee = Referee.of(record["variant"], record["options"])
        position = referee.start(len(record["players"]), record["deal"])
    except ValueError as error:
        return f"it cannot be set up: {error}"
    if [player["seat"] for player in record["players"]] != list(range(len(record["players"]))):
        return "its seats are not numbered in order from 0"

    for number, move in enumerate(record["moves"], start=1):
        seat = move["seat"]
        if move["number"] != number or seat >= len(position.entries) or move["turn"] != position.entries[seat]:
            return f"move {number} is missing or out of order"
        try:
            ruling = rule_again(referee, position, seat, move["result"], move["action"], move["cause"])
            recorded = codec.dump_events(codec.load_events(move["events"]))
        except (InvalidMove, ValueError) as error:
            return f"move {number} cannot be played: {' '.join(str(error).split())}"
        if ruling.result != move["result"]:
            return f"move {number} is recorded as {move['result']}, but is {ruling.result}"
        if _facts(recorded) != _facts(codec.dump_events(ruling.events)):
            return f"move {number} does not lead to its recorded events"
        position = ruling.position
    return _result_discrepancy(record, position)


def _facts(events: list[dict[str, Any]]) -> list[dict[str, Any]]:
    """Without the wording, which a later release may change."""
    return [event | {"data": {}} if event["kind"] == "end" else event for event in events if event["kind"] != "note"]


def _result_discrepancy(record: Record, position: Position[Any]) -> str | None:
    outcome = position.outcome
    if (outcome is not None) != (record["status"] == Match.Status.FINISHED):
        return f"it is recorded as {record['status']}, but its moves {'end' if outcome else 'do not end'} it"
    if outcome is None:
        return None
    players = record["players"]
    for what, recorded, replayed in (
        ("ending", str(record["ending"]), outcome.ending),
        ("scores", [player["score"] for player in players], list(outcome.scores)),
        ("rewards", [player["reward"] for player in players], list(outcome.rewards)),
        ("winners", [player["seat"] for player in players if player["is_winner"]], list(outcome.winners)),
    ):
        if recorded != replayed:
            return f"{what} recorded as {recorded}, replayed as {replayed}"
    return None
