"""A match as the shared site shows it: with true values and marked claims, and with no person's name."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from games.play.storage import codec
from games.research.archive.schema import Record
from games.rules import observation
from games.rules.core import Event
from games.rules.referee import Referee, Result
from games.rules.scenarios.casting import casting_of


@dataclass(frozen=True)
class Line:
    event: Event
    text: str
    claims: list[dict[str, Any]]


def of_record(record: Record, names: Mapping[int, str]) -> dict[str, Any]:
    """A template's context. `names` are those that differ from the record's, by seat."""
    referee = Referee.of_stored(record["variant"], record["options"], record["prompt_version"])
    players = [{**player, "name": names.get(player["seat"], player["name"])} for player in record["players"]]
    start = referee.start_unchecked(len(players), record["deal"])
    return {
        "game": referee.game,
        "record": record,
        "players": players,
        "casting": casting_of(referee.options, len(players)),
        "hands": [referee.view(start, seat).game for seat in range(len(players))],
        "entries": [{**entry, "name": players[entry["seat"]]["name"]} for entry in _entries(record, referee)],
    }


def _entries(record: Record, referee: Referee) -> Iterator[dict[str, Any]]:
    claims, said = defaultdict[int, list[dict[str, Any]]](list), 0
    for claim in record["claims"]:
        claims[claim["message"]].append(claim)
    for move in record["moves"]:
        lines = []
        for event in codec.load_events(move["events"]):
            if event.kind == "message":
                lines.append(Line(event, event.data["text"], claims[said]))
                said += 1
            else:
                lines.append(Line(event, observation.narrate(referee, event).replace("[GAME] ", ""), []))
        invalid_reply = "" if move["result"] == Result.PLAYED else move["raw_text"]
        yield {"seat": move["seat"], "lines": lines, "reasoning": move["reasoning"], "invalid_reply": invalid_reply}
