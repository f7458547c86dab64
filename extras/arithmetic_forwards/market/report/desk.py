"""Sentences on the desk's own present values."""

from ..data.remedies import parameter
from ..findings.desk import Desk
from ..findings.review import Review
from .words import count, listed, method_name, money

_REVERSED = (
    "Every one of the desk's values has the opposite sign to ours, so either they or the legs' "
    "directions are the other party's."
)


def caution(review: Review) -> str:
    """For beside the verdict, if the desk's values are not those of the method that it judges."""
    found = review.desk
    if not found or found.match == review.options.method:
        return ""
    judged = method_name(review.options.method)
    if found.signs_reversed:
        return f"{_REVERSED} The verdict is on {judged} averaging, with the signs of the legs."
    if found.match_of_rest:
        return (
            f"The verdict is on {judged} averaging. The desk's values fit the "
            f"{method_name(found.match_of_rest)} method, except on {listed(list(found.outliers))}."
        )
    if not found.match and found.alike:
        return (
            "We cannot tell from the desk's values which method its system uses. The "
            f"verdict is on {judged} averaging."
        )
    if not found.match:
        return (
            f"The desk's values match no method. The verdict is on {judged} averaging, and may "
            "not describe the desk's system."
        )
    if review.options.method in found.alike:
        return (
            f"The desk's values fit the exact method as well as {judged} averaging, so they do "
            "not show that the desk's system makes this error."
        )
    return (
        f"The desk's values are not those of {judged} averaging: they match the "
        f"{method_name(found.match)} method. The verdict is on a shortcut that this desk does not "
        "seem to take."
    )


def _match(found: Desk, judged: str) -> str:
    if found.signs_reversed:
        turned = found.match_if_reversed
        match = (
            f"With their signs turned, they match the {method_name(turned)} method."
            if turned
            else ""
        )
        return f"{_REVERSED} {match}".strip()
    if not found.legs:
        return "We cannot tell the desk's method, since every leg with a value has a floor."
    if found.match_of_rest:
        return (
            f"The desk's numbers match no method, but without {listed(list(found.outliers))} they "
            f"fit the {method_name(found.match_of_rest)} one. Check the signs and terms there."
        )
    if not found.match and found.alike:
        return (
            "We cannot tell the desk's method: several fit its numbers about as well, each at its "
            "own parameters. The numbers are too few, or too coarsely rounded."
        )
    if not found.match:
        return "The desk's numbers match no method. Check the curve, dates, signs and model."
    if found.match == "exact":
        return (
            "The desk's numbers match the exact method, so they show no averaging error. The "
            "adjusted methods cannot be told apart: linear, piecewise, Takada and one point "
            "differ from it by about as much as a small change of volatility makes."
        )
    match = f"The desk's numbers match the {method_name(found.match)} method."
    if found.match == judged:
        return match
    return f"{match} To judge that one, run again with {parameter('method', found.match)}."


def _split(found: Desk, currency: str) -> str:
    if not found.legs or found.signs_reversed:
        return ""
    legs = count(found.legs, "leg") + (" with no floor" if found.floored_legs else "")
    sentences = [
        f"On {legs}, the desk's values differ from the exact ones by "
        f"{money(found.difference, currency)}."
    ]
    if found.split_by != "exact":
        explains = "explains" if found.split_by == found.match else "would explain"
        sentences.append(
            f"Of that, {method_name(found.split_by)} averaging {explains} "
            f"{money(found.averaging, currency)}."
        )
    sentences.append(
        f"The unexplained rest is {money(found.unexplained, currency)} net, and "
        f"{money(found.gross_unexplained, currency, '')} gross."
    )
    return " ".join(sentences)


def _named(misses: dict[str, float], currency: str) -> str:
    return listed([f"{id} ({money(miss, currency)})" for id, miss in misses.items()])


def _largest(found: Desk, currency: str) -> str:
    if not found.largest:
        return ""
    share = sum(map(abs, found.largest.values())) / found.gross_unexplained
    legs = _named(found.largest, currency)
    if share >= 0.5:
        return f"{share:.0%} of the gross is in {legs}."
    if found.outliers:
        return ""  # which say more
    return f"It is spread over many legs. The largest, with {share:.0%} of it, are {legs}."


def _outliers(found: Desk, currency: str) -> str:
    if not found.outliers or found.outliers.keys() == found.largest.keys():
        return ""
    return (
        "At the parameters that fit best, nearly all that is left is in "
        f"{_named(found.outliers, currency)}."
    )


def _implied(review: Review, found: Desk) -> str:
    fit = found.implied
    if not fit:
        return ""
    reversion = "the model's mean reversion"
    if fit.a != review.model.a[0]:
        reversion = f"a mean reversion of {fit.a:z.3f}"
    volatility = f"a volatility of {1e4 * fit.sigma:.1f} bp a year, with {reversion}"
    ours = f"The model's volatility is {1e4 * review.model.sigma[0](0):.1f} bp."
    left = money(fit.distance, review.currency, "")
    return f"The values imply {volatility}, and that leaves {left} of the gross. {ours}"


def _floored(found: Desk, currency: str) -> str:
    if not found.floored_legs or found.signs_reversed:
        return ""
    return (
        f"On {count(found.floored_legs, 'floored leg')}, the desk's values differ from the exact "
        f"ones by {money(found.floored_difference, currency)}. That says nothing about averaging, "
        "since a floor's value rests on the volatility at its strike."
    )


def desk(review: Review) -> str:
    found = review.desk
    if not found:
        return ""
    sentences = [
        _match(found, review.options.method),
        _split(found, review.currency),
        _largest(found, review.currency),
        _implied(review, found),
        _outliers(found, review.currency),
        _floored(found, review.currency),
    ]
    return " ".join(filter(None, sentences))
