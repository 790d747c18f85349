"""A live session of sixty goes through three rounds, over real HTTP and sockets."""

import re
from collections import Counter
from concurrent.futures import ThreadPoolExecutor

import pytest
from django.core.management import call_command
from django.db.models import F
from django.utils import timezone

from games.models import LiveSession, Match, Participant, Player, Sitting
from games.play.afterwards.guessing import LAST_CALL
from games.studies.classroom import attendance
from games.studies.seating import presence
from tests.support import clock
from tests.support.http import Session
from tests.support.participant import Person
from tests.support.server import eventually
from tests.support.studies import make_study, rows_of

pytestmark = pytest.mark.slow

ON_TIME, LATE_FOR_ONE, LATE_FOR_TWO = range(54), range(54, 58), range(58, 60)
# The step at which each closes their page, and in which round.
LEAVERS = {0: ("match", 1), 1: ("after", 1), 2: ("waiting", 2), 3: ("match", 2), 4: ("waiting", 3), 54: ("after", 2)}


class Pupil(Person):
    def __init__(self, number, server, code):
        super().__init__("/s/trial/", [Session(server)])
        self.number, self.code, self.matches = number, code, set()

    def take_part(self):
        self.tabs[0].get(f"/live/?code={self.code.lower()}")
        return super().take_part()

    def leaves(self, step, page):
        if step == "match":
            self.matches.add(page.url.path)
        rounds = len(self.matches) + (self.number not in ON_TIME) + (step == "waiting")
        return LEAVERS.get(self.number) == (step, rounds)

    def typed(self):
        return {"nickname": f"Pupil {self.number}"}


def test_sixty_people_play_three_rounds_with_leavers_and_late_arrivals(server, model, admin_user):
    table = {"people": 2, "turn_seconds": 20, "options": {"max_turns": 2}}
    study = make_study(table, table | {"is_blind": True}, rounds=3, partners="regrouped", filler="Sage", wait_seconds=5)
    study.questions.create(name="fair", kind="scale", when="round", text="Fair?")
    host = Session(server, admin_user)
    page = host.post(f"/admin/games/study/{study.pk}/sessions/").url.path
    session = LiveSession.objects.get()
    code = re.search(r'class="session-code"[^>]*>(\w+)', host.get(f"{page}projector/").text)[1]

    def start(number, ready):
        eventually(lambda: attendance.of(LiveSession.objects.get()).ready == ready, 240)
        assert f"Start round {number} with {ready} ready" in host.get(page).text
        host.post(f"{page}control/", {"act": "start", "round": number}).raise_for_status()
        eventually(lambda: Sitting.objects.filter(round=number).count() == ready, 120)
        assert "Pupil" not in host.get(f"{page}projector/").text

    def see_off(*numbers):
        """They have gone once their page has been silent for a while, or their match has ended without them."""

        def play_on_without_them():
            # One of them may be at a table with another, who has yet to go.
            left = [f"Pupil {number}" for number in numbers if coming[number].done()]
            turns = Player.objects.filter(sitting__participant__nickname__in=left).exclude(deadline=None)
            turns.update(deadline=timezone.now())
            return len(left) == len(numbers) and not Match.objects.filter(status="running").exists()

        eventually(play_on_without_them, 240)
        assert [coming[number].result() for number in numbers] == [{None}] * len(numbers)
        gone = {f"Pupil {number}" for number in numbers}
        clock.advance(presence.ABOUT_FOR.total_seconds() + 1)
        eventually(lambda: not gone & {each.nickname for each in attendance.of(session).by_state.get("Ready", ())})

    with ThreadPoolExecutor(60) as threads:
        coming = {}

        def arrive(numbers):
            coming.update({number: threads.submit(Pupil(number, server, code).take_part) for number in numbers})

        try:
            arrive(ON_TIME)
            start(1, 54)
            arrive(LATE_FOR_ONE)
            for act in ("pause", "resume"):
                host.post(f"{page}control/", {"act": act}).raise_for_status()
            see_off(0, 1, 2)
            start(2, 55)
            arrive(LATE_FOR_TWO)
            see_off(3, 4, 54)
            start(3, 54)
            codes = Counter(code for each in coming.values() for code in each.result(240))
        finally:
            host.post(f"{page}control/", {"act": "end"})
    assert codes == {study.completion_code: 54, None: 6}

    rows = rows_of(host.get(f"/admin/games/study/{study.pk}/people/").content)
    number_of = {str(each): int(each.nickname.split()[1]) for each in Participant.objects.all()}
    played = {number_of[row["participant"]]: "".join(n for n in "123" if row[f"match_r{n}"]) for row in rows}
    expected = dict.fromkeys(ON_TIME, "123") | dict.fromkeys(LATE_FOR_ONE, "23") | dict.fromkeys(LATE_FOR_TWO, "3")
    assert played == expected | {0: "1", 1: "1", 2: "1", 3: "12", 4: "12", 54: "2"}
    assert all(row["fair_r3"] for row in rows if row["status"] == "finished")
    for match in Match.objects.all():
        assert match.status == "finished"
        people = Participant.objects.filter(sittings__player__match=match)
        assert set(people.values_list("group", "condition")) == {
            (match.study_table.group, match.study_table.condition_id)
        }
    assert set(Player.objects.filter(is_filler=True).values_list("name", flat=True)) == {"Sage"}
    call_command("verify")
    # The leavers' guesses are still awaited.
    LiveSession.objects.update(ended_at=F("ended_at") - LAST_CALL)
    Match.objects.update(finished_at=F("finished_at") - LAST_CALL)
    shown = host.get(f"{page}projector/").text
    assert all(title in shown for title in ("Gains against the most possible", "Who passed for a person"))
