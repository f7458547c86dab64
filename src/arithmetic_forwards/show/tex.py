"""Converting a cell or a label to LaTeX, keeping its mathematics and escaping all other text."""

import re

# Characters that pylatexenc would misprint, or would print only with a further package.
_OURS = {ord("|"): r"\textbar{}", ord("𝒜"): r"\ensuremath{\mathcal{A}}"}

# As in Pandoc, a pair of dollar signs encloses mathematics if no space is just inside them, unless
# they are currency signs. With such a space, the text between them must have a command, a subscript
# or a power, and no word of prose.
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

# These commands read or write files, or could build a command that does. A cell that has one is
# escaped as text throughout.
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
    """Escape a formula's bare #, % and &, which LaTeX would misread, and its non-ASCII letters."""
    loose = r"(?<!\\)[#%]" if r"\begin" in formula else r"(?<!\\)[#%&]"
    return _encoded(re.sub(loose, r"\\\g<0>", formula), non_ascii_only=True)


def _number(cell: str) -> str | None:
    """Typeset a number with a real minus sign and a power of ten. Return None for other text."""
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
    """Return a table's cell as LaTeX, with everything escaped but its mathematics."""
    cell = " ".join(cell.splitlines())
    if _FILE_COMMAND.search(cell):
        latex = _encoded(cell)
    else:
        latex = _number(cell) or _text_and_mathematics(cell)
    if latex.lstrip().startswith(("[", "*")):  # the \\ that ends the row above would swallow these
        return "{}" + latex
    return latex


def label_as_latex(label: str) -> str:
    """Escape a figure's label so that LaTeX prints it as matplotlib would. Commands are kept.

    Escaping a label a second time changes nothing.
    """
    parts = re.split(r"((?<!\\)\$.*?(?<!\\)\$)", label)  # matplotlib's own rule for mathematics
    parts[::2] = [re.sub(r"[<>|]", r"$\g<0>$", text) for text in parts[::2]]
    return _formula("".join(parts))
