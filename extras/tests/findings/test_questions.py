"""The checks on what was read. Each answer is tested by following it."""

import re
from importlib import import_module

import numpy as np
import pandas as pd
import pytest
from book_oracles import CASES, answers, maps
from openpyxl import Workbook
from openpyxl.styles import Font
from pytest import approx

import arithmetic_forwards as af
from arithmetic_forwards import market
from arithmetic_forwards.market import prose
from arithmetic_forwards.market.data.calendars import day_numbers
from arithmetic_forwards.market.data.odd_fixings import question_fixings, question_latest
from arithmetic_forwards.market.data.problems import collecting_notices
from arithmetic_forwards.market.data.questions import Unanswered, answered
from arithmetic_forwards.market.report import page

HEAD = "id,index,start,end,frequency,notional"
SHORT = "b,SOFR,2025-06-18,2027-06-18,3M,50000000"
LONG = "a,SOFR,2025-06-18,2055-06-18,3M,100000000"
LONG_ERROR = 162_360
NORMAL_ERROR = 177_909  # of trades_30y.csv, under the normal volatilities of vols_moneyness.csv


@pytest.fixture
def review(write, monkeypatch):
    """Of files among the cases by their names, or of texts.

    No test here reads the comparison with QuantLib, which test_review.py covers, so it is left out.
    """
    module = import_module("arithmetic_forwards.market.findings.review")
    monkeypatch.setattr(module, "by_quantlib", lambda *_: None)

    def review(trades="trades_30y", curve="curve_flat", **options):
        files = {"trades": trades, "curve": curve}
        files |= {role: options.pop(role) for role in ("vols", "fixings") if role in options}
        paths = {
            role: write(text, f"{role}.csv") if "\n" in text else CASES / f"{text}.csv"
            for role, text in files.items()
        }
        model = {} if "vols" in paths else {"sigma": 0.01}
        return market.review(**paths, **model, paths=100, **options)

    return review


@pytest.fixture
def asked(review):
    """The message with which a review stops."""

    def asked(*args, **options):
        with pytest.raises(Unanswered) as stop:
            review(*args, **options)
        return str(stop.value)

    return asked


@pytest.fixture
def outcomes(review, asked):
    """The net error under each answer."""

    def outcomes(*args, **options):
        ways = answers(asked(*args, **options))
        return [settled(review(*args, **options | answer)) for answer in ways]

    return outcomes


def settled(found):
    return round(found.errors.net)


def test_a_row_with_an_index_and_two_dates_is_a_leg(review):
    found = review("trades_total_in_name")
    assert (found.verdict, settled(found)) == ("outside", 163_740)
    for name in "Total", "Source 7", "# 7", "* Swap":
        leg = f"{name},SOFR,45826,56783,Q,100000000"
        assert settled(review(f"{HEAD}\n{SHORT}\n{leg}")) == 163_740


@pytest.mark.parametrize(
    "text",
    [
        (CASES / "trades_last_row_quoted.csv").read_text(),
        f"{LONG}\n{HEAD}\n{SHORT}",
        f"{HEAD}\n{SHORT}\nSwap 7;SARON;18 Jun 2025;18 Jun 2055;Q;100000000",
        f"{HEAD}\nSwap 7 SOFR 2025-06-18 2055-06-18 3M 100m\n{SHORT}",
    ],
)
def test_a_skipped_row_with_as_much_in_it_as_a_leg(review, asked, outcomes, text):
    assert outcomes(text) == [1_379]
    lines = text.splitlines()
    del lines[int(re.search(r"row (\d): .* holds nearly all the terms", asked(text))[1]) - 1]
    assert settled(review("\n".join([*lines, LONG]))) == 163_740


@pytest.mark.parametrize(
    "rows",
    [
        [HEAD, SHORT, "Storniert", LONG],
        [HEAD, "Zahlerseite,,,,,", SHORT, LONG],
        ["Pay legs", HEAD, SHORT, LONG],
        [HEAD, SHORT, "Total paid,,,,,50000000", LONG],
        [HEAD, SHORT, LONG, "* The last leg is paid by us"],
        [HEAD, SHORT, "Cancelled", HEAD, LONG],
        ["Floored at 0%", HEAD, SHORT, LONG],
        ["All legs are compounded", HEAD, SHORT, LONG],
        ["All with a 5-day lookback", HEAD, SHORT, LONG],
        [HEAD, SHORT, LONG, "Note: floor of 1% throughout"],
    ],
)
def test_a_row_that_may_hold_for_other_legs(outcomes, rows):
    assert outcomes("\n".join(rows)) == [163_740]


@pytest.mark.parametrize(
    "between",
    [
        "",
        "----,----",
        "# a comment",
        "Our book, page 2",
        HEAD,
        "Subtotal,,,,,50000000",
        "Index SOFR",
    ],
)
def test_a_separator_is_no_question(review, between):
    assert settled(review(f"Our book, page 1\n{HEAD}\n{SHORT}\n{between}\n{LONG}")) == 163_740


@pytest.mark.parametrize(
    "rows",
    [
        [f"{HEAD},gearing", f"{SHORT},3", f'{LONG},"'],
        [f"Book,{HEAD}", f"Rates,{SHORT}", f'",c{SHORT}', f'",{LONG}'],
        [f"{HEAD},Comment,Book", f'{SHORT},"open,Rates', f"{LONG},,Rates"],
    ],
)
def test_no_quote_takes_a_leg_or_a_value_away(review, rows):
    with pytest.raises(ValueError, match="a quotation mark opens here"):
        review("\n".join(rows))


def test_a_cell_may_have_several_lines(review, outcomes):
    assert settled(review(f'{HEAD},Comment\n{SHORT},"one, two\nthree"\n{LONG},')) == 163_740
    assert outcomes(f'{HEAD},Comment\n{SHORT},"was\n{LONG},x"') == [1_379]


def test_a_short_row_is_a_question_only_if_a_term_may_have_slipped(review, asked, outcomes):
    assert "row 3, column 'gearing'" in asked("trades_missing_comma")
    assert len(outcomes("trades_missing_comma")) == 1
    assert settled(review(f"{HEAD},lockout,gearing\n{SHORT},,1\n{LONG}")) == 163_740


def test_only_a_sheet_that_may_hold_legs_is_a_question(tmp_path):
    def review(**sheets):
        book = Workbook()
        for title, text in {"Legs": f"{HEAD}\n{SHORT}", **sheets}.items():
            sheet = book.create_sheet(title)
            for line in text.splitlines():
                sheet.append(line.split(","))
        book.save(path := tmp_path / "desk.xlsx")
        curve = path if "Curve" in sheets else CASES / "curve_flat.csv"
        return market.review(curve, path, paths=100)

    flat = (CASES / "curve_flat.csv").read_text()
    assert settled(review(Cover="Our book\nAs of,2025-03-03", Curve=flat)) == 1_379
    for legs in LONG, "From,2025-06-18\nTo,2045-06-18", "x,SOFR,2025-06-18,20Y,100m":
        with pytest.raises(ValueError, match="'More' has dates in it"):
            review(More=legs)


def test_pages_and_a_heading_of_two_lines_are_ordinary(review):
    head = HEAD.replace("notional", '"Notional\n(USD)"')
    rows = ["Margin report 2025-03-03", head, SHORT, "Page 1 of 2", head, LONG, "Page 2 of 2"]
    assert settled(review("\n".join(rows))) == 163_740


@pytest.mark.parametrize(
    ("mark", "cause"),
    [
        (
            lambda sheet: setattr(sheet.row_dimensions[3], "hidden", True),
            "row 3: this row is hidden",
        ),
        (lambda sheet: setattr(sheet.row_dimensions[3], "height", 0), "row 3: this row is hidden"),
        (
            lambda sheet: setattr(sheet["F3"], "font", Font(strike=True)),
            "row 3: this row is hidden or",
        ),
        (lambda sheet: setattr(sheet, "title", "Pay legs"), "'Pay legs' may say who pays"),
    ],
)
def test_what_a_workbook_says_outside_its_cells(tmp_path, mark, cause):
    book = Workbook()
    for line in HEAD, SHORT, LONG:
        book.active.append(line.split(","))
    mark(book.active)
    book.save(path := tmp_path / "desk.xlsx")
    with pytest.raises(ValueError, match=cause) as stop:
        market.review(CASES / "curve_flat.csv", path)
    (answer,) = answers(stop.value)
    assert settled(market.review(CASES / "curve_flat.csv", path, paths=100, **answer)) == 163_740


@pytest.mark.parametrize(
    ("above", "below"),
    [
        ("SOFR book from 2025-01-02 to 2025-03-03, run 7", "Total,,,,,150000000"),
        ("Desk,Fixed Income,,As of,2025-03-03,Page 1", "Summe,,,,,150000000"),
        ("Floating legs", "Subtotal,SOFR,,,,150000000"),
        ("Trade,Floating leg", "Generated 2025-03-03 18:00 by user 7, page 1 of 1"),
        ("", "This report is confidential. If you receive it in error please delete it."),
        ("Limit: USD 500 million", "p,SOFR,15/01/22,15/01/24,3M,5"),
        ("", "p,SOFR,30-Jun-22,30-Jun-24,3M,5000000"),
    ],
)
def test_an_ordinary_file_is_never_questioned(review, above, below):
    assert settled(review(f"{above}\n{HEAD}\n{LONG}\n{SHORT}\n{below}")) == 163_740


@pytest.mark.parametrize("row", ["Gesamt,,,,,250000000", ",,,,,50000000", "Total,,,,,0.2bn"])
def test_an_amount_that_is_no_sum_of_the_legs(asked, outcomes, row):
    text = f"{HEAD}\n{LONG}\n{SHORT}\n{row}"
    assert re.search("row 4: .* do not add up", asked(text))
    assert outcomes(text) == [163_740]


def test_totals_of_sections_sides_and_groups_add_up(review):
    rows = [
        f"{HEAD},Book",
        f"{LONG},Rates",
        "Subtotal,,,,,100000000",
        f"{SHORT.replace('5000', '-5000')},Loans",
        f"c{SHORT},Rates",
        "Subtotal,,,,,100000000",
        "Total Rates,,,,,150m",
        'Gross,,,,,"200,000,000"',
        "Count,,,,,3",
    ]
    assert settled(review("\n".join(rows))) == LONG_ERROR


def test_one_letter_does_not_make_a_period_of_years(review, outcomes):
    text = f"{HEAD}\n{SHORT.replace('3M', 'T')}"
    assert outcomes(text) == [settled(review(text.replace(",T,", ",once,")))]


def test_every_row_is_counted_on_the_page_and_in_the_terminal(review):
    others = "p,SOFR,2022-01-18,2024-01-18,3M,1e6\nf,Fixed,,,,\nt,Term SOFR,,,,\nTotal,,,,,1"
    found = review(f"Our book\n\n{HEAD}\n{LONG}\n{HEAD}\n{SHORT}\n{others}")
    for text in prose.summary(found), page.render(found):
        assert "2 priced, 1 paid off, 2 set aside, 3 skipped" in text


@pytest.mark.parametrize(
    ("trades", "cause", "errors"),
    [
        ("trades_leverage_zero", "'0' is a gearing so small that it would hide", [LONG_ERROR, 0]),
        (f"{HEAD},gearing\n{LONG},100", "very large", [LONG_ERROR, 100 * LONG_ERROR]),
        (f"{HEAD}\n{LONG[:-6]}", "'100' is an unlikely notional", [LONG_ERROR, 162, 0]),
        (f"Beträge in Tsd.\n{HEAD}\n{LONG[:-3]}", "unlikely", [1e3 * LONG_ERROR, LONG_ERROR, 162]),
        (f"{HEAD} (mm)\n{LONG}", "unlikely", [1e6 * LONG_ERROR, 1e3 * LONG_ERROR, LONG_ERROR]),
    ],
)
def test_a_running_leg_has_an_error_of_a_likely_size(asked, outcomes, trades, cause, errors):
    assert cause in asked(trades)
    assert outcomes(trades) == approx(errors, rel=1e-5)


def test_brackets_that_we_cannot_read_may_hold_a_unit(outcomes):
    text = f"{HEAD} (Tsd.)\n{LONG[:-3]}"
    assert outcomes(text, column_map="notional (Tsd.)=notional")[1] == LONG_ERROR


@pytest.mark.parametrize("unit", ["", "notional=notional (m)"])
def test_a_unit_for_the_column_does_not_settle_one_cell_in_another_unit(asked, outcomes, unit):
    trades = f"{HEAD}\n{SHORT}\n{LONG[:-6]}"
    assert "Write every notional in single units" in asked(trades, column_map=unit)
    assert outcomes(trades, column_map=unit) == [1_379]


def test_daily_may_be_how_often_the_rate_is_fixed(asked, outcomes):
    assert "pay every day" in asked("trades_daily")
    assert outcomes("trades_daily") == [approx(0, abs=10)]


def test_a_high_floor_may_be_in_percent(review, outcomes):
    written = [settled(review(f"{HEAD},floor\n{LONG},{floor}")) for floor in ("0.1%", "10%")]
    assert outcomes(f"{HEAD},floor\n{LONG},0.1") == written


def test_a_paid_off_leg_that_another_order_of_the_dates_keeps_alive(review, asked):
    message = asked("trades_year_first")
    assert re.search("row 2, column 'end'.*if the year came first.*row 3", message)
    year_first, day_first = (review("trades_year_first", **way) for way in answers(message))
    in_full = re.sub(r"(\d\d)/(\d\d)/", r"20\1-\2-", (CASES / "trades_year_first.csv").read_text())
    assert settled(year_first) == settled(review(in_full))
    assert (year_first.rows.paid_off, day_first.rows.paid_off) == (0, 1)


def test_one_date_does_not_decide_the_order_of_many(review, asked):
    legs = [f"x{n},SOFR,01/0{n}/2026,01/0{n}/2030,3M,5e7" for n in range(2, 6)]
    text = "\n".join([HEAD, *legs, "slip,SOFR,01/06/2026,01/13/2030,3M,5e7"])
    assert "this one may be a typing mistake" in asked(text)
    assert review(text, dayfirst="no").legs["start"].dt.month.unique().tolist() == [1]
    with pytest.raises(ValueError, match=r"row 6, column 'end'.*no other date confirms"):
        review(text, dayfirst="yes")


def test_an_order_that_no_date_settles_is_asked_with_the_other_questions(asked):
    message = asked(f"{HEAD},Ref\na,SOFR,01/02/2026,01/02/2030,3M,5e7,7")
    assert re.search("(?s)'Ref': 7.*dayfirst=True or dayfirst=False", message)


def test_a_row_above_the_header_that_names_a_leg(review, asked):
    message = asked("trades_two_row_header")
    assert "column 'Frequency': the row above the header" in message
    frequency, *directions = maps(message)
    ours, fixed = (
        settled(review("trades_two_row_header", column_map=f"{frequency}, {direction}"))
        for direction in directions
    )
    assert fixed == -ours == settled(review(f"{HEAD}\na,SOFR,2025-06-18,2035-06-18,1Y,1e8"))


def test_moneyness_of_one_is_at_the_money(review, asked):
    assert settled(review(vols="vols_moneyness")) == NORMAL_ERROR
    text = (CASES / "vols_moneyness.csv").read_text()
    for cell in "ATMF", "50", "0.5":
        vols = text.replace(",1.0\n", f",{cell}\n")
        assert "map it to ignore" in asked(vols=vols)
        assert settled(review(vols=vols, column_map="moneyness=ignore")) == NORMAL_ERROR


@pytest.mark.parametrize(("name", "error"), [("vols_black", 11_093), ("vols_bp_a_day", 704)])
@pytest.mark.parametrize("first_line", [0, 1], ids=["titled", "untitled"])
def test_volatilities_that_no_market_has_had(asked, outcomes, name, error, first_line):
    vols = "\n".join((CASES / f"{name}.csv").read_text().splitlines()[first_line:])
    assert re.search("quotes average .*from 45 to 250 bp.*sigma=0.01", asked(vols=vols))
    assert outcomes(vols=vols) == [error]


def quotes_in_bp(scale=1):
    vols = pd.read_csv(CASES / "vols_moneyness.csv").drop(columns="moneyness")
    return vols.assign(normal_vol=(1e4 * scale * vols["normal_vol"]).round(2))


MATRIX = quotes_in_bp().pivot(index="expiry", columns="tenor", values="normal_vol")


def test_quotes_in_bp_are_ordinary_and_low_ones_are_so_at_low_rates(review, asked):
    vols = f"Daily close, normal (not Black) vols\n{quotes_in_bp().to_csv(index=False)}"
    assert settled(review(vols=vols)) == NORMAL_ERROR
    low_rates = "date,df\n2025-03-03,1\n2056-03-03,0.85"
    assert review(curve=low_rates, vols=quotes_in_bp(0.25).to_csv(index=False)).passed
    assert "average" in asked(vols=quotes_in_bp(3).to_csv(index=False))


@pytest.mark.parametrize("factor", [0.1, 0.5, 2, 4])
def test_one_mistyped_volatility_is_named_wherever_it_stands(write, factor):
    for row in range(15):
        vols = quotes_in_bp()
        vols.loc[row, "normal_vol"] *= factor
        with pytest.raises(ValueError, match=f'^[^\n]*row {row + 2},[^\n]*:ok\\)"\\.\n'):
            market.read_swaption_vols(write(vols.to_csv(index=False)))


@pytest.mark.parametrize("slip", [lambda x: x / 10, lambda x: x + 0.03, lambda x: -x])
def test_one_mistyped_quote_is_named_wherever_it_stands(real, write, slip):
    quotes = pd.read_csv(real / "ois_quotes_2024-06-10.csv")
    for row in range(len(quotes)):
        rates = quotes["rate"].mask(quotes.index == row, slip)
        path = write(quotes.assign(rate=[f"{rate:.3%}" for rate in rates]).to_csv(index=False))
        with pytest.raises(ValueError, match=f"row {row + 2},.* far out of line"):
            market.read_curve(path, "2024-06-10")


@pytest.mark.parametrize("title", ["Sterling OIS", "SARON", "Courbe €STR", "JPY"])
def test_a_title_that_names_another_currency(review, asked, outcomes, title):
    flat = (CASES / "curve_flat.csv").read_text()
    assert outcomes(curve=f"{title}\n{flat}") == [settled(review())]
    vols = f"{title}\n{quotes_in_bp().to_csv(index=False)}"
    assert "names a different currency" in asked(vols=vols)
    assert settled(review(vols=vols, column_map="vols:row 1=ok")) == NORMAL_ERROR
    assert settled(review(curve=f"Fed Funds curve, from the {title} desk\n{flat}")) == settled(
        review()
    )


def test_quotes_that_are_too_high_for_the_yen_as_decimals(review, asked):
    quotes = {"curve": "tenor,rate\n1Y,0.011\n5Y,0.019\n12Y,0.024", "valuation_date": "2020-06-16"}
    assert "could be 2.40% or 0.024%" in asked("trades_yen", **quotes)
    in_dollars = (CASES / "trades_yen.csv").read_text().replace("TONA", "SOFR")
    assert review(in_dollars, **quotes).rows.priced == 1


@pytest.mark.parametrize(
    "vols",
    [
        f"Shifted lognormal\n{quotes_in_bp().to_csv(index=False)}",
        quotes_in_bp().assign(Type="Black").to_csv(index=False),
        f"Black vols\n{MATRIX.to_csv()}",
    ],
    ids=["title", "column", "matrix"],
)
def test_a_file_that_names_another_kind_of_volatility(asked, outcomes, vols):
    assert "are of another kind" in asked(vols=vols)
    assert outcomes(vols=vols) == approx([NORMAL_ERROR], abs=2)


def test_a_history_in_decimals_that_once_passed_twenty_percent(review):
    with pytest.raises(ValueError, match=r"0\.0433 looks like a decimal") as refusal:
        review("trades_begun", fixings="fixings_decimals")
    remedy = re.search('column_map="(.*?)"', str(refusal.value))[1]
    found = review("trades_begun", fixings="fixings_decimals", column_map=remedy)
    assert round(found.legs["accrued"].item()) == 144_333


@pytest.mark.parametrize("rate", ["0", "1.9", "0.05%", "8.66"])
def test_the_latest_fixing_is_near_the_curves_first_rate(review, asked, rate):
    days = pd.bdate_range("2025-02-19", "2025-02-28").strftime("%Y-%m-%d")
    fixings = "\n".join(["date,EFFR", *(f"{day},{rate}" for day in days)])
    message = asked("trades_begun", fixings=fixings)
    assert re.search(r"row 9, column 'EFFR': the latest EFFR is .* starts at 4.00%", message)
    assert review("trades_begun", fixings=fixings, **answers(message)[1]).rows.priced == 1


@pytest.mark.parametrize(("index", "file"), [("SOFR", "sofr_us_dates"), ("EFFR", "effr_fred")])
def test_no_published_fixing_since_2000_is_questioned(real, index, file):
    """Each date's curve starts at the mean of the fixings of the month that follows it."""
    fixings = market.read_fixings(real / f"fixings_{file}.csv")
    rates = fixings.rates[index].dropna()["2000":]
    ahead = rates[::-1].rolling(21, min_periods=1).mean()[::-1]
    far = (rates.shift() - ahead).abs() > 0.005

    def curve(day):
        nodes = {"date": [day, day + pd.Timedelta(days=365)], "df": [1, np.exp(-ahead[day])]}
        return market.read_curve(pd.DataFrame(nodes))

    used = day_numbers(rates.index.to_numpy())
    assert far.sum() > 3
    with answered(), collecting_notices():
        for day in [*rates.index[far], rates.index[-1]]:
            question_fixings(fixings, index, used, curve(day))
            question_latest(fixings, index, curve(day))


def test_the_future_of_september_2019_has_its_spike(real):
    fixings = market.read_fixings(real / "fixings_sofr_us_dates.csv")
    curve = market.read_curve(pd.DataFrame({"date": ["2019-10-01", "2020-10-01"], "df": [1, 0.98]}))
    days = fixings.rates["SOFR"].asfreq("D").ffill()["2019-09"]
    assert days.max() == 0.0525
    price = market.futures_price("SR1", "2019-09", curve, af.HullWhite(0, 0), fixings)
    assert price == approx(100 - 100 * days.mean())


def test_a_slipped_decimal_point_is_asked_about_only_where_it_is_used(review, outcomes):
    days = pd.bdate_range("2025-02-03", "2025-02-28").strftime("%Y-%m-%d")

    def with_a_slip(day):
        rates = np.where(days == day, 0.4, 4)
        return pd.DataFrame({"date": days, "EFFR": rates}).to_csv(index=False)

    clean = settled(review("trades_begun", fixings=with_a_slip("2025-02-06")))
    assert outcomes("trades_begun", fixings=with_a_slip("2025-02-24")) == [clean]


def test_a_step_in_policy_is_no_spike(review):
    days = pd.bdate_range("2025-02-03", "2025-02-28").strftime("%Y-%m-%d")
    for step in range(4, len(days)):
        rates = np.where(np.arange(len(days)) < step, 5, 4)
        fixings = pd.DataFrame({"date": days, "EFFR": rates}).to_csv(index=False)
        assert review("trades_begun", fixings=fixings).rows.priced == 1


def test_no_gearing_is_a_hundred_percent_in_a_column_of_percent(outcomes):
    text = f"{HEAD},gearing\n{LONG},1\n{SHORT},100"
    assert outcomes(text, column_map="gearing=gearing (%)")[0] == 163_740


def test_a_notional_of_zero_puts_no_other_in_doubt(outcomes):
    assert outcomes(f"{HEAD}\n{LONG}\n{SHORT[:-8]}0") == [LONG_ERROR]


def test_a_minus_beside_a_plus_may_pay(review, asked):
    text = f"{HEAD},Direction\n{LONG},+\n{SHORT},-"
    assert settled(review(text, column_map=maps(asked(text))[0])) == 160_981


def test_one_cell_does_not_overrule_an_option_for_the_other_rows(review):
    text = f"{HEAD}\na,SOFR,06/07/2025,06/07/2030,3M,5e7\nb,SOFR,06/07/2025,13/07/2030,3M,5e7"
    with pytest.raises(ValueError, match=r"row 3.*no other date confirms") as refusal:
        review(text, dayfirst=False)
    assert review(text, dayfirst=False, **answers(refusal.value)[0]).legs["start"][0].month == 7
    text = f"{HEAD},spread_bp\n{LONG},1.250\n{SHORT},2_5".replace(",", ";").replace("_5", ",5")
    with pytest.raises(ValueError, match=r"row 3.*a different decimal mark"):
        review(text, decimal=".")


def test_a_column_of_volatilities_that_names_another_currency(review, asked):
    assert "a different currency" in asked(
        vols=quotes_in_bp().assign(Ccy="EUR").to_csv(index=False)
    )
    assert (
        settled(review(vols=quotes_in_bp().assign(Ccy="USD").to_csv(index=False))) == NORMAL_ERROR
    )


def test_fixings_with_two_columns_of_dates(review, asked):
    days = pd.bdate_range("2025-02-18", "2025-03-03").strftime("%Y-%m-%d")
    rates = {"Date": days[1:], "Reference Date": days[:-1], "EFFR": np.linspace(4, 4.08, 9)}
    fixings = pd.DataFrame(rates)
    text = fixings.to_csv(index=False)
    answer = maps(asked("trades_begun", fixings=text))[0]
    meant = review("trades_begun", fixings=fixings.drop(columns="Date").to_csv(index=False))
    assert review("trades_begun", fixings=text, column_map=answer).legs.equals(meant.legs)


def test_the_commonest_currency_is_advised(review):
    with pytest.raises(ValueError, match=r'2 in USD, 1 in EUR.*give currency="USD"'):
        review("trades_one_euro_leg")
    assert review("trades_one_euro_leg", currency="USD").rows.priced == 2


def test_a_heading_that_no_term_needs_may_stand_twice(review):
    assert settled(review(curve="curve_repeated_heading")) == settled(review())


def test_a_frequency_in_two_columns(review):
    with pytest.raises(ValueError, match="a column of its own, map that to 'frequency unit'"):
        review("trades_split_frequency")
    column_map = "periodMultiplier=frequency, period=frequency unit"
    assert settled(review("trades_split_frequency", column_map=column_map)) == 70_723
    as_dtcc = (CASES / "trades_split_frequency.csv").read_text().replace("3,M", "3,MNTH")
    assert settled(review(as_dtcc, column_map=column_map)) == 70_723


def test_the_range_says_that_its_models_have_one_factor(review):
    g2 = {"g2_sigma": 0.008, "g2_a": 0.03, "g2_eta": 0.012, "g2_b": 1, "g2_rho": 0}
    found = review("trades_5y", vols="vols_two_factor", **g2)
    nets = found.models["net"].round()
    assert sorted(nets[found.models["in_range"]]) == [8_962, 9_111]
    assert nets.iloc[-1] == 10_819
    assert re.search("one factor.*a fifth either way.*g2_sigma", prose.reserve(found))
    assert "Net, under 2 models, all with one factor" in page.render(found)
