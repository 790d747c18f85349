"""The expert bot as an assistant. It reads no instructions, and costs nothing."""

from games.agents.assistants.seat import Counsel, Seat
from games.play.afterwards import reviews
from games.play.assistance import UNDECIDED
from games.play.storage.pacing import Pace
from games.rules import bots
from games.rules.cast import Level
from games.rules.core import Fields


def propose(seat: Seat) -> Counsel:
    game, view, events = seat.known.game, seat.view.game, seat.known.events
    assert game.engine
    text = bots.reply(
        game, Level.EXPERT, view, events, seed=seat.player.match.seed, seat=seat.player.seat, turn=seat.view.turn
    )
    move = game.read_text(view, text, False).move
    return Counsel(game.engine.appraise(view, events, move), seat.form_for(move))


def comment(seat: Seat, draft: Fields) -> Counsel:
    game, view = seat.known.game, seat.view.game
    assert game.engine
    move = game.safe_move(seat.position.state) if UNDECIDED in draft else game.read_form(view, draft)
    return Counsel(game.engine.appraise(view, seat.known.events, move))


def look_back(seat: Seat) -> Counsel:
    (own,) = reviews.of_players(seat.player.match, [seat.player], Pace())
    moments = "\n".join(moment.text for moment in own.review.moments)
    return Counsel(moments or "No one move decided this match.")
