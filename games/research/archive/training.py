"""Moves as chats, and forks as pairs of a better and a worse move, for training models."""

from collections import defaultdict
from collections.abc import Iterator
from statistics import fmean
from typing import Any

from django.db.models import Q, QuerySet

from games.models import Match, ModelCall, Move
from games.models.prompt_chain import chat_of
from games.play import help_terms, knowledge
from games.play.storage import codec
from games.play.storage.positions import rule_again
from games.research import measures
from games.research.archive import records
from games.research.archive.records import Row, exportable, one_line
from games.rules import observation, writing
from games.rules.core import Event
from games.rules.referee import Position, Referee, Result

_WRITES_ITS_OWN = (Move.Author.MODEL, Move.Author.AGENT)
_OF_STUDIES = (*Match.STUDY_PURPOSES, Match.Purpose.PRACTICE, Match.Purpose.PREVIEW)


def without_participants(matches: QuerySet[Match]) -> QuerySet[Match]:
    """Whole matches, and their forks, since the others' prompts quote what a participant said."""
    parents = _parents(Match.objects.all())
    barred = {str(uid) for uid in Match.objects.filter(purpose__in=_OF_STUDIES).values_list("uid", flat=True)}
    here = {str(uid) for uid in Match.objects.values_list("uid", flat=True)} if parents else set()
    forks: set[str] = set()
    # A parent that was never imported may have been a study's.
    while more := {uid for uid, (parent, _) in parents.items() if parent in barred or parent not in here} - forks:
        forks, barred = forks | more, barred | more
    return matches.exclude(Q(purpose__in=_OF_STUDIES) | Q(uid__in=forks))


def _parents(matches: QuerySet[Match]) -> dict[str, tuple[str, Any]]:
    """By uid, each fork's parent, and the last move that they share."""
    fields = (
        "fork__parent__uid",
        "fork__after_move",
        "imported_context__fork__parent",
        "imported_context__fork__after_move",
    )
    rows = matches.filter(purpose=Match.Purpose.FORK).order_by("pk").values_list("uid", *fields)
    return {
        str(uid): (str(parent), after) if parent else (str(imported), imported_after)
        for uid, parent, after, imported, imported_after in rows
    }


def usable(matches: QuerySet[Match]) -> QuerySet[Match]:
    """A result that a fault decided would teach the wrong thing."""
    return exportable(matches).filter(status=Match.Status.FINISHED, is_spoilt=False)


def chats(matches: QuerySet[Match], *, real_names: bool = False) -> Iterator[bytes]:
    for record in records.records(usable(matches), real_names=real_names, with_measures=True):
        for row in _rows(record):
            yield one_line(row) + b"\n"


def _rows(record: Any) -> Iterator[Row]:
    referee = Referee.of_stored(record["variant"], record["options"], record["prompt_version"])
    position, events = referee.start_unchecked(len(record["players"]), record["deal"]), list[Event]()
    calls = {(call["seat"], call["turn"]): call for call in record["calls"] if call["outcome"] == ModelCall.Outcome.OK}
    notice = help_terms.NOTICE if record["help"] and not record["help"]["is_secret"] else ""
    for move in record["moves"]:
        seat, player = move["seat"], record["players"][move["seat"]]
        call = calls.get((seat, move["turn"])) if move["author"] == Move.Author.MODEL else None
        reply = call["text"] if call else _reply(referee, position, move)
        if reply is not None and not move["is_inherited"]:
            told = knowledge.as_told_blind(events, seat) if record["is_blind"] else events
            own = referee.for_replies(player["replies"]) if move["author"] == Move.Author.MODEL else referee
            sent = chat_of(call["request"]) if call else []
            sent = sent or [
                {"role": "user", "content": observation.observation(own, own.view(position, seat), told, notice)}
            ]
            yield {
                "messages": [*sent, {"role": "assistant", "content": reply}],
                "reward": player["reward"],
                "score": player["score"],
                "loss_to_expert": record["measures"].get(str(seat), {}).get(measures.LOSS),
                "is_valid": move["result"] == Result.PLAYED,
                "author": move["author"],
                "name": player["name"],
                "variant": record["variant"],
                "match": record["uid"],
                "seat": seat,
                "move": move["number"],
            }
        position = rule_again(referee, position, seat, move["result"], move["action"], move["cause"]).position
        events += codec.load_events(move["events"])


def _reply(referee: Referee, position: Position[Any], move: Row) -> str | None:
    """None for the clock's move, and for a resignation."""
    if move["result"] in (Result.TIMED_OUT, Result.RESIGNED):
        return None
    if move["author"] in _WRITES_ITS_OWN or move["result"] != Result.PLAYED:
        return str(move["raw_text"])
    return writing.as_reply(referee, position, move["seat"], codec.load_move(referee.game, move["action"]))


def pairs(matches: QuerySet[Match], *, real_names: bool = False) -> Iterator[bytes]:
    """From the forks among them, each with its parent if that is among them too."""
    families: defaultdict[tuple[str, Any], list[str]] = defaultdict(list)
    for uid, origin in _parents(usable(matches)).items():
        families[origin].append(uid)
    here = {str(uid) for uid in usable(matches).values_list("uid", flat=True)} if families else set()
    for (parent, after_move), forks in families.items():
        family = Match.objects.filter(uid__in=here.intersection([parent, *forks]))
        for tried in _alternatives(family, after_move if isinstance(after_move, int) else 0, real_names):
            if pair := _best_and_worst(tried):
                yield one_line({**pair, "parent": parent, "after_move": after_move}) + b"\n"


def _alternatives(family: QuerySet[Match], after_move: int, real_names: bool) -> list[list[Row]]:
    """Each seat's first move after the fork, gathered by all else that bears on its score."""
    alike: defaultdict[bytes, list[Row]] = defaultdict(list)
    for record in records.records(family, real_names=real_names):
        firsts = {row["seat"]: row for row in reversed(list(_rows(record))) if row["move"] > after_move}
        for seat, row in sorted(firsts.items()):
            rivals = [player["name"] for player in record["players"] if player["seat"] != seat]
            if row["is_valid"]:
                alike[one_line([seat, row["messages"][-2], rivals, record["deal"]])].append(row)
    return list(alike.values())


def _best_and_worst(tried: list[Row]) -> Row | None:
    by_reply: defaultdict[str, list[Row]] = defaultdict(list)
    for row in tried:
        by_reply[row["messages"][-1]["content"]].append(row)
    scores = {reply: fmean(row["score"] for row in rows) for reply, rows in by_reply.items()}
    best, worst = max(scores, key=scores.__getitem__), min(scores, key=scores.__getitem__)
    if scores[best] == scores[worst]:
        return None
    pair = {"prompt": tried[0]["messages"][-2:-1], "variant": tried[0]["variant"], "seat": tried[0]["seat"]}
    for side, reply in (("chosen", best), ("rejected", worst)):
        rows = by_reply[reply]
        pair |= {side: rows[0]["messages"][-1:], f"{side}_score": scores[reply], f"{side}_matches": len(rows)}
    return pair
