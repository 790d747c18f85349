"""Variants as people read them."""

from games.rules import VARIANTS


def with_plain_name(variant: str) -> str:
    """Such as "Quick (Negotiation-v0-short)". One that has no name, or is no longer known, is just its id."""
    name = VARIANTS[variant].variant_names.get(variant) if variant in VARIANTS else None
    return f"{name} ({variant})" if name else variant
