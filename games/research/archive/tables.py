"""The tidy tables of the CSV export. Each column's description goes into the data dictionary."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from django.db.models import Model

from games.models import Bid, Guess, Item, Match, Message, ModelCall, Move, Offer, Player, Resource, Valuation, Vote
from games.research import measures
from games.research.archive.context import contexts
from games.research.archive.records import IMPORTED, labels_of, name_of
from games.rules.negotiation.rules import RESOURCES

Rows = Iterable[Sequence[Any]]


@dataclass(frozen=True)
class Table:
    name: str
    # Descriptions by column. Every table starts with the match.
    columns: dict[str, str]
    # From a batch of match ids, and whether to give real names.
    rows: Callable[[list[int], bool], Rows]


_MATCH = {"match": "The match's id, the same in every export."}
_SEAT = "The seat, from 0."
_MOVE = "The move's number in the match, from 1."


def _values(model: type[Model], path: str, ids: list[int], lookups: Iterable[str]) -> Any:
    found = model._default_manager.filter(**{f"{path}in": ids}).order_by(
        f"{path}id", "seat" if model is Player else "pk"
    )
    return found.values_list(f"{path}uid", *lookups)


def _plain(name: str, model: type[Model], path: str, /, **columns: str | tuple[str, str]) -> Table:
    """A column is its description, or its lookup and its description."""
    pairs = {column: spec if isinstance(spec, tuple) else (column, spec) for column, spec in columns.items()}
    descriptions = _MATCH | {column: description for column, (_, description) in pairs.items()}
    return Table(name, descriptions, lambda ids, _: _values(model, path, ids, (lookup for lookup, _ in pairs.values())))


def _uids(ids: list[int]) -> dict[int, Any]:
    return dict(Match.objects.filter(pk__in=ids).values_list("pk", "uid"))


_MATCH_COLUMNS = {
    "game": "auction, conclave or negotiation.",
    "variant": "The variant's id.",
    "options": "The options in force, as JSON.",
    "seed": "The seed. Read it as text: a spreadsheet rounds it.",
    "turn_seconds": "The clock; empty if there was none.",
    "purpose": "play, tournament, study, fork, practice or preview.",
    "is_blind": "Whether players were kept from knowing who was a person.",
    "ending": "completed, forfeit, resignation or aborted.",
    "result": "The result in words.",
    "started_at": "UTC.",
    "finished_at": "UTC.",
}
_CONTEXT_COLUMNS = {
    "tournament": "The tournament's number.",
    "study": "The study's slug.",
    "condition": "The study's condition.",
    "deal": "The deal's number in the tournament or study.",
    "rotation": "Which seating of that deal.",
    "flags": "Why a study's match is flagged, separated by spaces; empty if it is not.",
    "parent": "The match that a fork was copied from.",
    "after_move": "The last move that a fork shares with its parent.",
}
# Columns are added at the end of a table, where they move no other.
_LATER_MATCH_COLUMNS = {
    "prompt_version": "Which wording of the prompt its text players had.",
    "is_spoilt": "Whether a model lost a turn of this tournament match to a fault. The standings leave it out.",
    "is_replaced": "Whether it was spoilt, and set aside for another match with the same deal and seating.",
}


def _matches(ids: list[int], real_names: bool) -> Iterator[Sequence[Any]]:
    context = contexts(ids)
    for match in (
        Match.objects.filter(pk__in=ids).order_by("pk").values("uid", "pk", *_MATCH_COLUMNS, *_LATER_MATCH_COLUMNS)
    ):
        pk = match["pk"]
        flat = {name: value for part in context[pk].values() for name, value in part.items()}
        flat |= {"tournament": context[pk].get("tournament", {}).get("id"), "flags": " ".join(flat.get("flags", []))}
        yield match["uid"], *map((flat | match).get, _MATCH_COLUMNS | _CONTEXT_COLUMNS | _LATER_MATCH_COLUMNS)


def _seats(ids: list[int], real_names: bool) -> Iterator[Sequence[Any]]:
    lookups = ("seat", "kind", "user", "name", "is_filler", "score", "reward", "is_winner")
    for uid, seat, kind, user, name, *rest in _values(Player, "match__", ids, lookups):
        yield uid, seat, kind, name_of({"kind": kind, "user": user, "name": name}, real_names), *rest


def _messages(ids: list[int], real_names: bool) -> Iterator[Sequence[Any]]:
    places: Counter[Any] = Counter()
    for uid, *rest in _values(Message, "match__", ids, ("move__number", "sender__seat", "recipient__seat", "text")):
        yield uid, places[uid], *rest
        places[uid] += 1


def _offers(ids: list[int], real_names: bool) -> Iterator[Sequence[Any]]:
    lookups = ("move__number", "player__seat", "status", "answer__number", "give", "get")
    for *row, give, get in _values(Offer, "player__match__", ids, lookups):
        yield *row, *(side.get(name, 0) for side in (give, get) for name in RESOURCES)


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
}


def _calls(ids: list[int], real_names: bool) -> Iterator[Sequence[Any]]:
    for uid, model, *rest in _values(ModelCall, "match__", ids, ("model__name", "player__seat", *_CALL_COLUMNS)):
        yield uid, model.removesuffix(IMPORTED), *rest


def _labels(by: str) -> Callable[[list[int], bool], Rows]:
    def rows(ids: list[int], real_names: bool) -> Iterator[Sequence[Any]]:
        uids = _uids(ids)
        for pk, labels in labels_of(ids).items():
            for label in labels:
                for code in label["codes"] or [None] if label["labelled_by"] == by else []:
                    who = (label["coder"], label["labelled_by"], label["was_blind"])
                    yield uids[pk], label["message"], label["codebook"], code, *who, label["note"]

    return rows


def _measures(ids: list[int], real_names: bool) -> Iterator[Sequence[Any]]:
    uids = _uids(ids)
    for pk, seats in sorted(measures.of_matches(Match.objects.filter(pk__in=ids)).items()):
        for seat, values in sorted(seats.items()):
            for name, value in sorted(values.items()):
                yield uids[pk], None if seat == measures.WHOLE_MATCH else int(seat), name, value


def _participants(ids: list[int]) -> Iterator[tuple[Any, dict[str, Any]]]:
    uids = _uids(ids)
    for pk, context in sorted(contexts(ids).items()):
        for participant in context.get("study", {}).get("participants", []):
            yield uids[pk], participant


_LABEL_COLUMNS = _MATCH | {
    "message": "Joins to messages.",
    "codebook": "The codebook's name.",
    "code": "One row for each code that applies; one empty row if the coder found none.",
    "coder": "A person's pseudonym, or a model's name.",
    "labelled_by": "person or model-labelled.",
    "was_blind": "Whether the coder was blind to who was a model, and to other labels.",
    "note": "The coder's note.",
}

TABLES = [
    Table("matches", _MATCH | _MATCH_COLUMNS | _CONTEXT_COLUMNS | _LATER_MATCH_COLUMNS, _matches),
    Table(
        "seats",
        _MATCH
        | {
            "seat": _SEAT,
            "kind": "person, bot, model or agent.",
            "name": "A pseudonym for a person or an outside agent, unless real names were asked for.",
            "is_filler": "Whether it took a study's seat that was meant for a person.",
            "score": "Net worth, votes or gain.",
            "reward": "1, 0 or -1.",
            "is_winner": "Whether it was named a winner.",
        },
        _seats,
    ),
    _plain(
        "moves",
        Move,
        "match__",
        move=("number", _MOVE),
        seat=("player__seat", _SEAT),
        turn="Its place among this seat's entries, from 0.",
        author="person, bot, model, agent, stand_in or clock.",
        result="played, refused, passed, forfeited, timed_out or resigned.",
        cause="Why it was invalid, or the provider's fault behind a time-out.",
        raw_text="As it was sent; for a form, its fields as JSON.",
        reasoning="A model's private reasoning.",
        is_inherited="Whether a fork copied it from its parent.",
        asked_at="UTC.",
        created_at="UTC.",
        is_marked="Whether a text put its move in move tags. Empty for a form, the clock, or an older record.",
    ),
    Table(
        "messages",
        _MATCH
        | {
            "message": "Its place among the match's messages, from 0.",
            "move": _MOVE,
            "seat": "The sender.",
            "recipient": "The seat that was whispered to; empty for everyone.",
            "text": "What was said.",
        },
        _messages,
    ),
    _plain(
        "items",
        Item,
        "match__",
        item=("number", "The item, from 0."),
        name="Its name.",
        buyer=("buyer__seat", "The buyer's seat; empty if unsold."),
        price="Coins.",
    ),
    _plain(
        "valuations",
        Valuation,
        "item__match__",
        item=("item__number", "Joins to items."),
        seat=("player__seat", _SEAT),
        value="Its private value to that seat.",
    ),
    _plain(
        "bids",
        Bid,
        "item__match__",
        item=("item__number", "Joins to items."),
        seat=("player__seat", _SEAT),
        amount="Coins.",
    ),
    _plain(
        "resources",
        Resource,
        "player__match__",
        seat=("player__seat", _SEAT),
        resource=("name", "Wheat, Wood, Sheep, Brick or Ore."),
        value="One unit's private value to that seat.",
        starting_quantity="Held at the start.",
        final_quantity=("quantity", "Held at the end."),
    ),
    Table(
        "offers",
        _MATCH
        | {
            "move": _MOVE,
            "seat": "The proposer.",
            "status": "accepted, denied or lapsed.",
            "answer": "The answering move.",
        }
        | {
            f"{side}_{name.lower()}": f"{name} that the proposer would {side}."
            for side in ("give", "get")
            for name in RESOURCES
        },
        _offers,
    ),
    _plain("votes", Vote, "player__match__", seat=("player__seat", "The voter."), candidate=("candidate__seat", _SEAT)),
    _plain(
        "guesses",
        Guess,
        "guesser__match__",
        seat=("guesser__seat", "The guesser."),
        about=("subject__seat", "The seat that was guessed."),
        says_human="Whether they took it for a person.",
        confidence="Per cent, from 50 to 100.",
    ),
    Table("model_calls", _MATCH | {"model": "Its name.", "seat": "Empty for a coding call."} | _CALL_COLUMNS, _calls),
    Table(
        "participants",
        _MATCH
        | {
            "seat": _SEAT,
            "step": "How far they came in the study.",
            "check_attempts": "Tries at the comprehension check.",
        },
        lambda ids, _: ((uid, each["seat"], each["step"], each["check_attempts"]) for uid, each in _participants(ids)),
    ),
    Table(
        "answers",
        _MATCH | {"seat": _SEAT, "question": "A study's survey question.", "answer": "What they answered."},
        lambda ids, _: (
            (uid, each["seat"], given["question"], given["answer"])
            for uid, each in _participants(ids)
            for given in each["answers"]
        ),
    ),
    Table("labels", _LABEL_COLUMNS, _labels("person")),
    Table("model_labels", _LABEL_COLUMNS, _labels("model-labelled")),
    Table(
        "measures",
        _MATCH
        | {"seat": "Empty for the whole match.", "measure": "Defined in docs/research.md.", "value": "Its value."},
        _measures,
    ),
]
