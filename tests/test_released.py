"""What commit 8e0dc88 released: a program's results, its notebooks' code, and its files."""

import json
from pathlib import Path

import notebook_cells
import pandas as pd
import pytest
from released import program

from arithmetic_forwards import cli

RELEASED = Path(__file__).parent / "released"
FEWER_PATHS = {
    "02": {"paths": 2000, "table_paths": 2000},
    "03": {"paths": [1000, 2000]},
    "04": {"fewest_paths": 1000, "paths": 4000, "points": 3},
    "05": {"paths": [1000]},
    "06": {"end": 1.02, "paths": 1024, "ranking_paths": 256, "repeats": 3, "identity_paths": 1000},
    "07": {"end": 1.05, "paths": 4000},
    "08": {"paths": 1000},
    "10": {"samples": 20},
    "11": {"paths": 1000},
    "12": {"months": 3, "paths": 1000},
}


def test_a_released_program_gives_the_same_results():
    then, now = json.loads((RELEASED / "results.json").read_text()), program.results()
    assert now.keys() == then.keys()
    for name, values in then.items():
        noise = 1e-6 if "money" in name else 1e-10 if "_bp" in name else 1e-14
        text = isinstance(values[0], str)
        assert now[name] == (values if text else pytest.approx(values, rel=1e-9, abs=noise)), name


@pytest.mark.parametrize("path", sorted(RELEASED.glob("notebooks/*")), ids=lambda path: path.stem)
def test_a_copy_of_a_released_notebook_runs(path):
    _, shown = notebook_cells.run(path, **FEWER_PATHS.get(path.name[:2], {}))
    assert any(map(str.isdigit, shown))


def test_released_files_give_the_released_tables(tmp_path):
    options = [f"--{name}={program.FILES / name}.csv" for name in ("curve", "trades", "fixings")]
    assert cli.main(["book", *options, "--params=a=0.03 sigma=0.01", f"--out={tmp_path}"]) == 0
    for name in ("coupons.csv", "legs.csv"):
        then = pd.read_csv(program.FILES / name)
        now = pd.read_csv(tmp_path / name).iloc[: len(then), : then.shape[1]]
        pd.testing.assert_frame_equal(now, then, rtol=1e-9, atol=1e-12)
