"""After a withdrawal, no stretch of a person's words is anywhere."""

import json

import pytest
from django.core.management import call_command
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from accounts.models import User
from games.models import Codebook, LanguageModel, Match, Participant
from games.research import forks
from games.research.coding import labels
from games.studies.seating import waiting_room
from tests.studies.participation.traces import in_tables, places_holding
from tests.support.matches import BOT, client_of, known, play_out, submit
from tests.support.model_server import completion, error
from tests.support.running import run_until
from tests.support.studies import make_study, queued

RECRUITER_ID = "5f3c9e1d7b2a4c6e8d0f1a3b"
# Each word starts with a rare letter, so that the game never says the same by chance.
WORDS = st.builds(str.__add__, st.sampled_from("qzQZ"), st.text("qxjntuQX\"'\\/,-éßΣ漢😀", min_size=3, max_size=7))
STYLES = {
    "as it was": str,
    "capitals": str.upper,
    "small letters": str.lower,
    "curly": lambda text: text.replace('"', "”").replace("'", "’"),
    "spaced": lambda text: text.replace("\n", " ").replace(" ", "\u00a0 "),
    "wrapped": lambda text: text.replace(" ", "\n"),
    "escaped": lambda text: json.dumps(text)[1:-1],
}
TABLES = {
    "a trade with a model": ("Negotiation-v0", {"max_turns": 6}, 1, "{}"),
    "a trade with a person": ("Negotiation-v0", {"max_turns": 6}, 2, None),
    "an auction": ("BlindAuction-v0", {"conversation_rounds": 2, "num_items": 2}, 2, "[Whisper to 0: {}]"),
    "a conclave": ("CharacterConclave-v0", {"character_budget": 2000}, 2, "{}"),
}


@st.composite
def messages_and_quotations(draw):
    words = draw(st.lists(WORDS, min_size=4, max_size=8))
    message = "".join(word + draw(st.sampled_from(" \n")) for word in words).strip()

    def quotation():
        start = draw(st.integers(0, len(message) - 12))
        stretch = message[start : draw(st.integers(start + 12, len(message)))]
        return STYLES[draw(st.sampled_from(list(STYLES)))](stretch)

    return message, [quotation() for _ in range(3)]


@pytest.mark.django_db(transaction=True)
@pytest.mark.parametrize(("variant", "options", "people", "command"), TABLES.values(), ids=TABLES)
@settings(max_examples=5, deadline=None, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(drawn=messages_and_quotations())
@pytest.mark.slow
@pytest.mark.both_databases
def test_no_table_export_or_file_holds_a_stretch(model_server, variant, options, people, command, drawn):
    call_command("flush", interactive=False, inhibit_post_migrate=True)
    message, quotations = drawn
    aloud, in_thought, afterwards = (f"You said ({each}) to me." for each in quotations)
    LanguageModel.objects.create(name="Sage", base_url=model_server.url, model_id="sage-1")
    study = make_study(
        {"variant": variant, "options": options, "people": people, "agents": ["Sage"] if command else []}
    )
    ann, *rivals = (User.objects.create_user(name) for name in ("ann", "ben")[:people])
    queued(study, ann, RECRUITER_ID)
    others = [queued(study, rival) for rival in rivals]
    waiting_room.tend_all()
    match = Match.objects.get()
    answer = completion(f"{afterwards}<move>{(command or '').format(aloud)}</move>", reasoning=in_thought)
    model_server.script, model_server.usual = [error(500, in_thought)], answer

    for words in (message, "Go on."):
        submit(match, ann, say_all=words)
        for rival in rivals:
            submit(match, rival, say_all=aloud, say_0=afterwards)
        if command:
            run_until(lambda: known(match, None).view.waiting[0] == 0)
    spoken = match.moves.count()
    forks.fork(play_out(match), spoken, [BOT] * match.players.count(), 1)
    book, question = Codebook.objects.create(name="Tone"), study.questions.create(kind="text", text="Why?")
    for each in match.messages.all()[:2]:
        labels.label(each.pk, book, "coder", [], note=in_thought)
    for other in others:
        other.answers.create(question=question, value=afterwards)
        Participant.objects.filter(pk=other.pk).update(draft={f"q{question.pk}": in_thought})
    assert {"games_message", "games_move", "games_coding"} <= places_holding(message, *quotations, among=[in_tables])

    assert "You have withdrawn" in client_of(ann).post("/s/trial/withdraw/", follow=True).text
    assert places_holding(message, *quotations, RECRUITER_ID) == set()
    assert match.messages.filter(text__startswith="You said (", text__endswith=") to me.").exists()
    call_command("verify")
