"""Talk whose meaning is known: a message carries its own readings, which a stand-in reader gives back."""

import json
import re

from games.agents.typed_answers import fields_in
from games.models import CodingRun, Match, Worker
from games.research.coding import runs
from games.rules.claims import reading
from games.rules.core import Deed
from games.rules.meanings import Said
from games.rules.talk import all_words_of
from tests.support.model_server import prompt_of
from tests.support.running import run


def coded(words):
    """The readings that stand in a message as `(kind name=value …)`. An underscore in a value is a space."""
    found = []
    for part in re.finditer(r"\((\w+)([^()]*)\)", words):
        terms = dict(pair.split("=") for pair in part[2].split())
        found.append({"quote": part[0], "kind": part[1], **terms})
    return found


def message_in(body):
    """The one that a reader is asked about."""
    return re.split(r"\nMessage[^\n]*:\n", prompt_of(body))[-1].removesuffix("\nJSON:").partition("] ")[2]


def perfect_reader(body):
    return json.dumps({"readings": coded(message_in(body))})


def findings(played, is_read=lambda words: True):
    """Of a match that was played in the arena."""
    game, start, talk = played.referee.game, played.steps[0].before.state, []
    setting = game.talk.setting(game.view(start, None))
    for move, (step, lines) in enumerate(zip(played.steps, played.lines, strict=True)):
        for at, event in enumerate(event for event in step.ruling.events if event.kind == "message"):
            words = all_words_of(event)
            read = reading.meanings_in(game.talk, setting, words, coded(words)) if is_read(words) else None
            talk.append(
                Said(len(talk), move, step.seat, event.data["to"], words, lines[at].meanings if lines else read)
            )
    deeds = [Deed(step.seat, step.ruling.events, "itself") for step in played.steps]
    return sorted(game.talk.check(start, deeds, talk), key=lambda each: each.said.place)


def read_reply(game, setting, words, reply):
    return reading.meanings_of_a_model(game.talk, setting, words, fields_in(reply, "readings")["readings"])


def work_through():
    async def until_idle(worker_id):
        while await runs.code_next(worker_id):
            pass

    run(until_idle(Worker.objects.create().pk))


def have_read(model, matches=None, **settings):
    started = runs.start(CodingRun(model=model, **settings), Match.objects.all() if matches is None else matches)
    work_through()
    started.refresh_from_db()
    return started
