"""Check that two folders hold the same figures and tables: compare_outputs.py FRESH COMMITTED.

Figures are compared by their plotted points, as their bytes depend on the fonts at hand. With
--partial, FRESH may hold only some of the files.
"""

import argparse
import sys
from itertools import zip_longest
from pathlib import Path

from arithmetic_forwards.cli.noise import same_text


def outputs(root):
    paths = [*root.glob("figures/**/[!.]*.*"), *root.glob("tables/**/[!.]*.*")]
    return {path.relative_to(root).as_posix() for path in paths}


def first_difference(name, fresh, committed):
    pairs = zip_longest(fresh.splitlines(), committed.splitlines(), fillvalue=b"")
    for number, (new, old) in enumerate(pairs, 1):
        if not same_text(name, new, old):
            yield f"{name}, line {number}: the code gives {new}, but {old} is committed"
            return


def differences(fresh, committed, partial=False):
    new = outputs(fresh)
    old = outputs(committed)
    yield from (f"{name} is not committed" for name in sorted(new - old))
    if not (partial and new):
        yield from (f"{name} was not written" for name in sorted(old - new))
    for name in sorted(new & old):
        if name.endswith((".csv", ".tex")):
            contents = (fresh / name).read_bytes(), (committed / name).read_bytes()
            yield from first_difference(name, *contents)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("fresh", type=Path)
    parser.add_argument("committed", type=Path)
    parser.add_argument("--partial", action="store_true")
    if found := list(differences(**vars(parser.parse_args()))):
        sys.exit("\n".join([*found, "If the change is meant, run make and commit the outputs."]))
    print("The figures and tables are those that the code produces.")
