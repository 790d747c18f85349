"""Looks a model's prices up in the table that the genai-prices package carries. Nothing is fetched."""

from contextlib import suppress
from dataclasses import dataclass
from decimal import ROUND_UP, Decimal

from django.utils import timezone
from genai_prices import Usage, calc_price
from genai_prices.types import PriceCalculation, TieredPrices

_KEYS = {
    "input_price": "input_mtok",
    "output_price": "output_mtok",
    "cached_price": "cache_read_mtok",
    "cache_write_price": "cache_write_mtok",
}


@dataclass(frozen=True)
class Listing:
    source: str
    # By the field of LanguageModel.
    prices: dict[str, Decimal]


def listed(model_id: str, base_url: str) -> Listing | None:
    """The maker's prices, where the address, such as a proxy's, is not in the table."""
    found = _find(model_id, base_url) or _find(model_id, None)
    if found is None:
        return None
    # Some providers are cheaper at night. A cap has to hold by day too.
    hours = [found.model.get_prices(timezone.now().replace(hour=hour)) for hour in range(24)]
    prices = {}
    for field, key in _KEYS.items():
        known = [price for price in (getattr(each, key) for each in hours) if price is not None]
        if known:
            highest = max(price.base if isinstance(price, TieredPrices) else price for price in known)
            prices[field] = highest.quantize(Decimal("0.0001"), ROUND_UP)
    is_whole = "input_price" in prices and "output_price" in prices
    return Listing(f"{found.provider.name}'s {found.model.id}", prices) if is_whole else None


def _find(model_id: str, base_url: str | None) -> PriceCalculation | None:
    with suppress(LookupError):
        return calc_price(Usage(), model_id, provider_api_url=base_url)
    return None
