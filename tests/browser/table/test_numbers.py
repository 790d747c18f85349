"""The page reads every number as the server does, and never shows a refused one as nothing."""

import sys
from random import Random

from playwright.sync_api import expect

from games.models import Bid
from games.rules.core import InvalidMove
from games.rules.text import MAX_MOVE_LENGTH, amount, typed
from tests.support.matches import BOT, auction, conclave, negotiation, submit

WITHOUT_SPACES = """
    900 ９００ ٩٠٠ ۹۰۰ ९०० ๙๐๐ 𝟡𝟘𝟘 9٠０ 0 00 ０ ٠ 007 9007199254740993
    1,250 １，２５０ ١,٢٥٠ ١٬٢٥٠ 12,50 1,2500 1.250 1'250 1’250 1_250 1_000_000
    12.0 12.00 12.000 12.5 12. .5 ١٢.٠ +5 ＋５ -5 −5 ++5 5+
    $5 5$ ＄５ €5 £5 ¥5 ￡5 $5$ $ coins 5coins 5COİNS 5coınſ
    ² ① ½ Ⅻ 九百 1e3 0x10 NaN Infinity abc
"""
WRITTEN = [
    *WITHOUT_SPACES.split(),
    *("", " ", "\t", "\u3000", "\u00a0", "\ufeff5", "\u200f5", "\x1c5", "\x855", "\u30005\u3000", "5\x00"),
    *("1 250", "1\u00a0250", "1\u202f250", "1\u2009250", "1 25", "1 000 000", "$ 5", "$  5", "5 coin", "1 250 coins"),
    *("9" * 30, "9" * 31, "0" * 40 + "7", "٠" * 30 + "٧", "0" * 3999 + "7", "0" * 4000 + "7"),
]
PIECES = [*"0012９٣७,,.  '_+-$€\u00a0\u3000，x", "000", "250", ".00", "coins"]

READ_ALL = """async texts => {
  const { amountIn } = await import("/static/js/table/numbers.js");
  return texts.map(value => amountIn({ value })?.toString() ?? null);
}"""
TYPE_BIDS = """texts => texts.map(text => {
  const input = document.querySelector('[name="bid-0"]');
  input.value = text;
  input.dispatchEvent(new Event("input", { bubbles: true }));
  return [document.getElementById("total").textContent, input.form.checkValidity()];
})"""


def on_the_server(text):
    try:
        return str(amount(typed({"field": text}, "field") or "0", "It"))
    except InvalidMove:
        return None


def test_one_list_of_inputs_is_read_alike(visit, ann):
    page = visit(auction(ann, BOT, BOT, rounds=0), ann).page
    rng = Random(0)
    characters = [chr(code) for code in range(sys.maxunicode + 1)]
    # The browser may know digits that Python does not.
    its_digits = page.evaluate(
        r"Array.from({length: 0x20000}, (_, code) => String.fromCodePoint(code)).filter(each => /\p{N}/u.test(each))"
    )
    texts = [
        *WRITTEN,
        *its_digits,
        *filter(str.isdecimal, characters),
        *(form.format(space) for space in filter(str.isspace, characters) for form in ("{0}5{0}", "1{0}250", "${0}5")),
        *("".join(rng.choices(PIECES, k=rng.randint(1, 6))) for _ in range(5000)),
    ]
    expected = [on_the_server(text) for text in texts]
    assert 1000 < expected.count(None) < len(texts) - 1000
    read = page.evaluate(READ_ALL, texts)
    assert [each for each in zip(texts, read, expected, strict=True) if each[1] != each[2]] == []


def test_the_bid_form_shows_what_the_referee_would_do(visit, ann, ben):
    match = auction(ann, ben, BOT, rounds=0)
    player = visit(match, ann)
    referee = match.referee
    start = referee.start(3, match.deal)

    def ruled(text):
        try:
            move = referee.game.read_form(referee.game.view(start.state, 0), {"bid-0": text})
            referee.play(start, 0, move)
        except InvalidMove as mistake:
            return [on_the_server(text) if mistake.field == "total" else "?", False]
        return [str(sum(coins for _, coins in move.bids)), True]

    shown = dict(zip(WRITTEN, player.page.evaluate(TYPE_BIDS, WRITTEN), strict=True))
    assert shown == {text: ruled(text) for text in WRITTEN}

    player.field("Bid on Jade Frog").fill("9oo")
    player.sees("Total ? Coins left ? Profit if all won ?", ".totals")
    player.sees("A bid must be a whole number")
    expect(player.button("Bid nothing")).to_have_count(0)
    player.inspect("auction-unreadable")
    player.field("Bid on Jade Frog").fill("٩٠٠")
    player.field("Bid on Brass Globe").fill("５０")
    player.sees("Total 950 Coins left 50", ".totals")
    player.button("Submit bids").click()
    player.sees("You bid 900 on Jade Frog, 50 on Brass Globe.")
    assert sorted(Bid.objects.filter(player__user=ann).values_list("amount", flat=True)) == [50, 900]


def test_an_offer_is_valued_only_if_the_server_would_take_it(visit, ann, ben):
    match = negotiation(ben, ann)
    submit(match, ben, give_Wheat="2", get_Wood="1")
    player = visit(match, ann)
    player.button("Counter").click()
    for wheat, said in (("٣", "worth −15 to you"), ("3x", "Write a whole number for Wheat."), ("11", "only 9 Wheat")):
        player.field("Give Wheat").fill(wheat)
        player.sees(said, "#offer-worth")
    player.field("Accept theirs first").check()
    player.sees("worth −63 to you", "#offer-worth")
    player.button("Send counter").click()
    player.sees("You offer 11 Wheat 1 Wood for 2 Wheat")


def test_characters_are_counted_as_the_server_counts_them(visit, ann):
    player = visit(conclave(ann, BOT, BOT, budget=100), ann)
    for text in ("a\r\nb", "\u3000a\u00a0", "\ufeffa\x85", "e\u0301", "👩‍👩‍👧", " \t\n", "שָׁלוֹם", "a\u2028", "a\x00b"):
        player.field("Message to everyone").fill(text)
        expect(player.page.locator("#counter")).to_have_text(f"{len(typed({'say': text}, 'say'))} of 100")
    player.field("Message to everyone").fill("word " * (MAX_MOVE_LENGTH // 5) + "!")
    player.sees("too long to send", "#counter")
