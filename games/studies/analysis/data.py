"""A study's own tables: one wide row for everyone who consented, one for each of their rounds, and each wait."""

import json
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from decimal import Decimal
from statistics import fmean
from typing import Any

from django.core.serializers.json import DjangoJSONEncoder
from django.db.models import Prefetch, QuerySet

from games.models import Answer, Guess, Match, Player, Question, Sitting, Wait
from games.play.storage.pacing import chunks
from games.research import measures
from games.research.archive.csv_zip import Listing, csv_zip
from games.research.study_records import flags_of
from games.rules.scenarios.casting import role_of
from games.studies.analysis import columns
from games.studies.analysis.columns import Columns
from games.studies.design import answers, design_file
from games.studies.design.cohort import Cohort
from games.studies.pay import bonuses, payments

Row = dict[str, Any]

_BATCH = 100


def study_zip(cohorts: Sequence[Cohort], matches: QuerySet[Match], *, real_names: bool = False) -> Iterator[bytes]:
    if not cohorts:
        return csv_zip(matches, real_names=real_names)
    designs = [design_file.as_value(study) for study in dict.fromkeys(cohort.study for cohort in cohorts)]
    files = {"studies.json": json.dumps(designs, cls=DjangoJSONEncoder, ensure_ascii=False, indent=2)}
    listings = [people(cohorts), rounds(cohorts), waits(cohorts)]
    return csv_zip(matches, real_names=real_names, listings=listings, files=files)


def people(cohorts: Sequence[Cohort]) -> Listing:
    rows = (row for cohort in cohorts for row, _ in _people(cohort))
    return _listing("people", map(columns.of_people, cohorts), rows)


def rounds(cohorts: Sequence[Cohort]) -> Listing:
    rows = (row for cohort in cohorts for _, played in _people(cohort) for row in played)
    return _listing("rounds", map(columns.of_rounds, cohorts), rows)


def waits(cohorts: Sequence[Cohort]) -> Listing:
    return _listing("waits", [columns.WAITS], (row for cohort in cohorts for row in _waits(cohort)))


def _listing(name: str, of_each: Iterable[Columns], rows: Iterable[Row]) -> Listing:
    meanings: defaultdict[str, list[str]] = defaultdict(list)
    for own in of_each:
        for column, meaning in own.items():
            meanings[column].append(meaning)
    joined = {column: " / ".join(dict.fromkeys(each)) for column, each in meanings.items()}
    return Listing(name, joined, ([row.get(column) for column in joined] for row in rows))


def _who(cohort: Cohort, participant: Any) -> Row:
    return {"participant": str(participant), "study": cohort.study.slug, "is_pilot": cohort.is_pilot}


def _waits(cohort: Cohort) -> Iterator[Row]:
    for wait in Wait.objects.filter(participant__in=cohort.people).select_related("participant", "condition"):
        times = {"began_at": wait.began_at, "ended_at": wait.ended_at, "seconds": round(wait.seconds, 1)}
        rest = {"condition": wait.condition.name if wait.condition else "", "ending": wait.ending, "round": wait.round}
        yield _who(cohort, wait.participant) | times | rest


def _people(cohort: Cohort) -> Iterator[tuple[Row, list[Row]]]:
    """Each one's wide row, and their rounds."""
    given = Prefetch("answers", Answer.objects.select_related("question"))
    everyone = payments.roll(cohort).select_related("session").prefetch_related(given)
    names = dict(cohort.study.conditions.values_list("pk", "name"))
    is_series = columns.last_round(cohort) > 1
    for ids in chunks(list(cohort.people.order_by("pk").values_list("pk", flat=True)), _BATCH):
        batch = list(everyone.filter(pk__in=ids))
        matches = Match.objects.filter(pk__in=Sitting.objects.filter(participant__in=ids).values("player__match"))
        measured, flags = measures.of_matches(matches), flags_of(matches)
        tables = matches.select_related("study_table__condition").defer("position", "deal", "measures")
        by_id = {match.pk: match for match in tables.prefetch_related("players")}
        for each in batch:
            sittings = list(each.sittings.all())
            for sitting in sittings:
                sitting.player.match = by_id[sitting.player.match_id]
            values = [_values(measured, sitting.player) for sitting in sittings]
            played = [
                own | _round(each, sitting, flags[sitting.player.match_id])
                for sitting, own in zip(sittings, values, strict=True)
            ]
            who = _who(cohort, each) | {"group": each.group}
            spread = _side_by_side(played) | _means(values) if is_series else next(iter(played), {})
            wide = spread | who | _progress(each, names) | _all_rounds(each, sittings, played) | _answers(each, 0)
            yield wide, [who | row for row in played]


def _progress(each: Any, names: dict[int, str]) -> Row:
    stays = list(each.waits.all())
    drawn = (each.order or [each.condition_id]) if each.drawn_at or each.condition_id else []
    return {
        "recruiter": each.recruiter,
        "condition": " > ".join(names.get(pk, "(removed)") for pk in drawn),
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
        "failed_checks": each.failed_checks,
        "has_pasted": each.has_pasted,
        "has_left_tab": each.has_left_tab,
        "session": each.session.code if each.session else "",
        "bonus": payments.owed(each),
        "currency": payments.currency_of(each),
        "paid_round": bonuses.paid_round(each),
    }


def _values(measured: dict[int, measures.Values], player: Player) -> Row:
    values = measured.get(player.match_id, {})
    return values.get(measures.WHOLE_MATCH, {}) | values.get(str(player.seat), {})


def _round(each: Any, sitting: Sitting, flags: list[str]) -> Row:
    player, match = sitting.player, sitting.player.match
    others = sorted((other for other in match.players.all() if other != player), key=lambda other: other.seat)
    row = {
        "round": sitting.round,
        "condition": match.study_table.condition_name,
        "told": match.study_table.told,
        "match": match.uid,
        "seat": player.seat,
        "deal": match.study_table.deal,
        "rotation": match.study_table.rotation,
        "opponents": ", ".join(other.kind if other.kind == Player.Kind.PERSON else other.name for other in others),
        "flags": " ".join(flags),
        "scenario_role": role_of(match.options, player.seat).get("name"),
        "assistant_kind": player.help,
        "earned": bonuses.for_round(bonuses.rule_for(each), player),
    }
    return row | _guesses(list(player.guesses.all())) | _answers(each, sitting.round)


def _side_by_side(played: list[Row]) -> Row:
    return {columns.in_round(name, row["round"]): value for row in played for name, value in row.items()}


def _means(values: list[Row]) -> Row:
    names = {name for own in values for name in own}
    return {name: fmean(own[name] for own in values if name in own) for name in names}


def _all_rounds(each: Any, sittings: list[Sitting], played: list[Row]) -> Row:
    if not sittings:
        return {"rounds_played": 0}
    row = {
        "rounds_played": len(sittings),
        "seated_at": sittings[0].player.match.started_at,
        "played_until": sittings[-1].player.match.finished_at,
        "flags": " ".join(dict.fromkeys(flag for own in played for flag in own["flags"].split())),
        "is_dropout": each.is_dropout,
    }
    return row | _guesses([guess for sitting in sittings for guess in sitting.player.guesses.all()])


def _answers(each: Any, round_: int) -> Row:
    row: Row = {}
    for answer in (answer for answer in each.answers.all() if answer.round == round_):
        question = answer.question
        row[question.name] = answer.value
        if question.kind in (Question.Kind.SCALE, Question.Kind.NUMBER) and answers.fits(question, answer.value):
            row[question.name] = Decimal(answer.value)
        elif question.kind == Question.Kind.SEVERAL:
            row[question.name] = answer.value.replace("\n", "; ")
            for place, variable in enumerate(answers.variables(question)):
                row[columns.of_choice(question, place)] = variable.of(answer.value)
    return row


def _guesses(guesses: list[Guess]) -> Row:
    row: Row = {}
    in_time = [guess for guess in guesses if not guess.is_late]
    if guesses:
        row |= {"guesses": len(in_time), "late_guesses": len(guesses) - len(in_time)}
    if in_time:
        row["guessed_human"] = sum(guess.says_human for guess in in_time)
        row["guess_confidence"] = fmean(guess.confidence for guess in in_time)
    return row
