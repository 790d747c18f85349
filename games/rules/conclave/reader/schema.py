"""A CharacterConclave move as JSON."""

from games.rules import schemas
from games.rules.conclave import prompts
from games.rules.conclave.rules import Move, View
from games.rules.core import InvalidMove, JsonObject, MoveSchema, Reading, Wording
from games.rules.reader.json_replies import message_in, number
from games.rules.schemas import LONGEST_MESSAGE, Schema
from games.rules.text import counted

_FIELDS = {"message": schemas.text(), "vote": schemas.either(schemas.NULL, schemas.whole())}


def legal(view: View, is_last_try: bool) -> list[dict[str, Schema]]:
    if view.phase == "discussion":
        return [{"message": schemas.text(min(view.my_characters_left, LONGEST_MESSAGE))}]
    return [{"vote": schemas.one_of(view.others)}]


def is_typed(fields: JsonObject) -> bool:
    return isinstance(fields.get("vote"), int | float)


def read(view: View, fields: JsonObject) -> Reading[Move]:
    message, vote = message_in(fields), fields.get("vote")
    if view.phase == "discussion":
        if message is None:
            raise InvalidMove('Give "message". An empty one gives up the rest of your budget.')
        remarks = [] if vote is None else ["Your vote was left out: voting opens after the discussion."]
        return Reading(Move(text=message), True, remarks)
    if vote is None:
        raise InvalidMove('Voting is open, so give "vote", with another player\'s number.')
    remarks = ["Your message was left out: the discussion is over."] if message else []
    return Reading(Move(vote=number(vote, "vote")), True, remarks)


def briefing(view: View) -> str:
    return prompts.briefing(
        view,
        speaking='What you say goes in the field "message".',
        ending="An empty message",
        voting='Your vote goes in the field "vote", as that player\'s number; until then it is null.',
    )


def request(view: View) -> str:
    if view.phase == "discussion":
        return f"Your turn to speak. You have {counted(view.my_characters_left, 'character')} left."
    return f"Vote now, for one of: {', '.join(map(str, view.others))}."


MOVE_SCHEMA = MoveSchema(_FIELDS, legal, is_typed, read, Wording(briefing, request))
