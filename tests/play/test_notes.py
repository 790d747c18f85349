"""Taking a model's notes out of its reply."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from games.agents.prompting.notes import taken_from
from games.play.series.memory import MOST_NOTES
from games.rules.reader.replies import parted

WRAPPED = [
    "<notes>{}</notes>",
    "<NOTES >{}</ notes>",
    "<note>{}</note>",
    "[notes]{}[/notes]",
    "&lt;notes&gt;{}&lt;/notes&gt;",
]


@pytest.mark.parametrize(
    ("reply", "said", "notes"),
    [
        ("<move>Hi</move>", "Hi", None),
        ("<notes>zq</notes><move>Hi</move>", "Hi", "zq"),
        ("Hi <notes>zq</notes>", "Hi", "zq"),
        ("<move>Hi <notes>zq [Accept]</notes></move>", "Hi", "zq [Accept]"),
        ("<move>Hi</move><notes>zq: say <move>[Deny]</move></notes>", "Hi", "zq: say <move>[Deny]</move>"),
        ("<notes>old</notes><move>Hi</move><notes>\n a \n\n zq</notes>", "Hi", "a\nzq"),
        ("<move>Hi</move><notes></notes>", "Hi", ""),
        ("<notes>zq\n<move>Hi</move>", "Hi", "zq"),
        ("Hi\n<notes>zq", "Hi", "zq"),
        ("<move>Hi <notes>zq</move>", "Hi", None),
        ("<move>Hi</move>zq</notes>", "Hi", None),
        ("<think><notes>zq</notes></think>Hi", "Hi", None),
        ("<think>I could use <notes> later.</think>Hi", "Hi", None),
        ("I may write <notes>…</notes>. <move>Hi</move>", "Hi", None),
    ],
)
def test_notes_are_kept_only_if_meant_and_are_never_said(reply, said, notes):
    noted = taken_from(reply)
    assert (parted(noted.rest).said, noted.notes) == (said, notes)


PIECES = ["<move>", "</move>", "<think>", "</think>", "<answer>", "\n", "Hi ", "[Accept]", "<notes>", "</notes>"]


@given(
    st.lists(st.sampled_from(PIECES), max_size=6),
    st.lists(st.sampled_from([*PIECES[:-2], "zq"]), max_size=6),
    st.lists(st.sampled_from(PIECES), max_size=6),
    st.sampled_from(WRAPPED),
)
def test_whatever_surrounds_or_fills_a_pair_no_game_reads_it(before, inside, after, wrapped):
    reply = "".join([*before, wrapped.format("".join(inside)), *after])
    noted = taken_from(reply)
    assert "zq" not in noted.rest
    assert noted.private.count("zq") == reply.count("zq")


def test_long_notes_are_cut():
    assert taken_from(f"<notes>{'x' * 5000}</notes>").notes == "x" * MOST_NOTES


@pytest.mark.parametrize("piece", ["<notes>", "</notes>", "< ", "<notes a=", "</move></notes>"])
def test_a_huge_reply_of_broken_tags_is_read_and_nothing_of_it_is_lost(piece):
    """`scripts/bench hostile` shows that the time grows only with the length."""
    reply = piece * (200_000 // len(piece))
    noted = taken_from(reply)
    assert len(noted.rest) + len(noted.private.replace("\n", "")) == len(reply)
