"""What a researcher may do with tournaments and models."""

from importlib import import_module
from types import SimpleNamespace

import pytest
from django.apps import apps
from django.contrib.auth.models import Group
from django.db import connection

from games.models import Entrant, LanguageModel, Tournament
from tests.support.matches import client_of

pytestmark = pytest.mark.django_db
LIST, MODELS = "/admin/games/tournament/", "/admin/games/languagemodel/"


def form(*prompts, **fields):
    rows = {
        f"entrants-{number}-{name}": value
        for number, prompt in enumerate(prompts)
        for name, value in zip(("model", "name", "prompt"), prompt, strict=True)
    }
    counts = {"entrants-TOTAL_FORMS": len(prompts), "entrants-INITIAL_FORMS": 0}
    return {"variant": "Negotiation-v0", "deals": 1, "seed": 0, "concurrency": 2} | counts | rows | fields


@pytest.fixture
def closed(model):
    return LanguageModel.objects.create(name="Dear", base_url=model.base_url, model_id="dear", access="nobody")


def test_a_researcher_writes_prompts_and_still_cannot_change_the_model(researcher, model):
    client, prompts = client_of(researcher), [(model.pk, " <b>tough ", "<i>Be\r\ntough."), ("", "", "")]
    page = client.post(f"{LIST}add/", form(*prompts, agents=["Sage"], rounds=2, has_memory="on"), follow=True).text
    tournament = Tournament.objects.get()
    assert (tournament.agents, tournament.players) == (["Sage", "Sage (<b>tough)"], 2)
    assert (tournament.rounds, tournament.has_memory, tournament.status) == (2, True, "running")
    assert list(Entrant.objects.values_list("title", "prompt")) == [("Sage (<b>tough)", "<i>Be\ntough.")]
    assert ("&lt;i&gt;Be" in page, "<i>Be" in page, "<b>tough" in page) == (True, False, False)
    client.post(f"{LIST}{tournament.pk}/change/", form((model.pk, "x", "y"), cap_tokens="2M", rounds=9))
    assert list(Tournament.objects.values_list("cap_tokens", "rounds")) == [(2_000_000, 2)]
    assert Entrant.objects.count() == 1
    assert client.post(f"{MODELS}{model.pk}/change/", {"base_url": "http://127.0.0.1:1"}).status_code == 403


def test_a_bad_form_names_its_fault(researcher, model, closed):
    for fields, cause in [
        (form(), "Nobody would play"),
        (form(agents=["Dear"]), "Dear is not one of the available choices"),
        (form((closed.pk, "a", "x")), "not a model that you may use"),
        (form((model.pk, "a", "")), "This field is required"),
        (form((model.pk, "a", "x"), (model.pk, "A", "y")), "Two prompts of Sage"),
        (form((model.pk, "a", "x"), cap_dollars="5"), "no prices"),
        (form(agents=["Sage"], rounds=0), "Rounds must be from 1 to 50"),
        (form(agents=["Sage"], **{"entrants-TOTAL_FORMS": "x"}), "ManagementForm"),
    ]:
        assert cause in client_of(researcher).post(f"{LIST}add/", fields).text
    assert not Tournament.objects.exists()


@pytest.mark.parametrize("agents", [["Dear"], ["Dear (a)"]])
def test_a_researcher_cannot_resume_or_uncap_one_with_a_closed_model(researcher, admin_client, closed, agents):
    design = {"variant": "Negotiation-v0", "agents": agents, "players": 2, "deals": 1}
    tournament, client = Tournament.objects.create(**design, status="paused"), client_of(researcher)
    if agents != ["Dear"]:
        tournament.entrants.create(model=closed, name="a", title="Dear (a)", prompt="x")
    resume = {"action": "resume", "_selected_action": tournament.pk}
    assert "a model that you may not use" in client.post(LIST, resume, follow=True).text
    assert client.post(f"{LIST}{tournament.pk}/change/", {"concurrency": 9}).status_code == 403
    assert Tournament.objects.get().status == "paused"
    admin_client.post(LIST, resume)
    assert Tournament.objects.get().status == "running"


def test_a_researcher_tests_only_a_model_that_is_open_to_them(researcher, model, closed, model_server):
    client, model_server.usual = client_of(researcher), "ready"
    for each, may, report in ((closed, False, "not a model that you may use"), (model, True, "Sage answered")):
        url = f"{MODELS}{each.pk}/change/"
        assert ("Test this model" in client.get(url).text) == may
        page = client.post(
            MODELS, {"action": "test_model", "_selected_action": each.pk, "from_its_page": ""}, follow=True
        )
        assert (page.redirect_chain[-1][0], report in page.text) == (url, True)
    assert len(model_server.requests) == 1


def test_the_migration_gives_an_existing_group_what_a_new_one_has():
    rights = Group.objects.get(name="Researchers").permissions
    new = set(rights.all())
    rights.remove(*rights.filter(codename__in=["add_tournament", "change_tournament"]))
    assert len(new) - rights.count() == 2
    migration = import_module("games.migrations.0009_prompts_memory_and_series")
    migration.let_researchers_run_tournaments(apps, SimpleNamespace(connection=connection))
    assert set(rights.all()) == new
