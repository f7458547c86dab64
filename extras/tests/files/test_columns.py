"""Every column is a term, a label or a question, and every answer is tested by following it."""

import re

import pytest
from book_oracles import CASES, maps

import arithmetic_forwards as af
from arithmetic_forwards import market
from arithmetic_forwards.market.data.problems import collecting_notices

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
    """What a reader returns, and the questions that it warns of."""
    with collecting_notices() as notices:
        result = reader(path, column_map=column_map)
    return result, [text for text in notices if text.startswith("Nothing is priced")]


def remedies(message):
    """Those that a refusal names."""
    return re.findall(r'column_map="(.*?)"', str(message))


def book(trades):
    return market.Book(trades, market.read_curve(CASES / "curve_flat.csv"))


def priced_notionals(trades):
    with collecting_notices() as notices:
        terms = book(trades).terms
    assert notices == []  # all was said when the file was read
    return (terms.loc[terms["reason"] == "", "notional"] / 1e6).tolist()


def asked(path, column_map=None):
    """The message with which a book stops on a file that its reader opens."""
    trades, _ = read(path, column_map)
    with pytest.raises(ValueError, match="Nothing is priced until") as stop:
        book(trades)
    return str(stop.value)


def outcomes(path, column_map=None):
    """The notionals in millions under each answer."""
    return [priced_notionals(read(path, answer)[0]) for answer in maps(asked(path, column_map))]


def test_labels_are_never_interpreted():
    trades, doubts = read(CASES / "trades_labels.csv")
    assert doubts == []
    assert priced_notionals(trades) == [100, 50]
    assert trades["Comment"].tolist() == ["paid", "hedge of compounded loan"]


@pytest.mark.parametrize(
    "heading", ["Portfolio", "TradeDate", "NPV (USD)", "Counterparty Name", "FixedLegFrequency"]
)
def test_a_label_may_hold_anything(legs, heading):
    trades, doubts = read(legs({heading: ["Pay", "Compounded"]}))
    assert doubts == []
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
def test_any_other_column_is_named_until_its_map_is_pasted(legs, heading, cells):
    path = legs({heading: cells, "Empty": ["", ""]})
    message = asked(path)
    assert heading in message
    assert cells[0] in message
    assert "Empty" not in message
    ignoring = [answer for answer in maps(message) if answer.count("=ignore") == 1]
    assert priced_notionals(read(path, ignoring[0])[0]) == [100, 50]


def test_a_star_answers_for_the_columns_that_nobody_names(legs):
    path = legs({"Status": ["Live", "Live"], "Wait": [2, 3], "Obs Lag": [5, 5]})
    trades, questions = read(path, "Wait=lockout, *=ignore")
    assert (priced_notionals(trades), questions) == ([100, 50], [])
    assert trades[["lockout", "lookback", "Status"]].iloc[1].tolist() == [3, 5, "Live"]
    with pytest.raises(ValueError, match="can only be ignore"):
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
    assert "<" in asked(legs(columns), "*=ignore").splitlines()[-1]


def test_a_small_multiplier_is_a_gearing(legs):
    trades, doubts = read(legs({"Multiplier": [1.5, 2]}))
    assert (trades["gearing"].tolist(), doubts) == ([1.5, 2], [])
    assert "too large to multiply" in asked(legs({"Multiplier": ['"1,000"', '"1,000"']}))


def test_a_column_with_no_heading_or_a_repeated_one_goes_by_its_number(write):
    path = write(f"{HEAD},,Currency,Currency\na,{LEG},1m,x,EUR,GBP")
    _, first, second, _ = maps(asked(path))
    assert [read(path, m)[0]["currency"].item() for m in (first, second)] == ["EUR", "GBP"]
    assert read(path, first)[1] == []


@pytest.mark.parametrize("heading", ["Cap", "Trade", "Floor", "Ticket", "Calendar", "Pay Offset"])
def test_a_heading_that_format_1_ignored_may_stand_twice(write, heading):
    path = write(f"{HEAD},{heading},{heading}\na,{LEG},1m,,2")
    assert maps(asked(path))
    assert priced_notionals(read(path, f"{heading}=ignore")[0]) == [1]


def test_two_columns_for_one_term_are_otherwise_refused(write, legs):
    with pytest.raises(ValueError, match="'notional' names this column again"):
        read(write(f"{HEAD},notional\na,{LEG},1,2"))
    with pytest.raises(ValueError, match="'B' names this column again"):
        read(legs({"A": [1, 1], "B": [2, 2]}), "A=gearing, B=gearing")


def test_the_map_to_paste_never_drops_what_may_matter(legs):
    path = legs({"lookbak": [2, 2], "Accrual Method": ["compounded", "Usual"], "Ref": [1, 2]})
    assert asked(path).splitlines()[-1] == (
        'column_map="lookbak=<lookback|ignore>, Ref=ignore, '
        'Accrual Method=averaging (usual:<its value|->)"'
    )


def test_a_pasted_map_leaves_the_other_files_alone(write, legs):
    trades = legs({"Rate": ["a", "b"], "Currency": ["EUR", "USD"]})
    quotes = write("tenor,rate,Currency\n1Y,4%,USD\n10Y,4%,USD", "quotes.csv")
    with pytest.raises(ValueError, match=r"(?s)'Rate' \(a, b\).*'Currency' \(USD\)") as stop:
        market.review(quotes, trades, valuation_date="2025-03-03")
    (column_map,) = maps(stop.value)
    found = market.review(quotes, trades, valuation_date="2025-03-03", column_map=column_map)
    assert found.set_aside["id"].tolist() == ["x0"]


def test_a_unit_for_the_quotes_is_not_applied_to_the_fixings(write):
    with pytest.raises(ValueError, match="beside the others") as refusal:
        market.read_curve(write("tenor,rate\n1Y,0.04\n2Y,0.04\n3Y,0.4"), "2025-03-03")
    fixings = write("date,index,rate\n2025-03-03,SOFR,4.3")
    as_decimals = remedies(refusal.value)[1]
    assert market.read_fixings(fixings, column_map=as_decimals).rates["SOFR"].item() == 0.043


def test_a_curves_columns(write):
    curve, doubts = read(CASES / "curve_fedfunds.csv", reader=market.read_curve)
    assert (curve.for_index("EFFR").discounts[-1], doubts) == (0.922, [])
    text = "Tenor,date,df,Fed Funds,Basis\n0D,2025-03-03,1,4.33,1\n2Y,2027-03-03,0.92,4.1,0.99"
    curve, questions = read(write(text), reader=market.read_curve)
    assert list(curve.curves) == ["discount_factor"]
    assert re.search(r"(?s)'Fed Funds'.*4.33, 4.1.*'Basis' \(1, 0.99\)", " ".join(questions))
    with pytest.raises(ValueError, match="Nothing is priced"):
        market.futures_price("SR1", "2025-09", curve, af.HullWhite(0.03, 0.01))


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
    trades, doubts = read(legs({heading: cells}))
    assert (priced_notionals(trades), doubts) == ([-100, 50], [])


@pytest.mark.parametrize(
    ("heading", "cells", "expected"),
    [
        ("Buy/Sell", ["Sell", "Buy"], [[100, 50], [100, -50], [-100, 50], [-100, -50]]),
        ("Direction", ["1", "-1"], [[100, 50], [100, -50], [-100, 50], [-100, -50]]),
        ("Dir", ["P", "R"], [[-100, 50], [100, -50], [100, 50]]),
        ("Our way", ["Pay", "Pay"], [[-100, -50], [100, 50], [100, 50]]),
        ("Product", ["Payer", "Receiver"], [[-100, 50], [100, -50], [100, 50]]),
    ],
)
def test_an_unread_direction_has_an_answer_for_each_reading(legs, heading, cells, expected):
    assert outcomes(legs({heading: cells})) == expected


def test_words_that_oppose_every_sign(legs):
    path = legs({"Pay/Receive": ["Pay", "Receive"]}, (100, -50))
    assert outcomes(path) == [[-100, 50], [100, -50]]
    path = legs({"Fixed Direction": ["Pay", "Receive"]}, (-100, 50))
    assert outcomes(path) == [[100, -50], [-100, 50]]


def test_a_remedy_says_what_it_does():
    path = CASES / "trades_position.csv"
    with pytest.raises(ValueError, match=r"'Long' is no.*means that we receive") as error:
        read(path, "Position=direction")
    assert read(path, remedies(error.value)[0])[0]["notional"].tolist() == [1e8, -5e7]
    with pytest.raises(ValueError, match=r"row 3.*'Short' is no direction") as error:
        read(path, "Position=direction (Long:pay)")
    assert read(path, remedies(error.value)[0])[0]["notional"].tolist() == [-1e8, 5e7]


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
    assert read(path)[0]["notional"].tolist() == [1e8, 5e7]
    assert "every sign may be reversed" in asked(path)
    assert outcomes(path) == [[-100, 50], [100, -50]]


def test_a_whole_swap_mapped_as_the_fixed_legs():
    trades, _ = read(CASES / "trades_whole_swap.csv", "Pay/Receive=fixed_direction, *=ignore")
    assert priced_notionals(trades) == [100, -50]


def test_a_fixed_rate_on_fixed_legs_alone_leaves_no_doubt(write):
    fixed = LEG.replace("SOFR", "FIXED")
    text = f"{HEAD},Pay/Receive,Fixed Rate\na,{LEG},1,Pay,\nb,{fixed},1,Receive,4%"
    assert read(write(text), "Fixed Rate=ignore")[1] == []


def test_a_swaps_direction_faces_its_two_legs_opposite_ways(write):
    fixed = LEG.replace("SOFR", "FIXED")
    trades, _ = read(write(f"{HEAD},Swap Type\na,{LEG},1,Payer\nb,{fixed},1,Payer"))
    assert trades["notional"].tolist() == [1, -1]


def test_two_columns_of_directions(legs):
    trades, doubts = read(legs({"Fixed P/R": ["R", ""], "Pay/Receive": ["", "Pay"]}))
    assert (priced_notionals(trades), doubts) == ([-100, -50], [])
    path = legs({"Pay/Receive": ["R", "P"], "Fixed P/R": ["R", "P"]})
    with pytest.raises(ValueError, match="contradicts the other column") as refusal:
        read(path)
    assert priced_notionals(read(path, remedies(refusal.value)[-1])[0]) == [-100, 50]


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
    with pytest.raises(ValueError, match=f"row 3, column '{heading}'") as refusal:
        read(path)
    assert read(path, remedies(refusal.value)[-1])[1] == []


def test_legs_that_are_numbered_within_their_trades(write):
    text = f"Trade ID,Leg ID,{HEAD[3:]}\nA,1,{LEG},1\nA,2,{LEG},1\nB,1,{LEG},1"
    assert read(write(text))[0]["id"].tolist() == ["A/1", "A/2", "B/1"]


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
    trades, (question,) = read(path)
    assert trades["notional"].tolist() == [written, 5e6]
    assert title in question
    answered = [read(path, answer) for answer in maps(question)]
    assert [trades["notional"].tolist() for trades, _ in answered] == [
        [in_unit, 5e6],
        [written, 5e6],
    ]
    assert not any(questions for _, questions in answered)


@pytest.mark.parametrize("title", ["MM desk", "USD 3M swaps", "As of (mm/dd/yyyy)", "2,000 trades"])
def test_a_title_with_no_unit_is_only_a_title(write, title):
    trades, doubts = read(write(f"{title}\n{HEAD}\na,{LEG},1000000"))
    assert (trades["notional"].item(), doubts) == (1e6, [])


def test_a_comment_is_no_leg_but_an_id_may_start_like_one(write):
    text = f"{HEAD}\n# the first desk, London\n#1,{LEG},1\n#2,{LEG},1"
    assert read(write(text))[0]["id"].tolist() == ["#1", "#2"]


@pytest.mark.parametrize(
    ("heading", "cell", "term", "cause"),
    [
        ("Floor", "3rd", "floor", "not a number"),
        ("floor", "12", "floor", "too large for a decimal"),
        ("Floor", "12%", "floor", "beyond 10%"),
        ("Floor", "Y", "floor", "not a number"),
        ("Pay Offset", "GL4010", "payment_lag", "not a number"),
        ("Pay Offset", "3M", "payment_lag", "not a number"),
        ("Pay Offset", "1.5", "payment_lag", "no number of business days"),
        ("Obs Lag", "-2", "lookback", "no number of business days"),
        ("Obs Shift", "5", "observation_shift", "not understood"),
        ("Bus Day Adj", "Standard", "roll", "not understood"),
        ("Float Spread", "flat", "spread_bp", "not a number"),
        ("Side", "Client", "direction", "no direction"),
        ("Desk PV", "2025-01-02", "desk_pv", "not a number"),
        ("Desk PV", "PV01-A", "desk_pv", "not a number"),
    ],
)
def test_a_heading_of_ours_in_another_sense_is_a_question(legs, heading, cell, term, cause):
    path = legs({heading: [cell, cell]})
    trades, (doubt,) = read(path)
    assert re.search(f"row 2, column '{heading}'.*{cause}", doubt)
    assert trades.iloc[:, -1].tolist() == [cell, cell]
    assert priced_notionals(read(path, f"{heading}=ignore")[0]) == [100, 50]
    with pytest.raises(ValueError, match=cause):  # the user says that it is needed
        read(path, f"{heading}={term}")


def test_a_fault_in_one_column_leaves_the_others_read(legs):
    trades, doubts = read(legs({"Floor": [12, 3], "Obs Lag": [2, 5], "Margin": [10, 20]}))
    assert trades["lookback"].tolist() == [2, 5]
    assert len(doubts) == 2
    path = legs({"Margin": [0.1, 0.2]})
    spreads = [read(path, answer)[0]["spread_bp"][2] for answer in maps(asked(path))]
    assert spreads == [0.1, 10, 1000, 0]


def test_a_bad_cell_under_our_own_heading_is_refused(legs):
    with pytest.raises(ValueError, match=r"column 'lookback'.*no number of business days"):
        read(legs({"lookback": [2, 4010]}))


TERMS = {"payment_lag": "2", "gearing": "2", "floor": "1%", "roll": "F", "direction": "Receive"}


@pytest.mark.parametrize("term", TERMS)
def test_a_blank_means_the_same_in_every_term(legs, term):
    clean, _ = read(legs({term: [TERMS[term], ""]}))
    for cell in "-", "N/A", "null", "NaN", "n.a.":
        trades, doubts = read(legs({term: [TERMS[term], cell]}))
        assert (trades.equals(clean), doubts) == (True, [])
    for cell in "#N/A", "#REF!", "TBD", "?":
        path = legs({term: [TERMS[term], cell]})
        trades, doubts = read(path, maps(asked(path))[-1])
        assert (trades.equals(clean), doubts) == (True, [])


def test_the_index_that_pandas_writes_is_no_unread_column(write):
    assert read(write(f",{HEAD}\n0,a,{LEG},1\n1,b,{LEG},1"))[1] == []
    assert len(read(write(f",{HEAD}\n0,a,{LEG},1\n7,b,{LEG},1"))[1]) == 1


@pytest.mark.parametrize("cell", ["\\N", "No trade", "not set", "Stand-alone", "XXX", "Unlinked"])
def test_words_for_no_trade_net_nothing(legs, cell):
    assert read(legs({"trade": [cell, cell]}))[0]["trade"].tolist() == ["x0", "x1"]


def test_a_trade_of_zero_may_be_none(legs):
    path = legs({"trade": ["0", "0"]})
    netted, apart = (read(path, answer) for answer in maps(asked(path)))
    assert (apart[0]["trade"].tolist(), apart[1]) == (["x0", "x1"], [])
    assert (netted[0]["trade"].tolist(), netted[1]) == (["0", "0"], [])


def test_a_note_among_period_floors_frees_no_other_leg(legs):
    trades, _ = read(legs({"floor": ["1%"] * 3, "Global Floor": ["yes", "see 2", "no"]}, (1, 2, 3)))
    assert priced_notionals(trades) == [3]


def test_normal_volatilities_in_percent_have_a_remedy(write):
    path = write("expiry,tenor,normal_vol\n1Y,5Y,0.97\n5Y,1Y,0.88")
    with pytest.raises(ValueError, match="normal ones in percent") as refusal:
        read(path, reader=market.read_swaption_vols)
    vols, _ = read(path, *remedies(refusal.value), reader=market.read_swaption_vols)
    assert vols["normal_vol"].tolist() == [0.0097, 0.0088]


def test_wings_with_no_quote_at_the_money_are_checked_too(write):
    sound = "2Y,1Y,0,95\n10Y,1Y,-200,100\n10Y,1Y,200,120"
    path = write(f"expiry,tenor,strike_offset_bp,vol\n{sound}\n20Y,1Y,-200,305\n20Y,1Y,200,310")
    with collecting_notices() as notices:
        vols = market.read_swaption_vols(path)
    assert vols["normal_vol"].tolist() == [0.0095, 0.01, 0.012]
    assert re.findall(r"row (\d)[^:]*: '\d+' was left out", " ".join(notices)) == ["5", "6"]
