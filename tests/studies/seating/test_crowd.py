"""Sixty people, most at once, through the real HTTP and socket routes of two processes."""

import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta

import pytest
from django.core.management import call_command
from django.db.models import Q
from django.utils import timezone

from games.models import Match, Participant, Player, Wait
from games.research.study_records import flags_of
from tests.support import clock
from tests.support.http import Session
from tests.support.participant import Person
from tests.support.server import eventually
from tests.support.studies import make_study, rows_of

WAIT_SECONDS = 20
EXITS = ["consent", "instructions", "ready", "waiting", "match", "guesses", "survey", "debrief", "no socket"]
WITHDRAWALS = {20: "instructions", 21: "waiting", 22: "match", 23: "survey", 24: "done"}
# The last few come one at a time, after the crowd has been seated.
STRAGGLERS = range(55, 60)


class Recruit(Person):
    def __init__(self, number, servers):
        self.leaves_at = EXITS[number % len(EXITS)] if number < 2 * len(EXITS) else None
        self.withdraws_at, self.has_sockets = WITHDRAWALS.get(number), self.leaves_at != "no socket"
        tabs = [Session(server) for server in (servers if number % 5 == 0 else [servers[number % 2]])]
        link = f"/s/trial/?PROLIFIC_PID=pid{number}&SESSION_ID=session{number}"
        super().__init__(link, tabs if self.has_sockets and not self.withdraws_at else tabs[:1])

    def leaves(self, step, page):
        return step == self.leaves_at


def pass_time(coming):
    """A few seconds, once everyone who is still at the waiting page has been heard. Leavers' turns run out."""
    staying = [f"pid{number}" for number, each in enumerate(coming) if not each.done()]
    unheard = Q(seen_at__lt=timezone.now() - timedelta(seconds=1)) | Q(seen_at=None)
    if not Participant.objects.filter(unheard, step="waiting", recruiter_id__in=staying).exists():
        clock.advance(2)
        time.sleep(1)
    left = Player.objects.filter(kind="person").exclude(sitting__participant__recruiter_id__in=staying)
    Player.objects.filter(pk__in=list(left.values_list("pk", flat=True))).exclude(deadline=None).update(
        deadline=timezone.now()
    )


def run_the_crowd(people):
    def go_on_until(is_done):
        eventually(lambda: is_done() or pass_time(coming), 600)

    with ThreadPoolExecutor(len(people)) as threads:
        coming = [threads.submit(person.take_part) for person in people[: STRAGGLERS.start]]
        eventually(lambda: Participant.objects.exclude(queued_at=None).count() >= 44, 600)
        go_on_until(lambda: Wait.objects.count() >= 40)
        for person in people[STRAGGLERS.start :]:
            due = timezone.now() + timedelta(seconds=WAIT_SECONDS / 4)
            go_on_until(lambda due=due: timezone.now() >= due)
            coming.append(threads.submit(person.take_part))
        go_on_until(lambda: all(each.done() for each in coming))
        go_on_until(lambda: not Match.objects.filter(status="running").exists())
        go_on_until(lambda: not Participant.objects.filter(step="waiting").exists())
        return [each.result() for each in coming]


@pytest.mark.services
@pytest.mark.parametrize("assignment", ["arrival", "group"])
def test_sixty_participants(start_server, model, admin_user, assignment):
    rules = {"turn_seconds": 3600, "options": {"max_turns": 6}}
    study = make_study(
        {"people": 2, "is_blind": True} | rules,
        {"people": 1, "agents": ["Sage"], "is_blind": True} | rules,
        {"people": 2} | rules,
        wait_seconds=WAIT_SECONDS,
        assignment=assignment,
    )
    study.questions.create(kind="scale", text="Fun?")
    servers = [start_server(), start_server()]
    people = [Recruit(number, servers) for number in range(60)]
    codes = run_the_crowd(people)

    staff = Session(servers[0], admin_user)
    key, rows = (rows_of(staff.get(f"/admin/games/study/{study.pk}/{page}/").content) for page in ("key", "people"))
    assert sorted(row["participant"] for row in rows) == sorted(map(str, Participant.objects.all()))
    assert [row["participant"] for row in key] == [row["participant"] for row in rows]
    consented = [number for number, person in enumerate(people) if person.leaves_at != "consent"]
    ids = ["" if codes[number] == {"withdrew"} else f"pid{number}" for number in consented]
    assert (sorted(row["recruiter_id"] for row in key), len(ids)) == (sorted(ids), 58)
    by_id = {entry["recruiter_id"]: row for entry, row in zip(key, rows, strict=True)}
    for number, person in enumerate(people):
        if person.leaves_at is None and not person.withdraws_at:
            status = by_id[f"pid{number}"]["status"]
            assert codes[number] == {{"finished": study.completion_code, "released": study.release_code}[status]}
        elif person.leaves_at == "no socket":
            assert codes[number] == {study.release_code}
            assert (by_id[f"pid{number}"]["release_reason"], by_id[f"pid{number}"]["match"]) == ("no_socket", "")

    assert sum(row["status"] == "finished" for row in rows) >= 30
    assert set(Counter(Player.objects.exclude(user=None).values_list("user", flat=True)).values()) == {1}
    drawn = Counter(row["condition"] for row in rows)
    per_block = {"c0": 2, "c1": 1 if assignment == "arrival" else 2, "c2": 2}
    blocks = [drawn[name] / places for name, places in per_block.items()]
    assert max(blocks) - min(blocks) <= 1
    assert any("dropout" in flags for flags in flags_of(Match.objects.all()).values())
    call_command("verify")
