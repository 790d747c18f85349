"""Questions, checks, Markdown and the two flags, through a participant's pages."""

import re
from html.parser import HTMLParser

import pytest

from games.models import Answer, Match, Participant, Study
from games.studies.analysis import columns, outcomes
from games.studies.analysis.report import findings
from games.studies.design.cohort import Cohort
from games.templatetags.studies import markdown
from tests.support.matches import client_of
from tests.support.studies import SOLO, crowd, go_on, make_study, play_round, sheet

pytestmark = pytest.mark.django_db

LINK = "/s/trial/"
CHECK = {"choices": "A\nB", "right_answer": "B", "text": "Choose B"}


def send(client, **by_name):
    page = client.get(LINK, follow=True).text
    hidden = dict(re.findall(r'type="hidden" name="(step|round|who)" value="(\w*)"', page))
    fields = {f"q{Study.objects.get().questions.get(name=name).pk}": value for name, value in by_name.items()}
    return client.post(LINK, hidden | fields | {"action": "agree"}, follow=True).text


def agree(client):
    client.get(LINK)
    return send(client)


def test_each_question_is_asked_at_its_time_and_exported_under_its_name(client):
    study = make_study(SOLO, rounds=2)
    study.questions.create(name="age", kind="number", when="before", text="Age?", low=18, high=99)
    study.questions.create(name="fair", kind="scale", when="round", text="Fair?", low=-5, high=5)
    study.questions.create(name="used", kind="several", text="Used?", choices="Notes\n=Calculator\nAn AI")
    assert "Age?" not in agree(client)
    assert "Age?" in send(client)
    assert "Ready to play?" in send(client, age=" ３０ ")
    Participant.objects.update(seen_at="2000-01-01T00:00Z")
    send(client)
    people = go_on(Participant.objects.all())
    for answer in ("-5", "0"):
        play_round(people)
        assert "After round" in send(client, fair=answer)
        go_on(people)
    assert "About this study" in send(client, used=["Notes", "An AI"])
    (row,) = sheet(Cohort.current(study), "people")
    names = ("age", "fair_r1", "fair_r2", "used", "used__1", "used__2", "used__3")
    assert [row[name] for name in names] == ["30", "-5", "0", "Notes; An AI", "1", "0", "1"]
    assert [each["fair"] for each in sheet(Cohort.current(study), "rounds")] == ["-5", "0"]
    found = findings(Cohort.current(study), Match.objects.all(), with_flagged=True)
    assert {chart.title: [each.mean for _, each in chart.rows] for chart in found["survey"]} == {
        "Age? (before play)": [30],
        "Fair?": [-2.5],
        "Used?": [1, 0, 1],
    }
    assert {number: each.mean for number, each in found["trends"][-1].lines["c0"].items()} == {1: -5, 2: 0}


@pytest.mark.parametrize("typed", ["", "1,500", "ten", "1e3", "nan", "17", "100", "--20", "20\x00\x00x"])
def test_a_bad_number_is_sent_back_with_the_other_answers(client, typed):
    study = make_study(SOLO)
    study.questions.create(name="age", kind="number", when="before", text="Age?", low=18, high=99)
    study.questions.create(name="used", kind="several", when="before", text="Used?", choices="Notes\nAn AI")
    agree(client)
    send(client)
    page = send(client, age=typed, used=["An AI"])
    assert ("errorlist" in page, Answer.objects.count()) == (True, 0)
    assert re.findall(r'value="([\w ]+)"[^>]* checked', page) == ["An AI"]


def test_failed_checks_add_up_to_a_code_of_their_own(client, admin_client):
    study = make_study(SOLO, screen_after=3, screened_url="https://example.org/out")
    study.questions.create(name="rule", kind="comprehension", **CHECK)
    for name in ("one", "two"):
        study.questions.create(name=name, kind="attention", when="before", **CHECK)
    agree(client)
    send(client)
    send(client, rule="A")
    send(client, rule="B")
    assert Participant.objects.get().failed_checks == 1
    page = send(client, one="A", two="A")
    assert (study.screened_code in page, study.completion_code in page, study.screened_url in page) == (
        True,
        False,
        True,
    )
    assert study.screened_code in send(client, one="B", two="B")
    (row,) = sheet(Cohort.current(study), "people")
    assert (row["status"], row["last_step"], row["failed_checks"], row["one"]) == ("screened_out", "before", "3", "A")
    progress = admin_client.get(f"/admin/games/study/{study.pk}/live/").context
    assert (progress["losses"][-1].fates, progress["counted"]) == ({"screened_out": 1}, 0)


def test_without_a_limit_a_failed_check_is_only_counted(client):
    make_study(SOLO).questions.create(name="one", kind="attention", when="before", **CHECK)
    agree(client)
    send(client)
    assert ("Ready to play?" in send(client, one="A"), Participant.objects.get().failed_checks) == (True, 1)


def test_only_what_follows_a_condition_can_be_the_outcome():
    study = make_study(SOLO)
    for when in ("before", "round", "end"):
        study.questions.create(name=when, kind="number", when=when, text="How many?")
    study.questions.create(name="check", kind="attention", **CHECK)
    assert set(outcomes.choices([], study.questions.all())) == {"round", "end"}
    assert set(outcomes.choices([], study.questions.all(), is_within=True)) == {"round"}


def test_no_short_name_can_land_in_another_column():
    study = make_study(SOLO, {"variant": "BlindAuction-v0"}, {"variant": "CharacterConclave-v0"}, rounds=2)
    study.questions.create(name="own", kind="several", when="round", text="Which?", choices="A\nB")
    taken = columns.of_people(Cohort.current(study)) | columns.of_rounds(Cohort.current(study))
    assert [name for name in taken if not columns.clashes(name)] == ["own"]


@pytest.mark.parametrize("is_recorded", [True, False])
def test_pasting_and_leaving_are_noted_only_if_their_consent_said_so(client, is_recorded):
    study = make_study(SOLO, records_focus=is_recorded)
    assert ("whether you paste" in client.get(LINK).text) == is_recorded
    assert ("focus.js" in agree(client) or "js/focus" in client.get(LINK).text) == is_recorded
    Study.objects.update(records_focus=True)
    for flag in ("has_pasted", "is_pilot"):
        client.post(f"{LINK}focus/", {"flag": flag})
    (row,) = sheet(Cohort.current(study), "people")
    assert (row["has_pasted"], row["has_left_tab"]) == (("TRUE", "FALSE") if is_recorded else ("", ""))


def test_the_waiting_room_does_not_count_as_leaving():
    (person,) = crowd(make_study({"people": 2}, records_focus=True), 1)
    client_of(person.user).post(f"{LINK}focus/", {"flag": "has_left_tab"})
    assert Participant.objects.get().has_left_tab is False


class Tags(HTMLParser):
    def __init__(self, text):
        super().__init__()
        self.found = []
        self.feed(text)

    def handle_starttag(self, tag, attributes):
        self.found.append((tag, dict(attributes)))


@pytest.mark.parametrize(
    "text",
    [
        "<script>alert(1)</script>",
        '<a href="x" onclick="y">z</a> <img src=x onerror=y>',
        "[a](javascript:alert(1)) [b](JaVaScRiPt&#58;alert(1)) [c](data:text/html,x) <javascript:alert(1)>",
        '![seen](https://example.org/pixel.png) [t](https://example.org "a" onmouseover="b")',
        '```"><script>\n</code><script>\n```',
        "| a |\n|--:|\n| <b>b</b> |\n\n# Title {{ study.seed }}",
    ],
)
def test_markdown_makes_only_plain_elements_and_web_links(text):
    for tag, attributes in Tags(markdown(text)).found:
        assert tag in {"p", "a", "pre", "code", "table", "thead", "tbody", "tr", "th", "td", "h2"}
        assert set(attributes) <= {"href", "title", "target", "rel", "class"}
        assert attributes.get("href", "https://").startswith("https://")


@pytest.mark.parametrize(("has_markdown", "shown"), [(True, "<strong>We</strong> ask"), (False, "**We** ask")])
def test_a_study_that_was_launched_with_plain_texts_keeps_them(client, has_markdown, shown):
    make_study(SOLO, consent="**We** ask", has_markdown=has_markdown)
    assert shown in client.get(LINK).text
