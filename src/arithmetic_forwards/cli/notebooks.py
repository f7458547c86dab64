"""The commands that run notebooks. Each imports the runner itself, as papermill is slow to load."""

import argparse
import sys
from collections.abc import Iterable
from contextlib import closing, suppress
from pathlib import Path
from typing import Any, TypeAlias

from .._parameters import as_kind
from .._saving import check_destination, publish
from ..montecarlo.draws import MIN_PATHS
from .catalogue import NOTEBOOKS, find, reading_order
from .notebook_files import as_json, read, serialise
from .parameters import pairs, parameters_of

# The slowest come first, so that a parallel run ends sooner.
NOTE_NOTEBOOKS = ("approximations", "relative_errors", "u_shape", "convergence", "tour")
SAVES = "saved_files"  # in a notebook's metadata: the files that its last run wrote
Jobs: TypeAlias = dict[Path, dict[str, Any]]  # each notebook with its parameters


def say(line: str) -> None:
    """Print a line in a single write, so that the lines of parallel runs never mix."""
    print(f"{line}\n", end="", flush=True)


def stems(files: Iterable[str]) -> str:
    """List the names of outputs without extensions, so that a figure's three files count once."""
    return ", ".join(sorted({Path(name).stem for name in files}))


def _texts(parameters: dict[str, Any]) -> list[str]:
    """Return those of the parameters' values that could be the names of files."""
    texts = []
    for value in parameters.values():
        items = value if isinstance(value, list) else [value]
        texts += [item for item in items if isinstance(item, str)]
    return texts


def _jobs(paths: list[Path], text: str, owner: str) -> tuple[Jobs, str]:
    """Return each notebook with the given parameters that it has, and the value of `output`.

    `output` is not passed on to the notebooks. The runner has them save in a temporary folder, so
    that a failed run leaves the output folder alone.
    """
    declared = {path: parameters_of(read(path)) for path in paths}
    known = {name: None for kinds in declared.values() for name in kinds}
    texts = pairs(text, known, owner)
    # In a user's own notebook, `output` may mean something other than a folder.
    is_a_folder = all(b"show.read_parameters(" in path.read_bytes() for path in paths)
    output = texts.pop("output", "") if is_a_folder else ""
    jobs: Jobs = {}
    for path, kinds in declared.items():
        given = [name for name in texts if name in kinds]
        jobs[path] = {name: as_kind(name, texts[name], kinds[name]) for name in given}
    return jobs, output


def last_saved(notebooks: list[Path]) -> list[str]:
    """Return the files that these notebooks wrote when they last ran, and may write again."""
    names = []
    for path in notebooks:
        with suppress(OSError, ValueError, KeyError):
            names += as_json(path)["metadata"][SAVES]
    return names


def _run_into(jobs: Jobs, places: dict[Path, str], out: Path) -> None:
    """Run the notebooks, and put each at its place in `out`, beside the files that they write."""
    from . import runner

    originals = [NOTEBOOKS.parent, *(path.parent for path in jobs)]
    if out.resolve() in [folder.resolve() for folder in originals]:
        raise ValueError(
            f"Writing to {out} would replace the original notebooks: give another folder."
        )
    inputs = [*jobs, *(text for parameters in jobs.values() for text in _texts(parameters))]
    last_time = last_saved([out / place for place in places.values()])
    check_destination(out, [*places.values(), *last_saved([*jobs]), *last_time], inputs)
    say(f"Running {', '.join(sorted(path.stem for path in jobs))}")
    bar = len(jobs) == 1 and sys.stderr.isatty()
    everything: dict[str, bytes] = {}
    with closing(runner.execute(jobs, bar)) as runs:
        for path, notebook, files in runs:
            everything |= files
            notebook.metadata[SAVES] = sorted(files)
            everything[places[path]] = serialise(notebook)
            if len(jobs) > 1:
                say(f"Finished {path.stem}")
    if removed := publish(everything, out, inputs, earlier=last_time):
        say(f"Removed {stems(removed)}, which this run did not write")


def _folder(out: str, output: str, default: str) -> Path:
    """Return the output folder: from the option, the parameter `output`, or else the default."""
    if out and output:
        raise ValueError(
            f"The output folder is given twice, as {out} and as the parameter output={output}: "
            "give only one."
        )
    return Path(out or output or default).expanduser()


def _fill_the_panels(jobs: Jobs) -> None:
    """Expand a single number of paths to the three that the panels of Figures 2 and 4 need.

    The last panel gets that number, and the others a sixteenth and a quarter of it, so that the
    confidence band halves from each panel to the next.
    """
    for parameters in jobs.values():
        counts = parameters.get("paths")
        if isinstance(counts, list) and len(counts) == 1 and isinstance(counts[0], int):
            fewer = [max(counts[0] // share, MIN_PATHS) for share in (16, 4)]
            parameters["paths"] = [*fewer, *counts]


def reproduce(args: argparse.Namespace) -> None:
    """Run the notebooks of the note's own figures and tables."""
    ours = {path.stem: path for path in reading_order()}
    paths = [ours[name] for name in NOTE_NOTEBOOKS]
    jobs, output = _jobs(paths, args.params, "The note")
    _fill_the_panels(jobs)
    out = _folder(args.dir, output, "runs/note")
    places = {path: path.relative_to(NOTEBOOKS.parent).as_posix() for path in paths}
    _run_into(jobs, places, out)
    print(f"The notebooks, figures and tables are in {out}")


def run(args: argparse.Namespace) -> None:
    """Run one notebook into a folder of its own."""
    path = find(args.notebook)
    jobs, output = _jobs([path], args.params, path.stem)
    out = _folder(args.out, output, f"runs/{path.stem}")
    _run_into(jobs, {path: path.name}, out)
    print(f"The notebook and its files are in {out}")
