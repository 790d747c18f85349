"""Whatever the docs point at is there, and so is whatever points at the docs."""

import re

import pytest
from django.apps import apps

from tests.support.server import ROOT

PAGES = sorted([*ROOT.glob("*.md"), *ROOT.glob("docs/**/*.md")])
SOURCE_FOLDERS = ("accounts", "config", "games", "scripts", "static", "templates", "tests")
each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))


def prose(page):
    return re.sub(r"```.*?```", "", page.read_text("utf-8"), flags=re.DOTALL)


def anchors(page):
    """As GitHub makes them from headings."""
    headings = re.findall(r"^#+ (.+)", prose(page), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def links(page):
    """Each link or picture that stays in the project, as a file and an anchor."""
    for target in re.findall(r"\]\((?!https?:)([^)]+)\)", prose(page)):
        name, _, anchor = target.partition("#")
        yield ((page.parent / name).resolve() if name else page), anchor


@each_page
def test_links_anchors_and_pictures_resolve(page):
    broken = [(file, at) for file, at in links(page) if not file.is_file() or (at and at not in anchors(file))]
    assert broken == []


def test_every_page_and_picture_is_linked_to():
    linked = {file for page in PAGES for file, _ in links(page) if file != page}
    assert {file for file in ROOT.glob("docs/**/*.*") if not file.name.startswith(".")} - linked == set()


def test_only_the_walk_throughs_bring_pictures():
    """Theirs are the ones that `scripts/pictures` makes."""

    def pictures(pages):
        return {file for page in pages for file, _ in links(page) if file.suffix not in (".md", ".py")}

    assert pictures(PAGES) == pictures(ROOT.glob("docs/start/*.md"))


@each_page
def test_source_paths_exist(page):
    paths = re.findall(rf"(?<![\w/.-])(?:{'|'.join(SOURCE_FOLDERS)}|docs|\.ci)/[\w./-]*[\w/]", page.read_text("utf-8"))
    # A word in capitals stands for a name of the reader's own.
    assert [path for path in paths if not (ROOT / path).exists() and not re.search("[A-Z]{4}", path)] == []


def test_the_source_names_only_pages_that_exist():
    files = [file for folder in SOURCE_FOLDERS for file in (ROOT / folder).rglob("*") if file.is_file()]
    texts = (file.read_text("utf-8") for file in files if file.suffix in ("", ".py", ".html"))
    named = {name for text in texts for name in re.findall(r"\bdocs/[\w/-]+\.md", text)}
    assert "docs/research.md" in named
    assert [name for name in named if not (ROOT / name).exists()] == []


def test_each_arrow_of_the_diagram_is_a_relation_between_models():
    text = (ROOT / "docs/architecture.md").read_text("utf-8")
    arrows = re.findall(r"^ +(\w+) (?:-- [\w ]+ )?--> (\w+)$", text, re.MULTILINE)
    relations = {
        (model.__name__, field.related_model.__name__)
        for model in apps.get_app_config("games").get_models()
        for field in (*model._meta.fields, *model._meta.many_to_many)
        if field.is_relation
    }
    assert len(arrows) == text.count("-->") > 0
    assert set(arrows) - relations == set()


def test_the_contributors_examples_are_tests_that_run():
    examples = re.findall(
        r"^def test_.*?(?=```)", (ROOT / "CONTRIBUTING.md").read_text("utf-8"), re.DOTALL | re.MULTILINE
    )
    tests = "".join(file.read_text("utf-8") for file in ROOT.glob("tests/**/test_*.py"))
    assert examples
    assert [example for example in examples if example not in tests] == []
