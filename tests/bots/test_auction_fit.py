"""The script that fits the auction expert's styles."""

import tomllib
from dataclasses import replace
from statistics import fmean

import pytest

from games.rules.auction import GAME
from games.rules.auction.expert.styles import STYLES, Style, kind_of_table
from tests.strength import auction_fit
from tests.strength.auction_fit import TABLES, Trial, as_toml, fit

TIMID = Style(top=0.6, jitter=0.1, floor=0, steep=6, tilt=0, thrift=0.8, nerve=0, taper=0.25)


def test_a_fit_mends_a_bad_start_on_deals_that_it_never_saw():
    *_, fitted = fit(Trial("first_price_win", 3, range(30), rules=20), TIMID, generations=6, population=8)
    fresh = Trial("first_price_win", 3, range(100, 200), rules=20)
    assert fresh.cost(fitted, 0) < fresh.cost(TIMID, 0) - 0.3


@pytest.mark.parametrize("kind", STYLES)
def test_the_search_scores_each_kind_of_table_as_the_rules_do(kind):
    trial = Trial(kind, 4, range(25), rules=0)
    assert kind in {kind_of_table(GAME.view(state, 0)) for state in trial.states}
    # Coarse bids, so that some tie.
    mine, field = (trial.bids(None, luck) // 20 * 20 for luck in (0, 1))
    results = []
    for deal, state in enumerate(trial.states):
        for seat in range(4):
            bids = tuple(tuple(map(int, (mine if each == seat else field)[deal, each])) for each in range(4))
            outcome = GAME.judge(replace(state, bids=bids))
            is_scored = TABLES[kind][1].get("goal") == "score"
            results.append(outcome.scores[seat] - state.capital if is_scored else outcome.winners == (seat,))
    assert trial.results(mine[None], field)[0] == pytest.approx(fmean(results))


def test_writing_the_shipped_styles_changes_nothing():
    assert as_toml(STYLES) == auction_fit.FILE.read_text()


def test_it_only_compares_unless_told_to_write_and_then_changes_one_row(tmp_path, monkeypatch, capsys):
    file = tmp_path / "styles.toml"
    monkeypatch.setattr(auction_fit, "FILE", file)
    words = ["first_price_win", "--deals", "2", "--generations", "1"]
    auction_fit.main(words)
    assert capsys.readouterr().out.count("the best rule against it") == 2
    assert not file.exists()

    auction_fit.main([*words, "--write"])
    written = tomllib.loads(file.read_text())
    assert [
        (kind, seats)
        for kind, rows in STYLES.items()
        for seats, style in rows.items()
        if Style(**written[kind][str(seats)]) != style
    ] == [("first_price_win", 3)]
