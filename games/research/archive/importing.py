"""Loads an export into this installation."""

import hashlib
from itertools import zip_longest
from pathlib import Path
from typing import Any

from django.core.exceptions import ObjectDoesNotExist
from django.db import IntegrityError
from pydantic_core import to_json

from games.models import Codebook, Guess, LanguageModel, Match, ModelCall, Player, Preparation, Staging
from games.models.agents import prompt_chain
from games.play import rows
from games.play.afterwards.copying import copy_log_in_steps
from games.play.lobby.setup import create_match
from games.play.locking import locked
from games.play.occupants import Occupant
from games.play.series import preparations
from games.play.storage.pacing import Pace
from games.research.archive import schema
from games.research.archive.reading import BadFile, read_records
from games.research.archive.records import IMPORTED
from games.research.archive.schema import Record
from games.research.archive.verifying import discrepancy
from games.research.coding import labels
from games.rules.core import Replies
from games.rules.referee import Referee

_OVERTAKEN = "Another import of the same matches has started. Let it finish, then run this one again."


def import_file(path: Path) -> tuple[int, int]:
    """All of it or none. Returns how many matches were new, and how many were here already."""
    checked = [_checked(number, record) for number, record in read_records(path)]
    staging, pace, new = Staging.objects.create(), Pace(), 0
    for digest, line in zip_longest(checked, pace(read_records(path))):
        if line is None or digest != _digest(line[1]):
            raise BadFile(f"{path} changed while it was being read.")
        try:
            if _is_new(line[1], staging):
                _store(line[1], staging, pace)
                new += 1
        except (IntegrityError, ObjectDoesNotExist) as error:
            if Match.everything.filter(uid=line[1]["uid"], staging_id=staging.pk).exists():
                raise
            raise BadFile(_OVERTAKEN) from error
    # This one commit shows them all.
    if not Staging.objects.filter(pk=staging.pk, is_overtaken=False).delete()[0]:
        raise BadFile(_OVERTAKEN)
    return new, len(checked) - new


def _checked(number: int, record: Record) -> bytes:
    if problem := discrepancy(record) or _loose_end(record):
        raise BadFile(f"Line {number}: match {record['uid']}: {problem}.")
    return _digest(record)


def _digest(record: Record) -> bytes:
    return hashlib.sha256(to_json(record)).digest()


def _is_new(record: Record, staging: Staging) -> bool:
    """Removes the copy that an earlier, unfinished import left."""
    earlier = Match.everything.filter(uid=record["uid"]).only("staging_id").first()
    if earlier is None:
        return True
    unfinished = Staging.objects.filter(pk__in=[earlier.staging_id] if earlier.staging_id else []).exclude(
        pk=staging.pk
    )
    if unfinished.filter(created_at__gt=staging.created_at).exists():
        raise BadFile(_OVERTAKEN)
    if not unfinished.update(is_overtaken=True):
        return False
    earlier.delete()
    return True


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
    for player in record["players"]:
        if player["kind"] != "model" and (player["prompt"] or player["has_memory"]):
            return "a seat that holds no model has a prompt or a memory"
        if player["remembers"] and not player["has_memory"]:
            return "a seat without memory remembers a match"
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


def _occupant(player: schema.PlayerRecord) -> Occupant:
    model = _model(player["model_name"] or player["name"][:80]) if player["kind"] == "model" else None
    model_id = model.pk if model else None
    return Occupant(
        player["kind"],
        player["name"],
        model_id=model_id,
        prompt=player["prompt"],
        has_memory=player["has_memory"],
        replies=player["replies"] or Replies.TEXT,
    )


def _store(record: Record, staging: Staging, pace: Pace) -> None:
    fields: dict[str, Any] = dict(record)
    seats = list(map(_occupant, record["players"]))
    given = ("options", "seed", "deal", "turn_seconds", "uid", "purpose", "is_blind")
    settings = {name: fields[name] for name in given}
    settings["options"] = Referee.of_stored(record["variant"], record["options"], record["prompt_version"]).options
    match = create_match(
        record["variant"], seats, imported_context=record["context"], staging_id=staging.pk, **settings
    )
    copy_log_in_steps(match.pk, len(record["moves"]), lambda start, end: record["moves"][start:end], pace)
    with locked(match.pk) as table:
        table.close(record["status"], record["ending"])
        rows.store_close(table)
        # Older exports do not say so, but their logs do.
        fields["is_spoilt"] |= table.match.is_spoilt
        for name in schema.MATCH_FIELDS:
            if name not in given:
                setattr(table.match, name, fields[name])
        for player, each in zip(table.players, record["players"], strict=True):
            player.is_filler, player.has_stand_in = each["is_filler"], each["has_stand_in"]
            player.has_guessed = any(guess["seat"] == player.seat for guess in record["guesses"])
            if earlier := each["remembers"]:
                own = Preparation.objects.filter(player=player)
                own.update(earlier_match=earlier["match"], earlier_seat=earlier["seat"])
    _store_extras(record, match, table.players, pace)


def _store_extras(record: Record, match: Match, players: list[Player], pace: Pace) -> None:
    Guess.objects.bulk_create(
        Guess(
            guesser=players[g["seat"]],
            subject=players[g["about"]],
            says_human=g["says_human"],
            confidence=g["confidence"],
            is_late=g["is_late"],
        )
        for g in record["guesses"]
    )
    chains = {seat: prompt_chain([]) for seat in (None, *range(len(players)))}
    for held in match.players.exclude(preparation__earlier_match=None):
        chains[held.seat] = prompt_chain(preparations.earlier_opening(held))
    for call in pace(record["calls"]):
        own: dict[str, Any] = dict(call)
        model, seat = _model(own.pop("model_name")), own.pop("seat")
        own["stored_request"], link = chains[seat].shortened(own.pop("request"))
        player = None if seat is None else players[seat]
        stored = ModelCall.objects.create(model=model, match=match, player=player, prompt_link=link, **own)
        if link:
            chains[seat].links[stored.pk] = link
    messages = list(match.messages.order_by("pk").values_list("pk", flat=True)) if record["labels"] else []
    for label in pace(record["labels"]):
        codebook = Codebook.objects.get_or_create(name=label["codebook"])[0]
        codes = {
            name: codebook.codes.get_or_create(name=name, defaults={"definition": definition})[0]
            for name, definition in record["codebooks"][codebook.name].items()
        }
        labels.label(
            messages[label["message"]],
            codebook,
            label["coder"],
            [codes[name] for name in label["codes"]],
            by_model=label["labelled_by"] != "person",
            note=label["note"],
            was_blind=label["was_blind"],
        )
