"""Amounts in a currency's own smallest unit."""

from decimal import ROUND_HALF_UP, Decimal

# From ISO 4217. Every other currency has two.
_DECIMALS = {
    0: "BIF CLP DJF GNF ISK JPY KMF KRW PYG RWF UGX UYI VND VUV XAF XOF XPF",
    3: "BHD IQD JOD KWD LYD OMR TND",
    4: "CLF UYW",
}
_BY_CURRENCY = {currency: decimals for decimals, currencies in _DECIMALS.items() for currency in currencies.split()}


def payable(amount: Decimal | int, currency: str) -> Decimal:
    return Decimal(amount).quantize(Decimal(1).scaleb(-_BY_CURRENCY.get(currency.upper(), 2)), ROUND_HALF_UP)


def written(amount: Decimal | int, currency: str) -> str:
    """With more decimals than the currency's only where it has them, as a rate may."""
    rounded = payable(amount, currency)
    # Adding 0 takes the sign off a zero.
    number = rounded + 0 if rounded == amount else Decimal(amount).normalize()
    return f"{number:f} {currency}".strip().replace("-", "−")
