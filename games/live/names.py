"""The rules speak of “Player 2”. People read a name, or “you”."""

import re

from django.utils.html import format_html
from django.utils.safestring import SafeString

from games.play.knowledge import Knowledge

_MENTION = re.compile(
    r"\b(?:Player (\d+)|Players ((?:\d+, )*\d+ and \d+))\b('s)?(?: (wins|resigns|forfeits|has|is)\b)?"
)
_AFTER_YOU = {"has": "have", "is": "are"}


def of_seat(known: Knowledge, seat: int) -> str:
    return "You" if seat == known.seat else known.names[seat]


def marked_up(known: Knowledge, seat: int, you: str = "You") -> SafeString:
    """A name is kept from turning the line around it, and from a browser's translator."""
    name = you if seat == known.seat else known.names[seat]
    return format_html('<bdi translate="no">{}</bdi>' if has_a_name(known, seat) else "{}", name)


def has_a_name(known: Knowledge, seat: int) -> bool:
    return of_seat(known, seat) not in ("You", f"Player {seat}")


def in_words(text: str, known: Knowledge) -> str:
    """For a game's own sentences, never for what a player wrote."""

    def named(found: re.Match[str]) -> str:
        one, several, owns, verb = found.groups()
        seats = sorted(map(int, re.findall(r"\d+", one or several)), key=lambda seat: seat != known.seat)
        if max(seats) >= len(known.seats):
            return found[0]
        *first, last = (of_seat(known, seat) for seat in seats)
        who = f"{', '.join(first)} and {last}" if first else last
        if seats == [known.seat]:
            who, owns = ("Yours" if verb else "Your", "") if owns else (who, owns)
        if who == "You" and verb:
            verb = _AFTER_YOU.get(verb, verb.removesuffix("s"))
        if known.seat in seats and text[: found.start()].rstrip()[-1:] not in ("", ".", "!", "?"):
            who = f"y{who[1:]}"
        return f"{who}{owns or ''} {verb or ''}".rstrip()

    return _MENTION.sub(named, text)
