// The arithmetic forward in Hull-White and G2++, and its approximations.
// From the companion to Álvaro Romaniega's note, arXiv:2406.09488. MIT licence.
//
// A script tag gives the global `Forwards`, and Node's require() gives the same object.
// Rates and volatilities are decimals, and times are years from today. Nothing here checks its
// arguments: a weight that does not exist, or a variance that overflows, is NaN or infinite. The
// calculator keeps its inputs within the package's limits before it calls this.

const Forwards = (() => {
  const METHODS = ["exact", "unweighted", "linear", "piecewise", "one_point"];
  const DAYS_PER_YEAR = 360;
  const ZERO_FORWARD = 1e-12; // a daily forward below this is rounding in the discount factors
  const TIE = 1e-9; // of a day, which is more than rounding moves a centre

  // A model has a mean reversion and a volatility for each factor, and their correlations.
  function hullWhite(a, sigma) {
    return { a: [a], sigma: [sigma], rho: [[1]] };
  }

  function g2pp(sigma, a, eta, b, rho) {
    const correlations = [
      [1, rho],
      [rho, 1],
    ];
    return { a: [a, b], sigma: [sigma, eta], rho: correlations };
  }

  // (1 - exp(-a t)) / a, to full precision for any a
  function B(a, t) {
    return Math.abs(a) < 1e-100 ? t : -Math.expm1(-a * t) / a;
  }

  // The covariance of factors i and j at time t
  function covariance({ a, sigma, rho }, i, j, t) {
    return rho[i][j] * sigma[i] * sigma[j] * B(a[i] + a[j], t);
  }

  function shortRateVariance(model, t) {
    let total = 0;
    for (const i of model.a.keys()) {
      for (const j of model.a.keys()) {
        total += covariance(model, i, j, t);
      }
    }
    return total;
  }

  // Proposition 5.3, for a rate that is fixed at u, accrues until v and is paid at p
  function logGamma(model, u, v, p) {
    let total = 0;
    for (const i of model.a.keys()) {
      for (const j of model.a.keys()) {
        const day = B(model.a[i], v - u);
        const delay = Math.exp(-model.a[j] * (v - u)) * B(model.a[j], p - v);
        total -= day * covariance(model, i, j, u) * delay;
      }
    }
    return total;
  }

  // The convexity adjustment to that rate's forward F. Its year fraction is tau.
  function adjustment(model, u, v, p, tau, F) {
    return Math.expm1(logGamma(model, u, v, p)) * (F + 1 / tau);
  }

  function expectedRate(model, u, v, p, tau, F) {
    return F + adjustment(model, u, v, p, tau, F);
  }

  // As Python rounds: a half goes to the even neighbour.
  function round(x) {
    return x % 1 === 0.5 ? 2 * Math.round(x / 2) : Math.round(x);
  }

  // The period's equal days on a flat, continuously compounded curve. Each has its exact
  // adjustment c.
  function dailyGrid(model, rate, start, end) {
    const K = Math.max(round((end - start) * DAYS_PER_YEAR), 1);
    const time = (k) => (k === K ? end : start + k * ((end - start) / K));
    return Array.from({ length: K }, (_, k) => {
      const u = time(k);
      const v = time(k + 1);
      const tau = v - u;
      const F = Math.expm1(rate * v - rate * u) / tau;
      return { v, tau, F, scale: u * (end - v), c: adjustment(model, u, v, end, tau, F) };
    });
  }

  function average(days, amountOf, weightOf) {
    let total = 0;
    let weights = 0;
    for (const [k, day] of days.entries()) {
      total += weightOf(day) * amountOf(day, k);
      weights += weightOf(day);
    }
    return total / weights;
  }

  // The weight less one that an adjustment c gives to a day
  function excess(day, c) {
    return Math.abs(day.F) < ZERO_FORWARD ? Number.NaN : c / day.F;
  }

  // Straight lines through the exact weights of the knots. The last day's weight is one.
  function lines(days, knots) {
    const last = days.length - 1;
    const height = (k) => (k === last ? 0 : excess(days[k], days[k].c));
    const corners = [...knots, last];
    return days.map((day, k) => {
      const left = corners.findLast((corner) => corner <= k);
      const right = corners.find((corner) => corner >= k);
      const share = left === right ? 0 : (day.v - days[left].v) / (days[right].v - days[left].v);
      return (height(left) + share * (height(right) - height(left))) * day.F;
    });
  }

  // One day's adjustment, scaled by each day's time to its fixing and by its payment delay. That
  // day is the nearest to the scales' centre of mass, and a tie goes to the earlier day.
  function onePoint(days) {
    if (days.every((day) => day.scale === 0)) {
      return days.map(() => 0);
    }
    const position = (_, k) => k;
    const centre = average(days, position, (day) => day.tau * day.scale);
    const point = days[Math.round(centre - TIE)];
    return days.map((day) => (point.c * day.scale) / point.scale);
  }

  const ADJUSTMENTS = {
    exact: (days) => days.map((day) => day.c),
    unweighted: (days) => days.map(() => 0),
    linear: (days) => lines(days, [0]),
    piecewise: (days) => lines(days, [0, Math.floor(days.length / 2) - 1]),
    one_point: onePoint,
  };

  // Each day's adjustment as a method has it. A period of one day is paid on time.
  function adjustments(days, method) {
    return days.length === 1 ? [0] : ADJUSTMENTS[method](days);
  }

  // The note's arithmetic factors
  function weights(days, method) {
    return adjustments(days, method).map((c, k) => 1 + excess(days[k], c));
  }

  function forward(days, method) {
    const c = adjustments(days, method);
    const expected = (day, k) => day.F + c[k];
    return average(days, expected, (day) => day.tau);
  }

  // Roughly the unweighted forward less the exact one
  function ruleOfThumb(model, start, end) {
    const length = end - start;
    return (length * shortRateVariance(model, start + length / 3)) / 2;
  }

  return {
    METHODS,
    hullWhite,
    g2pp,
    shortRateVariance,
    expectedRate,
    dailyGrid,
    adjustments,
    weights,
    forward,
    ruleOfThumb,
  };
})();

if (typeof module === "object") {
  module.exports = Forwards;
}
