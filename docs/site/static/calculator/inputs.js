// The calculator's inputs: what each one is, how its text is read, and what it may be.

globalThis.Inputs = (() => {
  // The package's limits, from its _limits.py
  const LONGEST_PERIOD = 10;
  const LAST_YEAR = 100;
  const LARGEST_MOVE = 0.2;
  const SHORTEST_TIME = 0.25;
  const LARGEST_ADJUSTMENT = 0.5;
  const ROUNDING = 1e-9;
  const LENGTH_MARGIN = 1.02;
  const YEAR_MARGIN = 1.001;

  const short = (value) => String(Number(value.toPrecision(6))).replace("-", "−");
  const inBp = (value) => `${short(1e4 * value)} bp a year`;
  const grouped = (value) => value.toLocaleString("en-US", { maximumFractionDigits: 20 });

  function checkVolatility(value) {
    if (value < 0) return "A volatility cannot be negative.";
    if (value >= 1) return "This looks like percent or basis points. For 100 bp write 0.01 or 1%.";
  }

  function checkRate(value) {
    if (Math.abs(value) >= 1) return "This looks like percent. For five percent write 0.05 or 5%.";
  }

  function checkCorrelation(value) {
    if (Math.abs(value) > 1) return "A correlation lies between −1 and 1.";
  }

  function checkTime(value) {
    if (value < 0) return "This is in the past. Write years from today, 0 or more.";
    if (value > LAST_YEAR * YEAR_MARGIN) {
      return `This is beyond year ${LAST_YEAR}. Write years from today, not days or a date.`;
    }
  }

  function checkLength(value) {
    if (value <= 0) return "A period needs a length above 0. For a quarter, write 0.25.";
    if (value > LONGEST_PERIOD * LENGTH_MARGIN) {
      return `The period is over ${LONGEST_PERIOD} years long. Write years, not days or months.`;
    }
  }

  function checkNotional(value) {
    if (value <= 0 || value > 1e18) return "Write an amount above 0, and at most 1e18.";
  }

  function checkTolerance(value) {
    if (value < 0) return "A tolerance cannot be negative.";
  }

  // A slider is [lowest, highest, steps to one]. Typing reaches beyond it. `units` gives the power
  // of ten of each unit that may follow the number.
  const RATE_UNITS = { "%": -2, bp: -4, bps: -4 };
  const VOLATILITY = {
    slider: [0, 0.1, 2000],
    units: RATE_UNITS,
    check: checkVolatility,
    hint: inBp,
  };
  const REVERSION = { slider: [-0.2, 2, 100], units: { "%": -2 } };
  const FIELDS = {
    sigma: { label: "Volatility σ", ...VOLATILITY },
    a: { label: "Mean reversion a", ...REVERSION },
    eta: { label: "Second volatility η", ...VOLATILITY },
    b: { label: "Its mean reversion b", ...REVERSION },
    rho: {
      label: "Correlation ρ",
      slider: [-1, 1, 100],
      units: { "%": -2 },
      check: checkCorrelation,
    },
    rate: {
      label: "Flat rate",
      slider: [-0.02, 0.1, 1000],
      units: RATE_UNITS,
      check: checkRate,
      hint: (value) => `${short(100 * value)}%`,
    },
    start: {
      label: "Start, in years",
      slider: [0, 30, 12],
      check: checkTime,
      hint: (value) => `month ${short(12 * value)}`,
      write: asMonths,
    },
    length: {
      label: "Length, in years",
      slider: [1 / 12, 2, 12],
      check: checkLength,
      hint: (value) => `${short(12 * value)} ${short(12 * value) === "1" ? "month" : "months"}`,
      write: asMonths,
    },
    notional: { label: "Notional", check: checkNotional, write: grouped },
    tolerance: { label: "Tolerance, in bp", units: { bp: 0, bps: 0 }, check: checkTolerance },
  };
  const SECOND_FACTOR = ["eta", "b", "rho"];

  // A whole number of months that has no short decimal is written as a fraction.
  function asMonths(years) {
    const months = Math.round(12 * years);
    return months / 12 === years && months % 3 !== 0 ? `${months}/12` : String(years);
  }

  function write(name, value) {
    return (FIELDS[name].write ?? String)(value);
  }

  const DECIMAL = /^([+-]?(?:\d+\.?\d*|\.\d+))(?:e([+-]?\d+))?\s*(%|[a-z][a-z ]*)?$/;
  const FRACTION = /^([+-]?\d+) ?\/ ?(\d+)$/;
  const THOUSANDS = /^[+-]?[1-9]\d{0,2}(,\d{3})+(\.\d*)?$/;

  // The number in a text, or NaN. A unit moves the exponent, so 7% is exactly 0.07.
  function number(text, units) {
    const fraction = text.match(FRACTION);
    if (fraction) return fraction[1] / fraction[2];
    const decimal = text.match(DECIMAL);
    if (!decimal) return Number.NaN;
    const [, digits, exponent = 0, unit] = decimal;
    return Number(`${digits}e${Number(exponent) + (unit ? units[unit] : 0)}`);
  }

  // One field's text as { value } or { problem }
  function read(name, typed) {
    let text = typed.trim().toLowerCase().replaceAll("−", "-");
    if (text === "") return { problem: "This is empty. Write a number." };
    if (THOUSANDS.test(text)) {
      if (name !== "notional") {
        return { problem: "This comma may mark decimals or thousands. Write a point instead." };
      }
      text = text.replaceAll(",", "");
    }
    text = text.replace(",", ".");
    const { units = {} } = FIELDS[name];
    const unit = text.match(DECIMAL)?.[3];
    if (unit && !Object.hasOwn(units, unit)) {
      const choices = ["with no unit", ...Object.keys(units).map((each) => `in ${each}`)];
      return { problem: `“${unit}” is no unit of this field. Write it ${choices.join(", or ")}.` };
    }
    const value = number(text, units);
    if (!Number.isFinite(value)) return { problem: "This is not a number. Write one in digits." };
    const problem = FIELDS[name].check?.(value);
    return problem ? { problem } : { value };
  }

  // Remove the rounding from a sum or a difference of times, so that 10.1 less 10 is 0.1.
  function withoutRounding(years) {
    const months = Math.round(12 * years);
    return Math.abs(12 * years - months) < 1e-12 ? months / 12 : Number(years.toFixed(13));
  }

  function endOf({ start, length }) {
    return withoutRounding(start + length);
  }

  function modelOf({ sigma, a, eta, b, rho }) {
    return eta === undefined ? Forwards.hullWhite(a, sigma) : Forwards.g2pp(sigma, a, eta, b, rho);
  }

  function movesTooMuch(model, t) {
    const most = LARGEST_MOVE ** 2 * Math.max(t, SHORTEST_TIME);
    return !(Forwards.shortRateVariance(model, t) <= most * (1 + ROUNDING)); // NaN is an overflow
  }

  // The problems, by field, of values that are each good
  function checkTogether(values) {
    const { sigma, a, eta = 0, b = a, rate, start } = values;
    const end = endOf(values);
    if (end <= start) return { length: "This is too short. For one day, write 1/360." };
    if (end > LAST_YEAR * YEAR_MARGIN) {
      return { length: `The period ends beyond year ${LAST_YEAR}. Use a shorter or earlier one.` };
    }
    const model = modelOf(values);
    const volatility = eta > sigma ? "eta" : "sigma";
    const wild = (candidate) => movesTooMuch(candidate, 1) || movesTooMuch(candidate, end);
    if (wild(model)) {
      const cause = "Rates would move by over 20% a year, far more than in the note.";
      const neverNegative = { ...model, a: model.a.map((each) => Math.max(each, 0)) };
      if (wild(neverNegative)) return { [volatility]: `${cause} For 0.8% write 0.008 or 0.8%.` };
      return { [b < a ? "b" : "a"]: `${cause} Use a less negative value, or an earlier period.` };
    }
    const days = Forwards.dailyGrid(model, rate, start, end);
    if (!days.every((day) => Math.abs(day.c) <= LARGEST_ADJUSTMENT)) {
      const cause = "Convexity would move a rate by over 50 percentage points.";
      return { length: `${cause} Use a shorter or earlier period, or a lower volatility.` };
    }
    return {};
  }

  // The texts by name, as the values of the good ones and the problems of the others
  function readAll(texts) {
    const values = {};
    const problems = {};
    for (const [name, text] of Object.entries(texts)) {
      const { value, problem } = read(name, text);
      if (problem) problems[name] = problem;
      else values[name] = value;
    }
    const eachIsGood = Object.keys(problems).length === 0;
    return { values, problems: eachIsGood ? checkTogether(values) : problems };
  }

  return { FIELDS, SECOND_FACTOR, endOf, modelOf, read, readAll, withoutRounding, write };
})();
