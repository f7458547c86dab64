"""Sentences on the evidence behind a verdict: the model, the checks and the assumptions."""

import math

import numpy as np

from ..data.curve import SINGLE
from ..data.indices import INDICES
from ..findings.review import Review
from ..findings.sensitivity import CEILING
from .words import count, money

NO_QUOTE = (
    "That is Hull-White's sigma, the volatility of the short rate, and not a swaption quote. "
    "With mean reversion, long-dated quotes lie below sigma."
)


def model(review: Review) -> str:
    parameters = f"a = {review.model.a[0]:.4g} and sigma = {review.model.sigma[0](0):.4g}"
    return f"The exact values come from Hull-White with {parameters} ({review.model_source})."


def reserve(review: Review) -> str:
    worst = review.reserve
    if not worst:
        return ""
    several = review.models["in_range"].sum() > 1
    opening = "The most adverse model is" if several else "The only model is"
    sentences = [
        f"{opening} {worst['model']}, with a net error of {money(worst['net'], review.currency)}."
    ]
    if worst["net"] > 0:
        sentences.append(
            "The method overstates the book by that much, which is a starting point for a reserve."
        )
    else:
        sentences.append(
            "The method does not overstate the book, so this is a starting point for a reserve "
            "only if you reserve for errors of either sign."
        )
    sentences.append(
        f"{'Every model of the range has' if several else 'It has'} one factor. A second factor "
        "with fast mean reversion can move a short leg's error by a fifth either way, and the "
        "reserve does not cover that. To see how much, give the parameters g2_sigma, g2_a, g2_eta, "
        "g2_b and g2_rho."
    )
    return " ".join(sentences)


def _breaks_at(review: Review) -> str:
    sigma = review.volatility.breaks_at
    if review.verdict == "no value" or math.isnan(sigma):
        return ""
    if sigma == 0:
        return "The worst leg is outside tolerance even at zero volatility."
    if math.isinf(sigma):
        return (
            f"Every leg stays within tolerance up to a volatility of {1e4 * CEILING:,.0f} bp a "
            "year."
        )
    return (
        f"The worst leg reaches {review.options.tolerance_bp:g} bp at a volatility of "
        f"{1e4 * sigma:.1f} bp a year. The model's volatility is "
        f"{1e4 * review.model.sigma[0](0):.1f} bp. {NO_QUOTE}"
    )


def volatility(review: Review) -> str:
    growth = review.volatility.growth
    if math.isnan(growth):
        return _breaks_at(review)
    way = "more" if growth >= 0 else "less"
    one_bp = money(review.volatility.one_more_bp, review.currency)
    return (
        f"In Hull-White, one more bp of volatility moves the net error by {one_bp}. With 10% more "
        f"volatility, there is {abs(growth):.1%} {way} gross error. {_breaks_at(review)}"
    ).strip()


def shifts(review: Review) -> str:
    nets = review.shifts["net"].dropna()
    if nets.empty:
        return ""
    return (
        f"Under parallel shifts of up to {review.shifts['shift_bp'].max()} bp either way, the net "
        f"error runs from {nets.min():+z,.0f} to {money(nets.max(), review.currency)}. A shift "
        "moves every curve's continuously compounded zero rates. The fixings, a and sigma stay as "
        "they are."
    )


def check(review: Review) -> str:
    run = review.check
    if not run:
        return ""
    if not run.paths:
        return "There is nothing to simulate: the rates are already fixed."
    coupon = run.coupon
    gap = abs(run.value - coupon["exact"])
    if run.stderr > 1e-13:
        distance = f"{gap / run.stderr:.1f} standard errors"
    else:
        distance = f"{1e4 * gap:.6f} bp"
    return (
        f"The check {'passes' if run.passed else 'fails'}. For the coupon of {coupon['id']} from "
        f"{coupon['start']:%Y-%m-%d} to {coupon['end']:%Y-%m-%d}, the closed form gives an average "
        f"of {1e4 * coupon['exact']:z.4f} bp and {run.paths:,} simulated paths give "
        f"{1e4 * run.value:z.4f} ± {1e4 * run.stderr:.4f} bp, {distance} away."
    )


def peer(review: Review) -> str:
    found = review.peer
    if not found:
        return (
            "There is nothing to compare with QuantLib's pricer: this book has no future coupon "
            "that both starts and ends on a fixing day."
        )
    sample = count(len(found.coupons), "coupon")
    if found.passed:
        result = f"QuantLib's own pricer agrees with ours to 0.0001 bp on {sample} of this book."
    else:
        result = (
            f"QuantLib's own pricer differs from ours by up to {found.worst_bp:.4f} bp on "
            f"{sample} of this book."
        )
    sentences = [
        result,
        "Both price them as plain coupons, without the terms on which the two differ by design. "
        "Those are the payment lag, which QuantLib omits from the convexity adjustment, and any "
        "lookback, observation shift, lockout or floor. Coupons that have begun, or that start or "
        "end on a day with no fixing, are not sampled.",
    ]
    if found.a != review.model.a[0]:
        sentences.append(f"Both use a = {found.a:g}, as QuantLib's formula divides by a.")
    return " ".join(sentences)


def calibration(review: Review) -> str:
    if not review.calibration:
        return ""
    fit = review.calibration.fit.dropna()
    misses = 1e4 * (fit["model_vol"] - fit["normal_vol"]).to_numpy()
    at = int(np.abs(misses).argmax())
    worst = fit.iloc[at]
    return (
        f"The fit is by least squares to {len(fit)} at-the-money normal volatilities. It misses "
        f"them by {np.sqrt(np.mean(misses**2)):.1f} bp in root mean square. Its largest miss is "
        f"{misses[at]:+z.1f} bp, on the {worst['expiry']} into {worst['tenor']} swaption."
    )


def quoted_swaps(review: Review) -> str:
    """Describe the conventions of the swaps behind a bootstrapped curve."""
    index = INDICES[review.book.curve.index]
    terms = (
        f"The curve takes the quoted {index.name} swaps to pay once a year, to start "
        f"{count(index.spot_lag, 'business day')} after the valuation date, and to pay "
        f"{count(index.payment_lag, 'business day')} late. One that starts on a month's last "
        "business day rolls on month ends."
    )
    if index.name != "CORRA":
        return terms
    return (
        f"{terms} In some sources, the swaps of more than a year pay half-yearly, which would "
        "raise the curve by about 2 bp. If yours do, give discount factors."
    )


def _curves(review: Review) -> list[str]:
    curve = review.book.curve
    nodes = curve.curves[curve.discount]
    forwards = nodes.instantaneous_forward(nodes.times)
    source = f"column '{curve.discount}'"
    if curve.quotes:
        source = f"bootstrapped from {curve.index} swaps"
    sentences = [
        f"Payments are discounted on the file's curve ({source}), whose forward rates run from "
        f"{forwards.min():z.2%} to {forwards.max():z.2%}."
    ]
    if curve.quotes:
        sentences.append(quoted_swaps(review))
    shared = f"'{SINGLE}'" if curve.index in curve.curves else f"the {curve.index} curve"
    indices = sorted(set(review.legs["index"]))
    for index in indices:
        if index not in curve.curves and index != curve.index:
            sentences.append(
                f"{index} is projected on {shared}, with no basis, as the file has no column "
                "for it."
            )
    if len(indices) > 1:
        sentences.append(
            f"The basis between {' and '.join(indices)} is assumed to be deterministic."
        )
    return sentences


def assumptions(review: Review) -> list[str]:
    sentences = _curves(review)
    sentences.append(
        "The error comes from the averaging alone, and we take the curve as given. Today's quoted "
        "swaps compound, so a curve built from them has absorbed none of this error. Their payment "
        "lag has a small convexity adjustment of its own. A bootstrap that omits it, as ours does, "
        "lowers the forwards by about the payment lag times the rate's variance, which offsets a "
        "small part of the error."
    )
    if review.legs["floor_value"].any():
        sentences.append(
            "Floors are in the present values and in the errors: each method prices a day's floor "
            "on its own expectation of that day's rate. So the errors of a floored leg and of its "
            "unfloored hedge do not cancel."
        )
    sentences.append(
        "Only coupons are valued, with no principal. Fixings dated before the valuation date are "
        "known, and a coupon paid on that date counts as paid."
    )
    return sentences


def versions(review: Review) -> str:
    parts = [f"{name} {version}" for name, version in review.versions.items()]
    return f"Computed with {', '.join(parts)}."
