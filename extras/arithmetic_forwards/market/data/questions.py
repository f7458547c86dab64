"""What a file leaves open. Questions are gathered, and stop a run together, before any number."""

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field, replace

from .problems import notice
from .remedies import options_line


def choice(*alternatives: str) -> str:
    """A part of an answer that the user has to fill in. An option that still has it is refused."""
    return f"<{'|'.join(alternatives)}>"


@dataclass(frozen=True)
class Entry:
    """What `column_map` says of a column: its term, its unit, and the meanings of its words."""

    term: str
    unit: str = ""
    meanings: Mapping[str, str] = field(default_factory=dict)

    def __str__(self) -> str:
        pairs = " ".join(f"{theirs}:{ours}" for theirs, ours in self.meanings.items())
        return " ".join([self.term, *(f"({part})" for part in (self.unit, pairs) if part)])

    def with_choices_of(self, other: "Entry") -> "Entry":
        """One entry that answers two questions about a column."""
        term = self.term if self.term.startswith("<") else other.term
        unit = self.unit if self.unit.startswith("<") else other.unit
        return Entry(term, unit, {**other.meanings, **self.meanings})


@dataclass(frozen=True)
class Question:
    """Something that could be read in two ways, and the options that would settle it.

    Attributes
    ----------
    entries : those to add to `column_map`, by heading
    options : the name and value of each other option to give
    given : the `column_map` with which the file was read
    unless_in : if there are any, the currencies of the runs in which the question does not arise
    passed_on : whether it is about columns that a reader passes on unread, in its DataFrame
    """

    text: str
    entries: Mapping[str, Entry] = field(default_factory=dict)
    options: Sequence[tuple[str, str]] = ()
    given: Mapping[str, str] = field(default_factory=dict)
    unless_in: Collection[str] = ()
    passed_on: bool = False


def _line_to_paste(questions: Sequence[Question]) -> str:
    given: dict[str, str] = {}
    entries: dict[str, Entry] = {}
    options: dict[str, list[str]] = {}
    for question in questions:
        given.update(question.given)
        for heading, entry in question.entries.items():
            entries[heading] = entries.get(heading, entry).with_choices_of(entry)
        for name, value in question.options:
            options.setdefault(name, []).append(value)
    if entries or options:
        whole = given | {heading: str(entry) for heading, entry in entries.items()}
        for heading, ours in whole.items():
            options.setdefault("column_map", []).append(f"{heading}={ours}")
    return options_line({name: ", ".join(dict.fromkeys(parts)) for name, parts in options.items()})


def _message(questions: Sequence[Question]) -> str:
    line = _line_to_paste(questions)
    if len(questions) == 1 and not line:
        return questions[0].text
    points = "this is" if len(questions) == 1 else f"these {len(questions)} points are"
    lines = [f"Nothing is priced until {points} settled."]
    lines += [f"{n}. {question.text}" for n, question in enumerate(questions, 1)]
    if "<" in line:
        lines.append(
            "Answer with the line below, once you have replaced each <…> by your choice. Where you "
            "mend the file instead, leave that entry out."
        )
    elif line:
        lines.append("Answer with the line below.")
    return "\n".join(filter(None, [*lines, line]))


class Unanswered(ValueError):
    """All the open `questions` in one message, which ends in the options to paste."""

    def __init__(self, questions: Iterable[Question]) -> None:
        self.questions = list({question.text: question for question in questions}.values())
        super().__init__(_message(self.questions))

    def __reduce__(self) -> tuple[type, tuple[list[Question]]]:  # to cross between processes
        return Unanswered, (self.questions,)


def questions_in(refusal: ValueError) -> list[Question]:
    return refusal.questions if isinstance(refusal, Unanswered) else [Question(str(refusal))]


_ASKED: ContextVar[list[Question]] = ContextVar("questions")


def ask(*questions: Question, currency: str = "") -> None:
    """Add to the questions that are being collected. Some arise only once `currency` is known."""
    for question in questions:
        if not question.unless_in or (currency and currency not in question.unless_in):
            _ASKED.get().append(replace(question, unless_in=()))


def asked_so_far() -> Sequence[Question]:
    return _ASKED.get()


def _under(given: Mapping[str, str], questions: Iterable[Question]) -> list[Question]:
    return [replace(question, given={**given, **question.given}) for question in questions]


@contextmanager
def _collecting(given: Mapping[str, str]) -> Iterator[list[Question]]:
    """Keep this thread's questions in a list. A refusal is raised along with those before it."""
    asked: list[Question] = []
    token = _ASKED.set(asked)
    try:
        yield asked
    except ValueError as refusal:
        if not asked and not isinstance(refusal, Unanswered):
            raise
        raise Unanswered(_under(given, [*asked, *questions_in(refusal)])) from None
    finally:
        _ASKED.reset(token)
    asked[:] = _under(given, asked)


@contextmanager
def reading(given: Mapping[str, str]) -> Iterator[list[Question]]:
    """For a reader, which warns of its questions and leaves them to whatever prices its result.

    `given` is the user's `column_map`.
    """
    with _collecting(given) as asked:
        yield asked
    for question in asked:
        notice(str(Unanswered([question])))


@contextmanager
def answered(given: Mapping[str, str] | None = None) -> Iterator[None]:
    """For whatever prices: stop at the end of the block if anything was asked in it."""
    with _collecting(given or {}) as asked:
        yield
    if asked:
        raise Unanswered(asked)


@contextmanager
def despite_refusal() -> Iterator[None]:
    """Add a refusal to the questions, so that the other files are still looked at."""
    try:
        yield
    except ValueError as refusal:
        ask(*questions_in(refusal))
