"""The file of swaption volatilities: a list of quotes, or a matrix of expiries by tenors."""

import math
import re

import numpy as np
import pandas as pd

from ..._checks import Array
from ..data.curve import MarketCurve
from ..data.problems import MAX_NAMED, notice, other_rows
from ..data.questions import answered, ask
from ..data.tenors import tenor_years
from ..data.vols import COLUMNS, LOWEST_VOL, STRIKE, accepted_vols, at_the_money
from .answers import ANSWERED, answers_in, with_answers
from .bare_tenors import name_bare_tenors, read_tenors
from .column_map import ColumnMap
from .headings import is_blank, is_missing, key
from .layout import read_sheet
from .numerals import RATE_UNITS, Kind, bare, read_numbers
from .odd_vols import outside_the_range, question_kind, question_odd_vols, quote_terms
from .sheet import IF_A_LABEL, ColumnError, Sheet
from .smiles import highest_wing, unsound_quotes
from .source import FilePath
from .titles import named_currencies, question_rate_unit
from .unread import question_columns
from .vocabulary import VOLS

HIGHEST = 0.05  # far above any normal volatility of these rates, and below their Black ones
LOWEST_BP = 5  # a number with no unit below this is too small to be a volatility in bp
_NOT_NORMAL = (
    "is too high for a normal volatility, which would be like 0.0088 or 88bp. If these are Black "
    "(lognormal) volatilities, replace them with normal ones."
)
_OFFSET = Kind(
    {"bp": 0, "%": 2, "decimal": 4}, blank=0.0, is_blank=lambda cell: cell.lower() in ("", "atm")
)


def _strikes(sheet: Sheet, swaptions: pd.DataFrame, decimal: str | None) -> Array:
    """Return the strike offsets in bp.

    If each swaption has only one quote, the column may hold something else, such as a moneyness of
    1.
    """
    column = sheet[STRIKE]
    may_be_a_label = not column.mapped and not swaptions.duplicated().any()
    if may_be_a_label and set(column.cells) <= {"1", "1.0", "1.00", "100%"}:  # strike / forward
        notice(f"{sheet.file}: took '{column.name}' to say that the quotes are at the money.")
        del sheet.terms[STRIKE]
        return np.zeros(len(sheet.rows))
    try:
        strikes = read_numbers(sheet, {STRIKE: _OFFSET}, decimal)[STRIKE]
        too_near = (strikes != 0) & (np.abs(strikes) < 1) & (np.abs(strikes).max() < 10)
        problem = "is under 1 bp from the money. Write offsets in bp, or add %."
        sheet.refuse(too_near, STRIKE, problem)
        if may_be_a_label and strikes.all() and key(column.heading) != key(STRIKE):
            remedy = f"If that is right, give {sheet.advice(STRIKE, STRIKE)}."
            sheet.refuse(
                strikes, STRIKE, f"is away from the money, like every other quote. {remedy}"
            )
    except ColumnError as fault:
        raise ValueError(f"{fault} {IF_A_LABEL}" if may_be_a_label else str(fault)) from None
    return strikes


def _question_unread_strikes(sheet: Sheet) -> None:
    """Ask about an unread column of strikes, so that no quote is wrongly taken as at the money."""
    offset = re.compile(r"(atmf? ?)?[-+] ?[1-9]|[1-9]\d+ ?(bp|$)", re.I)
    strikes = [column for column in sheet.extras(sheet.terms) if "strike" in key(column.heading)]
    question_columns(sheet, [c for c in strikes if any(map(offset.match, c.cells))])


def _as_decimals(sheet: Sheet, numbers: dict[str, Array]) -> dict[str, Array]:
    """Return the volatilities as decimals.

    Those with no unit are taken to be in bp if most of them are too large to be decimals.
    """
    unitless = {term: bare(sheet, term) for term in numbers}
    terms = [term for term, rows in unitless.items() if rows.any()]
    if not terms:
        return numbers
    known = np.concatenate([numbers[term][unitless[term]] for term in terms])
    in_bp = np.mean(known >= LOWEST_BP) > 0.5
    question_rate_unit(sheet, terms, "bp" if in_bp else "decimal")
    if not in_bp:
        return numbers
    for term in terms:
        sheet[term].units |= {"bp"}
    if key(sheet[terms[0]].heading) != "normalvol":
        problem = "has no unit, so the quotes were read as normal volatilities in bp a year."
        sheet.notice(int(unitless[terms[0]].argmax()), terms[0], problem)
    return {term: np.where(unitless[term], vols / 1e4, vols) for term, vols in numbers.items()}


def _unsound(quotes: pd.DataFrame) -> dict[int, str]:
    """Return the position of each quote that is to be left out, with the reason."""
    strikes = quotes[STRIKE].to_numpy() / 1e4
    vols = quotes["normal_vol"].to_numpy()
    central = vols[strikes == 0] if (strikes == 0).any() else vols
    usual = float(np.median(central))
    highest = float(central.max())
    slips = np.flatnonzero(vols < min(LOWEST_BP / 1e4, usual / 20)).tolist()
    unsound = dict.fromkeys(slips, "it is far below the others, as if in another unit")
    for (expiry, _), smile in quotes.drop(index=slips).groupby(["expiry", "tenor"]):
        at = smile.index.to_numpy()
        years = tenor_years(str(expiry))
        # A smile with no at-the-money quote is compared with the file's highest such quote.
        if strikes[at].all():
            far = vols[at] > highest_wing(highest, np.abs(strikes[at]), years)
            unsound |= dict.fromkeys(at[far].tolist(), "it is far above every quote at the money")
            at = at[~far]
        if len(at) > 1:
            found = unsound_quotes(strikes[at], vols[at], years, usual)
            unsound |= {int(at[i]): why for i, why in found.items()}
    return dict(sorted(unsound.items()))


def _sound_quotes(sheet: Sheet, quotes: pd.DataFrame) -> pd.DataFrame:
    """Leave out the quotes that cannot be right.

    The columns `i` and `term` give each quote's row and column in the sheet.
    """
    unsound = _unsound(quotes)
    left_out = quotes.loc[list(unsound)]
    places = list(zip(left_out["i"], left_out["term"], unsound.values(), strict=True))
    for i, term, why in places[:MAX_NAMED]:
        sheet.notice(
            i,
            term,
            "was left out, so it affects neither the models nor the reserve. The reason is that "
            f"{why}.",
        )
    if rows := [sheet.rows[i] for i, _, _ in places[MAX_NAMED:]]:
        notice(f"{sheet.file}: a quote in row {rows[0]} was left out too.{other_rows(rows)}")
    quotes = quotes.drop(index=list(unsound))
    for term, high in quotes[quotes["normal_vol"] > HIGHEST].groupby("term", sort=False):
        problem = _NOT_NORMAL
        # In percent, normal ones are about 1. Black ones are about 0.25, as decimals.
        if 0.5 < high["normal_vol"].median() < 100 * HIGHEST:
            in_percent = sheet.advice_on_unit(quote_terms(sheet), "%")
            problem += f" If they are normal ones in percent, give {in_percent}."
        sheet.refuse(np.isin(range(len(sheet.rows)), high["i"]), str(term), problem)
    return quotes.reset_index(drop=True)


def _quotes(sheet: Sheet, decimal: str | None) -> pd.DataFrame:
    """Return the quotes that pass the checks, each with the position `i` of its row."""
    sides = quote_terms(sheet)
    matrix = sides[0][0].isdigit()
    if STRIKE not in sheet:
        _question_unread_strikes(sheet)
    sheet.select(["expiry", *sides] if matrix else ["expiry", "tenor", *sides], [STRIKE])

    vol = Kind(RATE_UNITS, blank=math.nan if matrix else None, is_blank=is_blank)
    vols = _as_decimals(sheet, read_numbers(sheet, dict.fromkeys(sides, vol), decimal))
    for term in sides:
        sheet.refuse(vols[term] <= 0, term, "is not positive. Correct or remove it.")
        missing = sheet.parse(term, is_missing, dtype=bool)
        if missing.any():
            sheet.notice(int(missing.argmax()), term, "is missing, so that swaption was left out.")

    rows = pd.DataFrame({"expiry": read_tenors(sheet, "expiry")})
    rows["tenor"] = "" if matrix else read_tenors(sheet, "tenor")
    rows[STRIKE] = _strikes(sheet, rows, decimal)
    problem = f"is quoted twice. Keep one quote, or give each its '{STRIKE}'."
    sheet.refuse(rows.duplicated(), "expiry" if matrix else "tenor", problem)
    rows["i"] = range(len(rows))
    if matrix:
        blocks = [rows.assign(tenor=swap, term=swap, normal_vol=vols[swap]) for swap in sides]
        quotes = pd.concat(blocks).sort_index(kind="stable").dropna().reset_index(drop=True)
    else:
        quotes = rows.assign(term=sides[0], normal_vol=np.mean(list(vols.values()), axis=0))
    return _sound_quotes(sheet, quotes) if len(quotes) else quotes


def vols_on_curve(
    path: FilePath,
    curve: MarketCurve | None,
    *,
    decimal: str | None,
    column_map: ColumnMap,
    sheet: str | list[str] | None,
) -> pd.DataFrame:
    """Return the table of `read_swaption_vols`, and use any curve to judge the quotes' level."""
    with answered():
        cells = read_sheet(path, VOLS, column_map, sheet)
        name_bare_tenors(cells)
        column = cells[quote_terms(cells)[0]]
        has_no_unit = bare(cells, quote_terms(cells)[0]).any()
        quotes = _quotes(cells, decimal)
        central = quotes[quotes[STRIKE] == 0]
        question_odd_vols(cells, central)
        level = central["normal_vol"].mean()
        if len(central):
            question_kind(cells, level, curve, guessed=bool(has_no_unit and "bp" in column.units))
    quotes = quotes[[*COLUMNS, STRIKE] if STRIKE in cells else list(COLUMNS)]
    if currencies := named_currencies(cells):
        quotes = quotes.assign(currency=" ".join(sorted(currencies)))
    low_but_right = np.full(len(quotes), level < LOWEST_VOL and column.unit_given)
    quotes = with_answers(quotes, {"normal_vol": low_but_right})
    quotes.attrs = {"file": cells.file}  # used only to name the file in messages
    return quotes


def read_swaption_vols(
    path: FilePath,
    *,
    decimal: str | None = None,
    column_map: ColumnMap = None,
    sheet: str | list[str] | None = None,
) -> pd.DataFrame:
    """Read `expiry,tenor,normal_vol` or a matrix, and return decimals: 0.01 is 100 bp a year.

    The optional `strike_offset_bp` is the strike less the forward, and may be blank at the money. A
    quote that is inconsistent with the other strikes of its swaption is left out, with a notice. If
    the file names a currency, the result has it in a column `currency`. The options are those of
    `read_trades`.
    """
    return vols_on_curve(path, None, decimal=decimal, column_map=column_map, sheet=sheet)


def _question_against_curve(vols: pd.DataFrame, curve: MarketCurve) -> None:
    """Ask if the quotes are of another currency, or too low to be normal ones at these rates."""
    file = vols.attrs.get("file", "vols")
    for cell in vols["currency"].dropna().unique() if "currency" in vols else ():
        if cell and curve.currency and curve.currency not in str(cell).upper():
            ask(
                f"{file} names a different currency from that of the legs: {cell}. Give the quotes "
                f"for {curve.currency}. If these are the right quotes after all, remove the other "
                "currency's name."
            )
    unconfirmed = ~answers_in(vols).get("normal_vol", np.zeros(len(vols), dtype=bool))
    level = at_the_money(vols[unconfirmed])["normal_vol"].mean()
    if level < accepted_vols(curve)[0]:
        ask(
            f"{file}: {outside_the_range(level, curve)}. If they are normal ones a year, give "
            'their unit to read_swaption_vols, as in column_map="normal_vol=normal_vol (bp)". In a '
            f"table of your own, fill a column '{ANSWERED}' with the text '[\"normal_vol\"]'."
        )


def checked_vols(vols: pd.DataFrame, curve: MarketCurve) -> pd.DataFrame:
    """Check a DataFrame of quotes, and return the rows that pass, with all their columns."""
    if not isinstance(vols, pd.DataFrame) or {*COLUMNS} - {*vols.columns}:
        raise ValueError(f"vols needs the columns {', '.join(COLUMNS)}: use read_swaption_vols.")
    names = [name for name in (*COLUMNS, STRIKE) if name in vols]
    sheet = Sheet.of_frame(vols[names], VOLS)
    sheet.file = "vols"  # its rows are no longer those of a file
    sheet.name_columns({})
    with answered():
        quotes = _quotes(sheet, None)
        vols = vols.iloc[quotes["i"]].assign(**{name: quotes[name].to_numpy() for name in names})
        _question_against_curve(vols, curve)
    return vols
