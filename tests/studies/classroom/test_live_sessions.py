"""A live session, through the pages of its host, its people and its projector."""

import re
from collections import Counter
from datetime import timedelta

import pytest
from django.test import Client
from django.utils import timezone

from games.models import Bid, LiveSession, Match, Participant, Player, Sitting, Study
from games.play.afterwards import guessing
from games.studies.authoring import stages
from games.studies.classroom import hosting, projector
from games.studies.design.cohort import Cohort
from games.studies.participation import withdrawal
from games.studies.seating import waiting_room
from tests.support.matches import BOT, client_of, play_out, seat
from tests.support.studies import PAIR, SOLO, everything_stored, fresh, make_study, play_round, sheet

pytestmark = pytest.mark.django_db

LINK = "/s/trial/"
AUCTION = {"variant": "BlindAuction-v0-fast", "options": {}, "people": 3}


class Room:
    def __init__(self, host, *conditions, **fields):
        self.study, self.host = make_study(*conditions, **fields), client_of(host)
        self.page = self.host.post(f"/admin/games/study/{self.study.pk}/sessions/").url
        self.session = LiveSession.objects.get()

    def join(self, count):
        for _ in range(count):
            client = Client()
            client.get(self.session.get_absolute_url(), follow=True)
            client.post(LINK, {"action": "agree", "nickname": f"Name{Participant.objects.count()}x"})
            client.post(LINK, {"step": "instructions"})
            Participant.objects.filter(step="ready").update(seen_at=timezone.now())
            client.post(LINK, {"step": "ready"})
        Participant.objects.filter(step="waiting").update(seen_at=timezone.now())
        return list(Participant.objects.order_by("pk"))[-count:]

    def act(self, act, **fields):
        page = self.host.post(f"{self.page}control/", {"act": act, **fields}, follow=True).text
        waiting_room.tend_all()
        self.session.refresh_from_db()
        return page

    def start(self, away=()):
        Participant.objects.update(seen_at=timezone.now())
        Participant.objects.filter(pk__in=[each.pk for each in away]).update(seen_at=None)
        return self.act("start", round=self.session.round + 1)

    def play(self):
        play_round(Participant.objects.filter(step__in=("briefing", "match")))

    @property
    def screen(self):
        return self.host.get(f"{self.page}projector/").text


def seated(number):
    return Sitting.objects.filter(round=number)


def test_nobody_is_seated_or_released_until_the_host_starts(researcher):
    room = Room(researcher, PAIR, SOLO, is_open=False, target_size=1, wait_seconds=5)
    room.join(7)
    assert not waiting_room.tend(room.study, timezone.now() + timedelta(hours=1))
    assert "Start round 1 with 7 ready" in room.host.get(room.page).text
    room.start()
    assert Counter(Participant.objects.values_list("step", flat=True)) == {"match": 7}
    assert Player.objects.filter(is_filler=True).count() <= 1
    assert {row["session"] for row in sheet(Cohort.current(room.study), "people")} == {room.session.code}


@pytest.mark.parametrize("assignment", ["arrival", "group"])
@pytest.mark.slow
def test_a_class_is_split_evenly_and_regrouped_within_its_groups(researcher, assignment):
    room = Room(researcher, PAIR, PAIR, rounds=3, partners="regrouped", group_tables=2, assignment=assignment)
    room.join(16)
    for _ in range(3):
        room.start()
        room.play()
    groups = Counter(Participant.objects.values_list("condition__name", "group"))
    assert (sorted(name for name, _ in groups), set(groups.values())) == (["c0", "c0", "c1", "c1"], {4})
    pairs = {frozenset(match.players.values_list("user", flat=True)) for match in Match.objects.all()}
    assert (len(pairs), Player.objects.filter(is_filler=True).count()) == (24, 0)


def test_a_second_click_starts_no_second_round(researcher):
    room = Room(researcher, PAIR, rounds=3)
    assert "Nobody is at the waiting page." in room.start()
    room.join(2)
    room.start()
    room.play()
    assert "Round 1 has been started already." in room.act("start", round=1)
    assert "Round 3 is not the next." in room.act("start", round=3)
    assert (room.session.round, Match.objects.count()) == (1, 1)


def test_a_late_arrival_takes_a_leavers_place_in_the_next_round_and_is_briefed(researcher):
    room = Room(researcher, PAIR | {"instructions": "Read me."}, rounds=3, partners="regrouped")
    leaver, *_ = room.join(4)
    room.start()
    (late,) = room.join(1)
    waiting_room.tend_all()
    assert seated(1).count() == 4
    room.play()
    room.start(away=[leaver])
    (late,) = fresh([late])
    assert (late.round, late.step, Participant.objects.filter(step="match").count()) == (2, "briefing", 3)
    assert not Player.objects.filter(is_filler=True).exists()
    room.play()
    room.start()
    assert (seated(3).count(), Player.objects.filter(is_filler=True).count()) == (5, 1)
    rows = {row["participant"]: row for row in sheet(Cohort.current(room.study), "people")}
    assert [[bool(rows[str(each)][f"match_r{n}"]) for n in (1, 2, 3)] for each in (leaver, late)] == [
        [True, False, True],
        [False, True, True],
    ]


def test_the_same_partners_stay_together_and_late_arrivals_get_their_own_table(researcher):
    room = Room(researcher, PAIR, rounds=3)
    room.join(4)
    room.start()
    room.play()
    room.join(2)
    for _ in range(2):
        room.start()
        room.play()
    lineups = Counter(tuple(match.players.order_by("seat").values_list("user")) for match in Match.objects.all())
    assert sorted(lineups.values()) == [2, 3, 3]


def test_nobody_is_left_waiting_after_the_last_round_or_the_end(researcher, client):
    room = Room(researcher, SOLO, rounds=2)
    played, stayed = room.join(2)
    room.start()
    room.play()
    (never_seated,) = room.join(1)
    room.start(away=[played, never_seated])
    assert [each.step for each in fresh([played, stayed, never_seated])] == ["survey", "match", "released"]
    assert "too late to join" in client.get(room.session.get_absolute_url(), follow=True).text
    room.act("end")
    assert "That session is over." in client.get(room.session.get_absolute_url(), follow=True).text
    assert "I agree" in client.get(LINK).text


def test_launching_ends_a_pilots_session(researcher):
    room = Room(researcher, PAIR, launched_at=None)
    people = room.join(2)
    stages.launch(room.study)
    assert "This session is over." in room.start()
    assert [each.step for each in fresh(people)] == ["released", "released"]


def test_pausing_and_adding_time_reach_this_sessions_tables_only(researcher, ann):
    other = seat("Negotiation-v0", ann, BOT)
    room = Room(researcher, PAIR, rounds=2)
    room.join(4)
    room.start()
    deadlines = Player.objects.exclude(deadline=None).order_by("pk").values_list("deadline", flat=True)
    before = list(deadlines)
    room.act("add_time")
    assert [(new - old).seconds for old, new in zip(before, deadlines.all(), strict=True)] == [0, 60, 60]
    room.act("pause")
    assert list(Match.objects.filter(paused_at=None)) == [other]
    room.join(1)
    assert ("Resume the tables first." in room.start(), "paused" in room.screen) == (True, True)
    room.act("end")
    assert not Match.objects.exclude(paused_at=None).exists()


@pytest.mark.parametrize("form", ["{}", " {} ", "{}."])
def test_a_code_is_read_as_people_type_it(researcher, client, form):
    code = Room(researcher, PAIR).session.code
    for typed in (code.lower(), f"{code[:2]}-{code[2:]}", "".join(chr(ord(sign) + 0xFEE0) for sign in code)):
        assert "Your name or seat number" in client.get("/live/", {"code": form.format(typed)}, follow=True).text
    assert "No session has that code" in client.get("/live/", {"code": form.format("AE\x00IOU")}).text


def test_someone_who_began_by_the_plain_link_can_still_join(researcher, client):
    room = Room(researcher, PAIR)
    client.get(LINK)
    client.post(LINK, {"action": "agree", "nickname": "Not asked"})
    client.get(room.session.get_absolute_url())
    assert list(Participant.objects.values_list("session", "nickname")) == [(room.session.pk, "")]


def test_a_lab_computer_stays_in_the_session_and_then_asks_for_the_next_code(researcher, client):
    room = Room(researcher, PAIR)
    client.get(f"{room.session.get_absolute_url()}?survey_code=17", follow=True)
    for wanted in ("Your name or seat number", "Join a session"):
        client.post(f"{LINK}?survey_code={17 + Participant.objects.count()}", {"action": "agree"})
        Participant.objects.update(step="done")
        if wanted == "Join a session":
            room.act("end")
        assert wanted in client.post(f"{LINK}next/", follow=True).text
    assert sorted(room.session.people.values_list("recruiter_id", flat=True)) == ["17", "18"]


def test_only_those_who_may_change_studies_can_host_or_project(researcher, ann):
    room = Room(researcher, PAIR)
    ann.is_staff = True
    ann.save()
    for user, status in ((None, 302), (ann, 403)):
        assert {client_of(user).get(room.page + page).status_code for page in ("", "projector/")} == {status}
        assert client_of(user).post(f"{room.page}control/", {"act": "end"}).status_code == status
        assert client_of(user).post(f"/admin/games/study/{room.study.pk}/sessions/").status_code == status
    assert LiveSession.objects.get().ended_at is None


def test_the_projector_shows_names_only_while_the_host_chooses(researcher):
    room = Room(researcher, PAIR)
    first, _ = room.join(2)
    Participant.objects.filter(pk=first.pk).update(nickname="<b>Name</b>")
    for step in (lambda: None, lambda: (room.start(), room.play()), lambda: room.act("end")):
        step()
        assert "Name" not in room.screen
        room.act("show_names")
        assert ("Name1x" in room.screen, "&lt;b&gt;Name" in room.screen) == (True, True)
        room.act("hide_names")
    assert "Name1x" not in str([sheet(Cohort.current(room.study), name) for name in ("people", "seats")])
    withdrawal.withdraw(Participant.objects.get(nickname="Name1x"))
    assert "Name1x" not in everything_stored()


def test_the_projector_is_the_same_whatever_a_running_match_holds(researcher):
    room = Room(researcher, AUCTION | {"is_blind": True}, rounds=2)
    room.join(4)
    room.start()
    room.act("show_results")
    first, second = Match.objects.order_by("pk")
    play_out(first)
    screen = room.screen
    assert f"{first.players.filter(kind='person').count()} of 4 have finished" in screen
    Match.objects.update(deal={}, position={}, options={})
    Player.objects.update(kind="bot", user=None, name="bot:random", score=None)
    token = re.compile(r"X-CSRFToken[^}]*")
    assert (token.sub("", room.screen), second.status) == (token.sub("", screen), "running")


def test_the_projector_draws_every_bid_but_holds_back_a_deal_that_is_being_played(researcher, ann):
    room = Room(researcher, AUCTION)
    room.join(4)
    room.start()
    room.play()
    (scatter,) = projector.screen(room.session).results.scatters
    people = Player.objects.filter(kind="person")
    bids = [(each.valuations.get(item=bid.item).value, bid.amount) for each in people for bid in each.bids.all()]
    assert sorted(scatter.series["This room"]) == sorted(bids) != []
    assert "Bids against values" in room.screen
    seat("BlindAuction-v0-fast", ann, BOT, BOT, seed=Match.objects.first().seed)
    assert ("<circle" in room.screen.split("<main>")[1], "left out for now" in room.screen) == (False, True)


@pytest.mark.parametrize("variant", ["Negotiation-v0", "CharacterConclave-v0"])
def test_the_other_games_are_drawn_too(researcher, variant):
    is_trade = variant.startswith("Neg")
    room = Room(researcher, {"variant": variant, "people": 2 if is_trade else 3, "options": {}})
    room.join(2)
    room.start()
    room.play()
    (scatter,) = projector.screen(room.session).results.scatters
    people = Player.objects.filter(kind="person")
    if is_trade:
        ((most, gained),) = scatter.series["This room"]
        share = sheet(Cohort.current(room.study), "people")[0]["joint_gain"]
        assert (gained, gained / most) == (sum(each.score for each in people), pytest.approx(float(share)))
    else:
        assert sorted(scatter.series["This room"]) == sorted((one.seat, one.votes_received.count()) for one in people)
    assert scatter.plot.title in room.screen


@pytest.mark.parametrize("is_late", [False, True])
def test_a_blind_session_shows_who_was_who_only_when_no_guess_can_gain_by_it(researcher, is_late):
    room = Room(researcher, SOLO | {"is_blind": True, "name": "Machine"}, rounds=2, bonus_guess=1, bonus_cap=1)
    room.join(2)
    room.start()
    room.play()
    early, slow = Participant.objects.all()
    guessing.record_guesses(early.player.match_id, early.user, {1 - early.player.seat: (True, 80)})
    for act in ("show_results", "show_names", "end"):
        room.act(act)
        assert "The room's results" in room.screen
        assert not re.search("Machine|greedy|passed|Name0x", room.screen)
    assert "make your last guesses" in room.screen
    if is_late:
        then = timezone.now() - guessing.LAST_CALL
        LiveSession.objects.update(ended_at=then)
        Match.objects.update(finished_at=then)
        assert "Who passed" in room.screen
    guessing.record_guesses(slow.player.match_id, slow.user, {1 - slow.player.seat: (False, 100)})
    assert re.search(rf"Machine.*bot:greedy.*1 of {2 - is_late} guesses.*Name0x", room.screen, re.DOTALL)
    debrief = client_of(slow.user).post(LINK, {"step": "results"}, follow=True).text
    assert ("You guessed right" in debrief, "too late for it to count" in debrief) == (True, is_late)
    assert sheet(Cohort.current(room.study), "people")[1]["bonus"] == ("0.00" if is_late else "1.00")


def test_a_blind_tables_bids_are_drawn_alike_for_people_and_bots(researcher):
    room = Room(researcher, AUCTION | {"is_blind": True})
    room.join(1)
    room.start()
    room.play()
    (scatter,) = projector.screen(room.session).results.scatters
    assert len(scatter.series["This room"]) == Bid.objects.count() > Bid.objects.filter(player__kind="person").count()


def test_a_study_that_cannot_seat_anyone_opens_no_session(researcher):
    study = make_study({"agents": ["Gone"]})
    page = client_of(researcher).post(f"/admin/games/study/{study.pk}/sessions/", follow=True).text
    assert ("No session was opened" in page, "Gone" in page, LiveSession.objects.count()) == (True, True, 0)
    study.conditions.update(agents=["bot:greedy"])
    assert hosting.open_session(Study.objects.get()).round == 0
