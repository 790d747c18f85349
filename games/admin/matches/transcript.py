"""A match as a readable timeline."""

from collections import Counter, defaultdict
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render

from games.admin.coding.labelling import chosen_codebook
from games.admin.matches import prepared_seats
from games.admin.shared.base import desk_page, readable_match, works_blind
from games.models import (
    Advice,
    Codebook,
    Coding,
    Instructions,
    Match,
    Message,
    ModelCall,
    Move,
    Player,
    SeatNotes,
    StudyTable,
)
from games.models.prompt_chain import messages_key
from games.play.afterwards.replay import snapshot_at
from games.play.storage import codec
from games.research import measures
from games.research.claims import verdicts
from games.rules import observation
from games.rules.core import Event
from games.rules.options import Option
from games.rules.reader.replies import parted
from games.rules.referee import Result
from games.rules.scenarios.casting import casting_of


@dataclass
class Line:
    event: Event
    text: str
    message: Message | None = None
    mine: Coding | None = None
    others: list[Coding] = field(default_factory=list)
    claims: list[dict[str, Any]] = field(default_factory=list)


@dataclass
class Entry:
    move: Move
    player: Player
    lines: list[Line]
    calls: list[ModelCall]
    # What the seat's notes became with this move.
    notes: str | None = None
    advice: list[Advice] = field(default_factory=list)

    @property
    def has_more(self) -> bool:
        """Whether there is anything behind the move that its events do not show."""
        is_free_text = self.move.author in (Move.Author.MODEL, Move.Author.AGENT) or self.move.result != Result.PLAYED
        return bool(self.calls or (is_free_text and self.move.raw_text))

    @property
    def left_out(self) -> str:
        """Of the prompt that the move answered."""
        return self.calls[-1].left_out if self.calls else ""

    @cached_property
    def move_text(self) -> str | None:
        """The part of a reply that was read as the move. None for a reply that was read by older rules."""
        move = self.move
        return None if move.is_marked is None else parted(move.raw_text).said

    @property
    def seconds(self) -> float:
        return (self.move.created_at - self.move.asked_at).total_seconds()


def transcript(request: HttpRequest, pk: int) -> HttpResponse:
    match, blind, codebook = readable_match(request, pk), works_blind(request), chosen_codebook(request)
    players = list(match.players.select_related("preparation").order_by("seat"))
    messages = list(match.messages.order_by("pk"))
    referee, hands = match.referee, []
    if match.deal is not None and match.started_at:
        start = referee.start(len(players), match.deal)
        hands = [referee.view(start, player.seat).game for player in players]
    whispers = Counter((message.sender_id, message.recipient_id) for message in messages if message.recipient_id)
    return desk_page(
        request,
        "matches/transcript",
        str(match),
        match=match,
        table=StudyTable.objects.filter(match=match).select_related("study", "condition").first(),
        game=referee.game,
        players=players,
        hands=hands,
        casting=casting_of(referee.options, len(players)),
        options=[
            (each.name, _shown(each, match.options[each.name]))
            for each in referee.game.options
            if each.name in match.options
        ],
        instructions=[] if blind else Instructions.objects.filter(player__match=match).select_related("player"),
        comments=[] if blind else Advice.objects.filter(player__match=match, turn=None).select_related("player"),
        prepared=[] if blind else prepared_seats.of_players(players),
        entries=_timeline(request, match, players, messages, codebook),
        whispers=[(each, [whispers[each.pk, other.pk] for other in players]) for each in players] if whispers else [],
        measures=[] if blind else _measures(match, players),
        forks=match.forks.all(),
        blind=blind,
        codebook=codebook,
        codes=list(codebook.codes.all()) if codebook else [],
        codebooks=Codebook.objects.order_by("name"),
        may_correct=referee.game.talk
        and match.status == Match.Status.FINISHED
        and request.user.has_perm("games.add_coding"),
        may_code=codebook and request.user.has_perm("games.add_coding"),
    )


def _shown(option: Option, value: Any) -> Any:
    return option.shown(value) if isinstance(value, dict) else value


def _timeline(
    request: HttpRequest, match: Match, players: list[Player], messages: list[Message], codebook: Codebook | None
) -> list[Entry]:
    blind, referee, by_id = works_blind(request), match.referee, {player.pk: player for player in players}
    codings: defaultdict[int, list[Coding]] = defaultdict(list)
    stored = Coding.objects.filter(message__match=match, codebook__in=[codebook] if codebook else [])
    for coding in stored.select_related("user").prefetch_related("codes").order_by("is_model_labelled", "pk"):
        codings[coding.message_id].append(coding)
    calls: defaultdict[tuple[int | None, int | None], list[ModelCall]] = defaultdict(list)
    # Prompts grow with the match, so they are fetched one at a time, when asked for.
    for call in match.calls.defer("stored_request", "prompt_link", "raw_reply", "text", "reasoning").order_by("pk"):
        calls[call.player_id, call.turn].append(call)
    said: defaultdict[int, list[Message]] = defaultdict(list)
    for message in messages:
        said[message.move_id].append(message)
    claims: defaultdict[int, list[dict[str, Any]]] = defaultdict(list)
    # They would tell a blind coder which messages are a bot's, and what others have made of the rest.
    for row in [] if blind else verdicts.stored(Match.objects.filter(pk=match.pk), "rows").get(match.pk, []):
        claims[messages[row["message"]].pk].append(row)
    notes = {} if blind else dict(SeatNotes.objects.filter(move__match=match).values_list("move", "text"))
    advice: defaultdict[tuple[int, int | None], list[Advice]] = defaultdict(list)
    for given in (
        Advice.objects.filter(player__match=match).select_related("player") if match.help and not blind else ()
    ):
        advice[given.player_id, given.turn].append(given)

    entries = []
    # No further than the messages that were read, since a running match goes on meanwhile.
    for move in match.moves.filter(number__lte=match.move_count).order_by("number"):
        if blind and move.result == Result.REFUSED:
            continue
        lines = []
        for event in codec.load_events(move.events):
            if event.kind == "message":
                message = said[move.pk].pop(0)
                mine = next((each for each in codings[message.pk] if each.user_id == request.user.pk), None)
                others = [] if blind else [each for each in codings[message.pk] if each != mine]
                # Commands in the text would mark the speaker as a model.
                text = event.data.get("prose", message.text) if blind else message.text
                lines += [Line(event, text, message, mine, others, claims[message.pk])] if text else []
            elif event.kind != "refused" and not (blind and event.kind in ("note", "safe_move")):
                lines.append(Line(event, observation.narrate(referee, event).replace("[GAME] ", "")))
        turn = move.player_id, move.turn
        entries.append(Entry(move, by_id[move.player_id], lines, calls[turn], notes.get(move.pk), advice[turn]))
    return entries


def _measures(match: Match, players: list[Player]) -> list[dict[str, Any]]:
    measured, counts = measures.with_counts(Match.objects.filter(pk=match.pk))
    values = measured.get(match.pk)
    by_model = {name for own in counts.values() for name, each in own.items() if each.is_model_labelled}
    rows: list[dict[str, Any]] = [
        {
            "label": measure.label + " (model-labelled)" * (name in by_model),
            "whole": values.get(measures.WHOLE_MATCH, {}).get(name),
            "seats": [values[str(player.seat)].get(name) for player in players],
        }
        for name, measure in measures.definitions(match.referee.game).items()
        if values
    ]
    return [row for row in rows if row["whole"] is not None or any(value is not None for value in row["seats"])]


def seen(request: HttpRequest, pk: int, seat: int) -> HttpResponse:
    """Exactly what one seat knew after a move: the text that a model in it would have been sent."""
    match, asked = readable_match(request, pk), request.GET.get("move", "")
    seats = list(match.players.order_by("seat").values_list("seat", flat=True))
    if seat not in seats or not match.started_at:
        raise Http404
    number = min(int(asked), match.move_count) if asked.isdecimal() and len(asked) < 9 else match.move_count
    text = prepared_seats.as_seen(snapshot_at(match, number), match.players.get(seat=seat))
    context = {"match": match, "seat": seat, "seats": seats, "number": number, "text": text}
    if request.headers.get("HX-Request"):
        return render(request, "admin/desk/matches/seen_text.html", context)
    return desk_page(request, "matches/seen", f"{match} as seen by seat {seat}", **context)


def prompt(request: HttpRequest, pk: int, call_id: int) -> HttpResponse:
    call = get_object_or_404(readable_match(request, pk).calls, pk=call_id)
    parameters = {
        name: value for name, value in call.stored_request.items() if name != messages_key(call.stored_request)
    }
    return render(request, "admin/desk/matches/prompt.html", {"call": call, "parameters": parameters})
