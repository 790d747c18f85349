"""The designer's steps, as a member of the Researchers group uses them."""

from decimal import Decimal
from html import unescape

import pytest
from django.contrib.auth.models import Permission

from games.models import Condition, LanguageModel, Question, Study
from games.rules import VARIANTS
from games.studies.authoring import launch_checks, stages, summary
from games.studies.authoring.ready_designs import READY
from games.studies.design import design_file
from games.studies.design.draft import Draft
from tests.support.designer import send
from tests.support.matches import client_of
from tests.support.studies import PAIR, make_study

pytestmark = pytest.mark.django_db
LIVE = {"headers": {"HX-Request": "true"}}
STEPS = ("rounds", "texts", "questions", "bonus", "recruiting")


@pytest.fixture
def rae(researcher):
    return client_of(researcher)


@pytest.fixture
def study():
    study = make_study(PAIR, launched_at=None)
    study.questions.create(name="trust", kind="scale", text="Trust?", choices="None\nAll")
    return study


def url(study, route):
    condition, question = study.conditions.first(), study.questions.first()
    route = {"condition": f"conditions/{condition.pk}", "question": f"questions/{question.pk}"}.get(route, route)
    return f"/admin/games/study/{study.pk}/design/{route}/"


def value_of(study):
    return design_file.as_value(Study.objects.get(pk=study.pk))


def test_every_field_of_a_design_has_a_control(rae, study):
    def controls(*routes):
        return {name for route in routes for name in rae.get(url(study, route)).context["form"].fields}

    def fields(model):
        return {field.name for field in model._meta.fields if field.editable} - {"id", "study"}

    assert controls(*STEPS) == fields(Study)
    assert fields(Question) <= controls("question")
    assert fields(Condition) - controls("condition") == {"options", "agents", "prompts"}
    for variant, game in VARIANTS.items():
        Condition.objects.update(variant=variant, options={})
        wanted = {f"option-{each.name}" for each in game.options if each.is_in_forms} | {"seat-13", "prompt-13"}
        page = rae.get(url(study, "condition")).text
        assert [name for name in wanted if f'name="{name}"' not in page] == []


@pytest.mark.parametrize("key", READY)
@pytest.mark.slow
def test_a_ready_design_launches_and_no_form_changes_it_unasked(rae, model, key):
    rae.post("/admin/games/study/start/", {"design": key, "agent": "Sage"})
    study = Study.objects.get()
    draft, before = Draft.of(study), value_of(study)
    assert draft.model_names == (["Sage"] if READY[key].seats_an_agent else [])
    doubts = {each.text for each in summary.of(draft).figures.warnings}
    assert doubts <= {"The study has no spending cap of its own.", "There is no debrief."}
    parts = [f"conditions/{each.pk}" for each in draft.conditions] + [
        f"questions/{each.pk}" for each in draft.questions
    ]
    for route in (*STEPS, *parts):
        assert send(rae, f"/admin/games/study/{study.pk}/design/{route}/").status_code == 302, route
    assert value_of(study) == before
    stages.launch(study)
    assert study.is_frozen


def test_without_a_model_a_ready_design_seats_a_bot_and_says_what_to_do(rae, admin_client):
    assert "Add a model</a>" in admin_client.get("/admin/games/study/add/").text
    page = rae.post("/admin/games/study/start/", {"design": "human-or-ai"}, follow=True).text
    assert "Ask an administrator to add a model" in page
    assert Condition.objects.last().agents == ["bot:greedy"]
    assert (
        "“Owl”, which is not a model"
        in rae.post("/admin/games/study/start/", {"design": "human-or-ai", "agent": "Owl"}).text
    )


def test_a_researcher_gives_each_model_seat_its_prompt(rae, researcher, study, model):
    seats = {"seat-0": "bot:random", "seat-2": "Sage", "prompt-2": "Be kind.\r\nAlways.", "people": 1}
    rules = {"variant": "CharacterConclave-v0", "option-character_budget": "2,000", "option-topic": "Cats or dogs?"}
    send(rae, url(study, "conditions/new"), {"name": "kind", "told": "people", **seats, **rules})
    made = study.conditions.get(name="kind")
    assert (made.agents, made.prompts) == (["bot:random", "Sage"], ["", "Be kind.\nAlways."])
    assert made.options == {"character_budget": 2000, "topic": "Cats or dogs?"}
    assert not researcher.has_perm("games.change_languagemodel")


@pytest.mark.parametrize(
    ("route", "changes", "cause"),
    [
        ("conditions/new", {"name": "c0"}, "Another condition has this name"),
        ("condition", {"people": 7}, "takes 2 players"),
        ("condition", {"variant": "Chess"}, "Chess is not one of the available"),
        ("condition", {"option-max_turns": "6.5"}, "must be a whole number from 1 to 1,000"),
        ("condition", {"option-on_invalid": "forfeit", "is_blind": "on"}, "cannot be forfeit at a blind table"),
        ("condition", {"people": 1, "seat-0": "bot:greedy", "prompt-0": "Be <kind>."}, "Only a model reads a prompt"),
        ("question", {"name": "score"}, "already a column"),
        ("question", {"low": 9}, "must be above 9"),
        ("question", {"high_label": ""}, "Label both ends"),
        ("questions/new", {"text": "Again?", "name": "TRUST"}, "More than one question"),
        ("questions/new", {"text": "Which?", "kind": "attention", "choices": "a\nb"}, "one of the choices"),
        ("questions", {"outcome": "bid_to_value"}, "not one of the available"),
        ("rounds", {"rounds": "fifty"}, "“fifty” is not a whole number"),
        ("texts", {"slug": "two words", "consent": "A long text."}, "valid “slug”"),
        ("bonus", {"bonus_win": "1"}, "needs a cap"),
        ("bonus", {"bonus_rate": "€0.00001"}, "more than four decimals"),
        ("recruiting", {"release_code": "SAME", "screened_code": "SAME"}, "must differ"),
    ],
)
def test_a_mistake_is_named_and_nothing_typed_is_lost(rae, study, route, changes, cause):
    before = value_of(study)
    assert cause in send(rae, url(study, route), changes, **LIVE).text
    response = send(rae, url(study, route), changes)
    assert cause in response.text
    form = response.context["form"]
    assert all(form[name].value() in (str(value), True) for name, value in changes.items())
    assert value_of(study) == before


def test_a_question_keeps_only_what_its_kind_uses_and_stays_the_outcome(rae, study):
    Study.objects.update(outcome="trust")
    send(rae, url(study, "question"), {"kind": "number", "name": "Sent", "low": 0, "right_answer": "x", "choices": "x"})
    assert list(Question.objects.values_list("name", "choices", "right_answer", "low")) == [("sent", "", "", 0)]
    assert Study.objects.get().outcome == "sent"
    study.participants.create(is_pilot=True).answers.create(question=Question.objects.get(), value="250")
    assert "answers of the old kind" in send(rae, url(study, "question"), {"kind": "scale"}).text


def test_a_problem_across_steps_is_saved_and_shown_but_stops_the_launch(rae, study):
    Study.objects.update(outcome="joint_gain")
    page = send(rae, url(study, "condition"), {"variant": "BlindAuction-v0", "people": 3}, follow=True).text
    assert "“joint_gain” is not a measure" in page
    assert "It was not launched" in rae.post(f"/admin/games/study/{study.pk}/stage/", follow=True).text
    assert not Study.objects.get().is_frozen


def test_a_condition_cannot_break_the_series_of_an_open_pilot(rae, study):
    Study.objects.update(rounds=2, partners="regrouped")
    assert "Change that under Rounds first" in send(rae, url(study, "condition"), {"has_memory": "on"}).text
    assert not Condition.objects.get().has_memory


def test_the_summary_names_both_sides_of_a_contrast_and_the_rest_once(researcher):
    found = summary.of(Draft.of(READY["auction-prices"].start(researcher).study))
    assert [[text.split(":")[0] for text in each.details] for each in found.conditions] == [["The buyer pays"]] * 2
    assert "Coins each: 2000" in found.shared


def test_no_step_changes_a_launched_design_but_logistics_go_on(rae, study):
    study.conditions.create(name="other", variant="Negotiation-v0", **PAIR)
    stages.launch(study)
    before = value_of(study)
    changes = {
        "name": "changed",
        "text": "Changed?",
        "rounds": 2,
        "title": "Changed",
        "screen_after": 2,
        "bonus_cap": 9,
    }
    for route in ("condition", "question", "conditions/new", "questions/new", *STEPS[:-1]):
        assert "design was not changed" in send(rae, url(study, route), changes).text
    for route in ("condition", "question"):
        assert "design was not changed" in rae.post(f"{url(study, route)}remove/", follow=True).text
    send(rae, url(study, "recruiting"), changes | {"target_size": "1,000"})
    assert value_of(study) == before | {"target_size": 1000}


def test_someone_who_may_only_view_changes_nothing(django_user_model, study):
    reader = django_user_model.objects.create_user("reader", is_staff=True)
    reader.user_permissions.add(Permission.objects.get(codename="view_study"))
    client, root = client_of(reader), "/admin/games/study/"
    routes = [url(study, route) for route in (*STEPS, "condition", "question", "conditions/new", "questions/new")]
    assert [send(client, route).status_code for route in routes] == [403] * len(routes)
    for route in (f"{url(study, 'question')}remove/", f"{root}start/", f"{root}load/", f"{root}{study.pk}/clone/"):
        assert client.post(route).status_code == 403


def test_parts_are_removed_except_the_last_condition(rae, study):
    assert "A study needs a condition" in rae.post(f"{url(study, 'condition')}remove/", follow=True).text
    assert "Removed “Trust?”" in rae.post(f"{url(study, 'question')}remove/", follow=True).text
    assert (Condition.objects.count(), Question.objects.count()) == (1, 0)


def test_the_summary_follows_a_form_that_is_not_saved(rae, study, model):
    LanguageModel.objects.update(input_price=1, output_price=2)
    Condition.objects.update(people=1, agents=["Sage"])
    Study.objects.update(consent="It takes 3 minutes.")
    one, ten = (send(rae, url(study, "rounds"), {"rounds": n}, **LIVE).context["summary"].figures for n in (1, 10))
    assert (one.matches, ten.matches, Study.objects.get().rounds) == (500, 5000, 1)
    # A match is 30 s for the person, 5 s for the model and 20 s between. The rules, a question and four words: 73 s.
    assert (one.most_minutes, ten.most_minutes) == (3, 11)
    assert ten.spending[0].dollars == 10 * one.spending[0].dollars > Decimal(1)
    assert "The consent says 3 minutes, but it may take about 11." in [each.text for each in ten.warnings]
    rule = {"bonus_rate": "1", "bonus_baseline": "-1000", "bonus_cap": "2"}
    assert "would get the cap" in unescape(send(rae, url(study, "bonus"), rule, **LIVE).text)


def test_the_released_form_leaves_later_fields_alone(rae, study):
    Condition.objects.update(instructions="Mine.", told="ais")
    Study.objects.update(rounds=4)
    form = {"title": "New", "slug": "trial", "target_size": 9, "consent": "Yes?", "wait_seconds": 60, "deals": 5}
    form |= {"seed": 1, "completion_code": "A", "release_code": "B"}
    form |= dict.fromkeys(("bonus_rate", "bonus_baseline", "bonus_floor", "bonus_cap"), 0)
    form |= {"conditions-TOTAL_FORMS": 1, "conditions-INITIAL_FORMS": 1}
    form |= {"questions-TOTAL_FORMS": 0, "questions-INITIAL_FORMS": 0}
    condition = {"id": study.conditions.get().pk, "name": "c", "variant": "Negotiation-v0", "people": 2}
    form |= {f"conditions-0-{name}": value for name, value in (condition | {"turn_seconds": 60}).items()}
    rae.post(f"/admin/games/study/{study.pk}/change/", form)
    kept = Study.objects.values_list(
        "title", "rounds", "conditions__name", "conditions__instructions", "conditions__told"
    )
    assert list(kept) == [("New", 4, "c", "Mine.", "ais")]
    assert launch_checks.problems(Draft.of(Study.objects.get())) == []


@pytest.mark.parametrize(
    ("change", "warning"),
    [
        ({"has_practice": True}, "practises under the rules of “first price”"),
        ({"partners": "regrouped", "target_size": 54}, "groups in a condition: only 3"),
    ],
)
def test_a_biased_practice_and_too_few_groups_are_warned_of(researcher, change, warning):
    study = READY["auction-prices"].start(researcher).study
    study.partners = "regrouped"
    assert warning not in str(launch_checks.warnings(Draft.of(study)))
    vars(study).update(change)
    assert warning in str(launch_checks.warnings(Draft.of(study)))


def test_a_stale_tab_is_told_what_it_would_undo(rae, researcher):
    study = READY["talk"].start(researcher).study
    page = f"/admin/games/study/{study.pk}/design/recruiting/"
    opened = rae.get(page).context["form"].version
    assert send(rae, page, {"version": opened, "cap_dollars": "5"}).status_code == 302
    stale = {"cap_dollars": "", "target_size": "77"}
    told = send(rae, page, stale | {"version": opened})
    assert "save again to change “Number of participants”, “Most to spend on models ($)”" in told.text
    assert Study.objects.get().cap_dollars == 5
    send(rae, page, stale | {"version": told.context["form"].version})
    assert list(Study.objects.values_list("target_size", "cap_dollars")) == [(77, None)]


def test_rules_survive_a_visit_to_another_game_and_are_never_saved_unseen(rae, researcher):
    study = READY["talk"].start(researcher).study
    saved = {"talk": False, "goal": "score", "max_turns": 6}
    study.conditions.update(options=saved)
    page = f"/admin/games/study/{study.pk}/design/conditions/{study.conditions.first().pk}/"
    back = {"name": "new", "variant": "Negotiation-v0", "people": 2, "turn_seconds": 9}
    for options in (LIVE, {}):
        form = rae.post(page, back | {"drawn_for": "CharacterConclave-v0"}, **options).context["form"]
        assert {name: form[f"option-{name}"].value() for name in saved} == {key: str(saved[key]) for key in saved}
    assert "another game's rules" in str(form.non_field_errors().as_data())
    assert not study.conditions.filter(name="new").exists()


def test_an_outcome_that_one_of_two_conditions_lacks_stops_the_launch(researcher):
    study = READY["auction-prices"].start(researcher).study
    study.conditions.filter(name="second price").update(variant="Negotiation-v0", people=2, options={})
    assert "“second price” does not have the main outcome" in str(launch_checks.problems(Draft.of(study)))
