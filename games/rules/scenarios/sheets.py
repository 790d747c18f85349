"""A scenario's goods and numbers as a table, which a spreadsheet can copy and paste."""

import csv
import re
from collections.abc import Iterable, Sequence
from itertools import accumulate, takewhile, zip_longest
from typing import Any

from games.rules.core import InvalidMove
from games.rules.scenarios.checking import Scenario
from games.rules.text import amount, counted, excerpt, narrowed

# A role's place and a kind of number.
Column = tuple[int, str]

_RANGE = re.compile(r"[\[(]?\s*(.+?)\s*(?:(?<=\S)\s*[-–—~]|\.\.+|…|\bto\b|(?<=\d), )\s*(.+?)\s*[\])]?")
_WORDS_FOR = {"holdings": r"hold|quantit|start|stock|\bhas\b|\bowns?\b|\bqty\b", "values": r"valu|worth|point|price"}


def as_text(scenario: Scenario, kinds: Sequence[str]) -> str:
    def cell(number: int | list[int]) -> str:
        return str(number) if isinstance(number, int) else f"{number[0]} to {number[1]}"

    def text(name: str) -> str:
        return '"' + name.replace('"', '""') + '"' if name.startswith('"') else name

    columns = [(role, kind) for role in scenario["roles"] for kind in kinds if kind in role]
    rows = [["Good", *(text(f"{role['name']}: {kind}") for role, kind in columns)]]
    goods = enumerate(scenario.get("goods", ()))
    rows += [[text(good), *(cell(role[kind][place]) for role, kind in columns)] for place, good in goods]
    return "\n".join(map("\t".join, rows)) if columns else ""


def read(text: str, roles: Sequence[str], kinds: Sequence[str]) -> tuple[list[str], list[dict[str, list[Any]]]]:
    """The goods, and each role's numbers by kind. Raises ValueError, naming the row."""
    rows = _rows(text)
    wanted = [(place, kind) for place in range(len(roles)) for kind in kinds]
    order = ", ".join(f"the {kind} of {roles[place]}" for place, kind in wanted)
    if not rows:
        raise ValueError(f"Give a row for each good: its name, then {order}.")
    headings = list(takewhile(_is_heading, rows))
    columns = _columns(_joined(headings, len(wanted)), roles, kinds) or wanted
    numbers: list[dict[str, list[Any]]] = [{kind: [] for kind in kinds} for _ in roles]
    for good, *cells in rows[len(headings) :]:
        if len(cells) != len(wanted):
            raise ValueError(
                f"The row {excerpt(good)} has {counted(len(cells), 'number')}, and needs {len(wanted)}: {order}."
            )
        for (place, kind), cell in zip(columns, cells, strict=True):
            numbers[place][kind].append(_number(cell, good))
    return [row[0] for row in rows[len(headings) :]], numbers


def _rows(text: str) -> list[list[str]]:
    lines = [line for line in text.removeprefix("\ufeff").splitlines() if line.strip(" \t,;|-:")]
    delimiter = next((each for each in "\t|;" if lines and all(each in line for line in lines)), ",")
    delimiter = "\t" if "\t" in "".join(lines) else delimiter
    try:
        rows = [[cell.strip() for cell in row] for row in csv.reader(lines, delimiter=delimiter, skipinitialspace=True)]
    except csv.Error as error:
        raise ValueError(f"That is not a table: {error}.") from None
    # A selection in a spreadsheet often takes in an empty column.
    used = [
        place
        for place in range(max(map(len, rows), default=0))
        if any(row[place:][:1] not in ([], [""]) for row in rows)
    ]
    return [[row[place] for place in used if place < len(row)] or [""] for row in rows]


def _is_heading(row: Sequence[str]) -> bool:
    """And not a good whose numbers are all missing, or all "n/a"."""
    cells = [narrowed(cell) for cell in row[1:]]
    is_varied = len(cells) == 1 or len(set(cells)) > 1
    return is_varied and any(map(str.isalpha, "".join(cells))) and not any(re.match(r"\W*\d", cell) for cell in cells)


def _joined(headings: Sequence[list[str]], count: int) -> list[str]:
    """One for each column of numbers. A merged cell is copied as its text and then empty cells."""
    filled: list[Iterable[str]] = []
    for row in headings:
        lacks_a_corner = len(row) == count and all(row)
        cells = row if lacks_a_corner else row[1:] + [""] * (count + 1 - len(row))
        filled.append(accumulate(cells, lambda left, cell: cell or left))
    return [" ".join(cells) for cells in zip_longest(*filled, fillvalue="")]


def _role_in(heading: str, roles: Sequence[str]) -> tuple[int | None, str]:
    """By its whole name, as “role 2”, or by a word that only its name has. Gives the rest of the heading too."""
    names = [role.casefold() for role in roles]
    if named := [name for name in names if name in heading]:
        return names.index(name := max(named, key=len)), heading.replace(name, "", 1)
    if (numbered := re.search(r"\brole ?(\d{1,2})\b", heading)) and 0 < int(numbered[1]) <= len(roles):
        return int(numbered[1]) - 1, heading.replace(numbered[0], "", 1)
    for word in re.findall(r"\w{3,}", heading):
        having = [place for place, name in enumerate(names) if word.rstrip("s") in re.findall(r"(\w+?)s*\b", name)]
        if len(having) == 1:
            return having[0], heading.replace(word, "", 1)
    return None, heading


def _columns(headings: Sequence[str], roles: Sequence[str], kinds: Sequence[str]) -> list[Column] | None:
    """By the roles and the kinds that the headings name. What they leave unsaid goes in the usual order."""
    columns: list[Column] = []
    for heading in map(str.casefold, headings):
        place, rest = _role_in(heading, roles)
        said = [kind for kind in kinds if re.search(_WORDS_FOR[kind], rest)] or kinds
        places = range(len(roles)) if place is None else [place]
        free = [(each, kind) for each in places for kind in said if (each, kind) not in columns]
        if not free and len(headings) == len(roles) * len(kinds):
            raise ValueError(f"The heading {excerpt(heading)} names a column that the table has already.")
        columns += free[:1]
    return columns if len(columns) == len(headings) == len(roles) * len(kinds) else None


def _number(cell: str, good: str) -> int | list[int]:
    ends = _RANGE.fullmatch(narrowed(cell))
    try:
        return [amount(end, "It") for end in ends.groups()] if ends else amount(cell, "It")
    except InvalidMove:
        is_a_date = re.search(r"\d[-/. ]\w{3}\Z|\A\w{3}[-/. ]\d|\d/\d", cell)
        raise ValueError(
            f"In the row {excerpt(good)}, {excerpt(cell)} is not a whole number, or a range such as 18 to 22."
            + (" A spreadsheet may have taken a range with a hyphen for a date." if is_a_date else "")
        ) from None
