"""The seat that an assistant works for, and what it gives back."""

from dataclasses import dataclass, field
from typing import Any

from games.models import Match, Player
from games.play import knowledge
from games.play.help_terms import HelpTerms
from games.play.knowledge import Knowledge
from games.play.storage import snapshot
from games.rules.core import Fields, InvalidMove
from games.rules.referee import Position, Referee, SeatView

LONGEST_TEXT = 1200


@dataclass(frozen=True)
class Counsel:
    text: str = ""
    fields: Fields = field(default_factory=dict)
    # In words for the person.
    fault: str = ""


@dataclass(frozen=True)
class Seat:
    player: Player
    terms: HelpTerms
    # All that an assistant is told comes from this.
    known: Knowledge
    view: SeatView
    # Only to try a move, which tells the seat no more than playing it would.
    position: Position[Any]

    @classmethod
    def load(cls, match_id: int, player_id: int) -> "Seat":
        # The match first, so that the ledger notices a withdrawal that its events have missed.
        match = Match.objects.get(pk=match_id)
        players = list(match.players.order_by("seat"))
        player, whole = next(each for each in players if each.pk == player_id), snapshot.with_events(match, players)
        known = knowledge.of_seat(whole, player.seat)
        assert known.view
        assert whole.help
        assert whole.position
        return cls(player, whole.help, known, known.view, whole.position)

    @property
    def referee(self) -> Referee:
        return self.player.match.referee

    def form_for(self, move: Any) -> Fields:
        """Raises ValueError if the form would not take it."""
        game = self.referee.game
        assert game.as_form
        fields = {name: value for name, value in game.as_form(self.view.game, move).items() if value}
        try:
            self.referee.play(self.position, self.player.seat, game.read_form(self.view.game, fields))
        except InvalidMove as mistake:
            raise ValueError(mistake.cause) from None
        return fields
