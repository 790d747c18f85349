"""Takes a participant out of a study."""

from collections.abc import Callable, Collection, Iterable
from typing import Any

from django.contrib.admin.models import LogEntry
from django.db.models import Q, QuerySet
from django.utils import timezone

from games.agents.prompting import answers
from games.models import (
    Answer,
    CodingRun,
    LanguageModel,
    Match,
    ModelCall,
    Participant,
    Player,
    Preparation,
    Question,
    Study,
    Tournament,
)
from games.play.erasure import private_words, scrubbing
from games.play.erasure.erasing import erase_in_series, erase_words
from games.play.erasure.quotations import Quotations
from games.play.erasure.short_lines import ShortLines
from games.play.erasure.words import quotations_of, rewritten, short_lines_of
from games.play.lobby import seating
from games.play.locking import exclusively, locked
from games.play.storage.pacing import Pace
from games.studies.seating.waiting_room import lock_name

# The admin's log names a row by its text.
_LOGGED_WITH_WORDS = ("message", "move", "answer", "coding", "modelcall")


def withdraw(participant: Participant) -> None:
    """What remains is an empty row, for the funnel, and their moves without their words."""
    seats = _seats(participant)
    quoted = answers.quoted_of(participant)
    quotations, erased = quotations_of(seats, quoted), set()
    # There can be hundreds of forks, so they go first, each by itself. If that is interrupted, it can be done again:
    # their own matches, from which their words are known, go last and together.
    others = _other_matches(participant.study, seats)
    in_series = _in_series([*(held.match_id for held in seats), *others])
    for match_id, seat in Pace()(others.items()):
        # One that is still being copied may yet be given more of their words, and so may one that remembers.
        if match_id not in in_series and Match.objects.filter(pk=match_id).exists():
            erase_words(match_id, seat, quotations)
            erased.add(match_id)
    with exclusively(lock_name(participant.study)):
        participant.refresh_from_db()
        seats = _seats(participant)
        matches = {held.match_id: held.seat for held in seats} | _other_matches(participant.study, seats)
        # Before any match, as the ledger locks them.
        list(_models_called_in(matches).select_for_update(no_key=True).order_by("pk"))
        for held in seats:
            _unseat(held)
        # Until now they could still speak.
        if (latest := quotations_of(seats, quoted)) != quotations:
            quotations, erased = latest, set()
        # And a fork could still copy their words.
        matches |= _other_matches(participant.study, seats)
        series = {match_id: matches[match_id] for match_id in _in_series(matches)}
        erase_in_series(series, quotations, ShortLines(short_lines_of(seats)))
        for match_id, seat in matches.items():
            if match_id not in erased and match_id not in series:
                erase_words(match_id, seat, quotations)
        _erase_in_competitions(participant, quotations)
        participant.answers.all().delete()
        _erase_in_surveys(participant.study, matches, quotations)
        _erase_in_notices(matches, quotations)
        participant.leave(Participant.Step.WITHDRAWN, timezone.now())
        participant.user, participant.nickname = None, ""
        participant.recruiter_id = participant.recruiter_study = participant.recruiter_session = ""
        participant.save()
        scrubbing.scrub_after_commit()


def _seats(participant: Participant) -> list[Player]:
    ids = [participant.practice_id, participant.player_id, *participant.sittings.values_list("player", flat=True)]
    return list(Player.objects.filter(pk__in=filter(None, ids)).select_related("match").order_by("match"))


def _unseat(held: Player) -> None:
    with locked(held.match_id) as table:
        player = table.players[held.seat]
        seating.vacate(table, player)
        player.user_id, player.name = None, seating.FORMER_PLAYER
    held.guesses.all().delete()


def _seated_at(study: Study, match_ids: Iterable[int]) -> QuerySet[Participant]:
    seats = Player.objects.filter(match__in=list(match_ids))
    return study.participants.filter(Q(sittings__player__in=seats) | Q(player__in=seats)).distinct()


def _other_matches(study: Study, seats: list[Player]) -> dict[int, int | None]:
    """Their rivals' later matches, and all that fork or remember those or their own, with their seat if it has one."""
    own: dict[int, int | None] = {held.match_id: held.seat for held in seats}
    found: dict[int, int | None] = {}
    for held in seats:
        rivals = Player.objects.filter(sitting__participant__in=_seated_at(study, [held.match_id]))
        later = rivals.filter(match__created_at__gt=held.match.created_at).exclude(match__in=list(own))
        found |= dict.fromkeys(later.values_list("match", flat=True))
    parents = own | found
    while parents:
        forks = Match.everything.filter(fork__parent__in=list(parents)).values_list("pk", "fork__parent")
        uids = Match.everything.filter(pk__in=list(parents)).values("uid")
        remembering = Preparation.objects.filter(earlier_match__in=uids).values_list("player__match", flat=True)
        following = dict.fromkeys(remembering) | {match_id: parents[parent] for match_id, parent in forks}
        # A fork can be reached as one that remembers before it is reached as a fork, which may give it their seat.
        known = own | found
        parents = {
            pk: seat for pk, seat in following.items() if pk not in known or (seat is not None and known[pk] is None)
        }
        found |= parents
    return found


def _in_series(match_ids: Collection[int]) -> set[int]:
    """Those of them that have a seat with memory or are remembered, and their forks, which inherit replies."""
    matches = Match.everything.filter(pk__in=list(match_ids))
    remembered = Q(uid__in=Preparation.objects.exclude(earlier_match=None).values("earlier_match"))
    latest = set(matches.filter(remembered | Q(players__preparation__has_memory=True)).values_list("pk", flat=True))
    found: set[int] = set()
    while latest:
        found |= latest
        latest = set(matches.filter(fork__parent__in=latest).values_list("pk", flat=True)) - found
    return found


def _erase_in_competitions(participant: Participant, quotations: Quotations) -> None:
    """Wherever their instructions played as a prompt. A tournament that goes on plays them blacked out."""
    for entrant in participant.entrants.all():
        # Held until the commit, so that no match is made from the old prompt meanwhile.
        Tournament.objects.select_for_update(no_key=True).get(pk=entrant.tournament_id)
        is_its_own = Q(name=entrant.title, match__tournament=entrant.tournament_id) | Q(match__fork__isnull=False)
        for held in Player.objects.filter(is_its_own, preparation__prompt=entrant.prompt).order_by("match"):
            erase_words(held.match_id, held.seat, quotations)
        entrant.prompt = private_words.without_instructions(entrant.prompt)
        entrant.save(update_fields=["prompt"])


def _erase_in_surveys(study: Study, match_ids: Collection[int], quotations: Quotations) -> None:
    rivals = study.participants.filter(pk__in=_seated_at(study, match_ids).values("pk"))
    written = Answer.objects.filter(participant__in=rivals, question__kind=Question.Kind.TEXT)
    _rewrite(written, "value", quotations.removed_from)
    choices = {line for question in study.questions.all() for line in question.lines}
    _rewrite(rivals, "draft", lambda text: text if text in choices else quotations.removed_from(text))


def _models_called_in(match_ids: Collection[int]) -> QuerySet[LanguageModel]:
    return LanguageModel.objects.filter(pk__in=ModelCall.objects.filter(match__in=list(match_ids)).values("model"))


def _erase_in_notices(match_ids: Collection[int], quotations: Quotations) -> None:
    """A provider's error can quote a prompt, and staff are shown copies of it."""
    called = _models_called_in(match_ids)
    _rewrite(called, "problem", quotations.removed_from)
    _rewrite(CodingRun.objects.filter(model__in=called), "stop_reason", quotations.removed_from)
    logged = LogEntry.objects.filter(content_type__app_label="games", content_type__model__in=_LOGGED_WITH_WORDS)
    for field in ("object_repr", "change_message"):
        _rewrite(logged, field, quotations.removed_from)


def _rewrite(rows: QuerySet[Any], field: str, rewrite: Callable[[str], str]) -> None:
    for pk, value in list(rows.values_list("pk", field)):
        if (erased := rewritten(value, rewrite)) != value:
            rows.model.objects.filter(pk=pk).update(**{field: erased})
