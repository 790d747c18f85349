"""A pilot is real, changeable and apart. A launch freezes."""

import json
from decimal import Decimal

import pytest
from django.core.management import call_command

from games.models import LanguageModel, Match, ModelCall, Participant, Study
from games.studies.authoring import stages
from games.studies.participation import enrolment
from games.studies.seating import capacity, waiting_room
from tests.research.test_archive import export
from tests.support.matches import client_of, is_finished, say
from tests.support.running import run_until
from tests.support.studies import PAIR, SOLO, crowd, finish, make_study, queued, rows_of

pytestmark = pytest.mark.django_db


def test_a_pilots_data_stay_apart_and_outlive_changes_to_the_design(admin_client, ann, tmp_path):
    study = make_study(SOLO, launched_at=None, target_size=2, bonus_floor=1, bonus_cap=1)
    pages = f"/admin/games/study/{study.pk}/"
    (tester,) = crowd(study, 1)
    finish(tester)
    study.conditions.all().delete()
    study.conditions.create(name="pairs", variant="Negotiation-v0", **PAIR)
    Study.objects.update(bonus_floor=5, bonus_cap=5)
    queued(study, ann)
    admin_client.post(f"{pages}stage/", {"to": "launched"})
    real = crowd(study, 2)

    assert Participant.objects.get(user=ann).step == "released"
    assert list(study.tables.order_by("pk").values_list("match__purpose", "deal")) == [("pilot", 0), ("study", 0)]
    assert [row["participant"] for row in rows_of(admin_client.get(f"{pages}people/").content)] == list(map(str, real))
    assert [row["bonus"] for row in rows_of(admin_client.get(f"{pages}key/?pilot=1").content)] == ["1.00", ""]
    assert rows_of(admin_client.get(f"{pages}people/?pilot=1").content)[0]["condition"] == "(removed)"
    assert "1.00" in client_of(tester.user).get("/s/trial/").text
    assert not export(tmp_path / "a")
    assert json.loads(export(tmp_path / "b", all=True))["context"]["study"]["condition"] == "(removed)"
    call_command("verify", tmp_path / "b")
    for page in ("live/", "report/", "pay/", "export/csv/"):
        assert admin_client.get(f"{pages}{page}?pilot=1").getvalue()


def test_a_launch_can_be_undone_only_until_someone_joins(researcher, ann):
    study, client = make_study(SOLO), client_of(researcher)
    stage = f"/admin/games/study/{study.pk}/stage/"
    assert "It is a pilot again" in client.post(stage, {"to": "pilot"}, follow=True).text
    client.post(stage, {"to": "launched"})
    enrolment.enrol(study, ann, enrolment.Recruit())
    assert "stays frozen" in client.post(stage, {"to": "pilot"}, follow=True).text
    assert Study.objects.get().is_frozen


def test_staff_go_through_a_pilot_again_and_again(researcher):
    make_study(SOLO, launched_at=None)
    client = client_of(researcher)
    for _ in range(2):
        assert "Start again" in client.post("/s/trial/", {"action": "agree"}, follow=True).text
        client.post("/s/trial/next/")
    assert (Participant.objects.filter(is_pilot=True).count(), Study.objects.get().is_frozen) == (2, False)
    assert client.get("/admin/").status_code == 200


def play_one(study):
    (each,) = crowd(study, 1)
    match = each.player.match
    run_until(lambda: match.players.get(seat=each.player.seat).asked_at)
    say(match, each.player.seat, "")
    run_until(lambda: is_finished(match))


@pytest.mark.django_db(transaction=True)
def test_a_launched_study_keeps_its_models_settings_and_exports_them(model, model_server, admin_client, tmp_path):
    study, models = make_study({"agents": ["Sage"]}, launched_at=None), LanguageModel.objects
    models.update(system_prompt="Draft.")
    play_one(study)
    models.update(system_prompt="Be kind.", temperature=0.5, input_price=10, output_price=10)
    stages.launch(study)
    models.update(system_prompt="Be rude.", model_id="sage-2", temperature=2, input_price=1, output_price=1)
    play_one(study)

    sent = [
        (call.request["model"], call.prompt_texts[0], call.request.get("temperature"))
        for call in ModelCall.objects.order_by("pk")
    ]
    assert sent == [("sage-1", "Draft.", None), ("sage-1", "Be kind.", 0.5)]
    call = ModelCall.objects.latest("pk")
    assert call.cost == Decimal(10 * (call.input_tokens + call.output_tokens)) / 1_000_000
    kept = json.loads(export(tmp_path / "a"))["context"]["study"]["models"]["Sage"]
    assert (kept["model_id"], kept["system_prompt"], kept["host"] in model_server.url) == ("sage-1", "Be kind.", True)
    assert "Sage has been changed since the launch" in admin_client.get(f"/admin/games/study/{study.pk}/live/").text
    assert (models.get().model_id, Match.objects.count()) == ("sage-2", 2)

    models.update(provider="anthropic")
    study.refresh_from_db()
    assert "another provider" in capacity.obstacle(study)
    assert not waiting_room.tend(study)


def test_a_model_keeps_its_name_while_a_launched_study_is_open(admin_client, model):
    study = make_study({"people": 1, "agents": [model.name]}, launched_at=None)
    stages.launch(study)
    page = f"/admin/games/languagemodel/{model.pk}/change/"
    shown = admin_client.get(page).context["adminform"].form
    form = {field.name: field.value() for field in shown if field.value() is not None} | {"name": "Other"}
    assert "would stop seating" in admin_client.post(page, form).text
    Study.objects.update(is_open=False)
    admin_client.post(page, form)
    assert LanguageModel.objects.get().name == "Other"
