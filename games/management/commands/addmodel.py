from argparse import ArgumentParser
from decimal import Decimal
from typing import Any

from django.core.exceptions import NON_FIELD_ERRORS, ValidationError
from django.core.management.base import CommandError

from config.variables import unwrapped
from games import amounts
from games.agents import connection_test
from games.agents.servers import adding, catalogue
from games.management.base import DatabaseCommand
from games.models import LanguageModel
from games.models.agents import USUAL_ALLOWANCE

_TEXTS = {"name": "NAME", "base_url": "--base-url", "model_id": "--model", "key_env": "--key-env"}
# By field: the flag, its type and its help.
_NUMBERS = {
    "context_tokens": ("--context-size", amounts.tokens, "Tokens of prompt and reply that its server holds."),
    "token_limit": ("--token-limit", amounts.tokens, "Tokens for one reply. The default is 4096."),
    "input_price": ("--input-price", amounts.dollars, "Dollars per million tokens. Looked up if left out."),
    "output_price": ("--output-price", amounts.dollars, "The same, for output and reasoning."),
    "cached_price": ("--cached-price", amounts.dollars, "The same, for input that is read from the cache."),
    "cache_write_price": ("--cache-write-price", amounts.dollars, "The same, for input that is written to it."),
    "daily_cap_dollars": ("--daily-cap-dollars", amounts.dollars, "For all its calls in one UTC day."),
    "daily_cap_tokens": ("--daily-cap-tokens", amounts.tokens, "The same, in tokens."),
    "match_cap_dollars": ("--match-cap-dollars", amounts.dollars, "For its calls in one match."),
    "match_cap_tokens": ("--match-cap-tokens", amounts.tokens, "The same, in tokens."),
}
_AS_GIVEN = ("replies", "access", "allowance_tokens", "reads_talk", "voices_bots")
_FLAGS = _TEXTS | {field: flag for field, (flag, *_) in _NUMBERS.items()} | {"allowance_tokens": "--allowance-tokens"}


class Command(DatabaseCommand):
    help = "Add a language model that can be seated, and make one test call. Its other settings are in the admin."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("name", metavar="NAME", help="What players see.")
        parser.add_argument(
            "--base-url", default="", help="Such as http://localhost:11434/v1. By default, the provider's."
        )
        parser.add_argument("--model", dest="model_id", required=True, help="The provider's name for it.")
        parser.add_argument("--key-env", help="The variable that holds the key; it ends in _API_KEY.")
        parser.add_argument(
            "--provider", type=str.lower, choices=LanguageModel.Server.values,
            help="By default, it is recognised from the address. Any other server must speak OpenAI's protocol.",
        )  # fmt: skip
        parser.add_argument(
            "--replies", type=str.lower, choices=LanguageModel.Replies.values, default=LanguageModel.Replies.AUTO,
            help="How it gives its moves. The default, auto, takes schema if the test call shows that one is enforced.",
        )  # fmt: skip
        parser.add_argument(
            "--access", type=str.lower, choices=LanguageModel.Access.values, default=LanguageModel.Access.MEMBERS,
            help="Who may seat it. The default is anyone with an account; everyone includes guests.",
        )  # fmt: skip
        for field, (flag, kind, help_text) in _NUMBERS.items():
            parser.add_argument(flag, dest=field, type=kind, metavar=kind.__name__.upper(), help=help_text)
        parser.add_argument(
            "--allowance-tokens", type=amounts.tokens_or_none, default=USUAL_ALLOWANCE, metavar="TOKENS",
            help=f"What one account's tables may use in a UTC day, or none. The default is {USUAL_ALLOWANCE}.",
        )  # fmt: skip
        parser.add_argument("--reads-talk", action="store_true", help="Make it the site's reader, for players.")
        parser.add_argument("--voices-bots", action="store_true", help="Have it speak for the bots of Play now.")
        parser.add_argument("--no-test", action="store_true", help="Make no test call, and ask its server nothing.")

    def handle(self, *args: Any, **options: Any) -> None:
        given = {field: unwrapped(options[field] or "") for field in _TEXTS}
        given |= {field: options[field] for field in _NUMBERS if options[field] is not None}
        model = LanguageModel(**given, **{name: options[name] for name in _AS_GIVEN})
        _locate(model, options["provider"], is_key_given=options["key_env"] is not None)
        try:
            model.clean_fields()
            model.provider = catalogue.protocol_of(
                options["provider"] or catalogue.server_at(model.base_url), model.base_url
            )
            assumed = adding.fill_in(model, asks_the_server=not options["no_test"])
            model.full_clean()
        except ValidationError as error:
            raise CommandError("\n".join(_problem(*each) for each in error.message_dict.items())) from error
        model.save()
        self.stdout.write(f"Added {model.name}. Who may seat it: {model.get_access_display().lower()}.")
        if model.access == LanguageModel.Access.MEMBERS:
            self.stdout.write("Guests cannot, until you open it to everyone in the admin.")
        if not options["no_test"]:
            has_answered, report = connection_test.try_out(model)
            self.stdout.write(report)
            if has_answered:
                assumed = adding.ask_again(model, assumed)
            else:
                self.stdout.write("It is saved all the same. Mend it in the admin, whose list has “Test this model”.")
                self.stdout.write("If it is seated before then, it will lose its turns and be put out of order.")
        if model.replies == LanguageModel.Replies.AUTO:
            self.stdout.write("It gives its moves as text, until a test call shows that its server enforces a schema.")
        for line in (*assumed, *_terms(model)):
            self.stdout.write(line)
        if adding.lacks_a_cap(model):
            self.stdout.write(self.style.WARNING(_warning(model)))


def _locate(model: LanguageModel, provider: str | None, *, is_key_given: bool) -> None:
    """A provider's usual key goes only to its usual address."""
    # With an address, these two name only a protocol, which many other servers speak.
    if provider and not (model.base_url and provider in LanguageModel.Provider.values):
        model.server = provider
    if not model.base_url:
        usual = catalogue.ENTRIES[LanguageModel.Server(model.server)]
        if not usual.base_url or catalogue.blank_in(usual.base_url):
            example = usual.base_url or "http://localhost:11434/v1, or a --provider"
            raise CommandError(f"Give --base-url, such as {example}.")
        model.base_url, model.key_env = usual.base_url, model.key_env if is_key_given else usual.key_env


def _problem(field: str, why: list[str]) -> str:
    return " ".join(why if field == NON_FIELD_ERRORS else [f"{_FLAGS.get(field, field)}:", *why])


def _terms(model: LanguageModel) -> list[str]:
    prices_by_kind = {"input": model.input_price, "output": model.output_price, "cached input": model.cached_price}
    shown = ", ".join(f"{kind} ${_plain(price)}" for kind, price in prices_by_kind.items() if price is not None)
    allowance = "none" if model.allowance_tokens is None else f"{model.allowance_tokens:,} tokens"
    return [
        f"Per million tokens: {shown}." if shown else "It has no prices, so only its tokens are counted.",
        f"Daily allowance per account: {allowance}.",
    ]


def _plain(price: Decimal) -> str:
    return f"{price.normalize():f}"


def _warning(model: LanguageModel) -> str:
    flag = "--daily-cap-dollars" if model.has_prices else "--daily-cap-tokens"
    return (
        f"Warning: this {'is' if model.has_prices else 'looks like'} a paid model with no cap per day, so nothing "
        f"limits its bill. Set one in the admin, or next time with {flag}."
    )
