"""Reading the types that a notebook declares for its parameters, and converting text to them."""

import ast
import re
from collections.abc import Iterator
from contextlib import suppress
from typing import Any

from ._checks import answer


def declared(source: str, *, annotated_only: bool = False) -> dict[str, str]:
    """Return the type of each name that a cell of plain Python assigns, such as "list[int]".

    A name that is never annotated has the type of its first value, or "" if that is unknown.
    """
    kinds = {}
    for line in ast.parse(source).body:
        if isinstance(line, ast.AnnAssign):
            kinds[ast.unparse(line.target)] = ast.unparse(line.annotation).strip("'").lower()
        elif isinstance(line, ast.Assign) and not annotated_only:
            for target in line.targets:
                if isinstance(target, ast.Name):
                    kinds.setdefault(target.id, kind_of(_default(line.value)))
    return kinds


def _default(expression: ast.expr) -> Any:
    """Return the value of a literal or a fraction, or None if the expression has to be run."""
    value = literal(ast.unparse(expression))
    return value if isinstance(expression, ast.Constant) or not isinstance(value, str) else None


def kind_of(value: Any) -> str:
    if isinstance(value, list | tuple):
        return f"list[{kind_of(value[0]) if value else ''}]"
    return type(value).__name__ if isinstance(value, bool | int | float | str) else ""


def pieces(text: str, separator: str) -> Iterator[str]:
    """Split the text at each separator that is outside quotation marks and brackets.

    A single quotation mark that has no partner is read as an apostrophe.
    """
    piece = ""
    depth = 0
    for token in re.findall(r"""(?<!\w)'[^']*'|"[^"]*"|\\ (?!\w+=)|.""", text, re.S):
        if token in ("[", "(", "{"):
            depth += 1
        elif token in ("]", ")", "}") and depth > 0:
            depth -= 1
        if depth == 0 and re.fullmatch(separator, token):
            yield piece
            piece = ""
        else:
            piece += token
    yield piece


def unquoted(text: str) -> str:
    """Return the text without its quotation marks.

    A backslash is kept, as in a Windows path, unless it escapes a space.
    """
    quoted = r"""(?<!\w)'([^']*)'|"([^"]*)"|\\( )"""
    return re.sub(quoted, lambda match: match[match.lastindex or 0], text.strip())


def _items(text: str) -> list[str] | None:
    """Return the entries of a list in brackets, or None if the text is not a list."""
    if not re.fullmatch(r"\[.*\]|\(.*\)", text, re.S):
        return None
    return [piece.strip() for piece in pieces(text[1:-1], ",") if piece.strip()]


def literal(text: str) -> Any:
    """Parse a Python literal, a fraction such as 1/12, or a list of those.

    Any other text is returned without its quotation marks.
    """
    if (items := _items(text)) is not None:
        return [literal(item) for item in items]
    if match := re.fullmatch(r"(-?\d+) ?/ ?([1-9]\d*)", text):
        return int(match[1]) / int(match[2])
    if text[:1] not in "'\"" and "\\" not in text:
        with suppress(ValueError, SyntaxError, TypeError):
            return ast.literal_eval(text)
    return unquoted(text)


def _number(name: str, value: Any, kind: str) -> Any:
    if isinstance(value, str):
        value = literal(value)
    if isinstance(value, str | bool | list):
        raise ValueError(f"{name} is {value!r}: write one number, such as 0.02, 2e-2 or 1/50.")
    if kind == "int" and isinstance(value, float) and value.is_integer():
        return int(value)
    return value


def _entries(name: str, values: list[Any], kind: str) -> list[Any]:
    entries = []
    for value in values:
        if isinstance(value, list) and kind.startswith("list"):
            entries.append(as_kind(name, value, kind))
        else:  # a flat list stays flat, even where a list of lists is declared
            entries.append(as_kind(name, value, re.sub(r"list\[|\]", "", kind)))
    return entries


def as_kind(name: str, value: Any, kind: str) -> Any:
    """Convert a value to its declared type, so that "1/12" is a float and paths=1e5 an int.

    Any other object, such as an array or a DataFrame, is left to the notebook's own checks.
    """
    if kind == "bool":
        return answer(name, value)
    if kind in ("int", "float"):
        return _number(name, value, kind)
    if kind == "str":
        if type(value) in (int, float):
            raise ValueError(
                f"{name} is text, but its value was read as the number {value}: put the value in "
                f"quotes, or give it to papermill with -r {name}."
            )
        return value
    if isinstance(value, str) and kind == "list[str]":  # here 2024 is a file's name, not a number
        if (items := _items(value)) is not None:
            return [unquoted(item) for item in items]
        return [value] if value else []
    if isinstance(value, str):
        value = literal(value)
    if kind.startswith("list") and isinstance(value, list | str | int | float):
        values = value if isinstance(value, list) else [value]
        return _entries(name, values, kind[len("list[") : -1])
    return value
