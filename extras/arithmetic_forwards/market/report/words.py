"""Money, counts and names, as the report's sentences write them."""

import math
from collections.abc import Sequence

METHOD_NAMES = {
    "exact": "Exact",
    "unweighted": "Unweighted",
    "linear": "Linear",
    "piecewise": "Piecewise",
    "takada": "Takada",
    "one_point": "One point",
}


def method_name(method: str) -> str:
    """Return a method's name as it is written in the middle of a sentence."""
    return "Takada" if method == "takada" else METHOD_NAMES[method].lower()


def money(value: float, currency: str, sign: str = "+") -> str:
    if math.isnan(value):
        return "no value"
    return f"{value:{sign}z,.0f} {currency}"


def count(n: int, noun: str) -> str:
    return f"1 {noun}" if n == 1 else f"{n:,} {noun}s"


def listed(parts: Sequence[str]) -> str:
    """Join the parts in the form "a, b and c"."""
    if len(parts) == 1:
        return parts[0]
    return f"{', '.join(parts[:-1])} and {parts[-1]}"
