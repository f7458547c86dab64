"""The verdict in sentences, and the warnings and details that go with it."""

import math

from ..data.remedies import option, parameter
from ..findings.review import Review
from . import desk, evidence
from .evidence import NO_QUOTE
from .words import count, listed, method_name, money

_VERDICTS = {
    "outside": "Outside tolerance",
    "no value": "No value",
    "depends": "Depends on the volatility",
    "within": "Within tolerance",
    "nothing": "Nothing to judge",
}
_MOST_NAMED = 5  # legs that are set aside for one reason


def headline(review: Review) -> str:
    lacks_values_only = review.verdict == "no value" and not review.set_aside["incomplete"].any()
    if review.complete or lacks_values_only:
        return f"{_VERDICTS[review.verdict]}."
    if review.verdict == "within":
        return "Incomplete, but the priced legs are within tolerance."
    return f"{_VERDICTS[review.verdict]}, and incomplete."


def at_assumed(review: Review) -> str:
    """Return a phrase that names the assumed volatility, or "" if the user gave a volatility."""
    if not review.assumed_range:
        return ""
    return f"an assumed volatility of {1e4 * review.model.sigma[0](0):.0f} bp a year"


def at_every_volatility(review: Review) -> str:
    """Return a phrase that names the volatilities we tried, or "" if the user gave one."""
    if not review.assumed_range:
        return ""
    lowest, highest = (f"{1e4 * sigma:.0f}" for sigma in review.assumed_range)
    return f"at every volatility from {lowest} to {highest} bp a year"


def _failing(review: Review, valued: int) -> str:
    """Say how many of the legs that have a value are outside tolerance."""
    sentence = (
        f"With {method_name(review.options.method)} averaging, {review.errors.outside:,} of "
        f"{count(valued, 'leg')} {'misses' if valued == 1 else 'miss'} the exact value by more "
        f"than {review.options.tolerance_bp:g} bp"
    )
    if not review.assumed_range:
        return f"{sentence}."
    undecided = int((review.legs["status"] == "depends").sum())
    if undecided:
        others = f"For {count(undecided, 'leg')}, the result depends on the volatility."
    else:
        others = "No volatility was given, but no leg's status depends on it in that range."
    return f"{sentence} {at_every_volatility(review)}. {others}"


def _over_the_range(review: Review) -> str:
    """Say at which volatility the verdict changes, if it depends on one that was not given."""
    if not review.assumed_range or review.verdict != "depends":
        return ""
    turns_at = review.volatility.breaks_at
    turns = "the verdict changes within that range"
    if 0 < turns_at < math.inf:
        turns = f"the worst leg reaches the tolerance at {1e4 * turns_at:.1f} bp a year"
    if review.assumed_range[1] < turns_at < math.inf:
        turns += ", or at a lower volatility if there is less mean reversion"
    return (
        f"No volatility was given, and {turns}. {NO_QUOTE} For a verdict, give swaption quotes "
        f"with {option('vols', 'FILE')}, or your own volatility, such as "
        f"{parameter('sigma', 0.01)}."
    )


def verdict(review: Review) -> str:
    method = method_name(review.options.method)
    running = review.rows.priced
    valued = running - review.errors.no_value
    sentences = [_failing(review, valued)] if valued else []
    if over_the_range := _over_the_range(review):
        sentences.append(over_the_range)
    if review.errors.no_value:
        sentences.append(
            f"The {method} method has no value on {count(review.errors.no_value, 'leg')}, "
            "because it divides by a forward rate that is zero."
        )
    if not running:
        sentences.append("No leg that we price has a coupon left to pay.")
    if left_out := int(review.set_aside["incomplete"].sum()):
        sentences.append(
            f"The verdict is incomplete: it leaves out {count(left_out, 'leg')} that may be "
            "averaged."
        )
    return " ".join(sentences)


def totals(review: Review) -> str:
    if math.isnan(review.errors.net):
        return ""
    opening = f"At {at_assumed(review)}, the" if review.assumed_range else "The"
    return (
        f"{opening} errors net to {money(review.errors.net, review.currency)}, and their sizes "
        f"add up to {money(review.errors.gross, review.currency, '')}."
    )


def what_to_do(review: Review) -> str:
    if review.verdict != "outside":
        return ""
    return (
        "To remove the error, add the convexity adjustment to each day's forward. The porting "
        "guide (docs/porting.md) gives its closed form, with code and test vectors."
    )


def rows(review: Review) -> str:
    found = review.rows
    return (
        f"Rows of the trades: {found.priced:,} priced, {found.paid_off:,} paid off, "
        f"{found.set_aside:,} set aside, {found.skipped:,} skipped"
        f"{' (such as titles and totals)' if found.skipped else ''}."
    )


def ignored(review: Review) -> str:
    names = ", ".join(map(repr, review.ignored))
    return f"These columns of the trades were ignored: {names}." if names else ""


def direction(review: Review) -> str:
    """Say whether the method overstates or understates the book."""
    if abs(review.errors.net) < 0.5:
        return "The book is neither overstated nor understated"
    way = "overstate" if review.errors.net > 0 else "understate"
    return f"This method {way}s the book"


def other_models(review: Review) -> str:
    """Name the models of the range that fail a book which passes under Hull-White."""
    failing = review.models[review.models["in_range"] & (review.models["outside"] > 0)]
    if review.errors.outside or review.assumed_range or failing.empty:
        return ""
    parts = [
        f"{row['model']} ({count(row['outside'], 'leg')} outside, "
        f"the worst at {row['worst_bp']:.3f} bp)"
        for row in failing.to_dict("records")
    ]
    return (
        f"The verdict depends on the model. Under Hull-White the worst leg is at "
        f"{review.errors.worst_bp:.3f} bp, but the book fails under {listed(parts)}."
    )


def cautions(review: Review) -> list[str]:
    """Return a warning for each model or check that casts doubt on the verdict."""
    sentences = [other_models(review)]
    if review.check and not review.check.passed:
        sentences.append(evidence.check(review))
    if review.peer and not review.peer.passed:
        sentences.append(evidence.peer(review))
    return [sentence for sentence in sentences if sentence]


def _set_aside(review: Review) -> list[str]:
    lines = []
    for reason, ids in review.set_aside.groupby("reason", sort=False)["id"]:
        names = ", ".join(ids.head(_MOST_NAMED))
        if len(ids) > _MOST_NAMED:
            names += f" and {len(ids) - _MOST_NAMED:,} more"
        lines.append(f"Set aside: {names}. {reason}")
    return lines


def summary(review: Review) -> str:
    """Return the text that the command prints."""
    lines = []
    if review.illustrative:
        lines.append("Illustrative example. The trades and market data are made up.")
    lines.append(f"{headline(review)} {verdict(review)} {totals(review)}".strip())
    lines += cautions(review)
    if advice := what_to_do(review):
        lines.append(advice)
    lines.append(rows(review))
    if review.ignored:
        lines.append(ignored(review))
    coupons = count(len(review.coupons), "unpaid coupon")
    lines.append(f"Valued on {review.valuation_date}, with {coupons}. {evidence.model(review)}")
    if review.book.curve.quotes:
        lines.append(evidence.quoted_swaps(review))
    if beside_ours := desk.desk(review):
        lines.append(beside_ours)
    lines += _set_aside(review)
    lines += [f"Notice: {text}" for text in review.notices]
    return "\n".join(lines)
