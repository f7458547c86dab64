"""Descriptions of models, curves and periods for titles, made from the objects themselves."""

from typing import Any

from ..curves import FlatCurve
from ..models import CIRpp, G2pp, HullWhite
from ..periods import Period


def _describe(part: Any) -> str:
    if isinstance(part, HullWhite | G2pp) and any(len(sigma.times) for sigma in part.sigma):
        name = "Hull-White" if isinstance(part, HullWhite) else "G2++"
        return f"{name} with a volatility that steps"
    if isinstance(part, HullWhite):
        return f"Hull-White $a$ = {part.a[0]:.4g}, $\\sigma$ = {part.sigma[0](0):.4g}"
    if isinstance(part, G2pp):
        values = part.sigma[0](0), part.a[0], part.sigma[1](0), part.a[1], part.rho[0, 1]
        return f"G2++ $(\\sigma, a, \\eta, b, \\rho)$ = ({', '.join(f'{x:zg}' for x in values)})"
    if isinstance(part, CIRpp):
        given = ", ".join(f"{x:g}" for x in (part.kappa, part.theta, part.sigma, part.x0))
        return f"CIR++ $(\\kappa, \\theta, \\sigma, x_0)$ = ({given})"
    if isinstance(part, FlatCurve):
        digits = 1 if round(part.rate, 3) == part.rate else 3
        return f"flat {part.rate:.{digits}%}"
    if isinstance(part, Period):
        return f"period from {part.start:.4g} to {part.end:.4g} years"
    return str(part)


def describe(*parts: Any) -> str:
    """Describe models, flat curves, periods and text, joined by commas into one title."""
    return ", ".join(map(_describe, parts))
