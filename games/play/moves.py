"""The one path for every move: lock the match, check the turn, append to the log, commit, and then tell."""

import hashlib
import json
from collections.abc import Callable
from dataclasses import replace
from typing import Any

from games.models import Advice, Match, ModelCall, Move, Player
from games.play import assistance, model_faults, readings, rows
from games.play.errors import Refused, StaleTurn
from games.play.locking import Table, locked
from games.play.readings import Meant, MeantLine, Spoken
from games.play.storage import codec, statements
from games.rules.core import Fields
from games.rules.referee import Position, Referee, Result, Ruling
from games.rules.talk import all_words_of
from games.rules.text import MAX_MOVE_LENGTH, clean

MISSED_TURNS_BEFORE_STAND_IN = 2
_KEPT_OF_TOO_LONG = 1000


def play_form(match_id: int, user_id: int | None, turn: int, fields: Fields) -> Move:
    """A person's move. Raises InvalidMove for a mistake in the form, which costs nothing."""
    with locked(match_id) as table:
        player, game = table.seat_of(user_id), table.referee.game

        def rule(position: Position[Any]) -> Ruling:
            if player.delegation:
                raise Refused("Your seat is your delegate's to play.")
            view = game.view(position.state, player.seat)
            ruling = table.referee.play(position, player.seat, game.read_form(view, fields))
            if player.help == Player.Help.ADVISER and game.as_form:
                assistance.note_uptake(player, turn, game.as_form(view, ruling.move))
            return ruling

        return _answer(table, player, turn, Move.Author.PERSON, _as_sent(fields), rule)


def play_delegated(advice: Advice, erasures: int) -> Move:
    """A delegate's move, which goes through the person's form. Its advice is stored with it."""
    with locked(advice.player.match_id) as table:
        player, game = _still_playing(table, advice.player.seat, Move.Author.DELEGATE, erasures), table.referee.game

        def rule(position: Position[Any]) -> Ruling:
            advice.answered_at = table.now
            advice.save()
            move = game.read_form(game.view(position.state, player.seat), advice.fields)
            return table.referee.play(position, player.seat, move)

        return _answer(table, player, advice.turn or 0, Move.Author.DELEGATE, _as_sent(advice.fields), rule)


def _as_sent(fields: Fields) -> str:
    return json.dumps({name: _kept(value) for name, value in sorted(fields.items()) if value}, ensure_ascii=False)


def play_text(
    match_id: int, seat: int, turn: int, author: str, text: str, reasoning: str = "", erasures: int | None = None
) -> Move:
    """An agent's move. An invalid one is logged too, with its cause. `erasures` is the match's, when it was read."""
    with locked(match_id) as table:
        player = _still_playing(table, seat, author, erasures)

        def rule(position: Position[Any]) -> Ruling:
            # A stand-in writes text, whatever the seat's model was asked for.
            referee = table.referee.for_replies(player.replies) if author == Move.Author.MODEL else table.referee
            return referee.play_text(position, seat, text)

        return _answer(table, player, turn, author, _kept(text), rule, reasoning)


def play_bot(match_id: int, seat: int, turn: int, author: str, spoken: Spoken, erasures: int | None = None) -> Move:
    """A bot's move, with what it meant. A model's words are put into the typed move, so no reader ever sees them."""
    with locked(match_id) as table:
        player, referee = _still_playing(table, seat, author, erasures), table.referee
        talk = referee.game.talk

        def rule(position: Position[Any]) -> Ruling:
            ruling = referee.play_text(position, seat, spoken.move.text)
            if talk and any(spoken.words) and ruling.result == Result.PLAYED:
                words = [voiced or line.words for voiced, line in zip(spoken.words, spoken.move.lines, strict=True)]
                return referee.play(position, seat, talk.reworded(ruling.move, words))
            return ruling

        def meant(position: Position[Any], ruling: Ruling) -> Any:
            said = [all_words_of(event) for event in ruling.events if event.kind == "message"]
            if talk is None:
                return None
            view = referee.game.view(position.state, seat)
            lines = spoken.meant_lines or tuple(MeantLine(talk.of_stock_line(view, words)) for words in said)
            return readings.dump_meant(Meant(lines if len(lines) == len(said) else (), spoken.favourites))

        return _answer(table, player, turn, author, spoken.move.text, rule, spoken.reasoning, meant)


def _still_playing(table: Table, seat: int, author: str, erasures: int | None) -> Player:
    if erasures not in (None, table.match.erasures):
        raise StaleTurn("The move may quote words that have since been withdrawn.")
    if author == Move.Author.STAND_IN and not table.players[seat].has_stand_in:
        raise StaleTurn("The seat's holder is back.")
    if author == Move.Author.DELEGATE and not table.players[seat].is_delegated:
        raise StaleTurn("The seat's holder has taken over.")
    return table.players[seat]


def _kept(text: str) -> str:
    """Of a move that is too long: its start, and a digest by which a repeat of it is known."""
    if len(text) <= MAX_MOVE_LENGTH:
        return text
    digest = hashlib.sha256(clean(text).encode()).hexdigest()
    return f"{text[:_KEPT_OF_TOO_LONG]}… [{len(text):,} characters in all, SHA-256 {digest}]"


def time_out(match_id: int, seat: int) -> None:
    """Play the safe move, if the seat's deadline has passed."""
    with locked(match_id) as table:
        player = table.players[seat]
        if player.deadline is None or player.deadline > table.now or table.match.paused_at:
            return
        if player.is_delegated:
            too_slow = model_faults.in_plain_words(ModelCall.Outcome.TIMED_OUT)
            assistance.hand_back(table, player, too_slow, player.asked_at or table.now)
            return
        # An assistant's fault does not excuse its person.
        failed = None if player.kind == Player.Kind.PERSON else model_faults.failed_call(table, player)
        ruling = table.referee.time_out(table.position, seat)
        fault = {"cause": failed.fault, "fault": failed.outcome} if failed else {}
        append(table, player, Move.Author.CLOCK, ruling, **fault)


def resign(table: Table, player: Player, author: str) -> None:
    table.require(Match.Status.RUNNING)
    # Whoever gives up on a failing model has not lost to it.
    table.match.is_spoilt |= any(model_faults.is_letting_down(table, each) for each in table.players)
    append(table, player, author, table.referee.resign(table.position, player.seat))


def _answer(
    table: Table,
    player: Player,
    turn: int,
    author: str,
    raw_text: str,
    rule: Callable[[Position[Any]], Ruling],
    reasoning: str = "",
    meant: Callable[[Position[Any], Ruling], Any] = lambda position, ruling: None,
) -> Move:
    if not table.match.position:
        table.require(Match.Status.RUNNING)
    position, raw_text = table.position, clean(raw_text)
    if 0 <= turn < position.entries[player.seat]:
        earlier = player.moves.get(turn=turn)
        if (earlier.author, earlier.raw_text) == (author, raw_text) and earlier.result != Result.RESIGNED:
            # The same move again, from a double click or a retry.
            return earlier
        late = earlier.author == Move.Author.CLOCK
        raise StaleTurn("Time ran out on that turn." if late else "That turn has already been played.")
    table.require(Match.Status.RUNNING)
    if table.match.paused_at:
        raise Refused("The match is paused.")
    if player.asked_at is None:
        raise Refused("It is not your turn.")
    if turn != position.entries[player.seat]:
        raise StaleTurn("That is not the open turn.")
    ruling = rule(position)
    if table.match.is_blind and ruling.result == Result.PLAYED:
        ruling = _in_one_order(table.referee, position, player.seat, ruling)
    reasoning = "\n".join(filter(None, (reasoning, ruling.reasoning)))
    details = {"raw_text": raw_text, "reasoning": reasoning, "is_marked": ruling.is_marked}
    return append(table, player, author, ruling, **details, meant=meant(position, ruling))


def _in_one_order(referee: Referee, position: Position[Any], seat: int, ruling: Ruling) -> Ruling:
    """A form lists things in its own order and a text in any, which would show in the data that others are sent."""
    ordered = json.loads(json.dumps(codec.dump_move(referee.game, ruling.move), sort_keys=True))
    again = referee.play(position, seat, codec.load_move(referee.game, ordered))
    remarks = ruling.events[: len(ruling.events) - len(again.events)]
    return replace(ruling, position=again.position, move=again.move, events=remarks + again.events)


def append(table: Table, player: Player, author: str, ruling: Ruling, **details: Any) -> Move:
    """Log a ruling and apply it. `details` are further fields of the Move."""
    match = table.match
    match.move_count += 1
    move = Move(
        match_id=match.pk,
        number=match.move_count,
        player=player,
        turn=ruling.position.entries[player.seat] - 1,
        author=author,
        result=ruling.result,
        action=codec.dump_move(table.referee.game, ruling.move),
        events=codec.dump_events(ruling.events),
        **{"cause": ruling.cause, "asked_at": player.thinking_since or table.now, "created_at": table.now} | details,
    )
    rows.store_move(table, statements.insert(move), ruling.events)
    table.events += ruling.events

    if not move.is_inherited:
        _note_attendance(match, player, move)
    if ruling.result == Result.REFUSED:
        # The turn and its clock run on; a runner has to claim the retry.
        player.claimed_by_id = None
    else:
        table.close_turn(player)
    table.advance_to(ruling.position)
    if outcome := ruling.position.outcome:
        table.close(Match.Status.FINISHED, outcome.ending)
        match.result = outcome.reason
        for each, score, reward in zip(table.players, outcome.scores, outcome.rewards, strict=True):
            each.score, each.reward, each.is_winner = score, reward, each.seat in outcome.winners
    return move


def _note_attendance(match: Match, player: Player, move: Move) -> None:
    """A model loses its seat just as a person does, so that a blind table cannot tell them apart."""
    is_model = player.kind == Player.Kind.MODEL
    if player.kind == Player.Kind.BOT or move.author == Move.Author.STAND_IN or (is_model and player.has_stand_in):
        return
    if move.author != Move.Author.CLOCK:
        player.missed_turns, player.has_stand_in, player.fault = 0, False, ""
        return
    player.missed_turns += 1
    if is_model:
        match.is_spoilt, player.fault = True, move.fault or ModelCall.Outcome.TIMED_OUT
    # With no clock, nobody is waiting for the model.
    if match.turn_seconds or not is_model:
        player.has_stand_in |= player.missed_turns >= MISSED_TURNS_BEFORE_STAND_IN
