"""What a person can ask of their assistant, and what is recorded of its answers. `agents.assistants` gives them."""

from collections.abc import Iterator
from contextlib import contextmanager
from datetime import datetime, timedelta
from difflib import SequenceMatcher
from typing import Any

from games.models import Advice, Match, Player
from games.play import announce
from games.play.errors import Refused, StaleTurn
from games.play.help_terms import HelpTerms
from games.play.locking import Table, locked
from games.rules.core import Fields, InvalidMove
from games.rules.text import MAX_CHAT_LENGTH, clean

Help, Uptake, Delegation = Player.Help, Advice.Uptake, Player.Delegation

LONGEST_INSTRUCTIONS = 4000
_MOST_HAND_OVERS = 50
# Marks a draft whose writer has yet to choose between its buttons.
UNDECIDED = "undecided"
# A message that has this much in common with the proposed one is an edit of it.
_ALIKE = 0.5


def offer(table: Table) -> None:
    """At the start. Where there is one kind of help, there is nothing to choose."""
    terms = HelpTerms.of(table.match.help)
    for player in table.players if terms and len(terms.kinds) == 1 and table.match.imported_context is None else ():
        if terms and terms.covers(player.seat, player.kind):
            _give(player, terms.kinds[0])


def _give(player: Player, kind: str) -> None:
    player.help, player.delegation = kind, Delegation.DUE if kind == Help.DELEGATE else ""


@contextmanager
def _helped(match_id: int, user_id: int | None, *kinds: str) -> Iterator[tuple[Table, Player, HelpTerms]]:
    with locked(match_id) as table:
        player, terms = table.seat_of(user_id), HelpTerms.of(table.match.help)
        if terms is None or not terms.covers(player.seat, player.kind):
            raise Refused("You have no assistant at this table.")
        if kinds and player.help not in kinds:
            raise Refused("Your assistant does not do that.")
        yield table, player, terms


def choose(match_id: int, user_id: int | None, kind: str) -> None:
    with _helped(match_id, user_id) as (table, player, terms):
        table.require(Match.Status.RUNNING)
        if kind not in terms.kinds:
            raise Refused(f"Choose from: {', '.join(terms.kinds)}.")
        if player.help not in ("", kind):
            raise Refused(f"You have chosen your {player.help} for this match.")
        if not player.help:
            _give(player, kind)


def requests_left(player: Player, terms: HelpTerms) -> int:
    """One that failed does not count, up to as many again."""
    faults = list(player.advice.exclude(kind=Help.DELEGATE).values_list("fault", flat=True))
    return max(0, min(terms.most_requests - faults.count(""), 2 * terms.most_requests - len(faults)))


def ask(match_id: int, user_id: int | None, turn: int | None, draft: Fields) -> None:
    """With no turn, for a coach's comment on the finished match. A second press asks nothing more."""
    kinds = (Help.COACH,) if turn is None else (Help.ADVISER, Help.COACH)
    with _helped(match_id, user_id, *kinds) as (table, player, terms):
        table.require(Match.Status.FINISHED if turn is None else Match.Status.RUNNING)
        fields: dict[str, str] = {}
        if turn is not None:
            if player.asked_at is None or table.match.paused_at or turn != table.position.entries[player.seat]:
                raise Refused("You can ask only on your own turn.")
            fields = _checked_draft(table, player, draft) if player.help == Help.COACH else {}
        earlier = player.advice.filter(turn=turn, fault="")
        is_answered = player.help == Help.COACH and fields in earlier.values_list("fields", flat=True)
        if is_answered or earlier.filter(answered_at=None).exists():
            return
        if turn is None and player.advice.filter(turn=None).count() >= terms.most_requests:
            raise Refused("Your coach has been asked too often.")
        if turn is not None and not requests_left(player, terms):
            raise Refused("You have no request left in this match.")
        player.advice.create(kind=player.help, turn=turn, fields=fields)
        announce.request_for_assistants()


def _checked_draft(table: Table, player: Player, draft: Fields) -> dict[str, str]:
    fields = {clean(name): clean(value) for name, value in draft.items() if value.strip()}
    if sum(map(len, (*fields, *fields.values()))) > 2 * MAX_CHAT_LENGTH:
        raise Refused("That draft is too long for your coach.")
    if UNDECIDED not in fields:
        game, position = table.referee.game, table.position
        try:
            table.referee.play(position, player.seat, game.read_form(game.view(position.state, player.seat), fields))
        except InvalidMove as mistake:
            raise Refused(f"That could not be sent as it stands. {mistake.cause}") from None
    return fields


def answer(advice: Advice, erasures: int, **given: Any) -> None:
    """Stores `fields` and `text`, or a `fault`. `erasures` is the match's, when it was read."""
    with locked(advice.player.match_id) as table:
        if table.match.erasures != erasures:
            raise StaleTurn("The answer may quote words that have since been withdrawn.")
        is_open = not table.is_over and table.position.entries[advice.player.seat] == advice.turn
        if advice.turn is not None and not is_open:
            given["uptake"] = Uptake.LATE
        elif advice.kind == Help.ADVISER and not given.get("fault"):
            # Until a move says otherwise.
            given["uptake"] = Uptake.IGNORED
        Advice.objects.filter(pk=advice.pk, answered_at=None).update(answered_at=table.now, claimed_by=None, **given)


def note_uptake(player: Player, turn: int, played: Fields) -> None:
    """Of several proposals on one turn, the move is credited to the one that it is closest to."""
    proposals = player.advice.filter(turn=turn, uptake=Uptake.IGNORED).reverse()
    judged = [(uptake_of(each.fields, played), each.pk) for each in proposals]
    if judged:
        uptake, pk = min(judged, key=lambda each: list(Uptake).index(each[0]))
        Advice.objects.filter(pk=pk).update(uptake=uptake)


def uptake_of(proposal: Fields, move: Fields) -> Advice.Uptake:
    """An edit has the same button, and keeps one of the proposal's numbers' fields or, if it has none, its words."""
    proposed, played = ({name: value for name, value in each.items() if value} for each in (proposal, move))
    if proposed == played:
        return Uptake.SENT
    if proposed.get("action") != played.get("action"):
        return Uptake.IGNORED
    words = {name: value for name, value in proposed.items() if name.startswith("say-")}
    if terms := proposed.keys() - words.keys() - {"action", "vote"}:
        is_edit = bool(terms & played.keys())
    else:
        is_verdict = proposed.get("action", "send") != "send"
        is_edit = is_verdict or any(_are_alike(value, played.get(name, "")) for name, value in words.items())
    return Uptake.EDITED if is_edit else Uptake.IGNORED


def _are_alike(one: str, other: str) -> bool:
    return SequenceMatcher(None, one[:1000].split(), other[:1000].split()).ratio() >= _ALIKE


def hand_over(match_id: int, user_id: int | None, instructions: str) -> None:
    text = clean(instructions).strip()
    with _helped(match_id, user_id, Help.DELEGATE) as (table, player, terms):
        table.require(Match.Status.RUNNING)
        if player.delegation == Delegation.ON:
            return
        if len(text) > LONGEST_INSTRUCTIONS:
            raise Refused(f"That is {len(text):,} characters long; the limit is {LONGEST_INSTRUCTIONS:,}.")
        if not (text or terms.is_the_experts):
            raise Refused("Write your instructions first.")
        if player.instructions.count() >= _MOST_HAND_OVERS:
            raise Refused("You have handed this seat over too often.")
        player.instructions.create(turn=table.position.entries[player.seat], text="" if terms.is_the_experts else text)
        player.delegation, player.has_stand_in, player.missed_turns = Delegation.ON, False, 0
        player.claimed_by_id = None
        # The time that they took to write is not the delegate's.
        _restart_clock(table, player)


def take_over(match_id: int, user_id: int | None) -> None:
    with _helped(match_id, user_id, Help.DELEGATE) as (table, player, terms):
        table.require(Match.Status.RUNNING)
        if terms.is_binding and player.delegation:
            raise Refused("In this match, your delegate plays to the end.")
        player.delegation, player.claimed_by_id = "", None


def hand_back(table: Table, player: Player, fault: str, asked_at: datetime) -> None:
    """For a delegate that could not move. Its person plays on, with a whole turn's time."""
    turn = table.position.entries[player.seat]
    player.advice.create(kind=Help.DELEGATE, turn=turn, fault=fault, asked_at=asked_at, answered_at=table.now)
    player.delegation, player.claimed_by_id, player.likely_seconds = "", None, None
    _restart_clock(table, player)


def _restart_clock(table: Table, player: Player) -> None:
    """Once a turn for each reason, or handing over and taking over would stop the clock for good."""
    turn = table.position.entries[player.seat]
    earlier = player.instructions.filter(turn=turn).count()
    if player.deadline and table.match.turn_seconds and earlier <= 1:
        start = table.match.paused_at or table.now
        player.deadline = max(player.deadline, start + timedelta(seconds=table.match.turn_seconds))
        player.excused_until = table.now
