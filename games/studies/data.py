"""A study's own tables: one wide row for everyone who consented, and one for each wait."""

import json
from collections.abc import Iterable, Iterator, Sequence
from statistics import fmean
from typing import Any

from django.core.serializers.json import DjangoJSONEncoder
from django.db.models import QuerySet

from games.models import Match, Player, Question, Wait
from games.play.pacing import chunks
from games.research import measures
from games.research.archive.csv_zip import Listing, csv_zip
from games.research.study_records import flags_of
from games.rules import GAMES, game_of
from games.studies import design_file, payments, progress
from games.studies.cohort import Cohort

Row = dict[str, Any]

_BATCH = 200
_WHO = {
    "participant": "Their number, which they are shown at the end.",
    "study": "The study's slug.",
    "is_pilot": "Whether they joined before the launch.",
}
_PERSON = _WHO | {
    "recruiter": "prolific, connect, sona or other; empty for a plain link.",
    "condition": "Empty if none was drawn for them.",
    "status": "finished, released, withdrew or unfinished.",
    "last_step": "The step that they are at, or left from.",
    "release_reason": "no_table, full, stopped or no_socket.",
    "consented_at": "UTC.",
    "queued_at": "When they first queued. UTC.",
    "drawn_at": "When their condition was drawn. UTC.",
    "seated_at": "UTC.",
    "played_until": "When their match ended. UTC.",
    "ended_at": "When they finished, were released or withdrew. UTC.",
    "waits": "Their stays in the waiting room that are over.",
    "wait_seconds": "The sum of those.",
    "check_attempts": "Tries at the comprehension check.",
    "match": "With seat, joins to the other tables.",
    "seat": "From 0.",
    "deal": "The deal's number. People with the same one had the same luck, and are not independent.",
    "rotation": "Which seating of that deal.",
    "opponents": "The other seats in order, separated by commas: person, or a bot's or model's name.",
    "flags": "Why their match is flagged, separated by spaces; empty if it is not.",
    "is_dropout": "Whether a stand-in took their seat. Their measures are then partly a bot's.",
    "guesses": "Their human-or-AI guesses, without late ones.",
    "guessed_human": "How many of those said human.",
    "guess_confidence": "Their mean, in per cent.",
    "late_guesses": "Guesses made after others could see who was who.",
    "bonus": "What they are owed; empty if they did not play, or withdrew.",
}
_WAIT = _WHO | {
    "condition": "Empty if none had been drawn by its end.",
    "began_at": "UTC.",
    "ended_at": "For someone who had gone, when they left the page. UTC.",
    "seconds": "Its length.",
    "ending": "seated, released, away or withdrawn.",
}


def taken_names() -> set[str]:
    """Columns that a question's short name would clash with."""
    return {*_PERSON, *(name for game in GAMES.values() for name in measures.definitions(game))}


def study_zip(cohorts: Sequence[Cohort], matches: QuerySet[Match], *, real_names: bool = False) -> Iterator[bytes]:
    if not cohorts:
        return csv_zip(matches, real_names=real_names)
    designs = [design_file.as_value(study) for study in dict.fromkeys(cohort.study for cohort in cohorts)]
    files = {"studies.json": json.dumps(designs, cls=DjangoJSONEncoder, ensure_ascii=False, indent=2)}
    return csv_zip(matches, real_names=real_names, listings=[people(cohorts), waits(cohorts)], files=files)


def people(cohorts: Sequence[Cohort]) -> Listing:
    columns = dict(_PERSON)
    for cohort in cohorts:
        variants = [*cohort.study.conditions.values_list("variant"), *cohort.matches.values_list("variant").distinct()]
        for (variant,) in variants:
            columns |= {name: f"{each.label}." for name, each in measures.definitions(game_of(variant)).items()}
    asked: dict[str, list[str]] = {}
    for study in dict.fromkeys(cohort.study for cohort in cohorts):
        for question in progress.survey_of(study):
            asked.setdefault(question.name, []).append(f"{study.slug}: {_described(question)}")
    columns |= {name: " / ".join(meanings) for name, meanings in asked.items()}
    return _listing("people", columns, (row for cohort in cohorts for row in _people(cohort)))


def waits(cohorts: Sequence[Cohort]) -> Listing:
    return _listing("waits", _WAIT, (row for cohort in cohorts for row in _waits(cohort)))


def _listing(name: str, columns: dict[str, str], rows: Iterable[Row]) -> Listing:
    return Listing(name, columns, ([row.get(column) for column in columns] for row in rows))


def _described(question: Question) -> str:
    if question.kind == Question.Kind.SCALE:
        return f"{question.text} (a whole number from 1 to 7)"
    return f"{question.text} ({'; '.join(question.lines) if question.kind == Question.Kind.CHOICE else 'text'})"


def _who(cohort: Cohort, participant: Any) -> Row:
    return {"participant": str(participant), "study": cohort.study.slug, "is_pilot": cohort.is_pilot}


def _waits(cohort: Cohort) -> Iterator[Row]:
    for wait in Wait.objects.filter(participant__in=cohort.people).select_related("participant", "condition"):
        times = {"began_at": wait.began_at, "ended_at": wait.ended_at, "seconds": round(wait.seconds, 1)}
        yield _who(cohort, wait.participant) | times | {"condition": _name(wait.condition), "ending": wait.ending}


def _name(condition: Any) -> str:
    return condition.name if condition else ""


def _people(cohort: Cohort) -> Iterator[Row]:
    everyone = payments.roll(cohort).select_related("condition", "player__match__study_table")
    everyone = everyone.prefetch_related("answers__question", "player__guesses", "player__match__players")
    for ids in chunks(list(cohort.people.order_by("pk").values_list("pk", flat=True)), _BATCH):
        batch = list(everyone.filter(pk__in=ids))
        matches = Match.objects.filter(pk__in={each.player.match_id for each in batch if each.player})
        measured, flags = measures.of_matches(matches), flags_of(matches)
        for each in batch:
            row = _who(cohort, each) | _progress(each) | _answers(each)
            if player := each.player:
                values = measured.get(player.match_id, {})
                row |= values.get(measures.WHOLE_MATCH, {}) | values.get(str(player.seat), {})
                row |= _play(player) | {"flags": " ".join(flags[player.match_id]), "is_dropout": each.is_dropout}
            yield row


def _progress(each: Any) -> Row:
    stays = list(each.waits.all())
    return {
        "recruiter": each.recruiter,
        "condition": _name(each.condition) or ("(removed)" if each.drawn_at else ""),
        "status": payments.status_of(each),
        "last_step": each.last_step,
        "release_reason": each.release_reason,
        "consented_at": each.joined_at,
        "queued_at": stays[0].began_at if stays else each.queued_at,
        "drawn_at": each.drawn_at,
        "ended_at": each.ended_at,
        "waits": len(stays),
        "wait_seconds": payments.seconds_waited(each),
        "check_attempts": each.check_attempts,
        "bonus": payments.owed(each),
    }


def _answers(each: Any) -> Row:
    return {answer.question.name: answer.value for answer in each.answers.all()}


def _play(player: Player) -> Row:
    match, guesses = player.match, list(player.guesses.all())
    others = sorted((other for other in match.players.all() if other != player), key=lambda other: other.seat)
    in_time = [guess for guess in guesses if not guess.is_late]
    row: Row = {
        "seated_at": match.started_at,
        "played_until": match.finished_at,
        "match": match.uid,
        "seat": player.seat,
        "deal": match.study_table.deal,
        "rotation": match.study_table.rotation,
        "opponents": ", ".join(other.kind if other.kind == Player.Kind.PERSON else other.name for other in others),
    }
    if guesses:
        row |= {"guesses": len(in_time), "late_guesses": len(guesses) - len(in_time)}
    if in_time:
        row["guessed_human"] = sum(guess.says_human for guess in in_time)
        row["guess_confidence"] = fmean(guess.confidence for guess in in_time)
    return row
