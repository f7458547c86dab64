"""The note's Tables 1 and 2 and the settings of its figures, quoted as printed for comparison.

`TABLES[n]` lists the rows of Table n. Each row is a pair: its G2++ parameters, in the order of
`PARAMETERS`, and its printed results, in the order of `QUANTITIES`. `PERIODS[n]` is that table's
start and end in years, and `RATE` is the rate of the flat curve.

Only the notebook published_cells fits anything to these values.
"""

from collections.abc import Iterable

from .models import G2pp

PARAMETERS = ("sigma", "a", "eta", "b", "rho")
QUANTITIES = ("A_1", "F_a", "unweighted_error", "linear_error", "piecewise_error")

RATE = 0.05  # of the flat curve

# For each figure, a list of its panels: the period's start and end in years, and the number of
# paths that the caption names. Figure 3 runs from the first number of paths to the second.
PANELS: dict[int, list[tuple[tuple[float, float], int | tuple[int, int]]]] = {
    1: [((1.0, 1.25), 1_000_000), ((1.0, 1.5), 1_000_000)],
    2: [((1.0, 1.25), paths) for paths in (10_000, 100_000, 1_000_000)],
    3: [((1 / 12, 4 / 12), (10_000, 2_000_000))] * 2,
    4: [((1 / 12, 4 / 12), paths) for paths in (10_000, 100_000, 2_000_000)],
}

TABLE_PATHS = 100_000
# By table: the start and end in years, and each row's parameters and quantities.
PERIODS = {1: (1 / 12, 4 / 12), 2: (1.0, 1.5)}
TABLES = {
    1: [
        ((0.03, 0.29, 0.05, 0.78, -0.22), (0.99893, 0.04995, 0.00101, 0.00047, 0.00012)),
        ((0.04, 0.97, 0.03, 0.24, 0.17), (0.99882, 0.04995, 0.00111, 0.00052, 0.00014)),
        ((0.07, 0.72, 0.03, 0.97, 0.22), (0.99751, 0.04989, 0.00237, 0.00112, 0.00029)),
        ((0.02, 0.03, 0.01, 0.75, 0.07), (0.99979, 0.04999, 0.00020, 0.00010, 0.00003)),
        ((0.03, 0.17, 0.08, 0.31, -0.28), (0.99740, 0.04988, 0.00251, 0.00121, 0.00032)),
    ],
    2: [
        ((0.06, 0.01, 0.07, 0.42, -0.28), (0.95344, 0.04866, 0.02758, 0.00366, 0.00104)),
        ((0.02, 0.1, 0.08, 0.58, -0.61), (0.97530, 0.04931, 0.01414, 0.00162, 0.00047)),
        ((0.09, 0.97, 0.04, 0.45, 0.25), (0.95313, 0.04869, 0.02708, 0.00301, 0.00087)),
        ((0.08, 0.49, 0.05, 0.96, -0.73), (0.97926, 0.04941, 0.01196, 0.00147, 0.00044)),
        ((0.09, 0.71, 0.06, 0.26, 0.63), (0.89445, 0.04702, 0.06350, 0.00738, 0.00217)),
    ],
}


def model(row: Iterable[float]) -> G2pp:
    """Return the G2++ model with a row's parameters, which are in the order of `PARAMETERS`."""
    return G2pp(**dict(zip(PARAMETERS, row, strict=True)))
