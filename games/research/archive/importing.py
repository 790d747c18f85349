"""Loads an export into this installation."""

from pathlib import Path
from typing import Any

from games.models import Codebook, Guess, LanguageModel, Match, ModelCall, Player
from games.play.copying import copy_log
from games.play.occupants import Occupant
from games.play.rows import lapse_offers
from games.play.setup import create_match
from games.play.table import exclusively, locked
from games.research import coding
from games.research.archive import schema
from games.research.archive.reading import BadFile, read_records
from games.research.archive.records import IMPORTED
from games.research.archive.schema import Record
from games.research.archive.verifying import discrepancy


def import_file(path: Path) -> tuple[int, int]:
    """All of it or none. Returns how many matches were new, and how many were here already."""
    new = present = 0
    with exclusively("import"):
        for number, record in read_records(path):
            if problem := discrepancy(record) or _loose_end(record):
                raise BadFile(f"Line {number}: match {record['uid']}: {problem}.")
            if Match.objects.filter(uid=record["uid"]).exists():
                present += 1
            else:
                _store(record)
                new += 1
    return new, present


def _loose_end(record: Record) -> str | None:
    seats = range(len(record["players"]))
    events = [event for move in record["moves"] for event in move["events"]]
    pairs = [(guess["seat"], guess["about"]) for guess in record["guesses"]]
    if record["status"] not in (Match.Status.FINISHED, Match.Status.CANCELLED) or not record["ending"]:
        return "it is not over"
    if any(event["kind"] == "note" and not isinstance(event.get("data", {}).get("text"), str) for event in events):
        return "a note has no text"
    if len(set(pairs)) < len(pairs) or any(seat not in seats for pair in pairs for seat in pair):
        return "a guess is repeated, or names a seat that is not there"
    if any(call["seat"] not in (None, *seats) for call in record["calls"]):
        return "a model call names a seat that is not there"
    for label in record["labels"]:
        if label["message"] >= sum(event["kind"] == "message" for event in events):
            return "a label names a message that is not there"
        if label["codebook"] not in record["codebooks"] or set(label["codes"]) - set(
            record["codebooks"][label["codebook"]]
        ):
            return "a label uses a code that is not defined"
    return None


def _model(name: str) -> LanguageModel:
    """A stand-in row that nobody can seat, apart from any local model of that name and from its caps."""
    unusable = {"base_url": "http://imported.invalid", "model_id": name, "access": LanguageModel.Access.NOBODY}
    return LanguageModel.objects.get_or_create(name=name + IMPORTED, defaults=unusable)[0]


def _store(record: Record) -> None:
    fields: dict[str, Any] = dict(record)
    seats = [
        Occupant(each["kind"], each["name"], model_id=_model(each["name"][:80]).pk if each["kind"] == "model" else None)
        for each in record["players"]
    ]
    given = ("options", "seed", "deal", "turn_seconds", "uid", "purpose", "is_blind")
    match = create_match(
        record["variant"], seats, imported_context=record["context"], **{name: fields[name] for name in given}
    )
    with locked(match.pk) as table:
        copy_log(table, record["moves"])
        table.close(record["status"], record["ending"])
        lapse_offers(table)
        # Older exports do not say so, but their logs do.
        fields["is_spoilt"] = table.match.is_spoilt
        for name in schema.MATCH_FIELDS:
            if name not in given:
                setattr(table.match, name, fields[name])
        for player, each in zip(table.players, record["players"], strict=True):
            player.is_filler, player.has_stand_in = each["is_filler"], each["has_stand_in"]
            player.has_guessed = any(guess["seat"] == player.seat for guess in record["guesses"])
    _store_extras(record, match, table.players)


def _store_extras(record: Record, match: Match, players: list[Player]) -> None:
    Guess.objects.bulk_create(
        Guess(
            guesser=players[g["seat"]],
            subject=players[g["about"]],
            says_human=g["says_human"],
            confidence=g["confidence"],
        )
        for g in record["guesses"]
    )
    for call in record["calls"]:
        own: dict[str, Any] = dict(call)
        model, seat = _model(own.pop("model_name")), own.pop("seat")
        ModelCall.objects.create(model=model, match=match, player=None if seat is None else players[seat], **own)
    messages = list(match.messages.order_by("pk").values_list("pk", flat=True))
    for label in record["labels"]:
        codebook = Codebook.objects.get_or_create(name=label["codebook"])[0]
        codes = {
            name: codebook.codes.get_or_create(name=name, defaults={"definition": definition})[0]
            for name, definition in record["codebooks"][codebook.name].items()
        }
        coding.label(
            messages[label["message"]],
            codebook,
            label["coder"],
            [codes[name] for name in label["codes"]],
            by_model=label["labelled_by"] != "person",
            note=label["note"],
            was_blind=label["was_blind"],
        )
