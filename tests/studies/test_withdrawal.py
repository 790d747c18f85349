import pytest
from django.core.management import call_command
from django.db import connection

from accounts.services import delete_account
from games.models import Match, Player
from games.research import forks
from games.studies import data, waiting_room, withdrawal
from tests.support.matches import BOT, client_of, is_finished, play_out, submit
from tests.support.running import run_until
from tests.support.studies import SOLO, everything_stored, make_study, queued, steps

pytestmark = pytest.mark.django_db


@pytest.mark.django_db(transaction=True)
@pytest.mark.parametrize(
    ("variant", "options", "seats"),
    [
        ("Negotiation-v0", {"max_turns": 4}, 1),
        ("BlindAuction-v0", {"conversation_rounds": 2}, 2),
        ("CharacterConclave-v0", {"character_budget": 60}, 2),
    ],
)
def test_withdrawing_removes_their_words_and_the_match_still_verifies(
    ann, model, model_server, variant, options, seats
):
    study = make_study({"variant": variant, "options": options, "agents": ["Sage"] * seats})
    participant = queued(study, ann, "zq-recruit")
    waiting_room.tend_all()
    match, words = Match.objects.get(), "my name is zq-Ann of Ely\nzq-!"
    participant.answers.create(question=study.questions.create(kind="text", text="Why?"), value="zq-answer")
    model_server.script = ["<think>my name is zq-Ann of Ely?</think>[Broadcast: my name is zq-Ann of Ely, you say]"]
    submit(match, ann, say_all=words, say_1=words)
    run_until(lambda: match.moves.count() > seats)
    assert "zq-Ann" in everything_stored()

    client = client_of(ann)
    assert "You have withdrawn" in client.post("/s/trial/withdraw/", follow=True).text
    assert "zq-" not in everything_stored()
    run_until(lambda: is_finished(match))
    assert not Player.objects.filter(user=ann).exists()
    assert data.flags_of(Match.objects.all())[match.pk] == ["dropout", "withdrawal"]
    call_command("verify")


@pytest.mark.django_db(transaction=True)
def test_an_answer_in_flight_during_a_withdrawal_is_discarded(ann, model, model_server):
    participant = queued(make_study({"agents": ["Sage"]}), ann)
    waiting_room.tend_all()
    match = Match.objects.get()
    submit(match, ann, say_all="my name is zq-Ann of Ely")

    def withdraw_then_quote(body):
        withdrawal.withdraw(participant)
        connection.close()
        return "You said: my name is zq-Ann of Ely"

    model_server.script = [withdraw_then_quote]
    run_until(lambda: is_finished(match))
    assert list(model.calls.order_by("pk").values_list("outcome", flat=True)) == ["lost", "ok"]
    assert "zq-" not in everything_stored()


def test_staff_or_deleting_the_account_withdraws_too(ann, ben, admin_client, researcher):
    study = make_study(SOLO)
    queued(study, ann, "pid-ann"), queued(study, ben, "pid-ben")
    url = f"/admin/games/study/{study.pk}/withdraw/"
    assert client_of(researcher).post(url, {"who": "pid-ann"}).status_code == 403
    assert "No participant" in admin_client.post(url, {"who": ""}, follow=True).text
    admin_client.post(url, {"who": "pid-ann"})
    delete_account(ben)
    assert steps() == ["withdrawn"] * 2
    assert "pid-" not in everything_stored()


def test_withdrawing_reaches_forks(ann):
    participant = queued(make_study(SOLO), ann)
    waiting_room.tend_all()
    submit(Match.objects.get(), ann, say_all="zq-private")
    forks.fork(play_out(Match.objects.get()), 1, [BOT, BOT], 2)
    withdrawal.withdraw(participant)
    assert "zq-private" not in everything_stored()
    call_command("verify")
