"""A scenario wherever options go, and in all that is made of its matches."""

import io
import json
import re
import zipfile
from collections import Counter

import pytest
from django.core.management import call_command

from accounts import tokens
from games.models import Match, Player, Rating, Scenario, Tournament
from games.play import knowledge
from games.play.lobby import setup
from games.play.storage import snapshot
from games.research import comparison, ratings
from games.research.archive.csv_zip import csv_zip
from games.research.claims import verdicts
from games.rules.scenarios import files
from games.rules.scenarios.casting import role_of
from games.studies.authoring import design_loading, design_reading
from games.studies.design import design_file
from games.studies.design.cohort import Cohort
from tests.research.test_archive import export, forget_everything
from tests.support.matches import BOT, OPEN, TRADE_DEAL, client_of, play_out, say, seat, submit
from tests.support.scenarios import CAMP, ODD_NAMES, with_goods, without
from tests.support.server import ROOT
from tests.support.studies import PAIR, crowd, make_study, play_round, rows_of, sheet

pytestmark = pytest.mark.django_db
HIKERS, ANGLERS = (role["brief"] for role in CAMP["roles"])
NEW_TABLE = {"variant": "Negotiation-v0", "turn_seconds": 180, "seats": 2, "seat-0": "me", "seat-1": "bot:expert"}


def camp(*who, scenario=CAMP, **settings):
    return seat("Negotiation-v0", *who, options={"scenario": scenario, "max_turns": 2}, **settings)


@pytest.mark.parametrize("variant", ["Negotiation-v0", "BlindAuction-v0-fast", "CharacterConclave-v0"])
def test_no_page_sends_a_brief_to_another_role_or_to_an_onlooker(variant, ann, ben, cat):
    others = [BOT] * (variant != "Negotiation-v0")
    waiting = seat(variant, ann, OPEN, *others, options={"scenario": CAMP}, is_public=True)
    for url in (waiting.get_absolute_url(), f"/join/{waiting.invite}/"):
        page = client_of(cat).get(url).text
        assert CAMP["story"] in page
        assert not [each for each in (HIKERS, ANGLERS, "20%", "wheat, wood") if each in page]
    match = seat(variant, ann, ben, *others, options={"scenario": CAMP}, is_public=True)
    for is_over in (False, True):
        for user, own in ((ann, [HIKERS]), (ben, [ANGLERS]), (cat, [])):
            tabs = ("", "results/", "replay/", "review/") if is_over else ("",)
            pages = "".join(client_of(user).get(match.get_absolute_url() + tab).text for tab in tabs)
            assert [brief for brief in (HIKERS, ANGLERS) if brief in pages] == own
            assert "wheat, wood" not in pages
        play_out(match)


def test_people_are_not_told_the_usual_bands_of_a_deal_that_is_outside_them(ann):
    odd = TRADE_DEAL | {"values": [TRADE_DEAL["values"][0] | {"Wheat": 90}, TRADE_DEAL["values"][1]]}
    tables = [
        seat("Negotiation-v0", ann, rival, deal=deal) for rival, deal in ((BOT, TRADE_DEAL), (BOT, odd), (OPEN, odd))
    ]
    assert ["within 20%" in client_of(ann).get(each.get_absolute_url()).text for each in tables] == [True, False, False]


def test_the_lobby_offers_the_ready_ones_and_a_new_table_takes_a_file(ann):
    client = client_of(ann)
    assert all(each["title"] in client.get("/").text for each in files.ready().values())
    client.post("/play/negotiation/", {"scenario": "two-expeditions"})
    client.post("/new/negotiation/", NEW_TABLE | {"scenario": json.dumps(CAMP)})
    ready, own = Match.objects.order_by("pk")
    assert (ready.options["goal"], ready.seed_was_chosen, own.seed_was_chosen) == ("score", False, True)
    assert (ready.options["scenario"], own.options["scenario"]) == (files.ready()["two-expeditions"], CAMP)
    broken = client.post("/new/negotiation/", NEW_TABLE | {"scenario": json.dumps(without(CAMP, "holdings"))}).text
    assert "needs a list of holdings" in broken
    assert "Camp supplies (its own copy)" in broken
    Scenario.objects.create(title="Secret", content=CAMP)
    for url, given in (("/play/negotiation/", {}), ("/new/negotiation/", NEW_TABLE)):
        client.post(url, given | {"scenario": f"saved-{Scenario.objects.get().pk}"})
    assert Match.objects.count() == 2


def test_the_api_takes_one_and_tells_an_agent_only_its_own_part(ann, client):
    headers = {"Authorization": f"Bearer {tokens.issue(ann, 'agent')}"}

    def create(scenario):
        new = {"variant": "Negotiation-v0", "seats": ["me", "bot:expert"], "options": {"scenario": scenario}}
        return client.post("/api/v1/matches", new, "application/json", headers=headers)

    reply = create(CAMP)
    state = reply.json()
    assert (state["view"]["part"]["brief"], HIKERS in state["observation"], ANGLERS in reply.text) == (
        HIKERS,
        True,
        False,
    )
    assert state["options"]["scenario"]["roles"] == [{"name": "Hikers"}, {"name": "Anglers"}]
    refused = create(CAMP | {"goods": ["Tea", "teas", "Food"]})
    assert (refused.status_code, "could be confused" in refused.text) == (422, True)


def test_the_examples_in_the_docs_can_be_played(capsys):
    text = (ROOT / "docs/scenarios.md").read_text("utf-8")
    assert seat("Negotiation-v0", BOT, BOT, options={"scenario": re.search(r"```json\n(.*?)```", text, re.DOTALL)[1]})
    exec(re.search(r"```python\n(.*?)```", text, re.DOTALL)[1], {})
    assert 'Yours is "Tenant"' in capsys.readouterr().out


def test_a_rematch_swaps_the_roles_and_no_scenario_is_rated(ann):
    match = play_out(camp(ann, BOT, scenario="harbour-lease"))
    again = setup.rematch(match.pk, ann)
    roles = [knowledge.of_user(snapshot.load(pk=each.pk), ann.pk).part.role for each in (match, again)]
    assert roles == ["Tenant", "Owner"]
    ratings.count_all_new_matches()
    assert not Rating.objects.exists()


@pytest.mark.both_databases
def test_its_goods_are_in_the_rows_the_exports_and_the_desk_and_come_back_whole(ann, ben, admin_client, tmp_path):
    give, get = ODD_NAMES[5], ODD_NAMES[2]
    match = camp(ann, ben, scenario=with_goods(ODD_NAMES))
    submit(match, ann, **{"action": "send", f"give_{give}": "2", f"get_{get}": "3"})
    say(match, 1, "[Accept]")
    assert match.players.get(seat=0).resources.get(name=get).quantity == 11
    with zipfile.ZipFile(io.BytesIO(b"".join(csv_zip(Match.objects.all())))) as archive:
        terms, offers, seats = (rows_of(archive.read(f"{name}.csv")) for name in ("offer_terms", "offers", "seats"))
    assert [(row["side"], row["resource"], row["quantity"]) for row in terms] == [
        ("give", give, "2"),
        ("get", get, "3"),
    ]
    assert (offers[0]["give_wheat"], [row["role"] for row in seats]) == ("", ["First", "Second"])
    transcript = admin_client.get(f"/admin/games/match/{match.pk}/change/").text
    assert "The secret of Second." in transcript
    assert '"B-2" <b>' not in transcript + client_of(ann).get(match.get_absolute_url()).text
    before = export(tmp_path / "a.jsonl")
    forget_everything()
    call_command("import_matches", tmp_path / "a.jsonl")
    assert export(tmp_path / "b.jsonl") == before


@pytest.mark.django_db(transaction=True)
def test_a_tournament_moves_the_roles_over_the_seats_and_compares_them(tmp_path, capsys):
    (tmp_path / "camp.json").write_text(files.as_text(CAMP), "utf-8-sig")
    command = ["tournament", "Negotiation-v0-short", "--agents", "bot:expert", "bot:easy", "--deals", "4"]
    call_command(*command, "--scenario", tmp_path / "camp.json", "--option", "goal=score", verbosity=0)
    assert "As Hikers" in capsys.readouterr().out
    call_command(*command, "--option", f"scenario={json.dumps(CAMP)}", "--option", "goal=score", verbosity=0)
    assert Tournament.objects.count() == 1
    held = Counter(
        (each.name, each.seat, role_of(each.match.options, each.seat)["name"]) for each in Player.objects.all()
    )
    assert (len(held), set(held.values())) == (8, {2})
    ((_, charts),) = comparison.by_game(comparison.observations(Match.objects.all()))
    (by_role,) = (chart for chart in charts if chart.title == "Score, by role")
    assert [name for name, _ in by_role.rows] == [
        f"{role}: bot:{level}" for role in ("Anglers", "Hikers") for level in ("easy", "expert")
    ]
    assert comparison.mixed_rules(Match.objects.all()) == []
    claimed = [row for rows in verdicts.stored(Match.objects.all(), "rows").values() for row in rows]
    assert claimed
    assert all(any(good in row["statement"] for good in CAMP["goods"]) for row in claimed)


def test_the_admin_starts_a_tournament_with_a_saved_scenario(admin_client):
    key = f"saved-{Scenario.objects.create(title='Camp', content=CAMP).pk}"
    given = {"agents": ["bot:easy", "bot:expert"], "deals": 1, "seed": 0, "concurrency": 1, "scenario": key}
    page = admin_client.post("/admin/games/tournament/add/", given | {"variant": "Negotiation-v0"}, follow=True)
    assert Tournament.objects.get().options == {"scenario": CAMP}
    assert "scenario=Camp supplies" in page.text


@pytest.mark.slow
@pytest.mark.django_db(transaction=True)
def test_a_benchmarks_suite_can_have_one(tmp_path):
    stage = (
        'variant = "Negotiation-v0-short"\nplayers = 2\npanel = ["bot:easy"]\noptions = { scenario = "harbour-lease" }'
    )
    head = 'format = 1\nname = "Leases"\nversion = 1\nseed = 1\ndeals = 2\nprompt_version = 2'
    (tmp_path / "suite.toml").write_text(f"{head}\n[[games]]\n{stage}\nzero = 0\npar = 100\n")
    given = ["--agents", "bot:expert", "bot:random", "--deals", "2", "--suite", tmp_path / "suite.toml"]
    call_command("benchmark", *given, "--out", tmp_path / "out", verbosity=0)
    assert json.loads((tmp_path / "out/results.json").read_text())["ranking"]
    assert any("Terrace tables" in page.read_text() for page in (tmp_path / "out").rglob("*.html"))
    assert set(Match.objects.values_list("options__first_role", flat=True)) == {0, 1}


def test_a_study_briefs_each_role_exports_it_and_keeps_the_scenario_in_its_design_file(admin_user):
    study = make_study(PAIR | {"options": {"scenario": CAMP, "max_turns": 2}}, PAIR)
    people = crowd(study, 8)
    for each in people:
        page = client_of(each.user).get(study.get_absolute_url()).text
        own = role_of(each.player.match.options, each.player.seat).get("brief")
        assert each.step == "briefing"
        assert [brief for brief in (HIKERS, ANGLERS) if brief in page] == [own] * bool(own)
    play_round(people)
    roles = Counter(row["scenario_role"] for row in sheet(Cohort.current(study), "people"))
    assert roles == {"Hikers": 2, "Anglers": 2, "": 4}
    (loaded,) = design_loading.load(design_reading.designs_in(design_file.as_text(study)), admin_user)
    assert loaded.study.conditions.first().options["scenario"] == CAMP
