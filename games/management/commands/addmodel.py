from argparse import ArgumentParser
from decimal import Decimal
from typing import Any
from urllib.parse import urlsplit

from django.core.exceptions import NON_FIELD_ERRORS, ValidationError
from django.core.management.base import CommandError

from config.variables import unwrapped
from games import amounts
from games.agents import prices, trial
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
_FLAGS = _TEXTS | {field: flag for field, (flag, *_) in _NUMBERS.items()} | {"allowance_tokens": "--allowance-tokens"}
_OLLAMA_PORT, _OLLAMA_CONTEXT = 11434, 4096


class Command(DatabaseCommand):
    help = "Add a language model that can be seated, and make one test call. Its other settings are in the admin."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("name", metavar="NAME", help="What players see.")
        parser.add_argument("--base-url", required=True, help="Such as http://localhost:11434/v1")
        parser.add_argument("--model", dest="model_id", required=True, help="The provider's name for it.")
        parser.add_argument("--key-env", default="", help="The variable that holds the key; it ends in _API_KEY.")
        parser.add_argument(
            "--provider", type=str.lower, choices=LanguageModel.Provider.values, default=LanguageModel.Provider.OPENAI
        )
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
        parser.add_argument("--no-test", action="store_true", help="Make no test call.")

    def handle(self, *args: Any, **options: Any) -> None:
        given = {field: unwrapped(options[field]) for field in _TEXTS}
        given |= {field: options[field] for field in _NUMBERS if options[field] is not None}
        model = LanguageModel(**given, **{name: options[name] for name in ("provider", "access", "allowance_tokens")})
        try:
            model.clean_fields()
            defaults = _fill_in(model)
            model.full_clean()
        except ValidationError as error:
            raise CommandError("\n".join(_problem(*each) for each in error.message_dict.items())) from error
        model.save()
        self.stdout.write(f"Added {model.name}. Who may seat it: {model.get_access_display().lower()}.")
        if model.access == LanguageModel.Access.MEMBERS:
            self.stdout.write("Guests cannot, until you open it to everyone in the admin.")
        for line in (*defaults, *_terms(model)):
            self.stdout.write(line)
        if warning := _warning(model):
            self.stdout.write(self.style.WARNING(warning))
        if not options["no_test"]:
            has_answered, report = trial.try_out(model)
            self.stdout.write(report)
            if not has_answered:
                self.stdout.write("It is saved all the same. Mend it in the admin, whose list has “Test this model”.")


def _problem(field: str, why: list[str]) -> str:
    return " ".join(why if field == NON_FIELD_ERRORS else [f"{_FLAGS.get(field, field)}:", *why])


def _fill_in(model: LanguageModel) -> list[str]:
    """Returns what it assumed."""
    assumed = []
    is_ollama = urlsplit(model.base_url).port == _OLLAMA_PORT
    if is_ollama and model.context_tokens is None:
        model.context_tokens = _OLLAMA_CONTEXT
        assumed.append(
            f"This looks like Ollama, so the context size is its smallest default, {_OLLAMA_CONTEXT:,} tokens. To keep "
            "long matches whole, start Ollama with a larger OLLAMA_CONTEXT_LENGTH, and set that size in the admin."
        )
    is_unpriced = model.input_price is None and model.output_price is None
    if is_unpriced and (listing := prices.listed(model.model_id, model.base_url, or_by_name=not is_ollama)):
        for field, price in listing.prices.items():
            if getattr(model, field) is None:
                setattr(model, field, price)
        assumed.append(f"The prices are those of {listing.source} in the genai-prices table. Check them.")
    return assumed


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
    is_paid = bool(model.input_price or model.output_price) if model.has_prices else bool(model.key_env)
    if not is_paid or model.daily_cap_dollars is not None or model.daily_cap_tokens is not None:
        return ""
    flag = "--daily-cap-dollars" if model.has_prices else "--daily-cap-tokens"
    return (
        f"Warning: this {'is' if model.has_prices else 'looks like'} a paid model with no cap per day, so nothing "
        f"limits its bill. Set one in the admin, or next time with {flag}."
    )
