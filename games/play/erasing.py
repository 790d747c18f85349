"""Blacks out one seat's words wherever a match holds them. It is the one exception to the append-only log."""

import re
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any

from games.models import Coding, Match, Move
from games.play import codec, statements
from games.play.knowledge import disguised
from games.play.positions import rule_again
from games.play.table import Table, locked
from games.rules.core import Event
from games.rules.observation import narrate
from games.rules.referee import Referee

BLOCK = "█"
# Shorter lines, such as "ok", are as much anyone's words as theirs.
_SHORTEST_QUOTATION = 12

Rewrite = Callable[[str], str]


def _blacked_out(text: str) -> str:
    # Of the same length, since a game may charge for it and the match must still replay.
    return BLOCK * len(text)


def _line_by_line(text: str) -> str:
    return "\n".join(map(_blacked_out, text.splitlines()))


def _rewritten(value: Any, rewrite: Rewrite, keys: tuple[str, ...], *, is_words: bool = False) -> Any:
    if isinstance(value, list):
        return [_rewritten(each, rewrite, keys, is_words=is_words) for each in value]
    if isinstance(value, dict):
        return {key: _rewritten(each, rewrite, keys, is_words=key in keys) for key, each in value.items()}
    return rewrite(value) if is_words and isinstance(value, str) else value


def _words_in(value: Any, keys: tuple[str, ...]) -> list[str]:
    found: list[str] = []

    def note(text: str) -> str:
        found.append(text)
        return text

    _rewritten(value, note, keys)
    return found


class _Eraser:
    """Knows the seat's words, and each line in which the game told them to a text player."""

    def __init__(self, referee: Referee, seat: int, theirs: list[Move]) -> None:
        fields = referee.game.word_fields
        said = [text for move in theirs for text in _words_in([move.action, _spoken(move)], (*fields, "text"))]
        lines = {line.strip() for text in said for line in text.splitlines()}
        quotable = (line for line in lines if len(line.strip(BLOCK)) >= _SHORTEST_QUOTATION)
        self._quotable = sorted(quotable, key=len, reverse=True)
        self._told = dict(pair for move in theirs for pair in _narrations(referee, move))
        # How a model that codes messages is shown one, in every game.
        self._shown = re.compile(rf"^(\[Player {seat}\] )(.*)", re.MULTILINE)

    def unquoted(self, text: str) -> str:
        for line in self._quotable:
            if line in text:
                text = text.replace(line, _blacked_out(line))
        return text

    def in_prompt(self, text: str) -> str:
        text = "\n".join([self._told.get(line, line) for line in text.split("\n")])
        return self.unquoted(self._shown.sub(lambda found: found[1] + _blacked_out(found[2]), text))


def _spoken(move: Move) -> list[dict[str, Any]]:
    """A message may hold only a part of the words in its move."""
    return [event["data"] for event in move.events if event["kind"] == "message"]


def _narrations(referee: Referee, move: Move) -> Iterator[tuple[str, str]]:
    """Each line that told of this move, and the same without its words. The game says how, so any format is found."""
    events = [event for event in codec.load_events(move.events) if event.kind != "note"]
    for event in (*events, *filter(None, map(disguised, events))):
        yield from zip(
            narrate(referee, event).split("\n"), narrate(referee, _wordless(referee, event)).split("\n"), strict=False
        )


def _wordless(referee: Referee, event: Event) -> Event:
    return replace(event, data=_rewritten(event.data, _line_by_line, (*referee.game.word_fields, "text")))


def erase_words(match_id: int, seat: int) -> None:
    with locked(match_id) as table:
        match = table.match
        # Tells whoever read the match earlier that their copy must not be used.
        match.erasures += 1
        moves = list(match.moves.select_related("player").order_by("number"))
        theirs = [move for move in moves if move.player.seat == seat and move.author == Move.Author.PERSON]
        eraser, their_ids = _Eraser(table.referee, seat, theirs), {move.pk for move in theirs}
        _erase_in_log(table, moves, their_ids, eraser)
        _erase_in_calls(match, eraser)
        for coding in Coding.objects.filter(message__match=match).exclude(note="").select_related("message"):
            coding.note = "" if coding.message.move_id in their_ids else eraser.unquoted(coding.note)
            coding.save(update_fields=["note"])


def _erase_in_log(table: Table, moves: list[Move], theirs: set[int], eraser: _Eraser) -> None:
    referee, messages = table.referee, iter(table.match.messages.order_by("pk"))
    position = referee.start(len(table.players), table.match.deal or {})
    for move in moves:
        is_theirs = move.pk in theirs
        action = _rewritten(move.action, _blacked_out if is_theirs else eraser.unquoted, referee.game.word_fields)
        cause = eraser.unquoted(move.cause)
        ruling = rule_again(referee, position, move.player.seat, move.result, action, cause)
        position, replayed = ruling.position, codec.dump_events(ruling.events)
        _save(
            move,
            action=action,
            cause=cause,
            raw_text="" if is_theirs else eraser.unquoted(move.raw_text),
            reasoning=eraser.in_prompt(move.reasoning),
            events=[_unquoted_note(each, eraser) for each in move.events if _is_remark(each, replayed)] + replayed,
        )
        for event in ruling.events:
            if event.kind == "message":
                _save(next(messages), text=event.data["text"])
    # A game may keep words in its state.
    table.match.position = codec.dump_position(referee.game, position)


def _is_remark(event: dict[str, Any], replayed: list[dict[str, Any]]) -> bool:
    """From the reader of a text, and so not among the events of its typed move."""
    return event["kind"] == "note" and event not in replayed


def _unquoted_note(note: dict[str, Any], eraser: _Eraser) -> Any:
    return _rewritten(note, eraser.unquoted, ("text",))


def _erase_in_calls(match: Match, eraser: _Eraser) -> None:
    for call in match.calls.select_for_update(no_key=True):
        text, reasoning = eraser.in_prompt(call.text), eraser.in_prompt(call.reasoning)
        may_quote = (text, reasoning) != (call.text, call.reasoning) or call.error
        _save(
            call,
            stored_request=_rewritten(call.stored_request, eraser.in_prompt, ("content", "text")),
            prompt_link=_rewritten(call.prompt_link, eraser.in_prompt, ("pieces",)),
            text=text,
            reasoning=reasoning,
            raw_reply="" if may_quote else call.raw_reply,
            error=eraser.unquoted(call.error),
        )


def _save(row: Any, **fields: Any) -> None:
    if changes := {name: value for name, value in fields.items() if getattr(row, name) != value}:
        statements.update({row: changes})
