"""Check that two folders hold the same figures and tables: compare_outputs.py FRESH COMMITTED.

Figures are compared by their plotted points, as their bytes depend on the fonts at hand. With
--partial, FRESH may hold only some of the files.
"""

import argparse
import csv
import math
import sys
from itertools import repeat
from pathlib import Path


def same_cell(fresh, committed, noise):
    """The last bits differ between processors, and a difference of two rates magnifies them."""
    try:
        return math.isclose(float(fresh), float(committed), rel_tol=1e-6, abs_tol=noise)
    except ValueError:
        return fresh == committed


def cells(path):
    lines = path.read_text(encoding="utf-8").splitlines()
    return list(csv.reader(lines)) if path.suffix == ".csv" else [[line] for line in lines]


def differences(fresh, committed, partial=False):
    new, old = (
        {
            path.relative_to(root)
            for kind in ("figures", "tables")
            for path in root.glob(f"{kind}/[!.]*")
        }
        for root in (fresh, committed)
    )
    yield from (f"{name} is not committed" for name in sorted(new - old))
    if not (partial and new):
        yield from (f"{name} was not written" for name in sorted(old - new))
    for name in sorted(new & old):
        if name.suffix in (".csv", ".tex"):
            noise = repeat(1e-11 if name.parent.name == "tables" else 1e-9)
            ours, theirs = cells(fresh / name), cells(committed / name)
            if list(map(len, ours)) != list(map(len, theirs)):
                yield f"{name} has another shape"
                continue
            for number, (a, b) in enumerate(zip(ours, theirs, strict=True), 1):
                if not all(map(same_cell, a, b, noise)):
                    yield f"{name}, line {number}: the code gives {a}, but {b} is committed"
                    break


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("fresh", type=Path)
    parser.add_argument("committed", type=Path)
    parser.add_argument("--partial", action="store_true")
    if found := list(differences(**vars(parser.parse_args()))):
        sys.exit("\n".join([*found, "If the change is meant, run make and commit the outputs."]))
    print("The figures and tables are those that the code produces.")
