import re

from tests.support.server import ROOT

# A group that is not an escaped bracket, with a possessive quantifier.
_POSSESSIVE_GROUP = re.compile(r"(?<!\\)\)(?:[*+?]|\{+[\d,]+\}+)\+")


def test_no_group_is_possessive():
    """Python before 3.11.5, which Debian 12 ships, matches `(?:ab)*+` wrongly. `(?>(?:ab)*)` means the same."""
    assert _POSSESSIVE_GROUP.search("(?:ab)*+")
    assert [path for path in (ROOT / "games").rglob("*.py") if _POSSESSIVE_GROUP.search(path.read_text("utf-8"))] == []
