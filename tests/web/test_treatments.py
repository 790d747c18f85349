"""The options for experiments at a hosted table: forms, pages, the API, records and erasing."""

import json
import re
from io import StringIO

import pytest
from django.core.management import call_command
from django.template.loader import render_to_string
from django.utils.html import escape, strip_tags

from accounts import tokens
from games.models import Match, Message, Move
from games.play import knowledge
from games.play.erasure.erasing import erase_words
from games.play.erasure.words import quotations_of
from games.play.storage import snapshot
from games.rules import GAMES
from games.rules.referee import Referee
from tests.research.test_archive import export, tables
from tests.support.matches import BOT, OPEN, auction, client_of, negotiation, play_out, say, seat, submit

pytestmark = pytest.mark.django_db
TABLE = {"seats": 3, "turn_seconds": 60, "seat-0": "me"}
TOPIC = '=1+1 <img src=x onerror="alert(1)"> {turn} {{ 7 }} & "zqxjkvw"'


def rules(slug, **options):
    return " ".join(strip_tags(render_to_string("parts/rules.html", {"game": GAMES[slug], "options": options})).split())


def pages(match, user):
    client = client_of(user)
    return [client.get(f"{match.get_absolute_url()}{page}", follow=True).text for page in ("", "results/", "replay/")]


@pytest.mark.parametrize(
    ("slug", "name", "statements"),
    [
        ("auction", "price", {"first": "pays their own bid", "second": "pays the next highest bid"}),
        ("auction", "whispers", {True: "whisper to anyone", False: "no private messages"}),
        ("auction", "open_values", {False: "Only you see", True: "sees everyone's values"}),
        ("auction", "goal", {"win": "The highest wins", "score": "as high as you can"}),
        ("auction", "losing_bids", {"refunded": "cost nothing", "forfeited": "pay for losing bids"}),
        ("negotiation", "talk", {True: "Say anything", False: "no messages"}),
        ("negotiation", "open_values", {False: "Only you see", True: "see each other's"}),
        ("negotiation", "goal", {"win": "larger gain wins", "score": "as much as you can"}),
        ("conclave", "topic", {None: "about anything", "Rivers": "Rivers"}),
    ],
)
def test_the_rules_state_the_value_in_force_and_no_other(slug, name, statements):
    others = dict(Referee.of(next(iter(GAMES[slug].variants)), {}).options)
    del others[name]
    for value, statement in statements.items():
        assert [each for each in statements.values() if each in rules(slug, **others, **{name: value})] == [statement]
    assert [each for each in statements.values() if each in rules(slug, **others)] == []


@pytest.mark.parametrize("slug", ["auction", "negotiation"])
def test_rules_with_no_options_give_no_design_away(slug):
    assert re.findall(r"(?i)\b(?:pay|price|whisper|talk|message|say|win|rival|see|goal)s?\b", rules(slug)) == []


def test_the_public_rules_are_the_written_game_and_name_what_can_change():
    page = client_of(None).get("/rules/auction/").text
    assert "The buyer pays their own bid." in page
    assert "(second price)" in page


def test_a_new_table_takes_treatments(ann):
    chosen = {"price": "second", "whispers": "False", "open_values": "True", "goal": "score"}
    client_of(ann).post("/new/auction/", TABLE | {"variant": "BlindAuction-v0"} | chosen)
    match = Match.objects.get()
    assert {name: str(match.options[name]) for name in chosen} == chosen
    for page in (client_of(None).get(f"/join/{match.invite}/").text, pages(match, ann)[0]):
        assert "pays the next highest bid, or nothing" in page
        assert not re.search("pays their own bid|whisper to anyone|Only you see|wins|in whispers", page)


def test_a_new_table_names_a_conflict_where_it_can_be_seen(ann):
    chosen = {"variant": "BlindAuction-v0", "price": "second", "losing_bids": "forfeited"}
    page = client_of(ann).post("/new/auction/", TABLE | chosen).text
    assert re.search(r"<details open>((?!</details>).)*when losing bids are paid too", page, re.DOTALL)
    assert not Match.objects.exists()


def test_a_tournament_takes_a_topic(transactional_db):
    flags = ["--agents", "bot:greedy", "bot:random", "--deals", "1", "--option", "topic=Pick one: tea, or: coffee"]
    call_command("tournament", "CharacterConclave-v0", *flags, stdout=StringIO())
    assert {match.options["topic"] for match in Match.objects.all()} == {"Pick one: tea, or: coffee"}


def test_a_topic_stays_text(ann, admin_client, tmp_path):
    client_of(ann).post("/new/conclave/", TABLE | {"variant": "CharacterConclave-v0", "topic": TOPIC})
    waiting = Match.objects.get()
    match = play_out(seat("CharacterConclave-v0", ann, BOT, BOT, options={"topic": waiting.options["topic"]}))
    transcript = admin_client.get(f"/admin/games/match/{match.pk}/change/").text
    for page in (
        client_of(None).get(f"/join/{waiting.invite}/").text,
        pages(waiting, ann)[0],
        *pages(match, ann),
        transcript,
    ):
        assert escape(TOPIC) in page
        assert "<img src=x" not in page
    sheets = tables(export(tmp_path / "all.zip", format="csv"))
    cells = [cell for rows in sheets.values() for row in rows for cell in row.values() if "zqxjkvw" in cell]
    assert [json.loads(cell)["topic"] for cell in cells] == [TOPIC]


def test_the_records_tell_the_price_from_the_bid(tmp_path):
    match = auction(BOT, BOT, BOT, rounds=0, options={"price": "second"})
    for bidder, text in enumerate(["[Bid 0: 500] [Bid 1: 70]", "[Bid 0: 300]", ""]):
        say(match, bidder, text)
    sheets = tables(export(tmp_path / "all.zip", format="csv"))
    assert [(row["buyer"], row["price"]) for row in sheets["items"]] == [("0", "300"), ("0", "0")]
    assert [row["amount"] for row in sheets["bids"]] == ["500", "70", "300"]


def test_treated_matches_verify_and_come_back_from_an_export(tmp_path):
    play_out(auction(BOT, BOT, BOT, options={"price": "second", "whispers": False, "open_values": True}))
    trade = negotiation(BOT, BOT, options={"talk": False, "goal": "score"})
    say(trade, 0, "Unheard. [Offer: 1 Ore -> 1 Wood]")
    play_out(trade)
    before = list(Match.objects.order_by("pk").values_list("options", "position"))
    export(tmp_path / "all.jsonl")
    call_command("verify", stdout=StringIO())
    Match.objects.all().delete()
    call_command("import_matches", tmp_path / "all.jsonl", stdout=StringIO())
    assert list(Match.objects.order_by("pk").values_list("options", "position")) == before


def test_a_whisper_from_a_form_reaches_nobody(ann, ben):
    match = auction(ann, ben, BOT, options={"whispers": False})
    submit(match, ann, say_all="hello", say_1="zqxjkvw")
    assert list(Message.objects.values_list("text", flat=True)) == ["hello"]
    assert not re.search('zqxjkvw|name="say-0"|data-open-thread', pages(match, ben)[0])
    assert "this table has no whispers" in pages(match, ann)[0]


@pytest.mark.parametrize("is_blind", [False, True])
def test_without_talk_no_word_reaches_a_page_a_prompt_or_the_api(ann, ben, is_blind):
    match = negotiation(ann, OPEN, options={"talk": False}, is_blind=is_blind, is_public=True, reveal_afterwards=True)
    agent, token = client_of(None), {"Authorization": f"Bearer {tokens.issue(ben, 'haggler')}"}
    rival = agent.post(f"/api/v1/invites/{match.invite}", headers=token).json()["seat"]
    for turn in range(4):
        if turn % 2 == rival:
            say(match, rival, "zqxjkvw-agent [Deny: zqxjkvw-agent] [Offer: 1 Ore (zqxjkvw-agent) -> 1 Wood]")
        else:
            submit(match, ann, say_all="zqxjkvw-person", action="counter", give_Wood="1", get_Ore="1")
        assert "zqxjkvw" not in "".join([*pages(match, ann), *pages(match, None)])
        assert "zqxjkvw" not in agent.get(f"/api/v1/matches/{match.key}", headers=token).text
        assert "zqxjkvw" not in knowledge.as_text(snapshot.load(pk=match.pk), 1 - rival)
    assert Match.objects.get().status == Match.Status.FINISHED
    assert not Message.objects.exists()


def test_words_that_nobody_heard_are_erased_too(ann, ben):
    trade = negotiation(ann, ben, turns=1, options={"talk": False})
    sale = auction(ann, ben, BOT, options={"whispers": False})
    submit(trade, ann, say_all="zqxjkvw unheard")
    submit(sale, ann, say_1="zqxjkvw unheard", say_all="zqxjkvw heard")
    play_out(sale)
    for match in (trade, sale):
        erase_words(match.pk, 0, quotations_of(match.players.filter(seat=0)))
    assert "zqxjkvw" not in str(
        [*Move.objects.values_list("raw_text", "action", "events"), *Message.objects.values("text")]
    )
    call_command("verify", stdout=StringIO())


def test_open_values_are_shown_to_players_and_not_to_onlookers(ann):
    match = auction(ann, BOT, BOT, rounds=0, options={"open_values": True}, is_public=True)
    assert "70202" in pages(match, ann)[0]
    assert "70202" not in pages(match, None)[0]
    for bidder in range(3):
        say(match, bidder, "")
    assert all("70202" in page for page in pages(match, ann))
    assert not any("70202" in page for page in pages(match, None))


def test_players_after_their_own_score_are_not_told_who_won(ann, ben):
    match = negotiation(ann, ben, turns=2, options={"goal": "score"})
    submit(match, ann, give_Ore="1", get_Wood="1")
    submit(match, ben, action="accept")
    assert "Your score: -36" in pages(match, ann)[0]
    assert not re.search(
        r"You won|You lost|Winner|\bwins\b|\brival\b", "".join([*pages(match, ann), *pages(match, ben)])
    )
    assert list(match.players.order_by("seat").values_list("reward", flat=True)) == [-1, 1]
