"""Blacks out one seat's words wherever a match holds them. It is the one exception to the append-only log."""

import re
from collections.abc import Callable
from typing import Any

from games.models import Coding, Move
from games.play import codec
from games.play.replay import rule_again
from games.play.table import locked
from games.rules.observation import speech_pattern

BLOCK = "█"
# Shorter lines, such as "ok", are as much anyone's words as theirs.
_SHORTEST_QUOTATION = 12
# Where a typed move or an event holds a player's words.
_WORD_KEYS = ("text", "prose")

Rewrite = Callable[[str], str]


def _blacked_out(text: str) -> str:
    # Of the same length, since a Conclave charges for it and the match must still replay.
    return BLOCK * len(text)


def _rewritten(value: Any, rewrite: Rewrite, keys: tuple[str, ...] = _WORD_KEYS) -> Any:
    if isinstance(value, list):
        return [_rewritten(each, rewrite, keys) for each in value]
    if isinstance(value, dict):
        return {
            key: rewrite(each) if key in keys and isinstance(each, str) else _rewritten(each, rewrite, keys)
            for key, each in value.items()
        }
    return value


def erase_words(match_id: int, seat: int) -> None:
    with locked(match_id) as table:
        match, referee = table.match, table.referee
        # Tells whoever read the match earlier that their copy must not be used.
        match.erasures += 1
        moves = list(match.moves.select_related("player").order_by("number"))
        theirs = {move.pk for move in moves if move.player.seat == seat and move.author == Move.Author.PERSON}
        said = match.messages.filter(move__in=theirs)
        lines = {line.strip() for text in said.values_list("text", flat=True) for line in text.splitlines()}
        quotable = sorted(
            (line for line in lines if len(line.strip(BLOCK)) >= _SHORTEST_QUOTATION), key=len, reverse=True
        )

        def unquoted(text: str) -> str:
            for line in quotable:
                text = text.replace(line, _blacked_out(line))
            return text

        def in_prompt(text: str) -> str:
            return speech.sub(lambda found: found[1] + _blacked_out(found[2]), unquoted(text))

        speech = re.compile(f"^({speech_pattern(seat)})(.*)", re.MULTILINE)
        position = referee.start(len(table.players), match.deal or {})
        for move in moves:
            is_theirs = move.pk in theirs
            move.action = _rewritten(move.action, _blacked_out if is_theirs else unquoted)
            move.raw_text = "" if is_theirs else unquoted(move.raw_text)
            move.reasoning, move.cause = in_prompt(move.reasoning), unquoted(move.cause)
            ruling = rule_again(referee, position, move.player.seat, move.result, move.action, move.cause)
            position, replayed = ruling.position, codec.dump_events(ruling.events)
            move.events = [each for each in move.events if each["kind"] == "note" and each not in replayed] + replayed
            move.save(update_fields=["action", "raw_text", "reasoning", "cause", "events"])
            texts = (event.data["text"] for event in ruling.events if event.kind == "message")
            for message, text in zip(move.messages.order_by("pk"), texts, strict=True):
                move.messages.filter(pk=message.pk).update(text=text)

        for call in match.calls.select_for_update(no_key=True):
            call.request = _rewritten(call.request, in_prompt, ("content", "text"))
            text, reasoning = in_prompt(call.text), in_prompt(call.reasoning)
            if (text, reasoning) != (call.text, call.reasoning) or call.error:
                call.text, call.reasoning, call.raw_reply, call.error = text, reasoning, "", unquoted(call.error)
            call.save(update_fields=["request", "text", "reasoning", "raw_reply", "error"])
        for coding in Coding.objects.filter(message__match=match).exclude(note="").select_related("message"):
            coding.note = "" if coding.message.move_id in theirs else unquoted(coding.note)
            coding.save(update_fields=["note"])
