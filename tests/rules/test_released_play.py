"""Seeds keep their deals, the bots their play, and an old match its prompts, as the first release had them."""

import hashlib
import json
from dataclasses import replace
from pathlib import Path
from random import Random

import pytest

from games.rules.referee import Referee
from tests.rules.test_contract import Table

# Made by running `digest` on the first release.
DIGESTS = json.loads((Path(__file__).with_name("cases") / "first_release.json").read_text())
# And on the last version that had no treatments.
SECOND_PROMPT = json.loads((Path(__file__).with_name("cases") / "second_prompt.json").read_text())


def digest(referee):
    """Of every prompt and every bot's reply in ten matches."""
    found = hashlib.sha256()
    for seed in range(10):
        seats = referee.game.seats[0]
        table, rng = Table(referee, seats, referee.deal(seats, seed)), Random(seed)
        while table.waiting:
            view, events, prompt = table.known(table.waiting[0])
            reply = referee.game.bots[("greedy", "random")[(seed + view.seat) % 2]](view.game, events, rng)
            table.say(view.seat, reply)
            found.update(f"{prompt}{reply}".encode())
        found.update(table.known(0)[2].encode())
    return found.hexdigest()


@pytest.mark.parametrize("variant", DIGESTS)
def test_it_is_word_for_word_the_same(variant):
    assert digest(replace(Referee.of(variant, {}, forgiving=True), prompt_version=1)) == DIGESTS[variant]


@pytest.mark.parametrize("variant", SECOND_PROMPT)
def test_the_second_prompt_is_the_same_with_no_treatment(variant):
    assert digest(replace(Referee.of(variant, {}, forgiving=True), prompt_version=2)) == SECOND_PROMPT[variant]
