"""Write an option as the user would type it in Python, for the command or for make."""

import json
import re
import shlex
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Literal, TypeAlias

Way: TypeAlias = Literal["python", "command", "make"]
_WAY: ContextVar[Way] = ContextVar("way", default="python")


@contextmanager
def spelt_for(way: Way) -> Iterator[None]:
    token = _WAY.set(way)
    try:
        yield
    finally:
        _WAY.reset(token)


def _for_a_shell(text: str) -> str:
    if re.fullmatch(r"[\w.,-]+", text):
        return text
    return shlex.quote(text) if re.search(r'["$`\\!]', text) else f'"{text}"'


def option(name: str, value: str | bool) -> str:
    """Write an option with its value, as `currency="USD"`, `--currency=USD` or `CURRENCY=USD`."""
    way = _WAY.get()
    if way == "python":
        written = value if isinstance(value, bool) else json.dumps(value, ensure_ascii=False)
        return f"{name}={written}"
    if isinstance(value, bool):
        value = "yes" if value else "no"
    flag = name.upper() if way == "make" else f"--{name.replace('_', '-')}"
    return f"{flag}={_for_a_shell(value)}"


def parameter(name: str, value: str | float) -> str:
    """Write an option that has no flag, as `method="linear"` or `PARAMS="method=linear"`."""
    if _WAY.get() == "python":
        return f"{name}={json.dumps(value)}"
    return option("params", f"{name}={value}")
