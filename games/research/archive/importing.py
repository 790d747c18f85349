"""Loads an export into this installation."""

import hashlib
from collections.abc import Mapping
from contextlib import nullcontext
from itertools import zip_longest
from pathlib import Path
from typing import Any
from uuid import UUID

from django.core.exceptions import ObjectDoesNotExist
from django.db import IntegrityError
from pydantic_core import to_json

from games.agents.benchmarks import plan
from games.models import (
    Advice,
    BenchmarkMatch,
    Codebook,
    Guess,
    Instructions,
    LanguageModel,
    Match,
    ModelCall,
    Player,
    Preparation,
    Staging,
)
from games.models.agents import IMPORTED, NOWHERE, prompt_chain
from games.play import readings, rows
from games.play.afterwards import guessing
from games.play.afterwards.copying import MOVES_PER_STEP, copy_entries
from games.play.lobby.setup import start_if_full
from games.play.locking import Table, all_or_nothing, locked
from games.play.occupants import Occupant
from games.play.series import preparations
from games.play.storage.pacing import Pace, chunks
from games.research.archive import schema
from games.research.archive.reading import BadFile, read_records
from games.research.archive.schema import Record
from games.research.archive.verifying import discrepancy
from games.research.coding import labels
from games.rules.claims.reading import check_meanings, talk_of
from games.rules.core import Replies
from games.rules.referee import Referee

_OVERTAKEN = "Another import of the same matches has started. Let it finish, then run this one again."
_SET_UP = ("uid", "variant", "options", "seed", "deal", "turn_seconds", "purpose", "is_blind")
_UIDS_AT_ONCE = 500
# Longer than usual: its steps are short, and it lets go of the database to read each line.
_WORK_SECONDS = 0.07


def import_file(path: Path) -> tuple[int, int]:
    """All of it or none. Returns how many matches were new, and how many were here already."""
    checked = [_checked(number, record) for number, record in read_records(path)]
    staging, pace, new = Staging.objects.create(), Pace(_WORK_SECONDS), 0
    seen = _already_stored([uid for uid, _ in checked])
    for before, line in zip_longest(checked, pace(read_records(path))):
        if line is None or before != (line[1]["uid"], _digest(line[1])):
            raise BadFile(f"{path} changed while it was being read.")
        record = line[1]
        try:
            if record["uid"] not in seen or _is_new(record, staging):
                _store(record, staging, pace)
                seen.add(record["uid"])
                new += 1
        except (IntegrityError, ObjectDoesNotExist) as error:
            if not _is_overtaken(record, staging):
                raise
            raise BadFile(_OVERTAKEN) from error
    # This one commit shows them all.
    if not Staging.objects.filter(pk=staging.pk, is_overtaken=False).delete()[0]:
        raise BadFile(_OVERTAKEN)
    return new, len(checked) - new


def _checked(number: int, record: Record) -> tuple[UUID, bytes]:
    if problem := discrepancy(record) or _loose_end(record) or _misreading(record):
        raise BadFile(f"Line {number}: match {record['uid']}: {problem}.")
    return record["uid"], _digest(record)


def _already_stored(uids: list[UUID]) -> set[UUID]:
    """Whole or not."""
    stored = Match.everything.values_list("uid", flat=True)
    return {uid for some in chunks(uids, _UIDS_AT_ONCE) for uid in stored.filter(uid__in=some)}


def _is_overtaken(record: Record, staging: Staging) -> bool:
    is_anothers = Match.everything.filter(uid=record["uid"]).exclude(staging_id=staging.pk).exists()
    return is_anothers or not Staging.objects.filter(pk=staging.pk, is_overtaken=False).exists()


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
    helped = [each["seat"] for each in record["advice"]] + [each["seat"] for each in record["instructions"]]
    if helped and not (record["help"] and set(helped) <= set(seats)):
        return "advice or instructions name a seat that had no assistant"
    if planned := record["context"].get("benchmark"):
        is_own = all(move["author"] in ("bot", "model") for move in record["moves"]) or record["is_spoilt"]
        if len(planned["agents"]) != len(seats) or not is_own:
            return "it is a benchmark's, but was not played by one bot or model for each seat"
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


def _misreading(record: Record) -> str | None:
    """In what its bots meant, or in what was read."""
    said = [sum(event["kind"] == "message" for event in move["events"]) for move in record["moves"]]
    try:
        meant = [readings.load_meant(move["meant"]).lines for move in record["moves"]]
        meanings = [each for lines in meant for line in lines for each in line.meanings]
        meanings += [each for reading in record["readings"] for each in readings.load_meanings(reading["meanings"])]
        if any(lines and len(lines) != count for lines, count in zip(meant, said, strict=True)):
            return "a bot meant more or fewer messages than it sent"
        if any(reading["message"] >= sum(said) for reading in record["readings"]):
            return "a reading names a message that is not there"
        if meanings:
            referee = Referee.of(record["variant"], record["options"])
            start, talk = referee.start(len(record["players"]), record["deal"]), talk_of(referee.game)
            check_meanings(talk, talk.setting(referee.view(start, None).game), meanings)
    except ValueError as error:
        return f"a reading is not valid: {' '.join(str(error).split())}"
    return None


def _model(name: str) -> LanguageModel:
    """A stand-in row that nobody can seat, apart from any local model of that name and from its caps."""
    unusable = {"base_url": NOWHERE, "model_id": name, "access": LanguageModel.Access.NOBODY}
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
    seats = list(map(_occupant, record["players"]))
    beside_the_log = len(record["calls"]) + len(record["labels"]) + len(record["readings"])
    is_short = max(len(record["moves"]), beside_the_log) <= MOVES_PER_STEP
    # Commits are slow, so a short match gets only one.
    with all_or_nothing() if is_short else nullcontext():
        table = _store_log(record, _seated(record, seats, staging), pace)
        _store_guesses(record, table.players)
        _store_assistance(record, table.players)
        _store_calls(record, table.match, table.players, pace)
        _store_labels(record, table.match, pace)


def _seated(record: Record, seats: list[Occupant], staging: Staging) -> Match:
    """Not by `create_match`: the set-up has been verified, and the start shares a lock with the first moves."""
    fields: dict[str, Any] = dict(record)
    stored = Referee.of_stored(record["variant"], record["options"], record["prompt_version"])
    match = Match.everything.create(
        **{name: fields[name] for name in _SET_UP if name != "options"},
        game=stored.game.slug,
        options=Referee.of(record["variant"], stored.options).options,
        imported_context=record["context"],
        staging_id=staging.pk,
    )
    players = [occupant.take(Player(match=match, seat=seat)) for seat, occupant in enumerate(seats)]
    preparations.store(Player.objects.bulk_create(players), seats)
    if planned := record["context"].get("benchmark"):
        rules = plan.setting(match.variant, stored, record["prompt_version"], match.seed, record["deal"])
        signature = plan.signature(rules, [each["key"] for each in planned["agents"]])
        BenchmarkMatch.objects.create(match=match, signature=signature, context=planned)
    return match


def _store_log(record: Record, match: Match, pace: Pace) -> Table:
    log = record["moves"]
    for start in pace(range(0, len(log) or 1, MOVES_PER_STEP)):
        with locked(match.pk) as table:
            if start == 0:
                start_if_full(table)
            copy_entries(table, log[start : start + MOVES_PER_STEP])
            if start + MOVES_PER_STEP >= len(log):
                _close(table, record)
    return table


def _close(table: Table, record: Record) -> None:
    if not table.is_over:
        rows.store_close(table)
    table.close(record["status"], record["ending"])
    # Older exports do not say so, but their logs do.
    fields: dict[str, Any] = {**record, "is_spoilt": record["is_spoilt"] or table.match.is_spoilt}
    for name in schema.MATCH_FIELDS:
        if name not in _SET_UP:
            setattr(table.match, name, fields[name])
    for player, each in zip(table.players, record["players"], strict=True):
        player.is_filler, player.has_stand_in = each["is_filler"], each["has_stand_in"]
        player.help = each["help"]
        player.has_guessed = any(guess["seat"] == player.seat for guess in record["guesses"])
        if earlier := each["remembers"]:
            own = Preparation.objects.filter(player=player)
            own.update(earlier_match=earlier["match"], earlier_seat=earlier["seat"])


def _store_guesses(record: Record, players: list[Player]) -> None:
    stood_in = guessing.stand_ins(players[0].match_id) if record["guesses"] else {}
    Guess.objects.bulk_create(
        Guess(
            guesser=players[g["seat"]],
            subject=players[g["about"]],
            says_human=g["says_human"],
            confidence=g["confidence"],
            is_late=g["is_late"],
            stand_in=stood_in.get(g["about"], ""),
        )
        for g in record["guesses"]
    )


def _store_assistance(record: Record, players: list[Player]) -> None:
    def own(row: Mapping[str, Any]) -> dict[str, Any]:
        return {name: value for name, value in row.items() if name != "seat"} | {"player": players[row["seat"]]}

    Advice.objects.bulk_create(Advice(**own(each)) for each in record["advice"])
    Instructions.objects.bulk_create(Instructions(**own(each)) for each in record["instructions"])


def _store_calls(record: Record, match: Match, players: list[Player], pace: Pace) -> None:
    if not record["calls"]:
        return
    chains = {seat: prompt_chain([]) for seat in (None, *range(len(players)))}
    for held in (each["seat"] for each in record["players"] if each["remembers"]):
        chains[held] = prompt_chain(preparations.earlier_opening(match.players.get(seat=held)))
    for call in pace(record["calls"]):
        own: dict[str, Any] = dict(call)
        model, seat = _model(own.pop("model_name")), own.pop("seat")
        own["stored_request"], link = chains[seat].shortened(own.pop("request"))
        player = None if seat is None else players[seat]
        stored = ModelCall.objects.create(model=model, match=match, player=player, prompt_link=link, **own)
        if link:
            chains[seat].links[stored.pk] = link


def _store_labels(record: Record, match: Match, pace: Pace) -> None:
    is_labelled = record["labels"] or record["readings"]
    messages = list(match.messages.order_by("pk").values_list("pk", flat=True)) if is_labelled else []
    for each in pace(record["readings"]):
        meanings, by_model = readings.load_meanings(each["meanings"]), each["labelled_by"] != "person"
        readings.save(match.pk, messages[each["message"]], each["reader"], meanings, by_model=by_model)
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
            is_note_only=label["is_note_only"],
            was_blind=label["was_blind"],
        )
