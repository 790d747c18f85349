import json

import pytest
from hypothesis import given
from hypothesis import strategies as st

from games.play.erasure.quotations import Quotations, stretches

SAID = 'I live at "Große Straße" 5 — it\'s C:\\new\\town 😀 really'


def of(text):
    return Quotations(frozenset(stretches(text)))


@pytest.mark.parametrize(
    ("text", "left"),
    [
        ('<I live at "G>', "<████████████>"),
        ('<I live at ">', '<I live at ">'),
        ("<AT “GROSSE STRASSE”>", "<███████████████████>"),
        ("<5 - it’s \t C:\\new>", "<█████████████████>"),
        ("<I live\nat 'Große>", "<██████\n█████████>"),
        (r"<town \ud83d\ude00 really>", "<████████████████████████>"),
        (r"<it\'s C:\\new\\t>", "<████████████████>"),
    ],
)
def test_what_counts_as_a_quotation(text, left):
    assert of(SAID).removed_from(text) == left


@given(st.text(min_size=12).filter(lambda text: len(" ".join(text.split())) >= 12), st.integers(0, 3))
def test_any_text_is_found_under_layers_of_json(text, layers):
    quoted = text
    for _ in range(layers):
        quoted = json.dumps(quoted)[1:-1]
    left = of(text).removed_from(quoted)
    assert len(left) == len(quoted)
    assert set("".join(left.splitlines())) == {"█"}
