"""A cell or a label as LaTeX: mathematics between dollars is kept, and all else stays text."""

import re

# What pylatexenc would misprint, or would print only with a further package
_OURS = {ord("|"): r"\textbar{}", ord("𝒜"): r"\ensuremath{\mathcal{A}}"}

# Dollars hold mathematics if no space is just inside them, as in Pandoc, and they are not money.
# With such a space it takes a command, a subscript or a power, and no word of prose.
MATHEMATICS = re.compile(
    r"""
      (?! (?<=[A-Z]) \$ [^$\\_^]* [A-Z] \$ )  # US$/C$
      (?! \$ [\d.] [^$\\_^]* \$ \d )          # $5-$6
      \$ (?! [\s)/] ) (?: \\. | [^\\$] )+ (?<! [\s(/] ) \$
    | \$ (?= [^$]* [\\_^] ) (?! [^$]* (?<![\w\\{]) [A-Za-z]{3} ) (?: \\. | [^\\$] )+ \$
    """,
    re.VERBOSE,
)
_NUMBER = re.compile(r"(?P<sign>[-+]?)(?P<digits>\d[\d,]*(\.\d*)?)([eE](?P<power>[-+]\d+))?")

# These read or write files, or could spell a command that does. They are no mathematics.
_FILE_COMMAND = re.compile(
    r"""
    \\ (?: \w*[iI]nput\w* | include | (?:sub)?import | open(?:in|out) | read(?:line)? | write
         | immediate | special | directlua | catcode | csname | scantokens ) (?![A-Za-z])
    | \^\^
    """,
    re.VERBOSE,
)


def _encoded(text: str, non_ascii_only: bool = False) -> str:
    from pylatexenc import latexencode  # slow to import

    ours = latexencode.UnicodeToLatexConversionRule(latexencode.RULE_DICT, _OURS)
    encoder = latexencode.UnicodeToLatexEncoder(
        conversion_rules=[ours, "defaults"],
        non_ascii_only=non_ascii_only,
        unknown_char_warning=False,
    )
    return str(encoder.unicode_to_latex(text))


def _formula(formula: str) -> str:
    """A bare % or & would end the row or the cell."""
    loose = r"(?<!\\)[#%]" if r"\begin" in formula else r"(?<!\\)[#%&]"
    return _encoded(re.sub(loose, r"\\\g<0>", formula), non_ascii_only=True)


def _number(cell: str) -> str | None:
    """A cell that is one number gets a real minus sign, and a power of ten in place of its e."""
    number = _NUMBER.fullmatch(cell.strip().removesuffix("%"))
    if not number:
        return None
    if number["power"]:
        digits = number["sign"] + number["digits"].replace(",", "{,}")
        percent = r"\%" if "%" in cell else ""
        return rf"${digits}\times10^{{{int(number['power'])}}}${percent}"
    return _encoded(cell).replace("-", "$-$")


def _text_and_mathematics(cell: str) -> str:
    latex = ""
    position = 0
    for formula in MATHEMATICS.finditer(cell):
        latex += _encoded(cell[position : formula.start()]) + _formula(formula[0])
        position = formula.end()
    return latex + _encoded(cell[position:])


def as_latex(cell: str) -> str:
    """Escape all but the mathematics."""
    cell = " ".join(cell.splitlines())
    if _FILE_COMMAND.search(cell):
        latex = _encoded(cell)
    else:
        latex = _number(cell) or _text_and_mathematics(cell)
    if latex.lstrip().startswith(("[", "*")):  # the \\ that ends the row above would swallow these
        return "{}" + latex
    return latex


def label_as_latex(label: str) -> str:
    """A figure's label, which prints as it would without LaTeX. Commands in it are kept.

    Escaping a label twice changes nothing more.
    """
    parts = re.split(r"((?<!\\)\$.*?(?<!\\)\$)", label)  # matplotlib's own rule for mathematics
    parts[::2] = [re.sub(r"[<>|]", r"$\g<0>$", text) for text in parts[::2]]
    return _formula("".join(parts))
