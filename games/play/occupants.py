"""Who can be put in a seat."""

from collections.abc import Iterable
from dataclasses import dataclass

from accounts.models import ApiToken, User
from games.models import LanguageModel, Player
from games.models.agents import LanguageModelQuerySet, folded
from games.play.errors import Refused
from games.rules import bots
from games.rules.cast import Level
from games.rules.core import AnyGame, Replies

BOT_PREFIX = "bot:"
# As in “bot:expert+Sage”.
VOICED_BY = "+"
USUAL_BOT = "bot:greedy"
LEVELS = {BOT_PREFIX + level: level for level in Level}


@dataclass(frozen=True)
class Occupant:
    kind: str
    name: str = ""
    user_id: int | None = None
    model_id: int | None = None
    is_reserved: bool = False
    request_id: str = ""
    # For a model.
    replies: str = Replies.TEXT
    # For a model. Sent after its own system prompt.
    prompt: str = ""
    # The seat is part of a remembered series, and so is told that it may keep notes.
    has_memory: bool = False
    # The Player that the same model held in the series' previous match, which must be over. Implies `has_memory`.
    remembers: int | None = None
    # For a bot with a level.
    voice_id: int | None = None

    @property
    def called_model_id(self) -> int | None:
        """The model that the seat pays for."""
        return self.model_id or self.voice_id

    @property
    def is_remembering(self) -> bool:
        return self.has_memory or self.remembers is not None

    def take(self, player: Player) -> Player:
        player.kind, player.name, player.is_reserved = self.kind, self.name, self.is_reserved
        player.user_id, player.model_id, player.present_until = self.user_id, self.model_id, None
        player.request_id, player.replies = self.request_id, self.replies if self.model_id else ""
        player.voice_id = self.voice_id
        return player


NOBODY = Occupant(Player.Kind.OPEN)
STOCK_BOT = Occupant(Player.Kind.BOT, USUAL_BOT)


def person(user: User) -> Occupant:
    return Occupant(Player.Kind.PERSON, user.display_name, user.pk)


def agent(token: ApiToken, request_id: str = "") -> Occupant:
    return Occupant(Player.Kind.AGENT, str(token), token.user_id, request_id=request_id)


def of_model(model: LanguageModel) -> Occupant:
    return Occupant(Player.Kind.MODEL, model.name, model_id=model.pk, replies=model.reply_mode)


def casual_bot(game: AnyGame) -> Occupant:
    """Whom a visitor meets if they do not choose."""
    return bot_of_level(game, Level.MEDIUM) if game.engine else STOCK_BOT


def bot_of_level(game: AnyGame, level: str) -> Occupant:
    if not game.engine:
        raise Refused(f"The bots of {game.title} have no levels.")
    if BOT_PREFIX + level not in LEVELS:
        raise Refused(f"There is no such level. Choose from: {', '.join(Level)}.")
    return Occupant(Player.Kind.BOT, BOT_PREFIX + level)


def voiced(bot: str, model: LanguageModel) -> Occupant:
    return Occupant(Player.Kind.BOT, f"{bot}{VOICED_BY}{model.name}", voice_id=model.pk)


def parted(name: str) -> tuple[str, str]:
    """The bot and the model in an agent's name. Either may be empty."""
    if not folded(name).startswith(BOT_PREFIX):
        return "", name
    bot, _, model = name.partition(VOICED_BY)
    return folded(bot), model.strip()


def with_model(name: str, model: str) -> str:
    """The same seat with another model. If that is a bot, a voiced bot goes without a voice."""
    bot, is_a_model = parted(name)[0], not parted(model)[0]
    return model if not bot else f"{bot}{VOICED_BY}{model}" if is_a_model else bot


def as_a_choice(name: str) -> str:
    bot, model = parted(name)
    return f"Bot: {bot.removeprefix(BOT_PREFIX)}{f', voiced by {model}' * bool(model)}" if bot else f"Model: {name}"


def voiced_names(models: Iterable[LanguageModel]) -> list[str]:
    return [voiced(bot, model).name for model in models for bot in LEVELS]


def with_sites_voice(bot: Occupant, game: AnyGame, user: User) -> Occupant:
    voice = LanguageModel.objects.open_to(user).filter(voices_bots=True, is_down=False).first()
    return voiced(bot.name, voice) if voice and game.talk and bot.name in LEVELS else bot


def same_bot(player: Player, user: User) -> Occupant:
    """For a new table. It keeps its voice if that is open to the user."""
    bot = parted(player.name)[0]
    voice = player.voice_id and LanguageModel.objects.open_to(user).filter(pk=player.voice_id, is_down=False).first()
    return voiced(bot, voice) if voice else Occupant(player.kind, bot or player.name)


def bot_names(game: AnyGame) -> list[str]:
    return [BOT_PREFIX + name for name in bots.names(game)]


def panel_of(names: Iterable[str], game: AnyGame) -> list[str]:
    """As they are stored, in an order of their own. Raises ValueError for one that is not a plain bot."""
    known, panel = bot_names(game), sorted({folded(name) for name in names})
    if others := [name for name in panel if name not in known]:
        raise ValueError(f"A panel holds bots, and “{others[0]}” is not one. Choose from: {', '.join(known)}.")
    return panel


def named(name: str, game: AnyGame, chooser: User | None) -> Occupant:
    """A bot or a model by its name. With no chooser (the command line), any model will do."""
    if folded(name) in bot_names(game):
        return Occupant(Player.Kind.BOT, folded(name))
    models = LanguageModel.objects.open_to(chooser) if chooser else LanguageModel.objects.playable()
    bot, voice = parted(name)
    if bot in bot_names(game) and voice:
        if bot not in LEVELS or not game.talk:
            raise Refused(f"Only a bot with a level can have a voice, as in {BOT_PREFIX}medium{VOICED_BY}{voice}.")
        return voiced(bot, model_named(voice, models))
    if model := models.called(name):
        return of_model(model)
    _refuse_unusable(name)
    choices = ", ".join([*bot_names(game), *(model.name for model in models)])
    raise Refused(f"“{name}” is not a bot or a model that you may use. Choose from: {choices}.")


def model_named(name: str, models: LanguageModelQuerySet) -> LanguageModel:
    if model := models.called(name):
        return model
    _refuse_unusable(name)
    choices = ", ".join(model.name for model in models) or "there are none"
    raise Refused(f"“{name}” is not a model that you may use. Models: {choices}.")


def _refuse_unusable(name: str) -> None:
    if (known := LanguageModel.objects.called(name)) and known.why_unplayable:
        raise Refused(known.why_unplayable)
    if stopped := LanguageModel.objects.filter(is_down=True).exclude(local_source="").called(name):
        raise Refused(f"{stopped} is not running. Play a bot or another model meanwhile.")
