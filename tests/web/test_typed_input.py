"""Fields and flags, with what people really type."""

from io import StringIO

import pytest
from django.core.management import CommandError, call_command

from accounts.models import User
from accounts.services import absorb_guest
from games.models import Bid, Match, Rating, Tournament
from games.play.lobby import seating
from games.research import ratings
from games.rules.core import InvalidMove
from tests.support.matches import BOT, auction, client_of, seat, submit

pytestmark = [pytest.mark.django_db, pytest.mark.both_databases]
TABLE = {"variant": "BlindAuction-v0", "seats": 3, "turn_seconds": 60, "seat-0": "me"}


@pytest.mark.parametrize(
    ("typed", "values"),
    [
        ("1,200; 2,500; 800", [1200, 2500, 800]),
        ("1,200, 2,500, 800", [1200, 2500, 800]),
        ("$1,200 $2,500 $800", [1200, 2500, 800]),
        ("100, 250, 400,", [100, 250, 400]),
        ("100,250,400", [100, 250, 400]),
        ("50,60", [50, 60]),
        ("[100,250, 400]", [100, 250, 400]),
        ("1 200; 2 500", [1200, 2500]),
        ("100;250", [100, 250]),
        ("１００ 250", [100, 250]),
    ],
)
def test_base_values(ann, typed, values):
    client_of(ann).post("/new/auction/", TABLE | {"base_item_values": typed, "starting_capital": " $2,500"})
    assert (Match.objects.get().options["base_item_values"], Match.objects.get().options["starting_capital"]) == (
        values,
        2500,
    )


@pytest.mark.parametrize(
    ("typed", "cause"),
    [
        ("1,200", "could be one number or several"),
        ("100,250, 400", "could be one number or several"),
        ("1,2; 3", "mixes commas and semicolons"),
        ("1.200; 800", "whole numbers"),
        ("ten", "whole numbers"),
    ],
)
def test_unclear_base_values_are_named(ann, typed, cause):
    assert cause in client_of(ann).post("/new/auction/", TABLE | {"base_item_values": typed}).text


@pytest.mark.parametrize("typed", ["$1250", "$ 1,250", "1250 coins", "1 250", "1'250", "１２５０", "1250$", "1250.00"])
def test_a_bid(ann, typed):
    submit(auction(ann, BOT, BOT, rounds=0, options={"starting_capital": 2000}), ann, bid_0=typed)
    assert Bid.objects.get().amount == 1250


@pytest.mark.parametrize("typed", ["$", "12 50", "1.250", "-$5", "coins"])
def test_an_unclear_bid_is_named(ann, typed):
    with pytest.raises(InvalidMove, match="whole number"):
        submit(auction(ann, BOT, BOT, rounds=0), ann, bid_0=typed)


@pytest.mark.parametrize(
    "flags",
    [
        ["--option", "implicit_deny=False", "--option", "max_turns=2"],
        ["--option", "Implicit-Deny = no, max_turns=2"],
        ["--option", "implicit_deny=false", "--option", 'max_turns="2"'],
    ],
)
def test_options_as_flags(flags):
    Tournament.objects.create(
        variant="Negotiation-v0",
        options={"implicit_deny": False, "max_turns": 2},
        agents=["bot:greedy", "bot:random"],
        players=2,
        deals=1000,
        status="finished",
    ).matches.create(variant="Negotiation-v0", options={}, seed=0, status="finished", ending="completed", fixture=0)
    out = StringIO()
    typed = ["negotiation-V0", "--agents", "Bot:Greedy,", "bot:random", "--deals", "1,000", *flags]
    call_command("tournament", *typed, "--estimate", stdout=out)
    assert "1,999 of 2,000" in out.getvalue()


@pytest.mark.parametrize(
    ("option", "cause"),
    [("implicit_deny=maybe", "False or True"), ("max_turns", "NAME=VALUE"), ("turns=3", "not an option")],
)
def test_a_bad_option_flag_is_named(option, cause):
    with pytest.raises(CommandError, match=cause):
        call_command("tournament", "Negotiation-v0", "--agents", "bot:greedy", "--deals", "1", "--option", option)


@pytest.mark.parametrize(
    "typed",
    [
        '{"max_turns": 6, "implicit_deny": false}',
        "{'max_turns': '6', 'implicit_deny': False}",
        "{“max_turns”: 6, “implicit_deny”: false}",
        "max_turns=6; implicit_deny=No",
        "implicit_deny=No, max_turns=6,",
        "{max_turns: 6, implicit_deny: false}",
    ],
)
def test_options_in_the_admin(admin_client, typed):
    form = {"variant": "Negotiation-v0", "agents": ["bot:greedy"], "deals": 1, "seed": 0, "players": 2}
    admin_client.post("/admin/games/tournament/add/", form | {"concurrency": 1, "options": typed})
    assert Tournament.objects.get().options == {"max_turns": 6, "implicit_deny": False}


@pytest.mark.parametrize("path", ["/accounts/login/", "/admin/login/"])
def test_a_name_matches_in_any_case_and_older_twins_keep_theirs(client, path):
    def signs_in_as(name, password):
        client.logout()
        client.post(path, {"username": name, "password": password})
        return User.objects.filter(pk=client.session.get("_auth_user_id", 0)).values_list("username", flat=True).first()

    for name in ("Ann", "Bo", "bo"):
        User.objects.create_user(name, password=f"{name} secret", is_staff=True)
    assert signs_in_as(" aNN ", "Ann secret") == "Ann"
    assert [signs_in_as(name, f"{name} secret") for name in ("Bo", "bo")] == ["Bo", "bo"]
    assert signs_in_as("BO", "bo secret") is None


def test_a_guest_who_signs_in_keeps_their_rating(ann):
    def figures():
        return list(Rating.objects.filter(user=ann).values_list("matches", "mu", "sigma").get())

    for _ in range(2):
        guest = User.objects.create_user("guest", is_guest=True)
        for _ in range(3):
            match = seat("Negotiation-v0-short", guest, BOT)
            seating.leave(match.pk, guest)
        ratings.count_all_new_matches()
        absorb_guest(guest, ann)
    merged = figures()
    ratings.rebuild()
    assert merged[0] == 6
    assert merged == pytest.approx(figures(), abs=2)


def test_the_admin_takes_amounts_as_the_flags_do(admin_client, model):
    form = {"name": "Sage", "provider": "openai", "base_url": model.base_url, "model_id": "m", "access": "staff"}
    form |= {"token_limit": "8k", "timeout_seconds": "1,200", "concurrency": 8, "allowance_tokens": "None"}
    form |= {"input_price": "$0.15", "output_price": "2", "daily_cap_dollars": "$1,000", "daily_cap_tokens": "2M"}
    page = f"/admin/games/languagemodel/{model.pk}/change/"
    assert "not an amount of dollars" in admin_client.post(page, form | {"input_price": "0,15"}).text
    admin_client.post(page, form)
    model.refresh_from_db()
    assert (model.token_limit, model.timeout_seconds, model.allowance_tokens) == (8000, 1200, None)
    assert (str(model.input_price), model.daily_cap_dollars, model.daily_cap_tokens) == ("0.1500", 1000, 2_000_000)


def test_an_export_whose_name_belies_its_format_says_so(tmp_path, capsys):
    call_command("export", "--format", "CSV", "--out", tmp_path / "a.zip")
    assert "Its name" not in capsys.readouterr().err
    call_command("export", "--out", tmp_path / "a.csv")
    assert "--format csv a zip" in capsys.readouterr().err
