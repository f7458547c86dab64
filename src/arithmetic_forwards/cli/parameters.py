"""A notebook's parameters, and values for them as they are typed: "sigma=0.02 paths=1e5"."""

import re
from collections.abc import Collection, Mapping
from difflib import get_close_matches
from typing import Any

from .._parameters import as_kind, declared, pieces, unquoted


def as_python(source: str) -> str:
    """Translate IPython's syntax, such as `%matplotlib inline`, to plain Python.

    IPython is slow to import, so it is used only if the source seems to need it.
    """
    if not re.search(r"(^|=)\s*[%!?]|\w\?+$", source, re.M):
        return source
    from IPython.core.inputtransformer2 import TransformerManager

    return str(TransformerManager().transform_cell(source))  # type: ignore[no-untyped-call]


def parameters_of(notebook: Any) -> dict[str, str]:
    """Return the type of each name in the cell with the tag "parameters"."""
    parameters: dict[str, str] = {}
    for cell in notebook["cells"]:
        if "parameters" in cell["metadata"].get("tags", ()):
            try:
                parameters |= declared(as_python("".join(cell["source"])))
            except SyntaxError as error:
                place = f"Line {error.lineno} of the parameters cell"
                raise ValueError(f"{place} is not Python: {error.msg}.") from None
    return parameters


def words(text: str) -> list[str]:
    """Split a line at the spaces outside quotes and brackets, and remove the quotation marks."""
    return [unquoted(piece) for piece in pieces(text, r"\s") if piece]


def pairs(text: str, known: Collection[str], owner: str) -> dict[str, str]:
    """Split name=value pairs into a dict of texts, and refuse a name that is not `known`.

    Papermill alone would only warn of a misspelt name.
    """
    texts = {}
    for item in filter(None, pieces(text, r"\s")):
        quoted_whole = item[0] in "'\""
        name, equals, value = (unquoted(item) if quoted_whole else item).partition("=")
        if not quoted_whole and not value.startswith(("[", "(", "{")):
            value = unquoted(value)
        if not equals or not value:
            raise ValueError(f"The parameter {item!r} has no value: write name=value.")
        if name not in known:
            near = get_close_matches(name, known, 1)
            guess = f" Did you mean {near[0]}?" if near else ""
            raise ValueError(
                f"{owner} has no parameter {name!r}.{guess} It has: {', '.join(known) or 'none'}."
            )
        texts[name] = value
    return texts


def parse(text: str, kinds: Mapping[str, str], owner: str) -> dict[str, Any]:
    """Read name=value pairs, and convert each value to its declared type."""
    texts = pairs(text, kinds, owner)
    return {name: as_kind(name, value, kinds[name]) for name, value in texts.items()}
