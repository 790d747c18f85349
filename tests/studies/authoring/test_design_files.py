"""A design leaves as a file with no secrets, and comes back however it was saved."""

import io
import json
from zipfile import ZipFile

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from games.models import LanguageModel, Study
from games.studies.authoring import design_loading, design_reading, stages
from games.studies.authoring.ready_designs import READY
from games.studies.design import design_file
from tests.research.test_archive import export
from tests.support.matches import client_of
from tests.support.server import ROOT
from tests.test_released import is_within

pytestmark = pytest.mark.django_db


@pytest.fixture
def study(researcher, model):
    study = READY["human-or-ai"].start(researcher, "Sage").study
    study.conditions.filter(people=1).update(prompts=["Sois “aimable”. 🙂"])
    return study


@pytest.fixture
def rae(researcher):
    return client_of(researcher)


def saved(client, study):
    return client.get(f"/admin/games/study/{study.pk}/design.json").text


def load(client, content):
    file = SimpleUploadedFile("design.json", content.encode() if isinstance(content, str) else content)
    return client.post("/admin/games/study/load/", {"file": file}, follow=True)


def design_of(study):
    return design_file.as_value(study) | {"slug": ""}


def test_a_file_holds_no_key_address_code_or_return_link(rae, study, model, monkeypatch):
    monkeypatch.setenv("SAGE_KEY", "sk-very-secret")
    study.completion_url = f"https://recruiter.example/done?cc={study.completion_code}"
    study.release_url, study.screened_url = "https://recruiter.example/r", "https://recruiter.example/r2"
    secrets = [study.completion_url, study.release_url, study.screened_url]
    secrets += [study.completion_code, study.release_code, study.screened_code]
    pasted = " ".join(f"**{each}**" for each in secrets)
    study.title, study.consent, study.instructions, study.debrief = study.completion_code, pasted, pasted, pasted
    study.save()
    study.conditions.filter(people=1).update(instructions=pasted, prompts=[pasted])
    study.questions.filter(name="attention").update(text=pasted, choices=f"{pasted}\nNo", right_answer=pasted)
    LanguageModel.objects.update(key_env="SAGE_KEY", system_prompt=pasted, temperature=0.5)
    as_pilot = saved(rae, study)
    stages.launch(study)
    for text in (as_pilot, saved(rae, study)):
        others = ["sk-very-secret", "SAGE_KEY", model.base_url, "recruiter.example"]
        assert [each for each in (*secrets, *others) if each in text] == []
        assert json.loads(text)["model_settings"]["Sage"]["temperature"] == 0.5
    assert "A text says [code]" in load(rae, as_pilot).text
    assert Study.objects.latest("pk").completion_code not in secrets


def test_a_file_loads_as_the_same_design_however_it_was_saved(rae, study):
    text = saved(rae, study)
    ways = [text.encode(encoding) for encoding in ("utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32")]
    ways += [text.replace("\n", ending) for ending in ("\r\n", "\r")]
    ways += [json.dumps(json.loads(text), sort_keys=True), text.replace('"rounds": 1', '"rounds": 1.0') + "\x1a"]
    ways += [text.replace('"end"', '" END "')]
    for content in ways:
        page = load(rae, content).text
        assert "Loaded as" in page
        assert "set up differently" not in page
        assert design_of(Study.objects.latest("pk")) == design_of(study)
    assert Study.objects.filter(launched_at=None).count() == len(ways) + 1


def test_a_file_that_cannot_be_loaded_names_the_cause(rae, study):
    text = saved(rae, study)
    faults = [
        (b"", "is empty"),
        (b"PK\x03\x04", "This is a zip"),
        (b"{\\rtf1", "rich text"),
        ("<!doctype html>", "a web page"),
        ("{}", "not a design file"),
        (text.encode("cp1252", "ignore"), "Save the file as UTF-8"),
        (text[:400], "cut off"),
        (text + text, "something follows"),
        (text.replace('"title"', "“title”"), "curly"),
        (text.replace('"version": 1', '"version": 2'), "format version 2"),
        (text.replace('"rounds"', '"round"'), "“round”, which is not part of a design"),
        (text.replace('"rounds": 1', '"rounds": 1, "rounds": 2'), "given twice"),
        (text.replace('"rounds": 1', '"rounds": 1.5'), "“rounds” must be a whole number"),
        (text.replace('"rounds": 1', '"rounds": 99'), "less than or equal to 50"),
        (text.replace('"same"', '"others"'), "“partners” must be one of: same, regrouped"),
        (text.replace('"goal"', '"aim"'), "aim is not an option"),
        (text.replace("Negotiation-v0-short", "Chess-v0"), "Chess-v0"),
        (text.replace("Thank you", "\\u0000"), "NUL"),
    ]
    for content, cause in faults:
        assert cause in " ".join(load(rae, content).context["causes"])
    assert Study.objects.count() == 1


def test_no_wrong_kind_of_value_anywhere_in_a_file_crashes_the_loader(researcher, study):
    file = json.loads(design_file.as_text(study))
    parts = (file, file["conditions"][1], file["conditions"][1]["options"], file["questions"][2])
    refused = 0
    for part in parts:
        for name, right in list(part.items()):
            for part[name] in (None, "", -1, 10**30, "NaN", [[]], {"a": 1}):
                try:
                    design_loading.load(design_reading.designs_in(json.dumps(file)), researcher)
                except design_reading.BadDesign as error:
                    refused += all(error.args)
            part[name] = right
    assert refused > 200


def test_a_model_that_differs_here_is_pointed_out_and_left_as_it_is(rae, study):
    text = saved(rae, study)
    LanguageModel.objects.update(model_id="sage-2")
    assert "Its model id is “sage-2” here, and “sage-1” in the file." in load(rae, text).text
    assert LanguageModel.objects.get().model_id == "sage-2"


def test_a_bot_can_stand_in_for_a_missing_model(rae, study):
    text = saved(rae, study)
    LanguageModel.objects.update(access="nobody")
    asked = load(rae, text)
    answer = {"text": asked.context["text"], "missing": "Sage", "stand_in": ""}
    assert "In place of “Sage”" in rae.post("/admin/games/study/load/", answer).text
    page = rae.post("/admin/games/study/load/", answer | {"stand_in": "bot:random"}, follow=True).text
    assert "A bot takes no prompt" in page
    assert Study.objects.latest("pk").conditions.last().agents == ["bot:random"]


def test_the_design_in_an_export_loads(rae, study, tmp_path):
    stages.launch(study)
    with ZipFile(io.BytesIO(export(tmp_path / "z", format="csv", study=study.slug))) as archive:
        assert "Loaded as" in load(rae, archive.read("studies.json")).text
    loaded = Study.objects.latest("pk")
    assert design_of(loaded) == design_of(study) | {"launched_at": None, "model_settings": {}}


def test_the_manuals_example_loads(rae, settings):
    example = (settings.BASE_DIR / "docs/designing.md").read_text().split("```json")[1].split("```")[0]
    assert "Loaded as “pairs”" in load(rae, example).text
    assert Study.objects.get().conditions.last().options == {"talk": False}


@pytest.mark.parametrize("path", sorted(ROOT.glob("tests/released/*/design.json")), ids=lambda path: path.parent.name)
def test_each_released_design_file_loads_whole(rae, model, path):
    load(rae, path.read_bytes())
    then, now = json.loads(path.read_bytes()), json.loads(saved(rae, Study.objects.get()))
    del then["model_settings"]
    assert is_within(then, now)
