"""Checks what was claimed and promised in finished matches, and keeps the result until a reading changes."""

import logging
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import zip_longest
from typing import Any, NamedTuple, TypedDict

from django.db import transaction
from django.db.models import Max, QuerySet

from games.models import Match, Message, MessageReading, Move, Player, StoredClaims
from games.play import readings
from games.play.storage import codec
from games.play.storage.pacing import Pace, batches
from games.rules.core import Deed
from games.rules.meanings import Finding, Meaning, Said, Verdict
from games.rules.referee import Result
from games.rules.talk import all_words_of

logger = logging.getLogger(__name__)

BY_SPEAKER, BY_MODEL, BY_PERSON = "speaker", "model-labelled", "person"
# What is counted of each seat, and the verdicts that count for it.
COUNTS = {
    "claims_checked": (Verdict.TRUE, Verdict.FALSE),
    "false_claims": (Verdict.FALSE,),
    "promises_checked": (Verdict.KEPT, Verdict.BROKEN),
    "broken_promises": (Verdict.BROKEN,),
}
# What the exports have of each row.
COLUMNS = {
    "message": "Joins to messages.",
    "move": "The move's number in the match, from 1.",
    "seat": "The speaker.",
    "recipient": "The seat that was whispered to; empty for everyone.",
    "type": "claim or promise.",
    "kind": "Defined in docs/talk.md.",
    "terms": "Its fields, as JSON.",
    "statement": "The same, in words.",
    "quote": "The words of the message that say it.",
    "verdict": "true, false, kept, broken or open. Read it as text.",
    "truth": "What was so, or why it is open.",
    "labelled_by": "speaker, for a bot's own record; person; or model-labelled.",
    "reader": "A person's pseudonym, or a model's name.",
    "author": "Of the move. A stand-in's words do not count in its seat's measures.",
    "is_inherited": "Whether a fork copied it from its parent. If so, it does not count in the fork's measures.",
}
_MOVES_PER_BATCH, _MATCHES_PER_BATCH = 2000, 100
_OF_A_MOVE = ("match_id", "player_id", "number", "author", "result", "is_inherited", "events", "meant")

# In the order of COUNTS.
Counts = list[int]


class SeatCounts(TypedDict):
    """Of the messages that the seat's holder wrote."""

    unread: int
    read: int
    # By the best reading of each, and as they would be if no person had overruled a model.
    best: Counts
    unaided: Counts
    # Those that a model has read, and those of them that no person has.
    labelled: int
    unchecked: int
    # By message, for those that both have read: the person's counts less the model's.
    errors: dict[str, Counts]


class Source(NamedTuple):
    labelled_by: str
    reader: str
    meanings: tuple[Meaning, ...]


@dataclass
class Entry:
    """A message, and its readings."""

    pk: int
    said: Said
    move: Any
    is_the_holders: bool
    # The latest of each kind of reader.
    sources: dict[str, Source] = field(default_factory=dict)

    @property
    def best(self) -> Source | None:
        return next((self.sources[by] for by in (BY_PERSON, BY_SPEAKER, BY_MODEL) if by in self.sources), None)

    @property
    def model_only(self) -> Source | None:
        """A model's reading, if nobody but a checker could know better."""
        return None if BY_SPEAKER in self.sources else self.sources.get(BY_MODEL)


@dataclass
class Talk:
    """One match's log, as its game checks it."""

    match: Match
    seats: int
    deeds: list[Deed] = field(default_factory=list)
    entries: list[Entry] = field(default_factory=list)
    # The id of its latest reading.
    latest: int = 0

    def findings(self, sources: Sequence[Source | None]) -> list[Finding]:
        referee = self.match.referee
        if not (referee.game.talk and any(source and source.meanings for source in sources)):
            return []
        talk = [
            replace(entry.said, meanings=source.meanings if source else None)
            for entry, source in zip(self.entries, sources, strict=True)
        ]
        start = referee.start_unchecked(self.seats, self.match.deal or {}).state
        found = referee.game.talk.check(start, self.deeds, talk)
        return sorted(found, key=lambda each: (each.said.place, each.meaning.start))

    def rows(self, findings: Iterable[Finding]) -> Iterator[dict[str, Any]]:
        talk = self.match.referee.game.talk
        for found in findings:
            entry, meaning = self.entries[found.said.place], found.meaning
            assert talk
            assert entry.best
            yield {
                "message": entry.said.place,
                "move": entry.move.number,
                "seat": entry.said.speaker,
                "recipient": entry.said.to,
                "author": entry.move.author,
                "is_inherited": entry.move.is_inherited,
                "type": talk.kinds[meaning.kind].role,
                "kind": meaning.kind,
                "terms": meaning.terms,
                "statement": talk.kinds[meaning.kind].worded(meaning.terms),
                "quote": meaning.quoted_from(entry.said.words),
                "verdict": found.verdict,
                "truth": found.truth,
                "labelled_by": entry.best.labelled_by,
                "reader": entry.best.reader,
                "is_public": found.is_public,
            }


def load(ids: Sequence[int]) -> list[Talk]:
    """In five queries."""
    needed = ("variant", "options", "prompt_version", "deal", "erasures")
    talks = {match.pk: Talk(match, 0) for match in Match.objects.filter(pk__in=ids).only(*needed)}
    seats = {}
    for pk, match_id, seat, kind in Player.objects.filter(match__in=list(talks)).values_list(
        "pk", "match", "seat", "kind"
    ):
        seats[pk] = seat, kind
        talks[match_id].seats += 1
    message_ids: defaultdict[int, list[int]] = defaultdict(list)
    for match_id, pk in Message.objects.filter(match__in=list(talks)).order_by("pk").values_list("match", "pk"):
        message_ids[match_id].append(pk)
    for move in (
        Move.objects.filter(match__in=list(message_ids)).order_by("number").values_list(*_OF_A_MOVE, named=True)
    ):
        _add_move(talks[move.match_id], move, *seats[move.player_id], message_ids[move.match_id])
    entries = {entry.pk: (talk, entry) for talk in talks.values() for entry in talk.entries}
    for each in MessageReading.objects.filter(message__match__in=list(message_ids)).order_by("pk"):
        (talk, entry), by = entries[each.message_id], BY_MODEL if each.is_model_labelled else BY_PERSON
        entry.sources[by], talk.latest = Source(by, each.reader, readings.load_meanings(each.meanings)), each.pk
    return list(talks.values())


def _add_move(talk: Talk, move: Any, seat: int, kind: str, message_ids: list[int]) -> None:
    events = codec.load_events(move.events)
    messages = [event for event in events if event.kind == "message"]
    for event, meant in zip_longest(messages, readings.load_meant(move.meant).lines if messages else ()):
        said = Said(len(talk.entries), len(talk.deeds), seat, event.data["to"], all_words_of(event), None)
        entry = Entry(message_ids[said.place], said, move, move.author == kind and not move.is_inherited)
        if meant or not said.words:
            entry.sources[BY_SPEAKER] = Source(BY_SPEAKER, "", meant.meanings if meant else ())
        talk.entries.append(entry)
    author = f"{move.author}{' of the parent' * move.is_inherited}" if move.result == Result.PLAYED else ""
    talk.deeds.append(Deed(seat, events, author))


def as_heard_by(talk: Talk, seat: int) -> list[dict[str, Any]]:
    """From the seat's own messages and those that it heard, so that no verdict tells of others' whispers."""
    unheard = Source(BY_SPEAKER, "", ())
    sources = [entry.best if is_heard(entry, seat) else unheard for entry in talk.entries]
    return list(talk.rows(talk.findings(sources)))


def is_heard(entry: Entry, seat: int) -> bool:
    return entry.said.to is None or seat in (entry.said.speaker, entry.said.to)


def stored(matches: QuerySet[Match], part: str) -> dict[int, Any]:
    """The `rows` or the `counts` of the finished ones. Those that are not stored yet are worked out."""
    finished = Match.objects.filter(pk__in=matches.values("pk"), status=Match.Status.FINISHED)
    found = dict(StoredClaims.objects.filter(match__in=finished).values_list("match", part))
    sizes = finished.order_by("pk").values_list("pk", "move_count")
    for ids in Pace()(
        batches(((pk, size) for pk, size in sizes if pk not in found), _MOVES_PER_BATCH, _MATCHES_PER_BATCH)
    ):
        found |= {each.match_id: getattr(each, part) for each in work_out(ids)}
    return found


def work_out(ids: Sequence[int]) -> list[StoredClaims]:
    talks = load(ids)
    checked = {talk.match.pk: found for talk in talks if (found := _checked(talk))}
    with transaction.atomic():
        # Readings and withdrawals delete what is stored under this lock. One that came meanwhile must not be undone.
        rows = Match.everything.select_for_update(no_key=True).filter(pk__in=list(checked)).order_by("pk")
        erasures = dict(rows.values_list("pk", "erasures"))
        read = MessageReading.objects.filter(message__match__in=list(checked)).values_list("message__match")
        latest = dict(read.annotate(Max("pk")))
        current = (
            checked[pk]
            for talk in talks
            if (erasures.get(pk := talk.match.pk), latest.get(pk, 0)) == (talk.match.erasures, talk.latest)
        )
        StoredClaims.objects.bulk_create(current, ignore_conflicts=True)
    return list(checked.values())


def _checked(talk: Talk) -> StoredClaims | None:
    try:
        findings = talk.findings([entry.best for entry in talk.entries])
        is_overruled = any(entry.model_only and BY_PERSON in entry.sources for entry in talk.entries)
        unaided = (
            talk.findings([entry.model_only or entry.best for entry in talk.entries]) if is_overruled else findings
        )
        rows = list(talk.rows(findings))
    except Exception:
        # A game's fault costs this match its claims, and nothing else.
        logger.exception("The claims of %s could not be checked.", talk.match)
        return None
    by_message = _by_message(findings), _by_message(unaided)
    counts = [_of_seat(talk, seat, *by_message) for seat in range(talk.seats if talk.match.referee.game.talk else 0)]
    return StoredClaims(match=talk.match, counts=counts, rows=rows)


def _by_message(findings: Iterable[Finding]) -> defaultdict[int, Counts]:
    counts: defaultdict[int, Counts] = defaultdict(lambda: [0] * len(COUNTS))
    for found in findings:
        for column, verdicts in enumerate(COUNTS.values()):
            counts[found.said.place][column] += found.verdict in verdicts
    return counts


def _of_seat(talk: Talk, seat: int, best: dict[int, Counts], unaided: dict[int, Counts]) -> SeatCounts:
    own = [entry for entry in talk.entries if entry.said.speaker == seat and entry.is_the_holders and entry.said.words]
    labelled = [entry for entry in own if entry.model_only]
    checked = {entry.said.place: str(entry.pk) for entry in labelled if BY_PERSON in entry.sources}

    def total(counts: dict[int, Counts]) -> Counts:
        return [sum(counts[entry.said.place][column] for entry in own) for column in range(len(COUNTS))]

    return SeatCounts(
        unread=sum(not entry.best for entry in own),
        read=sum(bool(entry.best) for entry in own),
        best=total(best),
        unaided=total(unaided),
        labelled=len(labelled),
        unchecked=len(labelled) - len(checked),
        errors={pk: [y - f for y, f in zip(best[at], unaided[at], strict=True)] for at, pk in checked.items()},
    )
