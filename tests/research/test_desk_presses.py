"""The desk's buttons do what they seem to, and its labels say what their coder meant."""

import json
import re

import pytest

from games.models import Code, Codebook, Coding, Fork, LanguageModel, Match, Message, Tournament
from games.research import forks
from games.research.coding import labels
from tests.research.test_sizes import after_each
from tests.support import clock
from tests.support.matches import BOT, client_of, negotiation, play_out, say
from tests.support.studies import SOLO, crowd, make_study

pytestmark = pytest.mark.django_db

DESK = "/admin/games/match/"


def as_filled(client, page, **changes):
    """What a browser would send from a change page."""
    context = client.get(page).context
    sets = [each.formset for each in context["inline_admin_formsets"]]
    forms = [
        context["adminform"].form,
        *(form for each in sets for form in (each.management_form, *each.initial_forms)),
    ]
    values = {field.html_name: field.value() for form in forms for field in form}
    return {name: value for name, value in values.items() if value is not None and value is not False} | changes


@pytest.fixture
def match(ann):
    match = negotiation(ann, BOT)
    say(match, 0, "Hello")
    return play_out(match)


def test_export_takes_what_the_list_says(match, admin_client):
    fork = play_out(forks.fork(match, 1, [BOT, BOT], 1).matches.get())
    running = negotiation(BOT, BOT)

    def exported(query):
        selection = admin_client.get(f"{DESK}?{query}").context["selection"]
        response = admin_client.get(f"{DESK}export/jsonl/?{query}", follow=True)
        if not response.streaming:
            assert (selection.over, "Nothing was exported" in response.text) == (0, True)
            return []
        uids = [json.loads(line)["uid"] for line in response.getvalue().splitlines()]
        assert len(uids) == selection.over
        return [Match.objects.get(uid=uid) for uid in uids]

    assert exported("") == [match]
    assert exported(f"id__in={match.pk},{fork.pk},{running.pk}") == [match, fork]
    assert exported(f"q={fork.uid}") == exported("purpose__exact=fork") == [fork]
    assert exported(f"q={running.uid}") == exported(f"id__in={running.pk}") == []
    action = {"action": "export_csv", "_selected_action": running.pk}
    assert "Nothing was exported" in admin_client.post(DESK, action, follow=True).text


def test_resuming_and_testing_save_what_was_typed(admin_client, model, model_server):
    made = Tournament.objects.create(variant="Negotiation-v0", agents=["Sage"], players=2, deals=1, status="paused")
    page = f"/admin/games/tournament/{made.pk}/change/"
    refused = admin_client.post(page, as_filled(admin_client, page, cap_tokens="lots", _then="resume"))
    assert ('value="lots"' in refused.text, Tournament.objects.get().status) == (True, "paused")
    admin_client.post(page, as_filled(admin_client, page, cap_tokens="5k", _then="resume"))
    assert Tournament.objects.values_list("status", "cap_tokens").get() == ("running", 5000)

    page = f"/admin/games/languagemodel/{model.pk}/change/"
    tested = admin_client.post(page, as_filled(admin_client, page, model_id="sage-2", _then="test_model"), follow=True)
    assert ("Sage answered" in tested.text, LanguageModel.objects.get().model_id) == (True, "sage-2")
    assert {request["body"]["model"] for request in model_server.requests} == {"sage-2"}


def test_a_second_press_plays_no_more_forks_and_they_can_be_stopped(match, researcher):
    client, order = client_of(researcher), {"after_move": 1, "seat-0": "bot:easy", "seat-1": "bot:easy", "copies": 3}
    (page,) = {client.post(f"{DESK}{match.pk}/fork/", order).url for _ in range(2)}
    play_out(Match.objects.filter(purpose="fork").first())
    assert "Stop the forks" in client.get(page).text
    stopped = [client.post(page, follow=True).text for _ in range(2)][-1]
    assert ("Stop the forks" in stopped, "left out below: 2" in stopped) == (False, True)
    assert sorted(Fork.objects.get().matches.values_list("status", flat=True)) == ["cancelled", "cancelled", "finished"]
    client.post(f"{DESK}{match.pk}/fork/", order)
    clock.advance(60)
    client.post(f"{DESK}{match.pk}/fork/", order)
    assert Fork.objects.count() == 3


def test_forks_that_are_stopped_while_they_are_copied_go_no_further(match, monkeypatch):
    after_each(monkeypatch, forks, "copy_log_in_steps", lambda: forks.stop(Fork.objects.get()))
    assert [copy.status for copy in forks.fork(match, 1, [BOT, BOT], 5).matches.all()] == ["cancelled"]


def test_live_tables_keep_their_order(admin_client):
    tables = [negotiation(BOT, BOT) for _ in range(3)]
    say(tables[0], 0, "Hello")
    assert admin_client.get(f"{DESK}monitor/").context["matches"] == tables


def label(client, match, address=None, **fields):
    address = address or re.search(r'data-label-url="([^"]+)', client.get(f"{DESK}{match.pk}/change/").text)[1]
    client.post(address, {"message": Message.objects.first().pk, "codebook": Codebook.objects.get().pk} | fields)
    return address


def test_a_note_alone_is_no_judgement(match, researcher, admin_client):
    book = Codebook.objects.get()
    label(admin_client, match, codes=[book.codes.first().pk])
    label(client_of(researcher), match, note="Come back to this")
    assert labels.agreement(book)[0].shared == 0
    assert "none applies" not in admin_client.get(f"{DESK}{match.pk}/change/").text.partition("<aside")[0]
    label(client_of(researcher), match, note="Nothing here", none_applies="on")
    assert labels.agreement(book)[0].shared == 1


def test_a_label_is_blind_only_if_its_page_and_its_earlier_self_were(match, researcher):
    client = client_of(researcher)
    with_names = label(client, match, clear="on")
    client.post(f"{DESK}preferences/", {"blind": "on"})
    for address, fields, is_blind in (
        (with_names, {}, [False]),
        (None, {}, [False]),
        (None, {"clear": "on"}, []),
        (None, {}, [True]),
    ):
        label(client, match, address, **fields)
        assert list(Coding.objects.values_list("was_blind", flat=True)) == is_blind


@pytest.mark.parametrize(
    ("change", "warning"), [({"codes-0-name": "lie"}, "renaming"), ({"codes-0-DELETE": "on"}, "deleting")]
)
def test_a_used_code_is_changed_only_after_a_warning(match, admin_client, change, warning):
    book = Codebook.objects.get()
    label(admin_client, match, codes=[book.codes.first().pk])
    page = f"/admin/games/codebook/{book.pk}/change/"
    assert (
        f"“bluff” is on 1 label, and {warning}" in admin_client.post(page, as_filled(admin_client, page, **change)).text
    )
    assert Code.objects.filter(name="bluff").exists()
    admin_client.post(page, as_filled(admin_client, page, changes_used_codes="on", **change))
    assert not Code.objects.filter(name="bluff").exists()


def test_a_researcher_cannot_tell_whose_account_has_a_seat(researcher, admin_client):
    (person,) = crowd(make_study(SOLO), 1)
    client, page = client_of(researcher), f"/admin/games/player/{person.player_id}/change/"
    assert ("field-user" in client.get(page).text, "field-user" in admin_client.get(page).text) == (False, True)
    who = person.user_id
    for query in (
        *(
            f"player/?{lookup}={who}"
            for lookup in ("user", "user_id", "user__id__exact", "user__pk", "user__in", "user__gte")
        ),
        f"player/?user__username={person.user.username}",
        f"player/?sitting__participant__user={who}",
        f"move/?player__user={who}",
        f"match/?players__user={who}",
        f"match/export/csv/?players__user__id__exact={who}",
    ):
        assert client.get(f"/admin/games/{query}").status_code == 400, query
