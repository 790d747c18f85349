"""Creating a match, and starting it."""

import secrets
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from django.db import transaction
from django.db.models import QuerySet

from accounts.models import User
from games.models import LanguageModel, Match, Player
from games.play import announce, assistance, model_faults, occupants, rows
from games.play.errors import Refused
from games.play.help_terms import HelpTerms
from games.play.lobby import allowance, bot_tables, casual
from games.play.locking import Table, locked
from games.play.occupants import Occupant
from games.play.series import preparations
from games.rules.core import PROMPT_VERSION, AnyGame, Deal
from games.rules.deals import MAX_SEED
from games.rules.options import BadOption, Options
from games.rules.referee import Referee, check_seed
from games.rules.scenarios import files
from games.rules.scenarios.option import SCENARIO

USUAL_TURN_SECONDS = 180
MIN_TURN_SECONDS = 5
MAX_TURN_SECONDS = 24 * 3600


@transaction.atomic
def create_match(
    variant: str,
    seats: Sequence[Occupant],
    *,
    options: Options | None = None,
    seed: int | None = None,
    deal: Deal | None = None,
    turn_seconds: int | None = USUAL_TURN_SECONDS,
    drawn_seed: int | None = None,
    sponsor: User | None = None,
    **fields: Any,
) -> Match:
    """Starts at once if every seat is taken. Raises ValueError for a set-up that the rules refuse.

    Raises Refused if the allowance of the sponsor, who is usually the host, does not cover its models,
    or if it is one table of bots too many.
    A `drawn_seed` is one that nobody chose.
    """
    referee = Referee.of(variant, options or {}, forgiving=True)
    referee.game.check_seats(len(seats))
    if fields.get("is_blind") and fields.get("imported_context") is None:
        check_blind(referee)
    if seed is not None:
        check_seed(seed)
    if deal is not None:
        referee.start(len(seats), deal)
    people = [seat.user_id for seat in seats if seat.kind == Player.Kind.PERSON and seat.user_id]
    if len(set(people)) < len(people):
        raise ValueError("A person can hold only one seat.")

    if drawn_seed is None:
        drawn_seed = secrets.randbelow(MAX_SEED)
    sponsor = sponsor or fields.get("host")
    match = Match.objects.create(
        game=referee.game.slug,
        variant=variant,
        options=referee.options,
        seed=drawn_seed if seed is None else seed,
        seed_was_chosen=seed is not None
        or deal is not None
        or bool(referee.secret_options)
        or _has_own_scenario(referee),
        deal=deal,
        turn_seconds=turn_seconds,
        sponsor_id=sponsor.pk if sponsor and not sponsor.is_staff else None,
        **fields,
    )
    players = [occupant.take(Player(match=match, seat=seat)) for seat, occupant in enumerate(seats)]
    preparations.store(Player.objects.bulk_create(players), seats)
    if match.is_public:
        announce.lobby_changed()
    with locked(match.pk) as table:
        model_faults.refuse_broken_models(table)
        allowance.check(table)
        start_if_full(table)
    return table.match


def _has_own_scenario(referee: Referee) -> bool:
    """Whoever wrote it knows every role's numbers."""
    return referee.options.get(SCENARIO) not in (None, *files.ready().values())


def usual_referee(game: AnyGame) -> Referee:
    return Referee.of(next(iter(game.variants)), {}, forgiving=True)


def create_casual_match(game: AnyGame, seats: Sequence[Occupant], **settings: Any) -> Match:
    """Of the game's usual variant, with the options that it draws for itself."""
    seed, options = casual.draw(game)
    return create_match(next(iter(game.variants)), seats, options=options, drawn_seed=seed, **settings)


def prompt_version_of(series: QuerySet[Match]) -> int:
    """A study or a tournament keeps the prompt that it began with, so that its matches can be compared."""
    return series.order_by("pk").values_list("prompt_version", flat=True).first() or PROMPT_VERSION


def check_blind(referee: Referee) -> None:
    if referee.options["on_invalid"] == "forfeit":
        raise BadOption("on_invalid", "cannot be forfeit at a blind table: only an AI can make an invalid move.")


def start_if_full(table: Table) -> None:
    if not all(player.is_seated for player in table.players):
        return
    match, referee, seats = table.match, table.referee, len(table.players)
    # Studies rotate the seats by design, and an import keeps them as they were.
    if match.is_blind and match.purpose == Match.Purpose.PLAY and match.imported_context is None:
        # Not from the seed, which the host may have chosen.
        table.renumber(secrets.SystemRandom().sample(table.players, seats))
    if match.deal is None:
        match.deal = referee.deal(seats, match.seed)
    position = referee.start(seats, match.deal)
    match.status, match.started_at = Match.Status.RUNNING, table.now
    bot_tables.check(table)
    assistance.offer(table)
    rows.store_deal(table, referee.game.dealt(position.state))
    table.advance_to(position)


def rematch(match_id: int, user: User) -> Match:
    """The same table with the seats moved on by one. Whoever asks first creates it, and the others are awaited."""
    with locked(match_id) as table:
        match, mine = table.match, table.seat_of(user.pk)
        table.require(Match.Status.FINISHED)
        if match.purpose != Match.Purpose.PLAY:
            raise Refused("This match has no rematch.")
        if match.is_blind and not mine.has_guessed:
            raise Refused("Make your guesses first: a rematch shows who was who.")
        if match.rematch and match.rematch.status != Match.Status.CANCELLED:
            return match.rematch
        seats = [_again(player, table, user) for player in table.players]
        secret = table.referee.secret_options
        options = {name: value for name, value in table.referee.options.items() if name not in secret}
        drawn = casual.drawn_among(options, table.referee.game, match.seed)
        seed, drawn_anew = casual.draw(table.referee.game, unlike=drawn) if drawn else (None, {})
        match.rematch = create_match(
            match.variant,
            [*seats[1:], seats[0]],
            options={**options, **drawn_anew},
            drawn_seed=seed,
            turn_seconds=match.turn_seconds,
            host=user,
            is_public=match.is_public,
            is_blind=match.is_blind,
            reveal_afterwards=match.reveal_afterwards,
            help=_same_help(match, user),
        )
        return match.rematch


def _same_help(match: Match, asker: User) -> dict[str, Any] | None:
    terms = HelpTerms.of(match.help)
    if terms and terms.model_id:
        model = LanguageModel.objects.open_to(asker).filter(pk=terms.model_id).first()
        terms = HelpTerms.given_by(model)
    return terms.stored() if terms else None


def _again(player: Player, table: Table, asker: User) -> Occupant:
    if player.kind == Player.Kind.BOT:
        return occupants.same_bot(player, asker)
    if player.model:
        return occupants.named(player.model.name, table.referee.game, asker)
    if player.kind != Player.Kind.PERSON or player.user is None:
        return occupants.NOBODY
    return replace(occupants.person(player.user), is_reserved=player.user != asker)
