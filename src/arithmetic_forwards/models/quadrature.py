"""Adaptive integration of functions that users supply, which may jump or have a kink anywhere.

SciPy's Gauss-Kronrod rules never evaluate a function at the ends of a panel, or subinterval. They
therefore miss a volatility that steps a day before a distant fixing, and still report a tiny error.
The Clenshaw-Curtis rule here includes the ends. It also computes Stieltjes integrals ∫ f dg, which
LGM needs because the user gives ζ but not its derivative.
"""

from collections.abc import Callable, Sequence
from itertools import pairwise
from typing import TypeAlias

import numpy as np
from numpy.polynomial import chebyshev

from .._checks import Array, Integers

# Maps the nodes of a panel to the values of f and g there, each with a row for each node.
Integrand: TypeAlias = Callable[[Array], tuple[Array, Array]]

GAP = 1e-11  # years: jumps are located to this width, and the nodes keep this far from an end
MAX_PANELS = 20_000
_ROUGH = (
    "The model's function is too noisy to integrate, or too rough: make it piecewise "
    "smooth, and write 1 - exp(-x) as -expm1(-x)."
)


def _rule(size: int) -> Array:
    """Return M such that ∫ f dg = f' M g for the polynomials through `size` Chebyshev points."""
    basis = np.linalg.inv(chebyshev.chebvander(chebyshev.chebpts2(size), size - 1))
    x, weights = np.polynomial.legendre.leggauss(size)
    slopes = chebyshev.chebval(x, chebyshev.chebder(basis))
    return np.asarray(chebyshev.chebval(x, basis) * weights @ slopes.T)


_NODES = (chebyshev.chebpts2(17) + 1) / 2
_FINE = _rule(17)
_COARSE = _rule(9)  # on every second node


def _panel(integrand: Integrand, a: float, b: float) -> tuple[float, float, float]:
    """Return the integral over [a, b], an estimate of its error, and the size of its terms."""
    f, g = integrand(a + (b - a) * _NODES)
    f = f.reshape(17, -1)
    g = (g - g[0]).reshape(17, -1)
    terms = f * (_FINE @ g)
    coarse = np.sum(f[::2] * (_COARSE @ g[::2]))
    return terms.sum(), abs(terms.sum() - coarse), np.abs(terms).sum()


def integrate(integrand: Integrand, edges: Sequence[float], atol: float) -> float:
    """Return ∫ Σ f dg from the first of the `edges` to the last.

    A panel is halved until its error is within `atol` plus 1e-11 of the size of the whole integral.
    """
    todo = [(a, b, _panel(integrand, a, b)) for a, b in pairwise(edges) if b > a]
    tolerance = atol + 1e-11 * sum(size for _, _, (_, _, size) in todo)
    total = 0.0
    for _ in range(MAX_PANELS):
        if not todo:
            return total
        a, b, (value, error, _) = todo.pop()
        if error <= tolerance or b - a < GAP:
            total += value
        else:
            for left, right in pairwise([a, (a + b) / 2, b]):
                todo.append((left, right, _panel(integrand, left, right)))
    raise ValueError(_ROUGH)


def integrate_each(f: Callable[[Array, Integers], Array], start: Array, end: Array) -> Array:
    """Return ∫ f(s, i) ds from start[i] to end[i], for every i at once, where f takes arrays.

    Each range begins as panels of a month at most. A panel is halved until its error is within 1e-8
    of its range's integral, which leaves room for the rounding in a user's formula.
    """
    count = np.ceil(12 * (end - start)).astype(np.int64)
    owner = np.repeat(np.arange(len(start)), count)
    width = (end - start)[owner] / count[owner]
    place = np.arange(len(owner)) - (np.cumsum(count) - count)[owner]
    left = start[owner] + place * width
    most_panels = 4 * len(owner) + 10 * MAX_PANELS
    total = np.zeros(len(start))
    tolerance = None
    while len(owner):
        values = f(left[:, None] + width[:, None] * _NODES, owner[:, None])
        fine = width * (values @ (_FINE @ _NODES))
        coarse = width * (values[:, ::2] @ (_COARSE @ _NODES[::2]))
        if tolerance is None:
            tolerance = 1e-8 * np.bincount(owner, np.abs(fine), len(start))
        halve = (np.abs(fine - coarse) > tolerance[owner]) & (width > GAP)
        if 2 * halve.sum() > most_panels:
            raise ValueError(_ROUGH)
        total += np.bincount(owner[~halve], fine[~halve], len(start))
        owner = np.tile(owner[halve], 2)
        left = np.concatenate([left[halve], left[halve] + width[halve] / 2])
        width = np.tile(width[halve] / 2, 2)
    return total


def in_time(f: Callable[[float], float]) -> Integrand:
    """Return the `Integrand` for ∫ f(s) ds.

    It evaluates f just inside a panel's ends, in case f jumps exactly there.
    """

    def integrand(s: Array) -> tuple[Array, Array]:
        gap = min(GAP, (s[-1] - s[0]) / 2)
        return np.array([f(t) for t in np.clip(s, s[0] + gap, s[-1] - gap).tolist()]), s

    return integrand


def find_jumps(f: Callable[[float], float], end: float) -> list[float]:
    """Return the times before `end` at which f jumps, from a search month by month.

    `integrate` would find them too, but it would repeat the search for every day of the period.
    """

    def integrand(s: Array) -> tuple[Array, Array]:
        return np.array([f(t) for t in s.tolist()]), s

    jumps = []
    todo = list(pairwise(np.linspace(0, end, int(12 * end) + 2).tolist()))
    for _ in range(MAX_PANELS):
        if not todo:
            break
        a, b = todo.pop()
        _, error, size = _panel(integrand, a, b)
        if error > 1e-7 * size:
            if b - a < GAP:
                jumps.append((a + b) / 2)
            else:
                todo += pairwise([a, (a + b) / 2, b])
    return sorted(jumps)
