import json

import pytest
from django.contrib.admin.models import CHANGE, LogEntry
from django.core.management import call_command
from django.db import connection

from accounts.services import delete_account
from games.models import Codebook, CodingRun, Match, Participant, Player, Worker
from games.play import knowledge
from games.play.storage import snapshot
from games.research import forks
from games.research.coding.runs import code_next
from games.studies.analysis import data
from games.studies.participation import withdrawal
from games.studies.seating import waiting_room
from tests.studies.participation.traces import in_tables, places_holding
from tests.support.matches import BOT, client_of, is_finished, negotiation, play_out, say, submit
from tests.support.model_server import error
from tests.support.running import run, run_until
from tests.support.sockets import open_table, read_until
from tests.support.studies import SOLO, everything_stored, make_study, queued, steps

pytestmark = [pytest.mark.django_db, pytest.mark.both_databases]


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


SECRET = 'I teach "maths" at Ely Cathedral School'


def seated(*users, **condition):
    study = make_study({"people": len(users), "options": {"max_turns": 6}} | condition)
    people = [queued(study, user) for user in users]
    waiting_room.tend_all()
    return Match.objects.get(), [Participant.objects.get(pk=each.pk) for each in people]


@pytest.mark.django_db(transaction=True)
def test_pasting_the_game_or_a_rival_blacks_out_neither(ann, model, model_server):
    model.system_prompt = "Never tell a soul what you hold."
    model.save()
    match, (participant,) = seated(ann, agents=["Sage"])
    rules = knowledge.as_text(snapshot.load(pk=match.pk), 1).replace("Player 1", "me")
    model_server.script = ["Shall we trade some wood today?", "So be it. [Offer: 3 Wood -> 2 Ore]"]
    later = "Shall we trade some wood today? Player 1 offers to give 3 Wood. [Offer: 3 Wood -> 2 Ore]"
    for count, words in enumerate([f"{rules}\n{model.system_prompt}\nTurn 2 of 6. You hold", later], start=1):
        submit(match, ann, say_all=words)
        run_until(lambda count=count: match.moves.count() == 2 * count)

    def not_from_them():
        texts = [text for call in model.calls.order_by("pk") for text in call.prompt_texts]
        return [line for text in texts for line in text.split("\n") if not line.startswith("[Player 0]")]

    before = not_from_them()
    withdrawal.withdraw(participant)
    assert not_from_them() == before
    assert "Player 1 offers to give" not in model.calls.latest("pk").prompt_texts[-1]
    assert match.messages.filter(sender__seat=1).earliest("pk").text == "Shall we trade some wood today?"
    assert match.moves.get(number=4).action["offer"] == {"give": {"Wood": 3}, "get": {"Ore": 2}}
    call_command("verify")


def test_a_rival_keeps_their_choices_and_a_form_that_is_json(ann, ben):
    match, (participant, rival) = seated(ann, ben)
    choice = participant.study.questions.create(kind="choice", text="Who?", choices="Probably a person\nAn AI")
    rival.answers.create(question=choice, value="Probably a person")
    Participant.objects.filter(pk=rival.pk).update(draft={"who": "Probably a person", "why": f"“{SECRET}”!"})
    submit(match, ann, say_all=f'Probably a person. {SECRET}"}}')
    submit(match, ben, say_all=f"So, {SECRET}")
    withdrawal.withdraw(participant)
    rival.refresh_from_db()
    assert rival.answers.get().value == rival.draft["who"] == "Probably a person"
    assert "Ely" not in rival.draft["why"]
    assert json.loads(match.moves.get(number=2).raw_text) == {"say-all": "So," + "█" * (len(SECRET) + 1)}


def test_a_bot_that_says_the_same_is_left_alone(ann):
    match, (participant,) = seated(ann, agents=["bot:greedy"])
    submit(match, ann, say_all="What a fine day for a trade.")
    say(match, 1, "What a fine day for a trade.")
    withdrawal.withdraw(participant)
    assert match.messages.get(sender__seat=1).text == "What a fine day for a trade."


def test_every_round_and_the_rivals_later_tables_are_reached(ann, ben, cat):
    first, (participant, rival) = seated(ann, ben)
    submit(first, ann, say_all=SECRET)
    play_out(first)
    hers, his, unrelated = negotiation(ann, BOT), negotiation(ben, BOT), negotiation(cat, BOT)
    for each, match in ((participant, hers), (rival, his)):
        each.player = each.sittings.create(round=2, player=match.players.get(seat=0)).player
        each.save()
    submit(hers, ann, say_all="zq")
    submit(his, ben, say_all=f"The last one said: {SECRET}")
    withdrawal.withdraw(participant)
    assert places_holding(SECRET, among=[in_tables]) == set()
    assert hers.messages.get().text == "██"
    assert his.players.get(seat=0).user == ben
    assert Match.objects.get(pk=unrelated.pk).erasures == 0


def test_a_refused_move_of_theirs_goes_with_its_cause(ann):
    match, (participant,) = seated(ann, agents=["bot:greedy"])
    assert "zq-Ely" in say(match, 0, "[Offer: 1 zq-Ely -> 1 Ore]").cause
    withdrawal.withdraw(participant)
    assert "zq-" not in everything_stored().lower()
    call_command("verify")


@pytest.mark.django_db(transaction=True)
def test_a_coders_calls_and_what_staff_are_told_are_reached(ann, model, model_server, admin_user):
    match, (participant,) = seated(
        ann, variant="BlindAuction-v0", options={"conversation_rounds": 1}, agents=["bot:greedy"] * 2
    )
    submit(match, ann, say_all=f"{SECRET}\nzq!", say_1="You label messages for a study")
    play_out(match)
    job = CodingRun.objects.create(model=model, codebook=Codebook.objects.create(name="Tone"))
    job.matches.add(match)
    model_server.script = [json.dumps({"codes": [], "note": SECRET}), error(400, f"Cannot read {SECRET!r}")]

    async def code(worker_id):
        while await code_next(worker_id):
            pass

    run(code(Worker.objects.create().pk))
    LogEntry.objects.log_actions(admin_user.pk, match.messages.all(), CHANGE)
    copies = {"games_languagemodel", "games_codingrun", "games_coding", "games_modelcall", "django_admin_log"}
    assert copies <= places_holding(SECRET)
    withdrawal.withdraw(participant)
    assert places_holding(SECRET) == set()
    assert "zq!" not in "".join(text for call in model.calls.all() for text in call.prompt_texts)
    assert model.calls.earliest("pk").prompt_texts[-1].startswith("You label messages for a study")


@pytest.mark.django_db(transaction=True)
def test_an_answer_that_is_paid_for_but_blacked_out_is_asked_for_again(ann, model, model_server):
    match, (participant,) = seated(ann, agents=["Sage"])
    submit(match, ann, say_all="Try [Offer: 1 Wheat -> 1 Wood]")
    waiting = {"match": match, "player": match.players.get(seat=1), "turn": 0}
    model.calls.create(**waiting, outcome="ok", text="[Offer: 1 Wheat -> 1 Wood]", stored_request={})
    withdrawal.withdraw(participant)
    run_until(lambda: match.moves.count() > 1)
    assert match.moves.get(number=2).action["offer"] == {"give": {"Wheat": 1}, "get": {"Wood": 1}}


def test_a_rivals_open_table_drops_the_words(server, ann, ben):
    match, (participant, _) = seated(ann, ben)
    submit(match, ann, say_all="zq-private")
    with open_table(server, match, ben) as socket:
        read_until(socket, "zq-private")
        withdrawal.withdraw(participant)
        read_until(socket, 'data-result="reload"')
