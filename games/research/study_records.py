"""What is recorded of a study's matches: their flags, and what exports carry."""

from collections import defaultdict
from typing import Any

from django.db.models import Exists, OuterRef, Prefetch, Q, QuerySet

from games.models import Advice, Answer, Match, Move, Participant, Player, Sitting, StudyTable

Step = Participant.Step


def flags_of(matches: QuerySet[Match]) -> dict[int, list[str]]:
    """Why each match departs from its design; an empty list if it does not."""
    seats, moves = Player.objects.filter(match=OuterRef("pk")), Move.objects.filter(match=OuterRef("pk"))
    clock = moves.filter(author=Move.Author.CLOCK)
    # A model that lost its seat is flagged as a provider's fault, and nobody has dropped out.
    left = seats.filter(has_stand_in=True, fault="")
    stood_in = moves.filter(author=Move.Author.STAND_IN, player__fault="")
    tests: dict[str, Any] = {
        "dropout": Exists(left) | Exists(stood_in),
        "missed_turn": Exists(clock.filter(player__kind=Player.Kind.PERSON)),
        "filled": Exists(seats.filter(is_filler=True)),
        "provider_fault": Exists(clock.filter(player__kind=Player.Kind.MODEL)),
        "withdrawal": Exists(seats.filter(sitting__participant__step=Step.WITHDRAWN)),
        "screened_out": Exists(seats.filter(sitting__participant__step=Step.SCREENED)),
        "assistant_fault": Exists(Advice.objects.filter(player__match=OuterRef("pk")).exclude(fault="")),
        "aborted": Q(ending=Match.Ending.ABORTED),
    }
    rows = matches.annotate(**tests).values_list("pk", *tests)
    return {pk: [name for name, applies in zip(tests, found, strict=True) if applies] for pk, *found in rows}


def export_contexts(ids: list[int]) -> dict[int, dict[str, Any]]:
    """Recruiter ids are left out on purpose."""
    tables = list(StudyTable.objects.filter(match__in=ids).select_related("condition", "study"))
    if not tables:
        return {}
    flags = flags_of(Match.objects.filter(study_table__in=tables))
    people: defaultdict[int, list[dict[str, Any]]] = defaultdict(list)
    seated = Sitting.objects.filter(player__match__in=ids).select_related("player", "participant")
    given = Prefetch("participant__answers", Answer.objects.select_related("question"))
    for sitting in seated.order_by("player__seat").prefetch_related(given):
        each, player = sitting.participant, sitting.player
        answers = [
            {"question": a.question.text, "answer": a.value}
            for a in sorted(each.answers.all(), key=lambda a: a.question_id)
            if a.round in (0, sitting.round)
        ]
        progress = {"step": each.step, "check_attempts": each.check_attempts}
        people[player.match_id].append({"seat": player.seat, **progress, "answers": answers})
    return {
        table.match_id: {
            "study": table.study.slug,
            "condition": table.condition_name,
            "deal": table.deal,
            "rotation": table.rotation,
            "round": table.round,
            "group": table.group,
            "told": table.told,
            "flags": flags[table.match_id],
            "participants": people[table.match_id],
            "models": table.model_settings,
        }
        for table in tables
    }
