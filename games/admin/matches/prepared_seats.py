"""What the transcript shows of a seat's prompt and memory."""

from collections.abc import Sequence
from dataclasses import dataclass

from games.agents.prompting import seat_prompts
from games.models import Player, Preparation
from games.play import knowledge
from games.play.series import memory, preparations
from games.play.storage.snapshot import Snapshot


@dataclass(frozen=True)
class PreparedSeat:
    player: Player
    # As Compare has it.
    name: str
    prompt: str
    earlier: list[Player]
    lacks_matches: bool
    # Those that it brought from earlier matches.
    notes: str


def of_players(players: Sequence[Player]) -> list[PreparedSeat]:
    return [_prepared(player, given) for player in players if (given := preparations.of_seat(player))]


def _prepared(player: Player, given: Preparation) -> PreparedSeat:
    earlier = preparations.earlier_seats(given)
    notes = memory.latest_notes([*earlier, player], 0)
    is_whole = preparations.is_whole(given, earlier)
    return PreparedSeat(player, preparations.name_of(player), given.prompt, earlier, not is_whole, notes)


def as_seen(then: Snapshot, player: Player) -> str:
    given, known = preparations.of_seat(player), knowledge.of_seat(then, player.seat)
    if not (given and given.has_memory and known.view):
        return knowledge.as_text(then, player.seat)
    return str(seat_prompts.with_memory(seat_prompts.of_match(player.referee, known), player, given, known.view.turn))
