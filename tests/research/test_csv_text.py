import csv
import io
from datetime import UTC, datetime
from decimal import Decimal
from uuid import UUID

from hypothesis import given, settings
from hypothesis import strategies as st

from games.research.archive.csv_text import lines

# They need quoting, but no guard.
TEXTS = st.text('a ,"\n\r\u2028🙂', max_size=4).map(lambda text: text and f"a{text}")
PLAIN = TEXTS | st.none() | st.integers(-1, 1) | st.floats() | st.decimals(places=2) | st.uuids()


@settings(derandomize=True, max_examples=60, deadline=None)
@given(st.integers(1, 3).flatmap(lambda width: st.lists(st.tuples(*[PLAIN] * width), max_size=4)))
def test_it_writes_what_the_standard_library_does(rows):
    expected = io.StringIO()
    csv.writer(expected).writerows(rows)
    assert lines(rows).decode() == expected.getvalue()


def test_values_that_are_equal_keep_their_own_spelling():
    for column, written in (
        ([1, True, 1.0], "1 TRUE 1.0"),
        ([0.0, -0.0], "0.0 -0.0"),
        ([Decimal("1.0"), Decimal("1.00")], "1.0 1.00"),
        ([UUID(int=0), None], '00000000-0000-0000-0000-000000000000 ""'),
        ([datetime(2026, 1, 2, tzinfo=UTC), None], '2026-01-02T00:00:00.000000Z ""'),
        ([{"é": [1]}], '"{""é"": [1]}"'),
    ):
        assert " ".join(lines([[value] for value in column]).decode().splitlines()) == written
