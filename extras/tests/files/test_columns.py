"""Every column is a term, a label or a question, and every answer is tested by following it."""

import re

import pytest
from book_oracles import CASES, maps

from arithmetic_forwards import market
from arithmetic_forwards.market.data.problems import collecting_notices
from arithmetic_forwards.market.data.questions import Unanswered

HEAD = "id,index,start,end,frequency,notional"
LEG = "SOFR,2025-06-18,2030-06-18,3M"


@pytest.fixture
def legs(write):
    """A file with a leg for each notional in millions, and these further columns."""

    def legs(columns, notionals=(100, 50)):
        rows = zip([f"{n}m" for n in notionals], *columns.values(), strict=True)
        lines = [f"x{i},{LEG},{','.join(map(str, cells))}" for i, cells in enumerate(rows)]
        return write("\n".join([",".join([HEAD, *columns]), *lines]))

    return legs


def read(path, column_map=None, reader=market.read_trades):
    with collecting_notices():
        return reader(path, column_map=column_map)


def book(trades):
    return market.Book(trades, market.read_curve(CASES / "curve_flat.csv"))


def priced_notionals(trades):
    with collecting_notices() as notices:
        terms = book(trades).terms
    assert notices == []  # all was said when the file was read
    return (terms.loc[terms["reason"] == "", "notional"] / 1e6).tolist()


def asked(path, column_map=None):
    """The message with which the reader stops."""
    with pytest.raises(Unanswered) as stop:
        read(path, column_map)
    return str(stop.value)


def outcomes(path, kept=""):
    """The notionals in millions under each answer, given along with the entries that are kept."""
    ways = [f"{kept}{answer}" for answer in maps(asked(path, kept))]
    return [priced_notionals(read(path, way)) for way in ways]


def test_labels_are_never_interpreted():
    trades = read(CASES / "trades_labels.csv")
    assert priced_notionals(trades) == [100, 50]
    assert trades["Comment"].tolist() == ["paid", "hedge of compounded loan"]


@pytest.mark.parametrize(
    "heading", ["Portfolio", "TradeDate", "NPV (USD)", "Counterparty Name", "FixedLegFrequency"]
)
def test_a_label_may_hold_anything(legs, heading):
    trades = read(legs({heading: ["Pay", "Compounded"]}))
    assert priced_notionals(trades) == [100, 50]


@pytest.mark.parametrize(
    ("heading", "cells"),
    [
        ("Status", ["Live", "Cancelled"]),
        ("Amortising", ["false", "false"]),
        ("Stub Days", ["0", "0"]),
        ("MTM Reset", ["Y", ""]),
        ("Counterparty Pays", ["fee", "fee"]),
        ("Product", ["OIS", "OIS"]),
        ("Description", ["hedge of compounded loan", "non-compounded"]),
        ("Rate Method", ["Daily Compounded RFR", "Daily Simple RFR"]),
        ("Position", ["Long", "Short"]),
        ("IsPayer", ["true", "false"]),
        ("Stub Type", ["Short", "Long"]),
        ("Collateral Rate", ["SOFR Compounded", "SOFR Compounded"]),
        ("Arrears", ["0", "0"]),
        ("Accrual Method", ["ACT/360", "ACT/360"]),
        ("Calendar", ["Standard", "Standard"]),
        ("Maturity", ["5Y", "5Y"]),
        ("Notional (EUR)", ["90", "45"]),
        ("Fee $=x", ["1", "2"]),
    ],
)
def test_any_other_column_is_named_until_it_is_ignored(legs, heading, cells):
    path = legs({heading: cells, "Empty": ["", ""]})
    message = asked(path)
    assert heading in message
    assert cells[0] in message
    assert "'Empty'" not in message
    assert "=ignore" not in message
    assert priced_notionals(read(path, {heading: "ignore"})) == [100, 50]


def test_a_star_answers_for_the_columns_that_nobody_names(legs):
    path = legs({"Status": ["Live", "Live"], "Wait": [2, 3], "Obs Lag": [5, 5]})
    trades = read(path, "Wait=lockout, *=ignore")
    assert priced_notionals(trades) == [100, 50]
    assert trades[["lockout", "lookback", "Status"]].iloc[1].tolist() == [3, 5, "Live"]
    with pytest.raises(ValueError, match="can only be mapped to ignore"):
        market.review(CASES / "curve_flat.csv", path, column_map="*=notional")


@pytest.mark.parametrize(
    "columns",
    [
        {"Pay Freq": ["1Y", "1Y"]},
        {"Margin": [10, 20]},
        {"Buy/Sell": ["Buy", "Sell"]},
        {"Pay/Receive": ["Pay", "Pay"], "Fixed Rate": ["4%", "4%"]},
    ],
)
def test_a_star_does_not_answer_for_a_heading_that_we_know(legs, columns):
    assert next(iter(columns)) in asked(legs(columns), "*=ignore")


def test_a_small_multiplier_is_a_gearing(legs):
    trades = read(legs({"Multiplier": [1.5, 2]}))
    assert trades["gearing"].tolist() == [1.5, 2]
    assert "too large for a gearing" in asked(legs({"Multiplier": ['"1,000"', '"1,000"']}))


def test_a_column_with_no_heading_or_a_repeated_one_goes_by_its_number(write):
    path = write(f"{HEAD},,Currency,Currency\na,{LEG},1m,x,EUR,GBP")
    assert "'column 7': x" in asked(path)
    ways = maps(asked(path, "column 7=ignore"))
    assert [read(path, f"{way}, *=ignore")["currency"].item() for way in ways] == ["GBP", "EUR"]


@pytest.mark.parametrize("heading", ["Cap", "Trade", "Floor", "Ticket", "Calendar", "Pay Offset"])
def test_a_heading_that_format_1_ignored_may_stand_twice(write, heading):
    path = write(f"{HEAD},{heading},{heading}\na,{LEG},1m,,2")
    assert heading in asked(path)
    assert priced_notionals(read(path, f"{heading}=ignore")) == [1]


def test_two_columns_for_one_term_are_otherwise_refused(write, legs):
    with pytest.raises(ValueError, match="'notional' names this column again"):
        read(write(f"{HEAD},notional\na,{LEG},1,2"))
    with pytest.raises(ValueError, match="'B' names this column again"):
        read(legs({"A": [1, 1], "B": [2, 2]}), "A=gearing, B=gearing")


def test_a_unit_for_the_quotes_is_not_applied_to_the_fixings(write):
    with pytest.raises(ValueError, match="beside the other quotes") as refusal:
        market.read_curve(write("tenor,rate\n1Y,0.04\n2Y,0.04\n3Y,0.4"), "2025-03-03")
    fixings = write("date,index,rate\n2025-03-03,SOFR,4.3")
    as_decimals = maps(refusal.value)[1]
    assert market.read_fixings(fixings, column_map=as_decimals).rates["SOFR"].item() == 0.043


def test_a_curves_columns(write):
    curve = read(CASES / "curve_fedfunds.csv", reader=market.read_curve)
    assert curve.for_index("EFFR").discounts[-1] == 0.922
    text = "Tenor,date,df,Fed Funds,Basis\n0D,2025-03-03,1,4.33,1\n2Y,2027-03-03,0.92,4.1,0.99"
    with pytest.raises(ValueError, match=r"(?s)'Fed Funds'.*4.33, 4.1.*'Basis': 1, 0.99"):
        read(write(text), reader=market.read_curve)
    curve = read(write(text), "Fed Funds=ignore, Basis=ignore", reader=market.read_curve)
    assert list(curve.curves) == ["discount_factor"]


@pytest.mark.filterwarnings("ignore::arithmetic_forwards.market.InputNotice")
def test_workings_beside_a_curve_are_no_quotes():
    curve = market.read_curve(
        CASES / "curve_with_workings.csv", "2025-06-16", column_map="*=ignore"
    )
    assert curve.quotes == {"1Y": 0.041, "2Y": 0.0385, "5Y": 0.0375}


@pytest.mark.parametrize(
    ("heading", "cells"),
    [
        ("Pay/Receive (Fixed)", ["Receive", "Pay"]),
        ("FixedLegDirection", ["R", "P"]),
        ("Swap Type", ["Receiver", "Payer"]),
        ("Swap Type", ["Receive Fixed", "Pay Fixed"]),
        ("Swap Type", ["Pay Float", "Receive Float"]),
        ("Direction", ["Rec Fixed / Pay Float", "FIXED_PAYER"]),
        ("Float Leg Pay/Rec", ["Pay", "Rec"]),
        ("Pay/Receive", ["Pay", "Receive"]),
    ],
)
def test_a_direction_that_says_whose_it_is(legs, heading, cells):
    trades = read(legs({heading: cells}))
    assert priced_notionals(trades) == [-100, 50]


@pytest.mark.parametrize(
    ("heading", "cells"), [("Buy/Sell", ["Sell", "Buy"]), ("Direction", ["1", "-1"])]
)
def test_an_unknown_direction_has_an_answer_for_each_reading(legs, heading, cells):
    assert outcomes(legs({heading: cells})) == [[100, -50], [-100, 50]]


def test_words_that_oppose_every_sign(legs):
    path = legs({"Pay/Receive": ["Pay", "Receive"]}, (100, -50))
    assert outcomes(path) == [[-100, 50]]
    path = legs({"Fixed Direction": ["Pay", "Receive"]}, (-100, 50))
    assert outcomes(path) == [[100, -50]]


def test_a_remedy_says_what_it_does():
    path = CASES / "trades_position.csv"
    with pytest.raises(ValueError, match=r"'Long' does not say.*means that you receive") as error:
        read(path, "Position=direction")
    assert read(path, maps(error.value)[0])["notional"].tolist() == [1e8, -5e7]
    with pytest.raises(ValueError, match=r"row 3.*'Short' does not say whether you pay") as error:
        read(path, "Position=direction (Long:pay)")
    assert read(path, maps(error.value)[0])["notional"].tolist() == [-1e8, 5e7]


@pytest.mark.parametrize(
    "columns",
    [
        {"Pay/Receive": ["Pay", "Receive"], "Coupon": ["3.85%", "4%"]},
        {"Side": ["P", "R"], "Kupon": [3.85, 4.01]},
        {"Side": ["P", "R"], "Fixed Day Count": ["30/360"] * 2},
        {"Side": ["Payer", "Receiver"]},
    ],
)
def test_a_direction_of_either_leg_is_not_applied_until_it_is_mapped(legs, columns):
    path = legs(columns)
    assert "every sign may be reversed" in asked(path)
    assert outcomes(path, "*=ignore, ") == [[-100, 50], [100, -50]]


def test_a_whole_swap_mapped_as_the_fixed_legs():
    trades = read(CASES / "trades_whole_swap.csv", "Pay/Receive=fixed_direction, *=ignore")
    assert priced_notionals(trades) == [100, -50]


def test_a_fixed_rate_on_fixed_legs_alone_leaves_no_doubt(write):
    fixed = LEG.replace("SOFR", "FIXED")
    text = f"{HEAD},Pay/Receive,Fixed Rate\na,{LEG},1,Pay,\nb,{fixed},1,Receive,4%"
    assert read(write(text), "Fixed Rate=ignore")["notional"].tolist() == [-1, 1]


def test_a_swaps_direction_faces_its_two_legs_opposite_ways(write):
    fixed = LEG.replace("SOFR", "FIXED")
    trades = read(write(f"{HEAD},Swap Type\na,{LEG},1,Payer\nb,{fixed},1,Payer"))
    assert trades["notional"].tolist() == [1, -1]


def test_two_columns_of_directions(legs):
    trades = read(legs({"Fixed P/R": ["R", ""], "Pay/Receive": ["", "Pay"]}))
    assert priced_notionals(trades) == [-100, -50]
    path = legs({"Pay/Receive": ["R", "P"], "Fixed P/R": ["R", "P"]})
    assert "contradicts the other column" in asked(path)
    assert priced_notionals(read(path, "Pay/Receive=ignore")) == [-100, 50]


@pytest.mark.parametrize(
    ("heading", "cells"),
    [
        ("Direction", ["Pay", "Recieve"]),
        ("Multiplier", [3, "see note"]),
        ("Obs Lag", [2, 1.5]),
        ("Floor", ["1%", "12%"]),
    ],
)
def test_one_bad_cell_is_refused_and_never_drops_its_column(legs, heading, cells):
    path = legs({heading: cells})
    message = asked(path)
    assert f"row 3, column '{heading}'" in message
    assert "ignore" not in message


def test_legs_that_are_numbered_within_their_trades(write):
    text = f"Trade ID,Leg ID,{HEAD[3:]}\nA,1,{LEG},1\nA,2,{LEG},1\nB,1,{LEG},1"
    assert read(write(text))["id"].tolist() == ["A/1", "A/2", "B/1"]


@pytest.mark.parametrize(
    ("title", "written", "in_unit"),
    [
        ("Swap book ($MM)", 100, 1e8),
        ("Notionals in EUR m", 100, 1e8),
        ("Amounts (USD '000)", 100000, 1e8),
        ("# nominal in billions", 0.1, 1e8),
        ("P&L in $k", 100000000, 1e11),
        ("MTM in thousands", 100000, 1e8),
    ],
)
def test_a_titles_unit_is_asked_for_and_never_applied(write, title, written, in_unit):
    path = write(f"{title}\n{HEAD}\na,{LEG},{written}\nb,{LEG},5m")
    assert title in asked(path)
    answered = [read(path, answer)["notional"].tolist() for answer in maps(asked(path))]
    assert answered == [[in_unit, 5e6], [written, 5e6]]


@pytest.mark.parametrize("title", ["MM desk", "USD 3M swaps", "As of (mm/dd/yyyy)", "2,000 trades"])
def test_a_title_with_no_unit_is_only_a_title(write, title):
    trades = read(write(f"{title}\n{HEAD}\na,{LEG},1000000"))
    assert trades["notional"].item() == 1e6


def test_a_comment_is_no_leg_but_an_id_may_start_like_one(write):
    text = f"{HEAD}\n# the first desk, London\n#1,{LEG},1m\n#2,{LEG},1m"
    assert read(write(text))["id"].tolist() == ["#1", "#2"]


@pytest.mark.parametrize(
    ("heading", "cell", "term", "cause"),
    [
        ("Floor", "3rd", "floor", "not a number"),
        ("Floor", "12%", "floor", "beyond 10%"),
        ("Floor", "Y", "floor", "not a number"),
        ("Pay Offset", "GL4010", "payment_lag", "not a number"),
        ("Pay Offset", "3M", "payment_lag", "not a number"),
        ("Pay Offset", "1.5", "payment_lag", "not a valid number of business days"),
        ("Pay Offset", "-2", "payment_lag", "not a valid number of business days"),
        ("Obs Shift", "5", "observation_shift", "not understood"),
        ("Bus Day Adj", "Standard", "roll", "not understood"),
        ("Float Spread", "flat", "spread_bp", "not a number"),
        ("Side", "Client", "direction", "whether you pay or receive"),
        ("Desk PV", "2025-01-02", "desk_pv", "not a number"),
        ("Desk PV", "PV01-A", "desk_pv", "not a number"),
    ],
)
def test_a_heading_of_ours_in_another_sense_is_a_question(legs, heading, cell, term, cause):
    path = legs({heading: [cell, cell]})
    assert re.search(f"row 2, column '{heading}'.*{cause}.*map it to ignore", asked(path))
    assert priced_notionals(read(path, f"{heading}=ignore")) == [100, 50]
    with pytest.raises(ValueError, match=cause):  # the user says that it is needed
        read(path, f"{heading}={term}")


def test_one_message_has_the_faults_of_every_column(legs):
    message = asked(legs({"Floor": [12, 3], "Obs Lag": [2, 5.5], "Margin": [10, 20], "X": [1, 2]}))
    assert "these 4 points" in message
    path = legs({"Margin": [0.1, 0.2]})
    assert [read(path, answer)["spread_bp"][2] for answer in maps(asked(path))] == [0.1, 10, 1000]


@pytest.mark.parametrize("cell", ["-2", "-2BD", "-2 days", "2B"])
def test_an_offset_that_counts_back_may_be_signed(legs, cell):
    trades = read(legs({"lookback": [cell, 2], "Cut": [0, cell]}), "Cut=lockout")
    assert trades[["lookback", "lockout"]].to_numpy().tolist() == [[2, 0], [2, 2]]


def test_a_bad_cell_under_our_own_heading_is_refused(legs):
    with pytest.raises(ValueError, match=r"column 'lookback'.*not a valid number of business days"):
        read(legs({"lookback": [2, 4010]}))


TERMS = {"payment_lag": "2", "gearing": "2", "floor": "1%", "roll": "F", "direction": "Receive"}


@pytest.mark.parametrize("term", TERMS)
def test_a_blank_means_the_same_in_every_term(legs, term):
    clean = read(legs({term: [TERMS[term], ""]}))
    for cell in "-", "N/A", "null", "NaN", "n.a.":
        trades = read(legs({term: [TERMS[term], cell]}))
        assert trades.equals(clean)
    for cell in "#N/A", "#REF!", "TBD", "?":
        path = legs({term: [TERMS[term], cell]})
        assert f"row 3, column '{term}'" in asked(path)
        assert read(path, f"{term}={term} ({cell}:-)").equals(clean)


def test_the_index_that_pandas_writes_is_no_unread_column(write):
    assert len(read(write(f",{HEAD}\n0,a,{LEG},1\n1,b,{LEG},1"))) == 2
    assert "'column 1': 0, 7" in asked(write(f",{HEAD}\n0,a,{LEG},1\n7,b,{LEG},1"))


@pytest.mark.parametrize("cell", ["\\N", "No trade", "not set", "Stand-alone", "XXX", "Unlinked"])
def test_words_for_no_trade_net_nothing(legs, cell):
    assert read(legs({"trade": [cell, cell]}))["trade"].tolist() == ["x0", "x1"]


def test_a_note_among_period_floors_frees_no_other_leg(legs):
    trades = read(legs({"floor": ["1%"] * 3, "Global Floor": ["yes", "see 2", "no"]}, (1, 2, 3)))
    assert priced_notionals(trades) == [3]


def test_normal_volatilities_in_percent_have_a_remedy(write):
    path = write("expiry,tenor,normal_vol\n1Y,5Y,0.97\n5Y,1Y,0.88")
    with pytest.raises(ValueError, match="normal ones in percent") as refusal:
        read(path, reader=market.read_swaption_vols)
    vols = read(path, *maps(refusal.value), reader=market.read_swaption_vols)
    assert vols["normal_vol"].tolist() == [0.0097, 0.0088]


def test_wings_with_no_quote_at_the_money_are_checked_too(write):
    sound = "2Y,1Y,0,95\n10Y,1Y,-200,100\n10Y,1Y,200,120"
    path = write(f"expiry,tenor,strike_offset_bp,vol\n{sound}\n20Y,1Y,-200,305\n20Y,1Y,200,310")
    with collecting_notices() as notices:
        vols = market.read_swaption_vols(path)
    assert vols["normal_vol"].tolist() == [0.0095, 0.01, 0.012]
    assert re.findall(r"row (\d)[^:]*: '\d+' was left out", " ".join(notices)) == ["5", "6"]


def test_one_message_has_every_missing_term_and_then_every_unread_column(write):
    path = write(f"Nr,Rate,From,Until,Pays,Amount,Cap Strike,lookback\n7,{LEG},1m,5%,2")
    required, defaults, unread = re.split("These terms have no column|We did not read", asked(path))
    assert re.findall(r"^ +(\w+):", required, re.M) == HEAD.split(",")
    assert re.search(r"cap: .*Default: none", defaults)
    assert "lookback:" not in defaults
    assert "'Cap Strike': 5%" in unread
    assert len(maps(asked(path))) == 1


def test_a_file_with_no_heading_of_ours_gets_the_same_message(write):
    path = write("Bestand\nNr;Satz;Von;Bis;Takt;Betrag\n7;SOFR;2025-06-18;2030-06-18;3M;1m")
    assert re.search("(?s)required terms are missing.*'Takt': 3M", asked(path))


@pytest.mark.parametrize("column_map", ["", "*=ignore"])
@pytest.mark.parametrize("other", ["Fed Funds", "USD-Federal Funds-H.15-OIS-COMPOUND", "SARON"])
def test_another_overnight_index_may_be_a_second_leg(legs, column_map, other):
    path = legs({"Other": ["", other]})
    assert re.search("row 3, column 'Other'.*two legs a row.*your_book", asked(path, column_map))
    assert priced_notionals(read(path, "Other=ignore")) == [100, 50]


@pytest.mark.parametrize("other", ["USD-SOFR-OIS", "Term SOFR", "EURIBOR 3M", "hedges Fed Funds"])
def test_the_rows_own_index_or_a_term_rate_is_no_second_overnight_leg(legs, other):
    assert priced_notionals(read(legs({"Other": [other, other]}), "*=ignore")) == [100, 50]


def test_two_legs_a_row_stop_even_before_either_is_mapped():
    path = CASES / "trades_two_legs_a_row.csv"
    assert "two legs a row" in asked(path)
    one_side = "Ref=id, A Type=averaging, A Index=index, A Frequency=frequency, *=ignore"
    assert "two legs a row" in asked(path, one_side)


@pytest.mark.parametrize(
    ("heading", "cell", "expected"),
    [
        ("Averaged", "Y", [[100, 50], [100]]),
        ("Averaging", "Y", [[100, 50], [100]]),
        ("Compounded", "Y", [[50], []]),
        ("Accrual Method", "Average", [[100, 50], [100]]),
        ("Pay/Receive", "Pay", [[-100, -50], [-100, 50], [-100, 50]]),
        ("Fixed P/R", "Pay", [[100, 50], [100, -50], [100, 50]]),
    ],
)
@pytest.mark.parametrize("blank", ["", "-", "N/A"])
def test_a_blank_among_another_systems_flags(legs, heading, cell, expected, blank):
    assert outcomes(legs({heading: [cell, blank]})) == expected
    assert priced_notionals(read(legs({heading: [blank, blank]}))) == [100, 50]


def test_a_blank_is_no_question_where_the_row_says_enough(write):
    rows = [f"{HEAD},Averaged", f"a,{LEG},1m,Y"]
    for n, index in enumerate(["Fixed", "Term SOFR", "SOFR Compounded", "Daily Simple SOFR"]):
        rows.append(f"{n},{LEG.replace('SOFR', index)},2m,")
    assert priced_notionals(read(write("\n".join(rows)))) == [1, 2]


def test_a_trade_on_two_overnight_indices_has_to_say_which_leg_averages(write):
    def basis(second, heading="Book", cells=("", "")):
        other = LEG.replace("SOFR", second)
        return write(f"trade,{HEAD},{heading}\nt,a,{LEG},1m,{cells[0]}\nt,b,{other},2m,{cells[1]}")

    assert outcomes(basis("EFFR")) == [[1, 2]]
    assert "neither leg says" in asked(basis("EFFR", "averaging", ["Float", "Float"]))
    assert "neither leg says" not in asked(basis("EFFR", "averaging", ["Mean", "Mean"]))
    assert priced_notionals(read(basis("EFFR", "averaging"))) == [1, 2]
    assert priced_notionals(read(basis("EFFR", "averaging", ["", "compounded"]))) == [1]
    for second in "SOFR", "Fed Funds average":
        assert priced_notionals(read(basis(second))) == [1, 2]


def test_a_blank_index_sets_its_leg_aside(write):
    def reviewed(heading, cells):
        rows = [f"{HEAD},{heading}", f"a,{LEG},1m,{cells[0]}", f"b,{LEG[4:]},1m,{cells[1]}"]
        path = write("\n".join(rows))
        found = market.review(CASES / "curve_flat.csv", path, sigma=0.01, paths=100)
        return found.set_aside["id"].tolist(), found.complete

    assert reviewed("averaging", ["float", "fixed"]) == (["b"], True)
    assert reviewed("Book", ["", ""]) == (["b"], False)


def test_fixed_or_float_may_stand_beside_the_method(write):
    rows = [f"{HEAD},Type,Method", f"a,{LEG},1m,Float,Average", f"b,{LEG[4:]},2m,Fixed,None"]
    rows.append(f"c,{LEG.replace('SOFR', 'Term SOFR')},3m,Float,In Advance")
    path = write("\n".join(rows))
    trades = read(path, "Type=fixed_or_float, Method=averaging")
    assert book(trades).terms["averaged"].tolist() == [True, False, False]


def test_the_first_message_also_has_the_faults_of_the_columns_that_we_know(write):
    path = write(f"Ref,Rate,{HEAD[9:]},Accrual Method,Calendar\n7,{LEG},1m,ARITH,NYK")
    message = asked(path)
    assert "'Accrual Method' as averaging" in message
    assert re.search("(?s)these 3 points.*missing.*'ARITH' is not.*'NYK' is not", message)
