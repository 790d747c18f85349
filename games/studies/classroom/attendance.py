"""Where each of a live session's people is, for its host."""

from dataclasses import dataclass
from datetime import datetime

from django.utils import timezone

from games.models import LiveSession, Participant
from games.studies.seating.presence import is_present

Step = Participant.Step

READY = "Ready"
_PLAYING, _AWAY = "Playing", "Away"
_STATES: dict[str, tuple[str, ...]] = {
    READY: (),
    _PLAYING: (),
    "Reading the instructions": (Step.INSTRUCTIONS, Step.BEFORE, Step.PRACTICE, Step.READY),
    "Between rounds": (Step.BRIEFING, Step.MATCH, Step.GUESSES, Step.AFTER, Step.RESULTS),
    _AWAY: (),
    "At the last questions": (Step.SURVEY, Step.DEBRIEF),
    "Finished": (Step.DONE,),
    "Left": (Step.RELEASED, Step.SCREENED, Step.WITHDRAWN),
}
_WOULD_MISS_IT = (_PLAYING, "Reading the instructions", "Between rounds", _AWAY)


@dataclass(frozen=True)
class Attendance:
    by_state: dict[str, list[Participant]]

    @property
    def ready(self) -> int:
        return len(self.by_state.get(READY, ()))

    @property
    def not_ready(self) -> int:
        return sum(len(self.by_state.get(state, ())) for state in _WOULD_MISS_IT)


def of(session: LiveSession) -> Attendance:
    by_state: dict[str, list[Participant]] = {state: [] for state in _STATES}
    people, now = session.people.select_related("player__match").defer("player__match__position"), timezone.now()
    for each in people.order_by("pk"):
        by_state[_state(each, session, now)].append(each)
    return Attendance({state: own for state, own in by_state.items() if own})


def _state(each: Participant, session: LiveSession, now: datetime) -> str:
    if each.step == Step.WAITING:
        return _PLAYING if each.round <= session.round else READY if is_present(each, now) else _AWAY
    if each.step in (Step.BRIEFING, Step.MATCH) and each.player:
        if each.player.has_stand_in:
            return _AWAY
        if not each.player.match.finished_at:
            return _PLAYING
    return next(state for state, steps in _STATES.items() if each.step in steps)
