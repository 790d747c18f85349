"""Recorded games: the rules as examples, and matches that TextArena's own code scored."""

import json
from pathlib import Path

import pytest

from games.env import make

CASES = [
    json.loads(line)
    for file in sorted(Path(__file__).with_name("cases").glob("*.jsonl"))
    for line in file.read_bytes().splitlines()
]


def test_every_case_is_loaded():
    assert len(CASES) == 172


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["id"])
def test_case(case):
    env = make(case["variant"], **case["options"])
    env.reset(case["players"], seed=1, deal=case["deal"])
    endings = []
    for seat, text in case["moves"]:
        assert env.get_observation()[0] == seat
        endings.append(env.step(text)[0])
    assert endings == [False] * (len(endings) - 1) + [True]

    rewards, results = env.close()
    assert list(rewards.values()) == case["rewards"]
    if "scores" in case:
        assert [result["score"] for result in results.values()] == case["scores"]
    for seat in rewards:
        text = env.observe(seat)
        assert [part for part in case.get("sees", {}).get(str(seat), []) if part not in text] == []
        assert [part for part in case.get("never_sees", {}).get(str(seat), []) if part in text] == []
        forbidden = tuple(case.get("never_starts_line", []))
        assert [line for line in text.splitlines() if line.startswith(forbidden)] == []
