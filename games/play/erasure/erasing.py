"""Blacks out one person's words wherever a match holds them. It is the one exception to the append-only log."""

import json
from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from functools import cache, partial, reduce
from typing import Any

from games.models import Coding, ModelCall, Move, Player, SeatNotes, StoredClaims, StoredReview
from games.models.folding import for_search
from games.models.prompt_chain import messages_key
from games.play import readings
from games.play.erasure import private_words
from games.play.erasure.quotations import BLOCK, Quotations, blacked_out, blacked_out_by_line
from games.play.erasure.short_lines import ShortLines
from games.play.erasure.words import form_of, is_written_by, rewritten
from games.play.knowledge import disguised
from games.play.locking import Table, locked
from games.play.series import memory, preparations
from games.play.storage import codec
from games.play.storage.positions import rule_again
from games.rules.core import Event
from games.rules.observation import briefing, closing, narrate
from games.rules.referee import Position, Referee
from games.rules.talk import all_words_of
from games.rules.text import attributed

# Their lines are written in advance, so they quote nobody.
_SCRIPTED = (Move.Author.BOT, Move.Author.STAND_IN)
_WRITTEN_BY_STAFF = ("system", "developer")


def erase_words(match_id: int, seat: int | None, quotations: Quotations) -> None:
    """All that the person in a seat wrote, and others' quotations. With no seat, the quotations alone."""
    _erase(match_id, seat, quotations, ShortLines(), {})


def erase_in_series(seats: Mapping[int, int | None], quotations: Quotations, short_lines: ShortLines) -> None:
    """`erase_words` for matches that remember one another, by id. Call it inside one transaction.

    A prompt's earlier matches can be erased only by what was learnt in erasing those, and they must not be read
    again in between.
    """
    done: dict[int, _Eraser] = {}
    for match_id in sorted(seats):
        done[match_id] = _erase(match_id, seats[match_id], quotations, short_lines, done)


def _erase(
    match_id: int, seat: int | None, quotations: Quotations, short_lines: ShortLines, earlier: Mapping[int, "_Eraser"]
) -> "_Eraser":
    with locked(match_id) as table:
        # Tells whoever read the match earlier that their copy must not be used.
        table.match.erasures += 1
        eraser = _Eraser(table, seat, quotations, short_lines, earlier)
        eraser.erase_in_log()
        eraser.erase_in_seat_notes()
        eraser.erase_in_calls()
        eraser.erase_in_notes()
        private_words.erase_in_advice(match_id, seat, eraser.in_reply)
        if seat is not None:
            private_words.erase_in_prompts(table.players[seat])
        StoredReview.objects.filter(player__match=match_id).delete()
        StoredClaims.objects.filter(match=match_id).delete()
    return eraser


class _Eraser:
    def __init__(
        self,
        table: Table,
        seat: int | None,
        quotations: Quotations,
        short_lines: ShortLines,
        earlier: Mapping[int, "_Eraser"],
    ) -> None:
        self._table, self._referee, self._seat, self._quotations = table, table.referee, seat, quotations
        self._short_lines, self._earlier = short_lines, earlier
        # Most texts are stored several times over.
        self._unquoted = cache(quotations.removed_from)
        # Lines of prompts, as the log yields them: those that change, and those that hold no quotation.
        self._retold: dict[str, str] = {}
        self._innocent: set[str] = {memory.CALLED_OFF}
        # Lines of seats' notes that change.
        self._renoted: dict[str, str] = {}

    def erase_in_log(self) -> None:
        match, referee, seats = self._table.match, self._referee, len(self._table.players)
        messages = iter(match.messages.order_by("pk"))
        position = referee.start(seats, match.deal or {})
        for seat in range(seats):
            self._innocent.update(briefing(self._referee_of(seat), referee.view(position, seat).game).splitlines())
        moves = list(match.moves.select_related("player").order_by("number"))
        for move in moves:
            self._note_requests(position)
            position, events = self._erase_in_move(move, position)
            for event in events:
                if event.kind == "message":
                    _save(next(messages), text=event.data["text"], folded=for_search(event.data["text"]))
        self._note_requests(position)
        if position.outcome:
            self._innocent.add(closing(referee, referee.view(position, 0)))
        # Only now is every line known that an agent could have echoed.
        for move in moves:
            _save(move, raw_text=self._raw_text(move), reasoning=self._reasoning(move))
        # A game may keep words in its state.
        match.position = codec.dump_position(referee.game, position)

    def _note_requests(self, position: Position[Any]) -> None:
        for seat in self._referee.waiting(position):
            self._innocent.add(closing(self._referee_of(seat), self._referee.view(position, seat)))

    def _referee_of(self, seat: int) -> Referee:
        return self._referee.for_replies(self._table.players[seat].replies)

    def _erase_in_move(self, move: Move, position: Position[Any]) -> tuple[Position[Any], list[Event]]:
        is_theirs, fields = is_written_by(move, self._seat), self._referee.game.word_fields
        rewrite: Callable[[str], str]
        rewrite = blacked_out if is_theirs else str if move.author in _SCRIPTED else self._unquoted
        if move.author == Move.Author.MODEL or any(line.stock for line in readings.load_meant(move.meant).lines):
            rewrite = self._said_by_model
        action, cause = rewritten(move.action, rewrite, fields), rewrite(move.cause)
        ruling = rule_again(self._referee, position, move.player.seat, move.result, action, cause)

        before = codec.load_events(move.events)
        # From the reader of a text, and so not among the events of its typed move.
        remarks = [event for event in before if event.kind == "note" and event not in ruling.events]
        others = [event for event in before if event not in remarks]
        events = [*(replace(each, data=rewritten(each.data, rewrite, ("text",))) for each in remarks), *ruling.events]
        for old, new in zip([*remarks, *others], events, strict=False):
            if is_theirs and old != new:
                new = replace(old, data=rewritten(old.data, blacked_out_by_line, (*fields, "text", "cause")))
            self._note_narration(old, new)
        _save(move, action=action, cause=cause, events=codec.dump_events(events))
        return ruling.position, events

    def _said_by_model(self, text: str) -> str:
        return _both(self._unquoted(text), self._short_lines.removed_where_quoted(text))

    def _note_narration(self, old: Event, new: Event) -> None:
        for was, now in zip(_narrations(self._referee, old), _narrations(self._referee, new), strict=False):
            if was == now:
                self._innocent.add(was)
            elif now.count(BLOCK) > self._retold.get(was, "").count(BLOCK):
                self._retold[was] = now

    def _raw_text(self, move: Move) -> str:
        if is_written_by(move, self._seat):
            return ""
        if fields := form_of(move):
            # Field by field, so that it stays JSON.
            return json.dumps(rewritten(fields, self._unquoted), ensure_ascii=False)
        return move.raw_text if move.author in _SCRIPTED else self.in_reply(move.raw_text)

    def _reasoning(self, move: Move) -> str:
        return "" if is_written_by(move, self._seat) else self.in_reply(move.reasoning)

    def in_reply(self, text: str) -> str:
        """A model may echo whole lines of its prompt, and those go however short they are."""
        erased = _both(self._unquoted(text), self._short_lines.removed_from(text))
        lines = zip(text.split("\n"), erased.split("\n"), strict=True)
        return "\n".join([_darker(unquoted, self._retold.get(line, "")) for line, unquoted in lines])

    def _in_prompt(self, text: str, *, is_for_coding: bool) -> str:
        def erased(line: str) -> str:
            if line in self._retold:
                return self._retold[line]
            # A coder's instructions and codebook have no source in front, as whatever players said has.
            is_instruction = is_for_coding and not line.startswith("[")
            return line if is_instruction or line in self._innocent else self._unquoted(line)

        return "\n".join(map(erased, text.split("\n")))

    def erase_in_seat_notes(self) -> None:
        for notes in SeatNotes.objects.filter(move__match=self._table.match):
            erased = self.in_reply(notes.text)
            # A prompt has them line by line, and a quotation may run over several.
            for was, now in zip(notes.text.split("\n"), erased.split("\n"), strict=True):
                self._renoted[was] = _darker(now, self._renoted.get(was, ""))
            _save(notes, text=erased)

    def _in_prompts_of(self, player: Player) -> Callable[[str], str]:
        preparation = preparations.of_seat(player)
        if not (preparation and preparation.has_memory):
            return partial(self._in_prompt, is_for_coding=False)
        # None for a match that their words never reached.
        past = [self._earlier.get(held.match_id) for held in preparations.earlier_seats(preparation)]

        def erased(line: str) -> str:
            if told := memory.PAST_LINE.fullmatch(line):
                eraser = past[int(told["number"]) - 1]
                return told["source"] + eraser._in_prompt(told["line"], is_for_coding=False) if eraser else line
            if (noted := line.removeprefix(f"{memory.NOTES} ")) != line:
                versions = (each._renoted.get(noted, "") for each in (self, *past) if each)
                return f"{memory.NOTES} {reduce(_darker, versions, self.in_reply(noted))}"
            return line if line.startswith(memory.ABOUT) else self._in_prompt(line, is_for_coding=False)

        return lambda text: "\n".join(map(erased, text.split("\n")))

    def erase_in_calls(self) -> None:
        of_seats = {player.pk: self._in_prompts_of(player) for player in self._table.players}
        open_turns = {(each.pk, self._table.position.entries[each.seat]) for each in self._table.players}
        playing = {each.pk for each in self._table.players if each.kind == Player.Kind.MODEL}
        for call in self._table.match.calls.select_for_update(no_key=True):
            in_prompt = of_seats[call.player_id] if call.player_id else partial(self._in_prompt, is_for_coding=True)
            # A reading quotes its message, however short. What was made of the reply is stored elsewhere.
            is_about_talk = self._seat is not None and call.player_id not in playing
            in_reply = blacked_out_by_line if is_about_talk else self.in_reply
            text, reasoning = in_reply(call.text), in_reply(call.reasoning)
            # It goes whole: it may hold the same words as tokens, or encrypted.
            may_quote = (text, reasoning) != (call.text, call.reasoning) or self._quotations.are_in(call.raw_reply)
            # An answer that is still to be played would now be another move than the model meant.
            is_spoilt = text != call.text and (call.player_id, call.turn) in open_turns
            request = dict(call.stored_request)
            if (key := messages_key(request)) in request:
                request[key] = [
                    each if each.get("role") in _WRITTEN_BY_STAFF else rewritten(each, in_prompt, ("content", "text"))
                    for each in request[key]
                ]
            _save(
                call,
                stored_request=request,
                prompt_link=rewritten(call.prompt_link, in_prompt, ("pieces",)),
                text=text,
                reasoning=reasoning,
                raw_reply="" if may_quote or call.error else call.raw_reply,
                error=self.in_reply(call.error),
                outcome=ModelCall.Outcome.LOST if is_spoilt and call.outcome == ModelCall.Outcome.OK else call.outcome,
            )

    def erase_in_notes(self) -> None:
        codings = Coding.objects.filter(message__match=self._table.match).exclude(note="")
        for coding in codings.select_related("message__move__player"):
            _save(coding, note="" if is_written_by(coding.message.move, self._seat) else self._unquoted(coding.note))


def _narrations(referee: Referee, event: Event) -> Iterator[str]:
    """Each line in which a prompt tells of an event. The game says how, so any format is found."""
    for told in filter(None, (event, disguised(event))):
        yield from narrate(referee, told).split("\n")
    if event.kind == "message":
        # How a model that codes or reads messages is shown one, in every game.
        for words in (event.data["text"], all_words_of(event)):
            yield from attributed(f"[Player {event.actor}]", words).split("\n")


def _darker(one: str, other: str) -> str:
    return other if other.count(BLOCK) > one.count(BLOCK) else one


def _both(one: str, other: str) -> str:
    """Of two erasures of one text, all that either blacks out."""
    if BLOCK not in other:
        return one
    return "".join(BLOCK if theirs == BLOCK else ours for ours, theirs in zip(one, other, strict=True))


def _save(row: Any, **fields: Any) -> None:
    if changes := {name: value for name, value in fields.items() if getattr(row, name) != value}:
        type(row)._base_manager.filter(pk=row.pk).update(**changes)
