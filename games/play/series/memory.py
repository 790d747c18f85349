"""What a seat remembers of its series, in the words that a model is given. Every line starts with its source."""

import re
from collections.abc import Sequence

from games.models import Match, Player, SeatNotes
from games.play import knowledge
from games.play.storage import snapshot
from games.rules.core import Replies
from games.rules.observation import briefing, closing, narrate
from games.rules.text import attributed, from_game

MOST_NOTES = 2000
# Parley's own words about the memory, and a line of the seat's notes.
ABOUT, NOTES = "[MEMORY]", "[NOTES]"
PAST_LINE = re.compile(r"(?P<source>\[PAST (?P<number>\d+)\] )(?P<line>.*)")
CALLED_OFF = from_game("The match was called off, with no result.")


def past_match(number: int, held: Player) -> str:
    """All that the seat was told in a match that is over, which is never who sat where."""
    over = snapshot.load(pk=held.match_id)
    known, referee, lines = knowledge.of_seat(over, held.seat), over.referee.for_replies(held.replies), []
    if known.view:
        lines = [briefing(referee, known.view.game), *(narrate(referee, event) for event in known.events)]
    lines.append(closing(referee, known.view) if known.view and over.status == Match.Status.FINISHED else CALLED_OFF)
    heading = f"{ABOUT} Match {number} of this series is over. Here it is as you saw it, as Player {held.seat}."
    return heading + "\n" + attributed(f"[PAST {number}]", "\n".join(filter(None, lines)))


def present_match(number: int, replies: str = Replies.TEXT) -> str:
    how = (
        'write them in the field "notes", or leave it empty to keep those you have'
        if replies == Replies.SCHEMA
        else "write <notes>…</notes> in a reply, outside your move"
    )
    return attributed(
        ABOUT,
        f"The present match starts here. It is match {number} of a series, and has a deal of its own.\n"
        f"You may keep notes for your later turns and matches: {how}. "
        f"They replace your earlier notes, are cut at {MOST_NOTES:,} characters, and are shown to no other player.",
    )


def latest_notes(seats: Sequence[Player], before_turn: int) -> str:
    """`seats` are a series, oldest first, and the turn is one of the last seat's."""
    for held in reversed(seats):
        written = SeatNotes.objects.filter(move__player=held).order_by("move__turn")
        if held == seats[-1]:
            written = written.filter(move__turn__lt=before_turn)
        if (text := written.values_list("text", flat=True).last()) is not None:
            return text
    return ""


def shown_notes(text: str) -> str:
    return f"{ABOUT} Your notes:\n{attributed(NOTES, text)}" if text else ""
