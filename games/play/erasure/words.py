"""Where a match holds players' own words, and which of them one person was the first to write."""

import json
from collections.abc import Callable, Iterable
from typing import Any

from games.models import Match, Move, Player
from games.play.erasure.quotations import SHORTEST_QUOTATION, Quotations, stretches
from games.rules.observation import briefing

Rewrite = Callable[[str], str]
# A delegate speaks for its person, and may repeat their instructions.
_FROM_A_FORM = (Move.Author.PERSON, Move.Author.DELEGATE)


def rewritten(value: Any, rewrite: Rewrite, keys: tuple[str, ...] | None = None, *, is_words: bool = False) -> Any:
    """JSON data with the texts under these keys rewritten; with no keys, all of its texts."""
    if isinstance(value, list):
        return [rewritten(each, rewrite, keys, is_words=is_words) for each in value]
    if isinstance(value, dict):
        return {key: rewritten(each, rewrite, keys, is_words=key in (keys or ())) for key, each in value.items()}
    return rewrite(value) if isinstance(value, str) and (is_words or keys is None) else value


def form_of(move: Move) -> dict[str, Any] | None:
    """The fields that a person sent."""
    try:
        fields = json.loads(move.raw_text) if move.author in _FROM_A_FORM else None
    except ValueError:
        return None
    return fields if isinstance(fields, dict) else None


def is_written_by(move: Move, seat: int | None) -> bool:
    """And not by a stand-in, or by a fork's agent in their seat."""
    return move.player.seat == seat and move.author in _FROM_A_FORM


def quotations_of(seats: Iterable[Player], answers: Iterable[str] = ()) -> Quotations:
    """`answers` are those of theirs that a prompt has quoted."""
    return Quotations(frozenset().union(*map(_first_written, seats), *map(stretches, answers)))


def short_lines_of(seats: Iterable[Player]) -> frozenset[str]:
    """The lines of their messages that are too short to be found as quotations."""
    lines: set[str] = set()
    for player in seats:
        fields = player.match.referee.game.word_fields
        for action in player.moves.filter(author=Move.Author.PERSON).values_list("action", flat=True):
            lines.update(" ".join(line.split()) for text in _texts_in(action, fields) for line in text.splitlines())
    return frozenset(line for line in lines if 0 < len(line) < SHORTEST_QUOTATION)


def _first_written(player: Player) -> set[str]:
    """Whoever pastes the rules, or a rival's message, does not make those words theirs."""
    match = Match.objects.get(pk=player.match_id)
    referee = match.referee
    start = referee.start(match.players.count(), match.deal or {})
    theirs: set[str] = set()
    earlier = stretches(briefing(referee, referee.view(start, player.seat).game))
    drafts = list(player.advice.filter(kind=Player.Help.COACH).values_list("fields", flat=True))
    private = set().union(*map(stretches, _texts_in([drafts, [each.text for each in player.instructions.all()]], None)))
    for move in match.moves.select_related("player").order_by("number"):
        said = _texts_in(move.action, referee.game.word_fields)
        if is_written_by(move, player.seat):
            sent = _texts_in([form_of(move) or move.raw_text, move.reasoning], None)
            theirs |= set().union(*map(stretches, {*said, *sent})) - earlier
        else:
            earlier.update(*map(stretches, said))
    return theirs | (private - earlier)


def _texts_in(value: Any, keys: tuple[str, ...] | None) -> list[str]:
    found: list[str] = []

    def note(text: str) -> str:
        found.append(text)
        return text

    rewritten(value, note, keys)
    return found
