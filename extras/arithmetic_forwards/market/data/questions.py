"""Questions about inputs that are invalid or ambiguous.

They are gathered while the files are read, and then stop the run together, before anything is
priced.
"""

import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

_ASKED: ContextVar[list[str]] = ContextVar("questions")


def _message(questions: list[str]) -> str:
    lines = questions.copy()
    if len(questions) > 1:
        lines = [f"Nothing is priced until these {len(questions)} points are settled."]
        lines += [f"{n}. {question}" for n, question in enumerate(questions, 1)]
    if any(re.search("column.map=", line, re.I) for line in lines):
        lines.append(
            "Keep the options that you have already given, and put all the entries of the column "
            "map together, with commas between them."
        )
    return "\n".join(lines)


class Unanswered(ValueError):
    """An error that lists all the open `questions`, each with its cause and remedy."""

    def __init__(self, questions: Iterable[str]) -> None:
        self.questions = list(dict.fromkeys(questions))
        super().__init__(_message(self.questions))

    def __reduce__(self) -> tuple[type, tuple[list[str]]]:  # so that it can be pickled
        return Unanswered, (self.questions,)


def ask(question: str) -> None:
    """Add a question to those that the enclosing `answered` block will raise."""
    _ASKED.get().append(question)


def _questions_in(refusal: ValueError) -> list[str]:
    return refusal.questions if isinstance(refusal, Unanswered) else [str(refusal)]


@contextmanager
def answered() -> Iterator[None]:
    """Gather the questions that are asked in this block, and raise them together at its end.

    If a ValueError ends the block early, its message joins the questions.
    """
    asked: list[str] = []
    token = _ASKED.set(asked)
    try:
        yield
    except ValueError as refusal:
        if not asked:
            raise
        asked += _questions_in(refusal)
    finally:
        _ASKED.reset(token)
    if asked:
        raise Unanswered(asked)


@contextmanager
def despite_refusal() -> Iterator[None]:
    """Turn a ValueError into one more question, so that the other files are still read."""
    try:
        yield
    except ValueError as refusal:
        _ASKED.get().extend(_questions_in(refusal))
