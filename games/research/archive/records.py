"""Reads stored matches as records, a few at a time, so that memory does not grow with the export."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator
from typing import Any

from django.db.models import F, QuerySet
from pydantic_core import to_json

from games.models import (
    Advice,
    Codebook,
    Coding,
    Guess,
    Instructions,
    Match,
    Message,
    MessageReading,
    ModelCall,
    Move,
    Player,
    Preparation,
    SeatNotes,
)
from games.models.agents import IMPORTED, prompt_chain
from games.play.storage import pacing
from games.research import measures, pseudonyms
from games.research.archive import schema
from games.research.archive.context import contexts
from games.research.archive.schema import own_fields
from games.research.claims import verdicts

_MOVES_PER_BATCH = 1500
_MATCHES_PER_BATCH = 100

Row = dict[str, Any]
_UNPREPARED: Row = {"model_name": None, "prompt": "", "has_memory": False, "remembers": None}


def exportable(matches: QuerySet[Match]) -> QuerySet[Match]:
    """Those that were played and are over. The others would give away secrets, or are empty."""
    return matches.exclude(started_at=None).exclude(finished_at=None)


def batches(matches: QuerySet[Match]) -> list[list[int]]:
    sizes = matches.order_by("pk").values_list("pk", "move_count")
    return pacing.batches(sizes, _MOVES_PER_BATCH, _MATCHES_PER_BATCH)


def name_of(player: Row, real_names: bool) -> str:
    return player["name"] if real_names else pseudonyms.of_seat(player["kind"], player["user"], player["name"])


def json_lines(matches: QuerySet[Match], *, real_names: bool = False) -> Iterator[bytes]:
    return as_lines(records(exportable(matches), real_names=real_names, with_measures=True))


def as_lines(found: Iterable[Any]) -> Iterator[bytes]:
    """In pieces: a long match's prompts, each of them whole, are far larger than all that is stored of it."""
    for record in found:
        calls = record.pop("calls")
        yield one_line(record)[:-1] + b',"calls":['
        for place, call in enumerate(calls):
            yield (b"," if place else b"") + one_line(call)
        yield b"]}\n"


def one_line(value: Any) -> bytes:
    # Some readers split lines at these too.
    text = to_json(value).decode().replace("\u2028", "\\u2028").replace("\u2029", "\\u2029")
    return text.replace("\x85", "\\u0085").encode()


def records(matches: QuerySet[Match], *, real_names: bool = False, with_measures: bool = False) -> Iterator[Any]:
    """A record's calls can be gone through only once."""
    for ids in batches(matches):
        found = list(Match.objects.filter(pk__in=ids).order_by("pk").values("pk", "move_count", *schema.MATCH_FIELDS))
        seats = Player.objects.filter(match__in=ids).order_by("seat")
        players = _by_match(seats.values("match", "user", *own_fields(schema.PlayerRecord, *schema.PREPARATION_FIELDS)))
        log = Move.objects.filter(match__in=ids).order_by("number")
        moves = _by_match(log.values("match", *own_fields(schema.MoveRecord, "seat", "notes"), seat=F("player__seat")))
        prepared, notes = _preparations(ids), _notes(ids)
        calls, guesses, labels, context = _calls(ids), _guesses(ids), labels_of(ids), contexts(ids)
        books = Codebook.objects.filter(name__in={row["codebook"] for rows in labels.values() for row in rows})
        definitions = {book.name: {code.name: code.definition for code in book.codes.all()} for book in books}
        measured = measures.of_matches(Match.objects.filter(pk__in=ids)) if with_measures else {}
        claims = verdicts.stored(Match.objects.filter(pk__in=ids), "rows") if with_measures else {}
        read, helped = _readings(ids), [match["pk"] for match in found if match["help"]]
        advice = _of_seats(Advice.objects.exclude(answered_at=None), helped, schema.AdviceRecord)
        instructions = _of_seats(Instructions.objects.all(), helped, schema.InstructionsRecord)
        for match in found:
            pk, move_count = match.pop("pk"), match.pop("move_count")
            if match["help"]:
                match["help"] = {name: match["help"][name] for name in own_fields(schema.HelpRecord)}
            for player in players[pk]:
                player["name"] = name_of(player, real_names)
                del player["user"]
                player |= prepared.get((pk, player["seat"]), _UNPREPARED)
            for move in moves[pk]:
                move["notes"] = notes.get((pk, move["number"]))
            yield {
                "format": schema.FORMAT,
                "version": schema.VERSION,
                **match,
                "context": context[pk],
                "players": players[pk],
                "moves": [move for move in moves[pk] if match["finished_at"] or move["number"] <= move_count],
                "guesses": guesses[pk],
                "advice": advice[pk],
                "instructions": instructions[pk],
                "calls": _with_requests(calls[pk]),
                "codebooks": {label["codebook"]: definitions[label["codebook"]] for label in labels[pk]},
                "labels": labels[pk],
                "readings": read[pk],
                "claims": [{name: row[name] for name in verdicts.COLUMNS} for row in claims.get(pk, [])],
                "measures": {seat: dict(sorted(own.items())) for seat, own in sorted(measured.get(pk, {}).items())},
            }


def _by_match(rows: Iterable[Any]) -> defaultdict[int, list[Row]]:
    grouped: defaultdict[int, list[Row]] = defaultdict(list)
    for row in rows:
        grouped[row.pop("match")].append(row)
    return grouped


def _of_seats(rows: QuerySet[Any], ids: list[int], shape: Any) -> defaultdict[int, list[Row]]:
    own = rows.filter(player__match__in=ids)
    return _by_match(own.values(*own_fields(shape, "seat"), match=F("player__match"), seat=F("player__seat")))


def _preparations(ids: list[int]) -> dict[tuple[int, int], Row]:
    """By match and seat."""
    return {
        (each.player.match_id, each.player.seat): {
            "model_name": str(each.player.model).removesuffix(IMPORTED),
            "prompt": each.prompt,
            "has_memory": each.has_memory,
            "remembers": {"match": each.earlier_match, "seat": each.earlier_seat} if each.earlier_match else None,
        }
        for each in Preparation.objects.filter(player__match__in=ids).select_related("player__model")
    }


def _notes(ids: list[int]) -> dict[tuple[int, int], str]:
    """By match and move."""
    written = SeatNotes.objects.filter(move__match__in=ids).values_list("move__match", "move__number", "text")
    return {(match_id, number): text for match_id, number, text in written}


def _calls(ids: list[int]) -> defaultdict[int, list[Row]]:
    calls = ModelCall.objects.filter(match__in=ids).order_by("pk")
    own = own_fields(schema.CallRecord, "model_name", "seat", "request")
    rows = calls.values(
        "match", "pk", "stored_request", "prompt_link", *own, model_name=F("model__name"), seat=F("player__seat")
    )
    return _by_match({**row, "model_name": row["model_name"].removesuffix(IMPORTED)} for row in rows)


def _with_requests(calls: list[Row]) -> Iterator[Row]:
    chain = prompt_chain((call.pop("pk"), call["prompt_link"]) for call in calls)
    for call in calls:
        request = chain.restored(call.pop("stored_request"), call.pop("prompt_link"))
        yield call | {"request": request}


def _guesses(ids: list[int]) -> defaultdict[int, list[Row]]:
    guesses = Guess.objects.filter(guesser__match__in=ids).order_by("pk")
    seats = {"match": F("guesser__match"), "seat": F("guesser__seat"), "about": F("subject__seat")}
    return _by_match(guesses.values("says_human", "confidence", "is_late", **seats))


def places_of_messages(match_ids: Collection[int]) -> dict[int, int]:
    """By id, each message's place among those of its match."""
    messages = Message.objects.filter(match__in=match_ids).order_by("pk").values("match", "pk")
    return {row["pk"]: place for rows in _by_match(messages).values() for place, row in enumerate(rows)}


def _readings(ids: list[int]) -> defaultdict[int, list[Row]]:
    stored = MessageReading.objects.filter(message__match__in=ids).order_by("pk")
    rows = list(stored.values_list("message__match", "message", "reader", "is_model_labelled", "meanings"))
    places = places_of_messages({row[0] for row in rows})
    return _by_match(
        {
            "match": match_id,
            "message": places[message],
            "reader": reader,
            "labelled_by": verdicts.BY_MODEL if by_model else verdicts.BY_PERSON,
            "meanings": meanings,
        }
        for match_id, message, reader, by_model, meanings in rows
    )


def labels_of(ids: list[int]) -> defaultdict[int, list[Row]]:
    codings = list(
        Coding.objects.filter(message__match__in=ids)
        .select_related("message", "codebook")
        .prefetch_related("codes")
        .order_by("pk")
    )
    places = places_of_messages({coding.message.match_id for coding in codings})
    return _by_match(
        {
            "match": coding.message.match_id,
            "message": places[coding.message_id],
            "codebook": coding.codebook.name,
            "coder": coding.coder,
            "labelled_by": "model-labelled" if coding.is_model_labelled else "person",
            "codes": sorted(code.name for code in coding.codes.all()),
            "note": coding.note,
            "is_note_only": coding.is_note_only,
            "was_blind": coding.was_blind,
        }
        for coding in codings
    )
