"""What a live session's whole room may see."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field

from django.db.models import Avg, QuerySet
from django.utils import timezone

from games.models import Guess, LiveSession, Match, Participant, Player, Sitting
from games.play.afterwards import guessing
from games.play.storage import codec, positions
from games.records import Plot, records_of
from games.studies.classroom.hosting import matches_of
from games.studies.classroom.lessons import Lessons, of_round

_PLACES = 10
_GONE = (Participant.Step.WITHDRAWN, Participant.Step.SCREENED, Participant.Step.RELEASED)


@dataclass(frozen=True)
class Scatter:
    plot: Plot
    series: dict[str, list[tuple[float, float]]]


@dataclass(frozen=True)
class Passing:
    who: str
    said_human: int
    guesses: int


@dataclass(frozen=True)
class Results:
    scatters: list[Scatter]
    passing: list[Passing]
    leaders: list[tuple[str, float]]
    # Those whose deal is still being played somewhere.
    held_back: int
    spoilt: int
    awaits_guesses: bool
    # Only a class has them: in a study, they would teach what it measures.
    lessons: Lessons | None = None


@dataclass(frozen=True)
class Screen:
    """It counts people, never tables: their number would tell how many sit with bots."""

    joined: int
    playing: int
    finished: int
    names: list[str] = field(default_factory=list)
    results: Results | None = None


def screen(session: LiveSession) -> Screen:
    people = session.people.exclude(step__in=_GONE).order_by("pk")
    seated = Sitting.objects.filter(participant__session=session, round=session.round)
    called = people.filter(step=Participant.Step.WAITING, round__lte=session.round).count()
    is_quiet = not called and not matches_of(session).filter(status=Match.Status.RUNNING).exists()
    is_time = session.round > 0 and (session.shows_results or not session.has_next_round)
    return Screen(
        joined=people.count(),
        playing=seated.count() + called,
        finished=seated.exclude(player__match__finished_at=None).count(),
        names=[each.nickname for each in people if each.nickname and session.shows_names],
        results=_results(session) if is_quiet and is_time else None,
    )


def _results(session: LiveSession) -> Results:
    finished = matches_of(session).filter(status=Match.Status.FINISHED)
    shown = finished.exclude(seed__in=Match.objects.filter(status=Match.Status.RUNNING).values("seed"))
    is_open = session.ended_at is not None and not _awaits_guesses(session, finished)
    # A rival's exact score, or its absence, would say whether they are a person.
    shows_scores = session.shows_names and (is_open or not finished.filter(is_blind=True).exists())
    held_back = finished.count() - shown.count()
    # Only a model can spoil a match, so a blind table's stays in until all is open.
    spoilt = shown.filter(is_spoilt=True) if is_open else shown.filter(is_spoilt=True, is_blind=False)
    shown = shown.exclude(pk__in=spoilt.values("pk"))
    return Results(
        scatters=list(_scatters(shown, is_open)),
        passing=_passing(shown) if is_open else [],
        leaders=_leaders(session, shown) if shows_scores else [],
        held_back=held_back,
        spoilt=spoilt.count(),
        awaits_guesses=session.ended_at is not None and not is_open,
        lessons=of_round(shown, session.round, shows_names=shows_scores) if session.study.is_class else None,
    )


def _awaits_guesses(session: LiveSession, matches: QuerySet[Match]) -> bool:
    ends = guessing.seats_yet_to_guess().filter(match__in=matches).values_list("match__finished_at", flat=True)
    return any(end and not guessing.last_call_is_over(session.ended_at, end, timezone.now()) for end in ends)


def _scatters(matches: QuerySet[Match], is_open: bool) -> Iterator[Scatter]:
    """Of the people's own play. Until all is open, conditions look alike, and so does every seat of a blind table."""
    scatters: dict[str, Scatter] = {}
    for match in matches.select_related("study_table__condition").prefetch_related("players"):
        game, players = match.referee.game, list(match.players.all())
        if (plot := records_of(game).plot) is None:
            continue
        positions.bring_up_to_date(match, len(players))
        theirs = {None, *(each.seat for each in players if each.kind == Player.Kind.PERSON and not each.has_stand_in)}
        name = match.study_table.condition_name if is_open else "This room"
        for seat, across, up in plot.dots(codec.load_position(game, match.position).state):
            if seat in theirs or (match.is_blind and not is_open):
                scatters.setdefault(game.slug, Scatter(plot, {})).series.setdefault(name, []).append((across, up))
    return (Scatter(each.plot, dict(sorted(each.series.items()))) for each in scatters.values())


def _passing(matches: QuerySet[Match]) -> list[Passing]:
    said: defaultdict[str, Counter[bool]] = defaultdict(Counter)
    guesses = Guess.objects.filter(guesser__match__in=matches, is_late=False)
    for kind, name, stand_in, says_human in guesses.values_list(
        "subject__kind", "subject__name", "stand_in", "says_human"
    ):
        who = "People" if kind == Player.Kind.PERSON else name
        said[f"{who}, with a stand-in" if stand_in else who][says_human] += 1
    rows = [Passing(who, counts[True], counts.total()) for who, counts in said.items()]
    return sorted(rows, key=lambda row: (-row.said_human / row.guesses, row.who))


def _leaders(session: LiveSession, matches: QuerySet[Match]) -> list[tuple[str, float]]:
    """By the mean, since a total would rank people by the rounds that they came to."""
    played = session.people.exclude(step__in=_GONE).filter(sittings__player__match__in=matches)
    best = played.annotate(mean=Avg("sittings__player__score")).order_by("-mean", "pk")[:_PLACES]
    return [(each.nickname or str(each), float(each.mean)) for each in best]
