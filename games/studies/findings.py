"""What a study found."""

from collections import defaultdict
from dataclasses import replace
from statistics import fmean
from typing import Any

from games.models import Answer, Question, Study, StudyTable
from games.research import comparison, measures
from games.research.comparison import PEOPLE, Chart, Observation, chart
from games.research.study_records import flags_of
from games.rules import GAMES
from games.studies.cohort import Cohort


def findings(cohort: Cohort, readable: Any, *, with_flagged: bool) -> dict[str, Any]:
    study, matches = cohort.study, cohort.matches.filter(pk__in=readable.values("pk"))
    flagged = {pk for pk, flags in flags_of(matches).items() if flags}
    tables = {
        table.match_id: table for table in StudyTable.objects.filter(match__in=matches).select_related("condition")
    }
    everything = [seat for seat in comparison.observations(matches) if seat.match_id in tables]
    seats = [seat for seat in everything if with_flagged or seat.match_id not in flagged]
    by_condition = [replace(seat, group=f"{tables[seat.match_id].condition}: {seat.group}") for seat in seats]
    passing = [
        (f"{seat.group}, {label}", seat.match_id, seat.values["taken_for_human"])
        for seat in sorted(everything, key=lambda seat: seat.group)
        for label in ("all matches", "without flagged")
        if "taken_for_human" in seat.values and (label == "all matches" or seat.match_id not in flagged)
    ]
    return {
        "count": len({seat.match_id for seat in seats}),
        "flagged": len(flagged),
        "games": comparison.by_game(by_condition),
        "paired": paired_differences(seats, tables),
        "passing": chart("Share of guesses that said “human”", passing, is_rate=True) if passing else None,
        "survey": _survey(study, {seat.match_id for seat in seats}, tables),
    }


def paired_differences(seats: list[Observation], tables: dict[int, StudyTable]) -> list[Chart]:
    """People's mean minus each agent's on the same hand: one seat of one deal. Hands are grouped by deal."""
    hands: defaultdict[tuple[Any, ...], defaultdict[str, list[Observation]]] = defaultdict(lambda: defaultdict(list))
    for seat in seats:
        table = tables[seat.match_id]
        condition = table.condition
        rules = (condition.variant, str(sorted(condition.options.items())), condition.people + len(condition.agents))
        if not seat.values["stand_in_moves"]:
            hands[seat.game, table.deal, seat.seat, rules][seat.group].append(seat)

    charts = []
    for slug, game in GAMES.items():
        for name, measure in measures.definitions(game).items():
            points = []
            for (hand_game, deal, *_), groups in hands.items():
                values = {group: [s.values[name] for s in held if name in s.values] for group, held in groups.items()}
                if hand_game == slug and (people := values.pop(PEOPLE, None)):
                    points += [
                        (f"People − {group}", deal, fmean(people) - fmean(v)) for group, v in values.items() if v
                    ]
            if points:
                charts.append(chart(f"{game.title}: {measure.label}", sorted(points)))
    return charts


def _survey(study: Study, match_ids: set[int], tables: dict[int, StudyTable]) -> list[Chart]:
    answers = Answer.objects.filter(question__study=study, participant__player__match__in=match_ids)
    given = list(answers.values_list("question", "participant__player__match", "value"))
    charts = []
    for question in study.questions.filter(kind__in=(Question.Kind.SCALE, Question.Kind.CHOICE)):
        own = sorted((str(tables[match].condition), match, value) for pk, match, value in given if pk == question.pk)
        if question.kind == Question.Kind.SCALE:
            charts.append(chart(question.text, [(row, match, int(value)) for row, match, value in own]))
        else:
            points = [(f"{row}: {line}", match, value == line) for row, match, value in own for line in question.lines]
            charts.append(chart(question.text, points, is_rate=True))
    return [each for each in charts if each.rows]
