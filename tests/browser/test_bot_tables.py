"""A host stops their tables of bots, from the table and from the lobby."""

from playwright.sync_api import expect

from games.models import Match
from games.play import control
from tests.support.matches import BOT, negotiation


def test_a_host_stops_one_table_at_its_page_and_another_from_the_lobby(visit, ann):
    watched, listed = (negotiation(BOT, BOT, turns=1000, host=ann) for _ in range(2))
    for match in (watched, listed):
        control.pause(match.pk)
    host = visit(watched.get_absolute_url(), ann)
    host.inspect("bot-table")
    host.button("Stop").click()
    host.sees("Its host stopped it")
    expect(host.button("Stop")).to_have_count(0)
    host.link("Back to the lobby").click()
    host.sees("No people · move")
    host.inspect("bot-tables-listed")
    host.button("Stop").click()
    expect(host.page.get_by_text("Your tables")).to_have_count(0)
    assert list(Match.objects.values_list("ending", flat=True)) == ["cancelled"] * 2
