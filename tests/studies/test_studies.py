import json
from collections import Counter
from datetime import timedelta
from decimal import Decimal

import pytest
from django.test import Client
from django.utils import timezone

from accounts.models import User
from games.models import LanguageModel, Match, Participant, Player, Study, StudyTable
from games.play import moves
from games.play.lobby import seating
from games.research.study_records import flags_of
from games.studies.authoring import stages
from games.studies.participation import enrolment
from games.studies.pay import bonuses
from games.studies.seating import capacity, waiting_room
from tests.research.test_archive import export, tables
from tests.support.matches import client_of, is_finished, say, submit
from tests.support.running import run_until
from tests.support.studies import PAIR, SOLO, crowd, everything_stored, make_study, queued, steps

pytestmark = [pytest.mark.django_db, pytest.mark.both_databases]
LINK = "/s/trial/?PROLIFIC_PID=pid1&STUDY_ID=st1&SESSION_ID=se1"


def test_conditions_come_in_balanced_blocks_over_the_same_rotated_deals():
    study = make_study(PAIR, SOLO, SOLO | {"is_blind": True}, deals=2, seed=1)
    crowd(study, 24)
    seated = list(StudyTable.objects.order_by("pk"))
    drawn = list(Participant.objects.order_by("pk").values_list("condition__name", flat=True))
    blocks = [tuple(drawn[start : start + 4]) for start in range(0, 24, 4)]
    assert {tuple(sorted(block)) for block in blocks} == {("c0", "c0", "c1", "c2")}
    assert len(set(blocks)) > 1
    for name in ("c1", "c2"):
        own = [table for table in seated if table.condition.name == name]
        places = [(table.deal, table.match.players.get(kind="person").seat) for table in own]
        assert places == [(0, 0), (0, 1), (1, 0), (1, 1), (0, 0), (0, 1)]
    assert len({(table.deal, json.dumps(table.match.deal, sort_keys=True)) for table in seated}) == 2


@pytest.mark.parametrize(("filler", "step"), [("", "released"), ("bot:random", "match")])
def test_only_the_present_are_seated_and_nobody_waits_past_the_limit(ann, ben, filler, step):
    study = make_study(PAIR, filler=filler, wait_seconds=60)
    absent = queued(study, ann)
    queued(study, ben)
    Participant.objects.filter(pk=absent.pk).update(seen_at=timezone.now() - timedelta(seconds=40))
    waiting_room.tend_all()
    assert steps() == ["waiting", "waiting"]
    Participant.objects.update(queued_at=timezone.now() - timedelta(seconds=59))
    waiting_room.tend_all()
    assert steps() == ["ready", step]
    assert list(Player.objects.filter(is_filler=True).values_list("name", flat=True)) == ([filler] if filler else [])
    assert list(flags_of(Match.objects.all()).values()) == ([["filled"]] if filler else [])
    assert (study.release_code in client_of(ben).get("/s/trial/", follow=True).text) == (not filler)


def test_a_full_study_releases_the_rest_and_turns_newcomers_away(client):
    crowd(make_study(PAIR, target_size=2), 3)
    assert steps() == ["match", "match", "released"]
    assert "not taking new participants" in client.get("/s/trial/").text


def test_coming_back_resumes_and_an_id_alone_opens_nothing(client):
    make_study(SOLO)
    for _ in range(2):
        client.post(LINK, {"action": "agree"})
    assert "Instructions" in Client().get(LINK, follow=True).text
    for link in ("/s/trial/?PROLIFIC_PID=pid1", "/s/trial/?PROLIFIC_PID=pid1&SESSION_ID=guess"):
        for response in (Client().get(link), Client().post(link, {"action": "agree"})):
            assert (response.status_code, "already joined" in response.text) == (403, True)
    assert "PROLIFIC_PID is not a real ID" in Client().get("/s/trial/?PROLIFIC_PID={{%PROLIFIC_PID%}}").text
    assert list(Participant.objects.values_list("recruiter_id", "recruiter_study")) == [("pid1", "st1")]


def test_declining_keeps_nothing_but_a_count(client):
    make_study(SOLO)
    client.get(LINK)
    assert "Nothing about you was kept" in client.post(LINK, {"action": "decline"}, follow=True).text
    assert (Study.objects.get().declined, Participant.objects.count(), User.objects.count()) == (1, 0, 0)
    assert "pid1" not in everything_stored() + str(dict(client.session))


def test_a_step_cannot_be_skipped(client):
    study = make_study(SOLO)
    client.post(LINK, {"action": "agree"})
    assert study.completion_code not in client.post("/s/trial/", {"step": "debrief"}, follow=True).text
    assert steps() == ["instructions"]


def test_an_id_that_comes_late_is_kept(client):
    make_study(SOLO)
    client.post("/s/trial/", {"action": "agree"})
    client.get(LINK)
    assert Participant.objects.get().recruiter_id == "pid1"


def test_a_study_whose_model_is_gone_says_so(model, admin_client):
    study = make_study({"agents": ["Sage"]})
    LanguageModel.objects.update(name="Renamed")
    assert capacity.obstacle(study)
    assert "“Sage” is not a bot or a model" in admin_client.get(f"/admin/games/study/{study.pk}/live/").text


@pytest.mark.django_db(transaction=True)
def test_the_spending_cap_stops_the_study(model, model_server):
    LanguageModel.objects.update(token_limit=100)
    study = make_study({"agents": ["Sage"]}, cap_tokens=500)
    (first,) = crowd(study, 1)
    say(first.player.match, 0, "")
    run_until(lambda: is_finished(first.player.match))
    assert (model_server.requests, "spending cap" in capacity.obstacle(study)) == ([], True)
    assert flags_of(Match.objects.all())[first.player.match_id] == ["provider_fault"]
    study.save()
    assert not capacity.obstacle(study)


def test_bonuses_follow_the_rate_floor_and_cap():
    study = Study(bonus_rate=Decimal("0.005"), bonus_baseline=1000, bonus_floor=Decimal("0.25"), bonus_cap=2)
    paid = [bonuses.in_all(study, [bonuses.for_result(study, score, 0)]) for score in (0, 900, 1101, 9999)]
    assert list(map(str, paid)) == ["0.25", "0.25", "0.51", "2.00"]


def test_a_dropout_is_replaced_the_other_is_paid_and_only_payments_name_recruits(
    ann, ben, admin_client, researcher, tmp_path
):
    study = make_study(PAIR, bonus_floor=1, bonus_cap=3)
    question = study.questions.create(kind="scale", text="Fun?")
    queued(study, ann, "recruit-ann"), queued(study, ben, "recruit-ben")
    waiting_room.tend_all()
    match = Match.objects.get()
    seating.leave(match.pk, ann)
    assert Match.objects.get().status == "running"
    moves.play_text(match.pk, 0, 0, "stand_in", "")
    submit(match, ben)
    client = client_of(ben)
    client.post("/s/trial/", {"step": "survey", f"q{question.pk}": "6"})
    assert study.completion_code in client.post("/s/trial/", {"step": "debrief"}, follow=True).text

    payments = f"/admin/games/study/{study.pk}/payments/"
    assert admin_client.get(payments).text == "recruit-ben,1.00\n"
    assert client_of(researcher).get(payments).status_code == 403
    lines, found = export(tmp_path / "a"), tables(export(tmp_path / "z", format="csv"))
    assert "recruit-" not in f"{lines} {found}"
    assert (found["matches"][0]["condition"], found["matches"][0]["flags"]) == ("c0", "dropout")
    assert [(row["seat"], row["question"], row["answer"]) for row in found["answers"]] == [("1", "Fun?", "6")]
    assert json.loads(lines)["context"]["study"]["participants"][1]["answers"] == [{"question": "Fun?", "answer": "6"}]


def design_form(**changes):
    form = {"title": "T", "slug": "trial", "is_open": "on", "target_size": 10, "consent": "May we?", "wait_seconds": 60}
    form |= {"deals": 5, "seed": 1, "completion_code": "A", "release_code": "B"}
    form |= dict.fromkeys(("bonus_rate", "bonus_baseline", "bonus_floor", "bonus_cap"), 0)
    form |= {
        f"{part}-{name}_FORMS": count
        for part in ("conditions", "questions")
        for name, count in (("TOTAL", 1), ("INITIAL", 0))
    }
    condition = {"name": "c", "variant": "BlindAuction-v0", "people": 1, "agents": "Sage, Sage", "turn_seconds": 60}
    question = {"kind": "comprehension", "text": "Q", "choices": "a\r\nb", "right_answer": "b"}
    form |= {f"conditions-0-{name}": value for name, value in condition.items()}
    form |= {f"questions-0-{name}": value for name, value in question.items()}
    return form | {name.replace("__", "-0-"): value for name, value in changes.items()}


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"conditions__agents": "Sage"}, "takes 3 to 15 players"),
        ({"conditions__agents": "Sage, GPT"}, "“GPT” is not a bot"),
        ({"conditions__options": '{"rounds": 1}'}, "rounds is not an option"),
        ({"conditions__options": "[1]"}, "names with values"),
        ({"conditions-TOTAL_FORMS": 0}, "at least 1 form"),
        ({"questions__right_answer": "c"}, "one of the choices"),
        ({"questions__name": "score"}, "already a column"),
        ({"questions__name": "my answer"}, "starting with a letter"),
        ({"outcome": "joint_gain"}, "Choose from: win, score, efficiency"),
        ({"id_parameter": "?id="}, "only its name"),
        ({"cap_dollars": 5}, "Sage has no prices"),
        ({"bonus_rate": 1}, "needs a cap"),
        ({"release_code": "A"}, "must differ"),
        ({"completion_url": "javascript:alert(1)"}, "valid URL"),
    ],
)
def test_a_faulty_design_is_refused(researcher, model, change, cause):
    assert cause in client_of(researcher).post("/admin/games/study/add/", design_form(**change)).text
    assert not Study.objects.exists()


def test_one_form_makes_a_study_which_freezes_and_can_be_cloned(researcher, model, ann):
    client = client_of(researcher)
    client.post("/admin/games/study/add/", design_form())
    study = Study.objects.get()
    enrolment.start_preview(study.conditions.get(), researcher)
    enrolment.enrol(study, ann, enrolment.Recruit())
    assert not study.is_frozen
    stages.launch(study)
    change = design_form(consent="Changed", target_size=99, conditions__people=2, completion_code="C", wait_seconds=9)
    change |= {"conditions-INITIAL_FORMS": 1, "conditions-0-id": study.conditions.get().pk, "questions-TOTAL_FORMS": 0}
    assert "design was not changed" in client.post(f"/admin/games/study/{study.pk}/change/", change, follow=True).text
    assert list(Study.objects.values_list("completion_code", "wait_seconds")) == [("C", 9)]
    assert list(Study.objects.values_list("consent", "target_size", "conditions__people")) == [("May we?", 99, 1)]

    client.post("/admin/games/study/", {"action": "clone", "_selected_action": study.pk})
    copy = Study.objects.get(slug="trial-2")
    assert (copy.is_frozen, copy.is_open, copy.conditions.get().agents) == (False, False, ["Sage", "Sage"])
    assert Counter(Study.objects.values_list("questions__text", flat=True)) == {"Q": 2}
