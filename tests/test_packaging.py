"""The three lists of dependencies, and what an import loads."""

import ast
import re
import subprocess
import sys
import tomllib

import yaml
from oracles import ROOT
from packaging.requirements import Requirement

import arithmetic_forwards as af

CONDA_NAMES = {"matplotlib-base": "matplotlib"}


def parse(lines):
    requirements = (Requirement(line) for line in lines if re.match(r"\w", line))
    return {
        CONDA_NAMES.get(r.name, r.name).lower().replace("_", "-"): r.specifier for r in requirements
    }


def test_environment_pyproject_and_pins_are_in_step():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    extras = [line for extra in project["optional-dependencies"].values() for line in extra]
    wanted = parse([*project["dependencies"], *extras])
    *conda, pip = yaml.safe_load((ROOT / "environment.yml").read_text())["dependencies"]
    environment = parse([*conda, *pip["pip"]])
    pins = parse((ROOT / "requirements.txt").read_text().splitlines())

    assert environment.pop("python") == project["requires-python"]
    assert environment.keys() - {"pip"} == wanted.keys()
    for name, specifier in wanted.items():
        assert specifier.contains(str(pins[name]).removeprefix("==")), name
        assert environment[name] == (pins[name] if name in ("numpy", "scipy") else specifier), name


def test_the_citation_names_this_version_and_its_licence():
    citation = yaml.safe_load((ROOT / "CITATION.cff").read_text(encoding="utf-8"))
    assert citation["version"] == af.__version__
    assert (ROOT / "LICENSE").read_text().startswith(citation["license"])


def python(code):
    return subprocess.run([sys.executable, "-c", code], capture_output=True, text=True)


def test_the_import_is_light():
    loaded = python("import sys, arithmetic_forwards; print(*sys.modules)").stdout.split()
    assert "numpy" in loaded
    assert not {"matplotlib", "pandas", "QuantLib", "IPython", "papermill"} & {*loaded}


def test_imports_run_one_way_and_reach_nothing_private():
    layers = [
        "_interrupt",
        "_checks",
        "options",
        "parameters",
        "outputs",
        "_progress",
        "curves",
        "periods",
        "published",
        "models",
        "factors",
    ]
    layers += [
        "montecarlo",
        "__init__",
        "show",
        "market",
        "noise",
        "notebook_files",
        "lab",
        "runner",
        "cli",
        "__main__",
    ]
    package = ROOT / "src/arithmetic_forwards"
    for path in package.rglob("*.py"):
        own = path.relative_to(package).with_suffix("").parts
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.ImportFrom) and node.level:
                module = [*own[: -node.level], *filter(None, (node.module or "").split("."))]
                for name in (alias.name for alias in node.names):
                    layer = [*module, name if name in layers else "__init__"][0]
                    assert layers.index(layer) <= layers.index(own[0]), path
                    assert not (module and re.match("_[A-Za-z]", name)), path


def test_without_the_extra_the_book_command_says_what_to_install():
    result = python(
        "import sys; sys.modules['QuantLib'] = None\n"
        "from arithmetic_forwards.cli import main; sys.exit(main(['book']))"
    )
    assert result.returncode == 1
    assert re.fullmatch(r"Error: .*\[market\].*\n", result.stderr)
