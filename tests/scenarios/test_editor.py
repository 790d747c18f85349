"""The admin's editor, its table of numbers, and its files."""

import json

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from games.admin.scenarios.form import as_data
from games.models import Scenario
from games.rules import GAMES
from games.rules.scenarios import files, sheets
from tests.support.matches import client_of
from tests.support.scenarios import CAMP, ODD_NAMES, with_goods, without

LIST, ADD = "/admin/games/scenario/", "/admin/games/scenario/add/"
TYPED = as_data(CAMP, GAMES["negotiation"])
BOTH, ROLES = ("holdings", "values"), ["Hikers", "Anglers"]


@pytest.fixture
def desk(researcher):
    return client_of(researcher)


@pytest.mark.parametrize(
    "pasted",
    [
        "Water\t6\t18-22\t6\t4\nFirewood\t6\t4\t6\t18–22\nFood\t6\t10\t6\t10",
        "\ufeffGood\tHikers hold\tHikers value\tAnglers hold\tAnglers value\t\r\n\r\nWater\t6\t18 to 22\t6\t4\t\r\n"
        "Firewood\t6\t4\t6\t[18, 22]\t\r\nFood\t6\t10.00\t6\t$10\t\r\n\t\t\t\t\t\r\n",
        'Water, 6, 18..22, 6, 4\n"Firewood",6,4,6,"18 - 22"\nFood,６,10,6,10',
        *(
            f"{headings}\nWater\t6\t4\t6\t18-22\nFirewood\t6\t18-22\t6\t4\nFood\t6\t10\t6\t10"
            for headings in (
                "Good\tAnglers\t\tHikers\t",
                "Good\tAnglers\t\tHikers",
                "Good\tRole 2 hold\tRole 2 value\tRole 1 hold\tRole 1 value",
                "Anglers hold\tAnglers value\tHikers hold\tHikers value",
                "\tAnglers\t\tHikers\t\nGood\tHolds\tValue\tHolds\tValue",
                "Good\tAngler holds\tAngler's value\tHiker holds\tHiker value",
            )
        ),
        "Water;6;18-22;6;4\nFirewood;6;4;6;18-22\nFood;6;10;6;10",
        "\tWorth to anglers\tWorth to hikers\tHoldings\tHoldings\nWater\t4\t18-22\t6\t6\nFirewood\t18-22\t4\t6\t6\n"
        "Food\t10\t10\t6\t6",
        "| Good | a | b | c | d |\n|---|---|---|---|---|\n| Water | 6 | 18-22 | 6 | 4 |\n"
        "| Firewood | 6 | 4 | 6 | 18-22 |\n"
        "| Food | 6 | 10 | 6 | 10 |",
    ],
)
def test_a_table_is_read_as_spreadsheets_and_people_write_it(pasted):
    assert sheets.read(pasted, ROLES, BOTH) == (
        CAMP["goods"],
        [{kind: role[kind] for kind in BOTH} for role in CAMP["roles"]],
    )


def test_the_editor_keeps_an_empty_first_cell(desk):
    pasted = "\tAnglers\t\tHikers\t\nWater\t6\t4\t6\t18-22\nFirewood\t6\t18-22\t6\t4\nFood\t6\t10\t6\t10"
    assert json.loads(desk.post(ADD, TYPED | {"numbers": pasted, "act": "download"}).content) == CAMP


@pytest.mark.parametrize(
    ("pasted", "cause"),
    [
        ("", "a row for each good"),
        ("Water\t6\t4-Jun\t6\t4", '"4-Jun" is not a whole number.*for a date'),
        ("Water\t6\t-4\t6\t4", '"-4" is not a whole number'),
        ("Water\t6\t2.5\t6\t4", '"2.5" is not a whole number'),
        ("Water\t6\t4\t6\t4\nFood\t6\t\t6\t4", 'In the row "Food"'),
        ("Water\t-\t-\t-\t-\nFood\t6\t4\t6\t4", 'In the row "Water"'),
        ("Water\tn/a\tn/a\tn/a\tn/a\nFood\t6\t4\t6\t4", 'In the row "Water"'),
        ("Water\t6\tsix\t6\t4", r"18 to 22\.$"),
        ("Water\t6\t4\t6", "has 3 numbers, and needs 4: the holdings of Hikers, the values of Hikers"),
        ("x\tHikers value\tHikers value\tc\td\nWater\t1\t2\t3\t4", "names a column that the table has already"),
    ],
)
def test_a_table_that_could_be_misread_is_refused(pasted, cause):
    with pytest.raises(ValueError, match=cause):
        sheets.read(pasted, ROLES, BOTH)


@pytest.mark.parametrize(
    "scenario",
    [CAMP, with_goods([*ODD_NAMES[1:], '"Best" tea']), without(CAMP, "holdings"), *files.ready().values()],
    ids=lambda each: each["title"],
)
def test_a_file_is_loaded_saved_and_saved_as_a_file_without_a_change(desk, scenario):
    upload = SimpleUploadedFile("case.json", json.dumps(scenario).encode("utf-16"))
    typed = desk.post(ADD, {"load": "", "file": upload}).context["form"].data
    for _ in range(2):
        assert desk.post(ADD, typed | {"act": "save"}).url == f"{LIST}{Scenario.objects.get().pk}/change/"
    assert Scenario.objects.get().content == scenario
    assert json.loads(desk.post(ADD, typed | {"act": "download"}).content) == scenario


def test_the_preview_shows_each_role_and_what_there_is_to_gain_and_saves_nothing(desk):
    page = desk.post(ADD, TYPED | {"title": "<i>Camp</i>", "act": "save"}, headers={"HX-Request": "true"}).text
    assert "168 to 216" in page
    assert all(f"What <bdi>{name}</bdi> will read" in page for name in ROLES)
    assert "Gain of Hikers" in page
    assert "<i>" not in page
    assert not Scenario.objects.exists()
    alike = TYPED | {"numbers": "Water,1,5,1,5\nFood,1,2,1,2"}
    assert "Nothing: no good is worth more" in desk.post(ADD, alike).text


def test_a_mistake_keeps_all_that_was_typed(desk):
    page = desk.post(ADD, TYPED | {"numbers": "Water,1,2,3,4\nwater,1,2,3,4", "act": "save"}).text
    assert "could be confused" in page
    assert all(each in page for each in ("water,1,2,3,4", "Your lake is cold."))
    for content, cause in ((b"PK\x03\x04\xff", "UTF-8"), (b"{", "line 1"), (b"[]", "must be an object")):
        assert cause in desk.post(ADD, {"load": "", "file": SimpleUploadedFile("x", content)}, follow=True).text
    assert not Scenario.objects.exists()


def test_a_stale_tab_and_a_taken_title_overwrite_nothing(desk):
    url = desk.post(ADD, TYPED | {"act": "save"}).url
    opened = TYPED | {"act": "save", "version": Scenario.objects.get().changed_at.isoformat()}
    assert desk.post(url, opened | {"story": "First."}).status_code == 302
    assert "saved elsewhere" in desk.post(url, opened | {"story": "Second."}).text
    assert "Another scenario has this title" in desk.post(ADD, TYPED | {"act": "save"}).text
    assert Scenario.objects.get().content["story"] == "First."


@pytest.mark.both_databases
def test_the_lists_take_a_thousand_scenarios_and_only_staff_see_them(desk, ann, django_assert_max_num_queries):
    Scenario.objects.bulk_create(
        Scenario(title=f"Case {n}", content=CAMP | {"title": f"Case {n}"}) for n in range(1002)
    )
    with django_assert_max_num_queries(30):
        pages = [desk.get(url).text for url in (LIST, "/admin/games/study/class/", "/new/negotiation/")]
    assert all("Case 1001" in page for page in pages)
    assert "Case 1001" not in client_of(ann).get("/new/negotiation/").text
