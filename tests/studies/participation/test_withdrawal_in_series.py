"""A withdrawal follows a person's words along a model's memory."""

import pytest
from django.core.management import call_command
from django.db import connection

from games.models import LanguageModel, Match, ModelCall, Preparation, SeatNotes
from games.research import forks
from games.studies.participation import withdrawal
from games.studies.seating import waiting_room
from tests.studies.participation.traces import places_holding
from tests.support.matches import BOT, is_finished, negotiation, submit
from tests.support.model_server import prompt_of
from tests.support.running import run_until
from tests.support.series import prepared, prompts_of, recalled
from tests.support.studies import everything_stored, make_study, queued

pytestmark = pytest.mark.django_db(transaction=True)
LONG, SHORT = 'I teach "maths" at Ely Cathedral School', "zq-Ann"
QUOTING = f"<notes>Keep this.\nShe is {SHORT}: I teach “maths” at\nEly Cathedral School</notes><move>Hello</move>"


def played(match):
    run_until(lambda: is_finished(match))
    match.refresh_from_db()
    return match


@pytest.fixture
def first(ann, model, model_server):
    """Her match, with her participant's row. She has no seat in those that remember it."""
    participant = queued(make_study({"agents": ["Sage"]}), ann)
    waiting_room.tend_all()
    match = Match.objects.get()
    Preparation.objects.create(player=match.players.get(seat=1), has_memory=True)
    submit(match, ann, say_all=f"{LONG}\n{SHORT}")
    model_server.script = [QUOTING]
    return match, participant


def following(model, earlier, seat=0, turns=2):
    return negotiation(prepared(model, earlier, seat), BOT, turns=turns, purpose="fork", turn_seconds=None)


@pytest.mark.parametrize("provider", ["openai", "anthropic"])
def test_their_words_go_from_every_later_prompt_note_and_fork(first, model, model_server, provider):
    match, participant = first
    LanguageModel.objects.update(provider=provider)
    model_server.script += [f'<move>She said "{SHORT}" and {LONG.upper()}.</move>', QUOTING]
    model_server.usual = "Hello"
    second = played(following(model, played(match), 1, turns=3))
    third = played(following(model, second))
    fourth = played(following(model, third))
    as_before = forks.as_it_played(second.players.get(seat=0))
    copies = [forks.fork(second, 2, [who, BOT], 1).matches.get() for who in (as_before, BOT)]
    for copy in copies:
        played(copy)
    assert all(SHORT in prompts_of(each, 0)[0] for each in (second, third, fourth, copies[0]))
    before = [prompt_of(call.request) for call in ModelCall.objects.order_by("pk")]

    withdrawal.withdraw(participant)
    assert places_holding(LONG, LONG.upper()) == set()
    assert SHORT not in everything_stored()
    for was, call in zip(before, ModelCall.objects.order_by("pk"), strict=True):
        assert all(new in (old, "█") for old, new in zip(was, prompt_of(call.request), strict=True))
    assert all(text.startswith("Keep this.\nShe is █") for text in SeatNotes.objects.values_list("text", flat=True))
    (later,) = prompts_of(played(following(model, fourth)), 0)
    assert (SHORT in later, "Cathedral" in later, "[NOTES] Keep this." in later) == (False, False, True)
    assert recalled(later, 1)[0].startswith("[GAME] You are Player 1")
    call_command("verify")


def test_an_answer_in_flight_in_a_later_match_is_discarded(first, model, model_server):
    match, participant = first

    def withdraw_then_quote(body):
        withdrawal.withdraw(participant)
        connection.close()
        return QUOTING

    model_server.script += ["Hello", withdraw_then_quote]
    third = played(following(model, played(following(model, played(match), 1))))
    assert list(third.calls.order_by("pk").values_list("outcome", flat=True)) == ["lost", "ok"]
    assert (places_holding(LONG), SHORT in everything_stored()) == (set(), False)
