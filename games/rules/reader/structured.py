"""Reads a reply that is a JSON object as a form: by its typed fields, with words that are only words."""

from typing import Any

from games.rules import schemas
from games.rules.core import AnyGame, InvalidMove, Reading
from games.rules.reader import json_replies
from games.rules.reader.json_replies import THINKING
from games.rules.reader.replies import Reply, read_reply
from games.rules.schemas import Schema
from games.rules.text import MAX_MOVE_LENGTH, check_length

NOTES = "notes"


def schema_of(
    game: AnyGame, view: Any = None, *, is_last_try: bool = False, notes: int = 0, is_narrow: bool = True
) -> Schema:
    """A narrow one allows only the view's legal moves. Any other holds for every turn at its table.

    `notes` is how many characters of notes the seat may keep.
    """
    is_narrow &= view is not None
    fields = game.move_schema.fields | ({} if view is None else game.move_schema.of_table(view))
    first = {THINKING: schemas.text(schemas.LONGEST_THINKING if is_narrow else None)}
    last = {NOTES: schemas.text(min(notes, schemas.LONGEST_MESSAGE) if is_narrow else None)} if notes else {}
    kinds = game.move_schema.legal(view, is_last_try) if is_narrow else [fields]
    return schemas.either(*(schemas.record(first | kind | last) for kind in kinds))


def read_by_schema(game: AnyGame, view: Any, text: str) -> tuple[Reply, Reading[Any] | None]:
    """The reading is None for a reply that is not JSON."""
    check_length(text, MAX_MOVE_LENGTH)
    # Before any tags are looked for, since those inside a field are words too.
    found, reply = json_replies.find(text), Reply("")
    if not (found and found.is_alone):
        reply = read_reply(text)
        found = json_replies.find(reply.said)
    if found is None:
        return reply, None
    if found.is_broken:
        raise InvalidMove("Your JSON is broken. Write one whole object.")
    fields = json_replies.flattened(found.fields)
    has_message = any(map(json_replies.SPOKEN_KEY.fullmatch, fields))
    if not (has_message or fields.keys() & game.move_schema.fields.keys() or game.move_schema.is_typed(fields)):
        raise InvalidMove(f"Your JSON has none of a move's fields: {', '.join(game.move_schema.fields)}.")
    private = (reply.thought, found.before, json_replies.thinking_in(fields), found.after)
    return Reply("", "\n".join(filter(None, private)), is_marked=None), game.move_schema.read(view, fields)


def read_unasked(game: AnyGame, view: Any, text: str) -> tuple[Reply, Reading[Any] | None]:
    """For a reply that was asked for as text. With no reading, it is left to the game's reader of commands."""
    check_length(text, MAX_MOVE_LENGTH)
    reply = read_reply(json_replies.with_tags_hidden(text) if "<" in text else text)
    if (found := json_replies.find(reply.said)) is None:
        return reply, None
    fields = json_replies.flattened(found.fields)
    if found.is_broken:
        reply.doubt = reply.doubt or json_replies.BROKEN
    elif game.move_schema.is_typed(fields) and "[" not in found.before + found.after:
        try:
            return reply, game.move_schema.read(view, fields)
        except InvalidMove as invalid:
            # A list may hold commands in words, which the text's reader will find.
            if any(map(json_replies.SPOKEN_KEY.fullmatch, fields)) and list not in map(type, fields.values()):
                reply.doubt = reply.doubt or invalid.cause
    return reply, None
