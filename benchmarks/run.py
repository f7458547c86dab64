"""Time each workload against QuantLib or NumPy, and at larger sizes. `make bench` runs this."""

import multiprocessing
import os
import platform
import resource
import signal
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Callable
from functools import partial

import numpy as np
import one_coupon
import QuantLib as ql
import workloads as work

from arithmetic_forwards import market

PATHS = 1_000_000
COUPONS = 10_000


def seconds(function: Callable[[], object]) -> float:
    start = time.perf_counter()
    function()
    return time.perf_counter() - start


def race(*functions: Callable[[], object], rounds: int = 9) -> list[float]:
    """Return each function's best time. They alternate, so that a busy machine slows all alike."""
    return list(np.min([[seconds(f) for f in functions] for _ in range(rounds)], axis=0))


def report(what: str, ours: float, peer: float) -> None:
    ratio = f"{ours / peer:.2f} of its time, or {peer / ours:.1f}x as fast"
    print(f"{what:58} {ours:7.3f} s {peer:7.3f} s  {ratio}")


def simulation_ratios() -> None:
    ours, numpy = race(partial(work.simulate, PATHS), partial(work.numpy_normals, PATHS))
    report("G2++, 1e6 paths x 90 days, against NumPy's normals", ours, numpy)
    quantlib = seconds(partial(work.quantlib_paths, PATHS))
    report("The same, against QuantLib's path generator", ours, quantlib)


def choices() -> None:
    """Compare the simulation's options by the time that they need for an equal standard error.

    The variance falls as one over the paths, so the cost of a given error is time × variance.
    """
    best = {"estimator": "quotient_common", "sampling": "antithetic"}
    options = {
        "the default, every day": {},
        "the default, one point": {"method": "one_point"},
        "antithetic quotient_common, every day": best,
        "antithetic quotient_common, one point": {"method": "one_point", **best},
    }
    runs = [partial(work.last_row, PATHS, **each) for each in options.values()]
    times = np.array(race(*runs, rounds=3))
    errors = np.array([run().stderr for run in runs])
    costs = times * errors**2
    print("\nTable 2's last row on 1e6 paths: time, standard error, and speed at an equal error")
    for name, elapsed, error, cost in zip(options, times, errors, costs, strict=True):
        print(f"{name:58} {elapsed:7.3f} s {1e4 * error:9.2g} bp {costs[0] / cost:9.2g}x")


def book_ratios(per_leg: int) -> None:
    trades = work.trades(COUPONS, per_leg)
    book = market.Book(trades, work.CURVE)
    peer = work.QuantLibBook(trades)
    if abs(work.price(book) / peer.price() - 1) > 1e-10:
        sys.exit("The book and QuantLib disagree, so their times cannot be compared.")
    name = f"10,000 coupons in {len(trades):,} legs"
    report(f"Reprice {name}, against QuantLib", *race(partial(work.price, book), peer.price))
    times = race(
        lambda: work.price(market.Book(trades, work.CURVE)),
        lambda: work.QuantLibBook(trades).price(),
    )
    report(f"Build and price {name}", *times)


def megabytes(who: int) -> float:
    return resource.getrusage(who).ru_maxrss / 1e6 * (1 if sys.platform == "darwin" else 1024)


def at_size(unit: str, size: int) -> tuple[float, float]:
    """Return the seconds that a workload takes, and the whole process's peak memory in MB."""
    if unit == "paths":
        elapsed = seconds(partial(work.simulate, size))
    else:
        trades = work.trades(size)
        elapsed = seconds(lambda: work.price(market.Book(trades, work.CURVE)))
    return elapsed, megabytes(resource.RUSAGE_SELF)


def scaling() -> None:
    sizes = [("paths", 2_000_000), ("paths", 20_000_000)]
    sizes += [("coupons", n) for n in (10_000, 100_000, 1_000_000)]
    for unit, size in sizes:
        with multiprocessing.get_context("spawn").Pool(1) as process:
            elapsed, peak = process.apply(at_size, (unit, size))
        each = f"{1e6 * elapsed / size:.2f} s a million"
        print(f"{size:>10,} {unit:7} {elapsed:7.2f} s  {each:>18}  peak {peak:4.0f} MB")


def reports() -> None:
    """Time the whole command `book`, from its start until its files are on disk."""
    with tempfile.TemporaryDirectory() as folder:
        work.desk_file(20_000).to_csv(trades := f"{folder}/trades.csv", index=False)
        files = [
            f"--curve={market.EXAMPLE}/curve.csv",
            f"--vols={market.EXAMPLE}/swaption_vols.csv",
        ]
        for name, options in {
            "the example": [],
            "20,000 legs": [*files, f"--trades={trades}"],
        }.items():
            command = [
                sys.executable,
                "-m",
                "arithmetic_forwards",
                "book",
                f"--out={folder}",
                *options,
            ]
            elapsed = seconds(partial(subprocess.run, command, check=True, capture_output=True))
            peak = megabytes(resource.RUSAGE_CHILDREN)
            print(f"The report on {name}: {elapsed:.1f} s, peak {peak:.0f} MB")


def interruption() -> None:
    signal.signal(signal.SIGINT, signal.default_int_handler)
    threading.Timer(2, os.kill, (os.getpid(), signal.SIGINT)).start()
    start = time.perf_counter()
    try:
        work.simulate(10**9)
    except KeyboardInterrupt:
        print(f"Ctrl-C stops a simulation after {time.perf_counter() - start - 2:.3f} s")


if __name__ == "__main__":
    print(
        f"{os.cpu_count()} cores, {platform.machine()}, Python {platform.python_version()}, "
        f"NumPy {np.__version__}, QuantLib {ql.__version__}\n"
    )
    # These two run first, because a child process inherits its parent's peak memory.
    reports()
    scaling()
    interruption()
    print(f"\n{'':58} {'Ours':>9} {'Peer':>9}")
    simulation_ratios()
    for per_leg in (100, 1):
        book_ratios(per_leg)
    one_coupon.against_quantlib()
    one_coupon.by_family()
    choices()
