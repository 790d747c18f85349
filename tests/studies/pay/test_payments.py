"""Whatever the order of downloads, marks and new earnings, each person is in files for what they are owed, once."""

import re
from collections import Counter
from decimal import Decimal
from random import Random

import pytest

from games.models import BonusFile, Participant
from games.studies.participation import withdrawal
from games.studies.pay import currencies
from tests.studies.pay.test_roll import seated
from tests.support.matches import client_of
from tests.support.studies import SOLO, finish, fresh, go_on, make_study, play_round, rows_of

pytestmark = [pytest.mark.django_db, pytest.mark.both_databases]


class Payer:
    def __init__(self, user, **rule):
        self.study = make_study(SOLO, **{"bonus_floor": 1, "bonus_cap": 1, "currency": "USD"} | rule)
        self.client, self.pages = client_of(user), f"/admin/games/study/{self.study.pk}/"

    def finishes(self, name, **ids):
        finish(person := seated(self.study, name, **{"study": "a"} | ids))
        return person

    def page(self):
        return self.client.get(f"{self.pages}pay/").text

    def files(self):
        """Those that the page offers to download."""
        return re.findall(rf'href="({self.pages}pay/P[\w-]+/)', self.page())

    def download(self, link):
        return self.client.get(link, follow=True).text

    def mark(self, link, act="paid"):
        return self.client.post(f"{link}mark/", {"act": act}, follow=True).text

    def key(self):
        return [
            (row["bonus"], row["paid"], row["unpaid"]) for row in rows_of(self.client.get(f"{self.pages}key/").content)
        ]


@pytest.fixture
def payer(admin_user):
    return Payer(admin_user)


def test_a_paid_file_is_not_paid_again_until_that_is_undone(payer):
    payer.finishes("ann")
    (first,) = payer.files()
    assert payer.download(first) == payer.download(first) == "ann,1.00\n"
    payer.mark(first), payer.mark(first)
    payer.finishes("ben")
    (second,) = payer.files()
    assert payer.download(second) == payer.client.get(f"{payer.pages}payments/").text == "ben,1.00\n"
    assert "was not given out again" in payer.download(first)
    assert "Undo that first" in payer.mark(first, "discard")
    assert payer.key() == [("1.00", "1.00", "0.00"), ("1.00", "0.00", "1.00")]
    assert "Still to pay: 2.00 USD" in payer.mark(first, "unpaid")
    assert payer.download(first) == "ann,1.00\n"
    history = payer.client.get(f"{payer.pages}history/").text
    assert (history.count("Marked as paid"), history.count("No longer marked as paid")) == (1, 1)


def test_a_discarded_files_name_never_comes_back(payer):
    payer.finishes("ann")
    (old,) = payer.files()
    payer.download(old), payer.mark(old, "discard")
    assert payer.files() != [old]
    payer.finishes("ben")
    assert all("Nothing was recorded" in page for page in (payer.download(old), payer.mark(old)))
    assert payer.download(*payer.files()) == "ann,1.00\nben,1.00\n"


def test_marking_records_what_was_downloaded_and_not_who_finished_since(payer):
    payer.finishes("ann")
    (link,) = payer.files()
    payer.finishes("ben")
    assert "Nothing was recorded" in payer.mark(link)
    assert payer.download(link) == "ann,1.00\nben,1.00\n"
    payer.finishes("cat")
    assert list(map(payer.download, payer.files())) == ["ann,1.00\nben,1.00\n", "cat,1.00\n"]
    payer.mark(link)
    assert [paid for _, paid, _ in payer.key()] == ["1.00", "1.00", "0.00"]


def test_no_order_of_stale_pages_pays_anyone_twice(payer):
    rng, links, paid = Random(3), [], Counter()

    def pay(link):
        if (response := payer.client.get(link)).status_code == 200:
            paid.update(response.text.splitlines())
            payer.mark(link)

    for number in range(12):
        payer.finishes(f"id{number}")
        links += payer.files()
        link = rng.choice(links)
        rng.choice([pay, payer.download, lambda link: payer.mark(link, "discard"), lambda link: None])(link)
    for link in [*links, *payer.files()]:
        pay(link)
    for link in payer.files():
        pay(link)
    assert paid == {f"id{number},1.00": 1 for number in range(12)}


@pytest.mark.parametrize(("baseline", "later"), [(-10_000, True), (10_000, False)])
def test_a_later_round_adds_only_the_balance_or_is_pointed_out(admin_user, baseline, later):
    payer = Payer(admin_user, rounds=2, bonus_floor=0, bonus_cap=900, bonus_rate="0.01", bonus_baseline=-10_000)
    person = seated(payer.study, "ann", study="a")
    play_round([person])
    (link,) = payer.files()
    first = Decimal(payer.download(link).split(",")[1])
    payer.mark(link)
    play_round(go_on([person]))
    fresh([person])[0].sittings.last().player.match.players.update(score=-10_000 - baseline // 100)
    assert list(map(payer.download, payer.files())) == (["ann,1.00\n"] if later else [])
    assert payer.key() == [(f"{first + (1 if later else -1)}", f"{first}", "1.00" if later else "-1.00")]
    assert (f"is in files for {first}" in payer.page()) != later


def test_those_without_a_file_are_paid_by_hand_and_a_withdrawal_takes_an_id_out(payer):
    student, leaver = payer.finishes("12345", recruiter="sona"), payer.finishes("leaver")
    by_hand, prolific = payer.files()
    assert (payer.download(by_hand), payer.download(prolific)) == (f"{student},1.00\n", "leaver,1.00\n")
    withdrawal.withdraw(leaver)
    assert payer.download(prolific) == ""
    assert all(words in payer.page() for words in ("no longer in it: 1", "Still to pay: 1.00 USD"))
    assert "leaver" not in str([*BonusFile.objects.values(), *Participant.objects.values()])


@pytest.mark.parametrize(("currency", "owed"), [("JPY", "233"), ("KWD", "233.105"), ("EUR", "233.10"), ("", "233.10")])
def test_a_bonus_is_in_its_currencys_smallest_unit(admin_user, currency, owed):
    payer = Payer(admin_user, currency=currency, bonus_floor="233.1045", bonus_cap="233.1045")
    person = payer.finishes("ann")
    assert payer.download(*payer.files()) == f"ann,{owed}\n"
    shown = f"{owed} {currency}".strip()
    assert f"Bonuses: {shown} in all" in payer.page()
    assert f"Your bonus is <b>{shown}</b>" in client_of(person.user).get("/s/trial/").text
    assert rows_of(payer.client.get(f"{payer.pages}people/").content)[0]["bonus"] == owed


def test_a_rate_keeps_its_decimals():
    amounts = [("0.5000", "JPY"), ("100.0000", "JPY"), ("0.0025", "USD"), ("-2", "GBP"), ("-0.0000", "USD")]
    written = [currencies.written(Decimal(amount), currency) for amount, currency in amounts]
    assert written == ["0.5 JPY", "100 JPY", "0.0025 USD", "−2.00 GBP", "0.00 USD"]
