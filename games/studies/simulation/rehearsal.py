"""The process that `simulation` starts: bots arrive in the people's places, and go through the real seating."""

import json
from datetime import datetime, timedelta
from itertools import accumulate
from math import isfinite
from pathlib import Path
from random import Random
from typing import Any

from django.apps import apps
from django.conf import settings
from django.core.management import call_command
from django.db import connection, transaction
from django.template.loader import render_to_string
from django.utils import timezone

from accounts.models import User
from games.agents.turns import bot_move
from games.models import Match, Move, Participant, Player, Question, Study
from games.play import knowledge, moves
from games.play.afterwards import guessing
from games.play.occupants import USUAL_BOT, parted
from games.play.outages import Outages
from games.play.readings import Spoken
from games.play.storage import snapshot
from games.studies.analysis import data, outcomes
from games.studies.analysis.report import findings
from games.studies.design import design_file
from games.studies.design.cohort import Cohort
from games.studies.design.recruiters import Recruit
from games.studies.participation import enrolment, progress
from games.studies.seating import presence, waiting_room
from games.studies.simulation import simulation

Step = Participant.Step

_CARELESS_BOT = "bot:random"
_LEAST_CARE = 0.5
# Those who arrive within a group's first round can still join it.
_ROUND_TAKES = timedelta(minutes=3)
_USUAL_SPAN = 100


def main() -> None:
    folder = Path(settings.DATA_DIR)
    if connection.introspection.table_names():
        raise SystemExit("A simulation needs an empty database of its own.")
    connection.cursor().execute("PRAGMA synchronous = OFF")
    # Straight from the models: going through every migration would take most of a small simulation's time.
    settings.MIGRATION_MODULES = dict.fromkeys(app.label for app in apps.get_app_configs())
    call_command("migrate", run_syncdb=True, interactive=False, verbosity=0)
    order = json.loads((folder / simulation.ORDER).read_text("utf-8"))
    design, replaced = _without_models(order["design"])
    study = design_file.create(design | {"target_size": order["participants"]})
    if not study.conditions.exists():
        raise SystemExit("the study has no condition.")
    rehearse(study, order["participants"], order["gap_seconds"])

    cohort = Cohort.current(study)
    context = findings(cohort, Match.objects.all(), with_flagged=True) | order
    context |= {
        "detectable": outcomes.smallest_detectable(cohort),
        "replaced": replaced,
    }
    context["outcome"] = context["headline"].label
    for name, template in ((simulation.REPORT, "simulated.html"), (simulation.SUMMARY, "simulated.txt")):
        (folder / name).write_text(render_to_string(f"admin/desk/studies/{template}", context), "utf-8")
    with (folder / simulation.EXPORT).open("wb") as file:
        file.writelines(data.study_zip([cohort], cohort.matches))


def _without_models(design: dict[str, Any]) -> tuple[dict[str, Any], list[str]]:
    """A simulation costs nothing, so a bot takes each model's seat, and none has a voice. Also returns their names."""
    names = {design["filler"], *(name for condition in design["conditions"] for name in condition["agents"])}
    swaps = {name: parted(name)[0] or USUAL_BOT for name in names if parted(name)[1]}
    conditions = [
        each
        | {"agents": [swaps.get(name, name) for name in each["agents"]], "prompts": []}
        # Simulated people ask for no help.
        | dict.fromkeys(("has_adviser", "has_coach", "has_delegate"), False)
        for each in design["conditions"]
    ]
    return design | {"conditions": conditions, "filler": swaps.get(design["filler"], design["filler"])}, sorted(swaps)


def rehearse(study: Study, participants: int, gap_seconds: int) -> None:
    """The room's clock jumps from each arrival, limit or match's end to the next."""
    rng, start = Random(f"{study.seed}/rehearsal"), timezone.now()
    gaps = (rng.expovariate(1) * gap_seconds for _ in range(participants))
    arrivals = [start + timedelta(seconds=seconds) for seconds in accumulate(gaps)]
    waiting, now = study.participants.filter(step=Step.WAITING), start
    # By match.
    ends: dict[int, datetime] = {}
    while due := [*arrivals[:1], *ends.values(), *_moments_of(list(waiting.select_related("study")), after=now)]:
        now = min(due)
        with transaction.atomic():
            if arrivals and arrivals[0] == now:
                _arrive(study, arrivals.pop(0), len(arrivals))
            for match in Match.objects.filter(pk__in=[pk for pk, end in ends.items() if end <= now]).order_by("pk"):
                del ends[match.pk]
                _play(match, rng)
                for participant in study.participants.filter(player__match=match).order_by("pk"):
                    _go_on(participant, rng, now)
            waiting.update(seen_at=now)
            while waiting_room.tend(study, now):
                pass
            for match_id in Match.objects.filter(status=Match.Status.RUNNING).values_list("pk", flat=True):
                ends.setdefault(match_id, now + _ROUND_TAKES)


def _moments_of(waiting: list[Participant], after: datetime) -> list[datetime]:
    moments = (moment for each in waiting for moment in (each.held_until, presence.limit_of(each, Outages())))
    return [moment for moment in moments if moment and moment > after]


def _arrive(study: Study, now: datetime, number: int) -> None:
    user = User.objects.create_user(f"simulated-{number}", is_guest=True)
    enrolment.enrol(study, user, Recruit())
    study.participants.filter(user=user).update(step=Step.BEFORE, joined_at=now)
    participant = study.participants.get(user=user)
    _answer_all(participant, Step.BEFORE, Random(f"{study.seed}/before/{number}"))
    progress.skip_practice(participant)
    progress.queue(participant, now)


def _play(match: Match, rng: Random) -> None:
    """People differ, so each plays their own share of moves at random, and the rest as the usual bot does."""
    players = list(match.players.order_by("seat"))
    care = [Random(f"care/{player.user_id}").uniform(_LEAST_CARE, 1) for player in players]
    while (now := snapshot.load(pk=match.pk)).position and (asked := now.referee.waiting(now.position)):
        seat, author, bot, seed = asked[0], Move.Author.BOT, players[asked[0]].name, match.seed
        if players[seat].kind == Player.Kind.PERSON:
            author, seed = Move.Author.PERSON, rng.getrandbits(32)
            bot = USUAL_BOT if rng.random() < care[seat] else _CARELESS_BOT
        spoken = Spoken(bot_move(bot, knowledge.of_seat(now, seat), seed))
        moves.play_bot(match.pk, seat, now.position.entries[seat], author, spoken)


def _go_on(participant: Participant, rng: Random, now: datetime) -> None:
    player = participant.player
    assert player
    assert participant.user
    if player.match.is_blind:
        others = player.match.players.exclude(pk=player.pk).order_by("seat")
        guesses = {other.seat: (rng.random() < 0.5, rng.randint(50, 100)) for other in others}
        guessing.record_guesses(player.match_id, participant.user, guesses)
    participant.refresh_from_db()
    progress.catch_up(participant)
    _answer_all(participant, Step.AFTER, rng)
    progress.next_round(participant, now)
    _answer_all(participant, Step.SURVEY, rng)
    progress.move_on(participant, Step.DEBRIEF, Step.DONE)


def _answer_all(participant: Participant, step: Step, rng: Random) -> None:
    if participant.step == step:
        questions = progress.questions_at(participant.study, step)
        progress.answer(participant, step, {each: _answer(each, rng) for each in questions})


def _answer(question: Question, rng: Random) -> str:
    low, high = question.bounds
    match question.kind:
        case Question.Kind.TEXT:
            return "A simulated answer."
        case Question.Kind.ATTENTION:
            return question.right_answer
        case Question.Kind.SEVERAL:
            return "\n".join(line for line in question.lines if rng.random() < 0.5)
        case Question.Kind.SCALE | Question.Kind.NUMBER:
            low = low if isfinite(low) else min(0, high - _USUAL_SPAN)
            return str(rng.randint(int(low), int(high if isfinite(high) else low + _USUAL_SPAN)))
    return rng.choice(question.lines)
