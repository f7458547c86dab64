// What the calculator shows for one case: the forwards, the chart, the verdict and the Python.

globalThis.Results = (() => {
  const { METHODS } = Forwards;
  const APPROXIMATIONS = METHODS.filter((method) => method !== "exact");
  const PRINTED = {
    A_1: "First weight",
    F_a: "Forward",
    unweighted_error: "Unweighted, relative error",
    linear_error: "Linear, relative error",
    piecewise_error: "Piecewise, relative error",
  };
  const byId = (id) => document.getElementById(id);
  const refit = () => document.querySelector("article").dispatchEvent(new Event("refit"));
  const byMethod = (methods, find) => Object.fromEntries(methods.map((m) => [m, find(m)]));

  function fixed(value, decimals) {
    const digits = { minimumFractionDigits: decimals, maximumFractionDigits: decimals };
    const rounded = Math.abs(value) < 0.5 * 10 ** -decimals ? 0 : value;
    const text =
      Math.abs(value) < 1e12 ? rounded.toLocaleString("en-US", digits) : value.toExponential(2);
    return text.replace("-", "−");
  }

  // The numbers of a case. A method that has no forward is left out.
  function compute(values) {
    const { rate, start, length, notional } = values;
    const end = Inputs.endOf(values);
    const model = Inputs.modelOf(values);
    const days = Forwards.dailyGrid(model, rate, start, end);
    const forwards = byMethod(METHODS, (method) => Forwards.forward(days, method));
    const methods = METHODS.filter((method) => Number.isFinite(forwards[method]));
    const errors = byMethod(methods, (method) => forwards[method] - forwards.exact);
    const annuity = notional * length * Math.exp(-rate * end);
    const money = byMethod(methods, (method) => annuity * errors[method]);
    const rule = Forwards.ruleOfThumb(model, start, end);
    const simpleRule = Forwards.ruleOfThumb({ ...model, a: model.a.map(() => 0) }, start, end);
    return { values, days, methods, forwards, errors, money, rule, simpleRule };
  }

  // With no result, this empties the row.
  function showRow(method, result) {
    const output = byId(method);
    const [, , error, money, verdict] = output.closest("tr").cells;
    delete output.dataset.value;
    for (const element of [output, error, money, verdict]) element.textContent = "–";
    verdict.className = "";
    if (!result?.methods.includes(method)) return;

    output.dataset.value = result.forwards[method];
    output.textContent = `${fixed(100 * result.forwards[method], 6)}%`;
    if (method === "exact") return;
    const bp = 1e4 * result.errors[method];
    const within = Math.abs(bp) <= result.values.tolerance;
    error.textContent = fixed(bp, 4);
    money.textContent = fixed(result.money[method], 0);
    verdict.textContent = within ? "Within" : "Beyond";
    verdict.className = within ? "within" : "beyond";
  }

  function showVerdict({ values, methods, errors, rule, simpleRule }) {
    const bp = 1e4 * errors.unweighted;
    const side = Math.abs(bp) <= values.tolerance ? "within" : "beyond";
    let text = `The unweighted average is off by ${fixed(bp, 4)} bp, which is `;
    text += `${side} your tolerance. The rule of thumb gives ${fixed(1e4 * simpleRule, 4)} bp, `;
    text += `or ${fixed(1e4 * rule, 4)} bp with mean reversion.`;
    if (methods.length < METHODS.length) {
      text +=
        " The linear and piecewise methods divide by the rate, so at zero they have no forward.";
    }
    byId("verdict").textContent = text;
  }

  // A weight divides by its forward. Where that is zero, the chart has the adjustments instead.
  function showChart({ days, methods }) {
    let series = byMethod(methods, (method) => Forwards.weights(days, method));
    const hasWeights = Object.values(series).every((line) => line.every(Number.isFinite));
    if (!hasWeights) {
      series = byMethod(methods, (method) =>
        Forwards.adjustments(days, method).map((c) => 1e4 * c),
      );
    }
    const title = hasWeights
      ? "The weight of each day"
      : "Each day's convexity adjustment in bp, since a zero rate has no weights";
    byId("chart-title").textContent = title;
    const ends = `from ${fixed(series.exact[0], 5)} on day 1 to ${fixed(series.exact.at(-1), 5)}`;
    const lowest = series.exact.reduce((x, y) => Math.min(x, y));
    const low = `It is lowest on day ${series.exact.indexOf(lowest) + 1} of ${days.length}`;
    byId("chart").setAttribute("aria-label", `${title}. The exact one runs ${ends}. ${low}.`);
    LineChart.draw(byId("chart"), series);

    const corrections = methods.filter((m) => APPROXIMATIONS.includes(m) && m !== "unweighted");
    const miss = (method) => series[method].map((value, k) => value - series.exact[k]);
    LineChart.draw(byId("strip"), { exact: miss("exact"), ...byMethod(corrections, miss) });
  }

  function showPrinted({ days, forwards }, row) {
    const ours = { A_1: Forwards.weights(days, "exact")[0], F_a: forwards.exact };
    for (const method of APPROXIMATIONS) {
      ours[`${method}_error`] = forwards[method] / forwards.exact - 1;
    }
    byId("printed-title").textContent = `${row.name}, as the note prints it`;
    const body = byId("printed").querySelector("tbody");
    body.replaceChildren();
    for (const [quantity, label] of Object.entries(PRINTED)) {
      const { published, low, high, verdict } = row.cells[quantity];
      const mark = verdict === "inside" ? "" : " (outside)";
      const range = `${fixed(low, 5)} to ${fixed(high, 5)}`;
      const line = body.insertRow();
      for (const text of [label, fixed(published, 5) + mark, fixed(ours[quantity], 5), range]) {
        line.insertCell().textContent = text;
      }
    }
  }

  function python({ values, methods }) {
    const names = "eta" in values ? ["sigma", "a", "eta", "b", "rho"] : ["a", "sigma"];
    const parameters = names.map((name) => `${name}=${values[name]}`).join(", ");
    const time = (years) => Inputs.write("start", years).replace("/", " / ");
    return [
      "import arithmetic_forwards as af",
      "",
      `model = af.${"eta" in values ? "G2pp" : "HullWhite"}(${parameters})`,
      `curve = af.FlatCurve(${values.rate})`,
      `period = af.Period.daily(${time(values.start)}, ${time(Inputs.endOf(values))})`,
      `for method in [${methods.map((method) => `"${method}"`).join(", ")}]:`,
      "    print(method, af.arithmetic_forward(model, curve, period, method))",
    ].join("\n");
  }

  // `row` is the row of the note's tables that these inputs are, if any.
  function show(result, row) {
    for (const method of METHODS) showRow(method, result);
    showVerdict(result);
    showChart(result);
    byId("printed").hidden = !row;
    if (row) showPrinted(result, row);
    document.querySelector("#python pre").textContent = python(result);
    refit();
  }

  function clear(reason) {
    for (const method of METHODS) showRow(method, null);
    byId("verdict").textContent = reason;
    byId("chart-title").textContent = reason;
    byId("chart").setAttribute("aria-label", reason);
    byId("chart").replaceChildren();
    byId("strip").replaceChildren();
    byId("printed").hidden = true;
    document.querySelector("#python pre").textContent = `# ${reason}`;
    refit();
  }

  return { compute, show, clear };
})();
