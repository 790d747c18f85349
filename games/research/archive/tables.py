"""The tables of the CSV export that every game has."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from datetime import datetime
from typing import Any

from django.db.models import TextField
from django.db.models.functions import Cast

from games.models import Advice, Coding, Guess, Instructions, Match, Message, ModelCall, Move, Player, SampledMessage
from games.models.agents import IMPORTED
from games.records import records_of
from games.records.sheets import MATCH, MOVE, SEAT, Rows, Sheet, of_model, values
from games.research import measures
from games.research.archive.context import contexts
from games.research.archive.records import batches, labels_of, name_of, places_of_messages
from games.research.claims import verdicts
from games.rules import GAMES
from games.rules.scenarios.casting import role_of


def _few_at_a_time(ids: list[int]) -> list[list[int]]:
    """For rows that hold whole texts."""
    return batches(Match.everything.filter(pk__in=ids))


def _uids(ids: list[int]) -> dict[int, str]:
    return {pk: str(uid) for pk, uid in Match.everything.filter(pk__in=ids).values_list("pk", "uid")}


def _seats_by_player(ids: list[int]) -> dict[int | None, tuple[str, int]]:
    """The match and the seat. A join would read both again for each move."""
    seats = Player.objects.filter(match__in=ids).values_list("pk", "match__uid", "seat")
    return {pk: (str(uid), seat) for pk, uid, seat in seats}


_MATCH_COLUMNS = {
    "game": "The game's short name.",
    "variant": "The variant's id.",
    "options": "The options in force, as JSON.",
    "seed": "The seed. A fork or a given deal does not follow from it. Read it as text: a spreadsheet rounds it.",
    "turn_seconds": "The clock; empty if there was none.",
    "purpose": "play, tournament, study, pilot, fork, practice or preview.",
    "is_blind": "Whether players were kept from knowing who was a person.",
    "ending": "completed, forfeit, resignation, aborted, model_failed, or for a table of bots cancelled or expired.",
    "result": "The result in words.",
    "started_at": "UTC.",
    "finished_at": "UTC.",
}
_CONTEXT_COLUMNS = {
    "tournament": "The tournament's number.",
    "study": "The study's slug.",
    "condition": "The study's condition.",
    "deal": "The deal's number in the tournament, benchmark or study.",
    "rotation": "Which seating of that deal.",
    "flags": "Why a study's match is flagged, separated by spaces; empty if it is not.",
    "parent": "The match that a fork was copied from.",
    "after_move": "The last move that a fork shares with its parent.",
}
# Columns are added at the end of a table, where they move no other.
_LATER_MATCH_COLUMNS = {
    "prompt_version": "Which wording of the prompt its text players had.",
    "is_spoilt": "Whether a model lost a turn to a fault or a cap. Ratings, standings and Compare leave it out.",
    "is_replaced": "Whether it was spoilt or aborted, and set aside for another match with the same deal and seating.",
}
_SERIES_COLUMNS = {
    "round": "Its place in a series, from 1. Each round has a fresh deal, so a deal is `deal` and `round`.",
    "group": "The closed group of a study's people who played it.",
    "told": "What a study's people were told that their rivals were: people, ais, or nothing.",
}
_ALL_MATCH_COLUMNS = _MATCH_COLUMNS | _CONTEXT_COLUMNS | _LATER_MATCH_COLUMNS | _SERIES_COLUMNS


def _matches(ids: list[int], real_names: bool) -> Iterator[Sequence[Any]]:
    context = contexts(ids)
    for match in (
        Match.objects.filter(pk__in=ids).order_by("pk").values("uid", "pk", *_MATCH_COLUMNS, *_LATER_MATCH_COLUMNS)
    ):
        pk = match["pk"]
        flat = {name: value for part in context[pk].values() for name, value in part.items()}
        flat |= {"tournament": context[pk].get("tournament", {}).get("id"), "flags": " ".join(flat.get("flags", []))}
        yield match["uid"], *map((flat | match).get, _ALL_MATCH_COLUMNS)


def _seats(ids: list[int], real_names: bool) -> Iterator[Sequence[Any]]:
    lookups = ("seat", "kind", "user", "name", "is_filler", "score", "reward", "is_winner")
    given = (f"preparation__{name}" for name in ("has_memory", "prompt", "earlier_match", "earlier_seat"))
    cast = dict(Match.objects.filter(pk__in=ids, options__scenario__has_key="roles").values_list("uid", "options"))
    for uid, seat, kind, user, name, *rest in values(
        Player, "match__", ids, (*lookups, "model__name", *given, "replies", "help", "match__help")
    ):
        *result, model, has_memory, prompt, earlier_match, earlier_seat, replies, kind_of_help, terms = rest
        later = (
            role_of(cast.get(uid, {}), seat).get("name"),
            kind_of_help,
            kind_of_help and terms and terms["assistant"],
        )
        shown = name_of({"kind": kind, "user": user, "name": name}, real_names)
        memory = (bool(has_memory), earlier_match, earlier_seat)
        yield uid, seat, kind, shown, *result, model and model.removesuffix(IMPORTED), prompt, *memory, replies, *later


_MOVE_COLUMNS = {
    "turn": "Its place among this seat's entries, from 0.",
    "author": "person, bot, model, agent, stand_in, delegate or clock.",
    "result": "played, refused, passed, forfeited, timed_out or resigned.",
    "cause": "Why it was invalid, or the provider's fault behind a time-out.",
    "raw_text": "As it was sent; for a form, its fields as JSON; for a voiced bot, the words before its voice.",
    "reasoning": "A model's private reasoning.",
    "is_inherited": "Whether a fork copied it from its parent.",
}
_LATER_MOVE_COLUMNS = {
    "asked_at": "UTC, moved on by any pause or outage within the turn.",
    "created_at": "UTC.",
    "is_marked": "Whether a text put its move in move tags. Empty for a form, a schema, the clock or an old record.",
    "notes": "What a seat with memory made its notes with this move.",
}


def _moves(ids: list[int], real_names: bool) -> Iterator[Sequence[Any]]:
    # Django's own reading of two times takes longer than all the rest of a row.
    times = Cast("asked_at", TextField()), Cast("created_at", TextField())
    seats, log = _seats_by_player(ids), Move.objects.order_by("match_id", "pk")
    rows = log.values_list("player", "number", *_MOVE_COLUMNS, *times, "is_marked", "notes__text")
    for some in _few_at_a_time(ids):
        for player, number, *middle, asked_at, created_at, is_marked, notes in rows.filter(match__in=some):
            uid, seat = seats[player]
            yield uid, number, seat, *middle, _time(asked_at), _time(created_at), is_marked, notes


def _time(stored: str) -> datetime:
    """Both databases write it in UTC, and PostgreSQL says so."""
    return datetime.fromisoformat(stored.removesuffix("+00"))


def _messages(ids: list[int], real_names: bool) -> Iterator[Sequence[Any]]:
    seats, said = _seats_by_player(ids), Message.objects.order_by("match_id", "pk")
    rows = said.values_list("move__number", "sender", "recipient", "text")
    places: Counter[str] = Counter()
    for some in _few_at_a_time(ids):
        for number, sender, recipient, text in rows.filter(match__in=some):
            uid, seat = seats[sender]
            yield uid, places[uid], number, seat, None if recipient is None else seats[recipient][1], text
            places[uid] += 1


_CALL_COLUMNS = {
    "turn": "The seat's turn; joins to moves.",
    "outcome": "ok, or how it failed.",
    "input_tokens": "Tokens sent.",
    "output_tokens": "Tokens received, reasoning included.",
    "usage_is_estimated": "Whether the tokens are an upper bound.",
    "cost": "Dollars; empty if the model has no prices.",
    "latency_ms": "Milliseconds.",
    "created_at": "UTC.",
    "cached_tokens": "Of the input: read from the provider's cache.",
    "cache_write_tokens": "Of the input: written to that cache.",
    "entries_left_out": "How many of the log's oldest entries the prompt lacked, to fit. Empty in an older record.",
    "matches_left_out": "How many remembered matches the prompt lacked.",
    "notes_left_out": "How many characters of the seat's notes the prompt lacked.",
}


def _calls(ids: list[int], real_names: bool) -> Iterator[Sequence[Any]]:
    for uid, model, *rest in values(ModelCall, "match__", ids, ("model__name", "player__seat", *_CALL_COLUMNS)):
        yield uid, model.removesuffix(IMPORTED), *rest


def _labels(by: str) -> Callable[[list[int], bool], Rows]:
    def rows(ids: list[int], real_names: bool) -> Iterator[Sequence[Any]]:
        if not Coding.objects.filter(message__match__in=ids, is_model_labelled=by != "person").exists():
            return
        uids = _uids(ids)
        for pk, labels in (each for some in _few_at_a_time(ids) for each in labels_of(some).items()):
            for label in labels:
                for code in label["codes"] or [None] if label["labelled_by"] == by else []:
                    who = (label["coder"], label["labelled_by"], label["was_blind"])
                    yield (
                        uids[pk],
                        label["message"],
                        label["codebook"],
                        code,
                        *who,
                        label["note"],
                        label["is_note_only"],
                    )

    return rows


def _measures(ids: list[int], real_names: bool) -> Iterator[Sequence[Any]]:
    uids = _uids(ids)
    for pk, seats in sorted(measures.of_matches(Match.objects.filter(pk__in=ids)).items()):
        for seat, measured in sorted(seats.items()):
            for name, value in sorted(measured.items()):
                yield uids[pk], None if seat == measures.WHOLE_MATCH else int(seat), name, value


def _claims(ids: list[int], real_names: bool) -> Iterator[Sequence[Any]]:
    uids = _uids(ids)
    for pk, rows in sorted(verdicts.stored(Match.objects.filter(pk__in=ids), "rows").items()):
        yield from ((uids[pk], *map(row.get, verdicts.COLUMNS)) for row in rows)


def _samples(ids: list[int], real_names: bool) -> Iterator[Sequence[Any]]:
    drawn = SampledMessage.objects.filter(message__match__in=ids).order_by("pk")
    about = ("sample", "sample__codebook__name", "sample__population", "pk")
    rows = list(drawn.values_list("message__match", "message__match__uid", "message", *about))
    places = places_of_messages({row[0] for row in rows})
    yield from ((uid, places[message], *rest) for _, uid, message, *rest in rows)


def _participants(ids: list[int]) -> Iterator[tuple[Any, dict[str, Any]]]:
    uids = _uids(ids)
    for pk, context in sorted(contexts(ids).items()):
        for participant in context.get("study", {}).get("participants", []):
            yield uids[pk], participant


_LABEL_COLUMNS = MATCH | {
    "message": "Joins to messages.",
    "codebook": "The codebook's name.",
    "code": "One row for each code that applies; one empty row if the coder found none.",
    "coder": "A person's pseudonym, or a model's name.",
    "labelled_by": "person or model-labelled.",
    "was_blind": "Whether the coder was blind to who was a model, and to other labels.",
    "note": "The coder's note.",
    "is_note_only": "Whether the coder wrote a note, and did not say which codes apply. Such a row rules none out.",
}

_SHARED = [
    Sheet("matches", MATCH | _ALL_MATCH_COLUMNS, _matches),
    Sheet(
        "seats",
        MATCH
        | {
            "seat": SEAT,
            "kind": "person, bot, model or agent.",
            "name": "A pseudonym for a person or an outside agent, unless real names were asked for.",
            "is_filler": "Whether it took a study's seat that was meant for a person.",
            "score": "As its game defines it.",
            "reward": "1, 0 or -1.",
            "is_winner": "Whether it was named a winner.",
            "model": "The model's name; joins to model_calls. A tournament's entrant has another in `name`.",
            "prompt": "What this seat's model was sent after its own system prompt.",
            "has_memory": "Whether it was shown its series' earlier matches, and could keep notes.",
            "remembers_match": "The previous match of its series.",
            "remembers_seat": "Its seat in that match.",
            "replies": "How its model was asked to give its moves: text or schema. Empty for any other seat.",
            "role": "Its role in the scenario, if there is one.",
            "help": "adviser, coach or delegate, for a person who had one.",
            "assistant": "The model that gave that help, or bot:expert.",
        },
        _seats,
    ),
    Sheet("moves", MATCH | {"move": MOVE, "seat": SEAT} | _MOVE_COLUMNS | _LATER_MOVE_COLUMNS, _moves),
    Sheet(
        "messages",
        MATCH
        | {
            "message": "Its place among the match's messages, from 0.",
            "move": MOVE,
            "seat": "The sender.",
            "recipient": "The seat that was whispered to; empty for everyone.",
            "text": "What was said.",
        },
        _messages,
    ),
    of_model(
        "guesses",
        Guess,
        "guesser__match__",
        seat=("guesser__seat", "The guesser."),
        about=("subject__seat", "The seat that was guessed."),
        says_human="Whether they took it for a person.",
        confidence="Per cent, from 50 to 100.",
        is_late="Made after the guesser could have seen the answer, and so left out of the measures.",
        stand_in="How many of a person's moves a stand-in made: all, so that AI is right; or some, so that either is.",
    ),
    Sheet(
        "model_calls",
        MATCH | {"model": "Its name.", "seat": "Empty for a call that coded or read a finished match."} | _CALL_COLUMNS,
        _calls,
    ),
    Sheet(
        "participants",
        MATCH
        | {
            "seat": SEAT,
            "step": "How far they came in the study.",
            "check_attempts": "Tries at the comprehension check.",
        },
        lambda ids, _: ((uid, each["seat"], each["step"], each["check_attempts"]) for uid, each in _participants(ids)),
    ),
    Sheet(
        "answers",
        MATCH | {"seat": SEAT, "question": "A study's survey question.", "answer": "What they answered."},
        lambda ids, _: (
            (uid, each["seat"], given["question"], given["answer"])
            for uid, each in _participants(ids)
            for given in each["answers"]
        ),
    ),
    Sheet("labels", _LABEL_COLUMNS, _labels("person")),
    Sheet("model_labels", _LABEL_COLUMNS, _labels("model-labelled")),
    Sheet(
        "measures",
        MATCH
        | {"seat": "Empty for the whole match.", "measure": "Defined in docs/research.md.", "value": "Its value."},
        _measures,
    ),
    of_model(
        "advice",
        Advice,
        "player__match__",
        seat=("player__seat", SEAT),
        turn="The seat's turn; joins to moves. Empty for a coach's comment on the whole match.",
        kind="adviser, coach or delegate.",
        fields="The move's form, as JSON: as the assistant proposed it or, for a coach, as the person drafted it.",
        text="The assistant's reason or comment.",
        fault="Why the assistant gave nothing; empty if it answered.",
        uptake="Of an adviser's proposal: sent, edited or ignored. late if any answer came after its turn.",
        asked_at="UTC.",
        answered_at="UTC.",
    ),
    of_model(
        "instructions",
        Instructions,
        "player__match__",
        seat=("player__seat", SEAT),
        turn="The first of the seat's turns for which they held.",
        text="What the person told their delegate.",
        created_at="UTC.",
    ),
    Sheet("claims", MATCH | verdicts.COLUMNS, _claims),
    Sheet(
        "samples",
        MATCH
        | {
            "message": "One that was drawn for people to check. Joins to messages.",
            "sample": "The sample's number.",
            "codebook": "Empty if it is checked for claims and promises.",
            "population": "How many messages the sample was drawn from.",
            "order": "A sample's messages are checked in the order of this number.",
        },
        _samples,
    ),
]


def all_sheets() -> list[Sheet]:
    sheets = [*_SHARED, *(sheet for game in GAMES.values() for sheet in records_of(game).sheets)]
    if repeated := [name for name, count in Counter(sheet.name for sheet in sheets).items() if count > 1]:
        raise ValueError(f"Two tables of the export are named {repeated[0]}.")
    return sheets
