// The calculator's form: its fields and sliders, the ready cases, and the page's address.

document.addEventListener("DOMContentLoaded", () => {
  const { FIELDS, SECOND_FACTOR } = Inputs;
  const byId = (id) => document.getElementById(id);
  const CASES = JSON.parse(byId("cases").textContent);
  const DEFAULTS = {
    ...CASES[0].values,
    eta: 0.008,
    b: 0.5,
    rho: -0.5,
    notional: 1e8,
    tolerance: 0.25,
  };
  const form = byId("inputs");
  const repeated = new Set(); // names that the address gives twice, until their field is set
  let length = DEFAULTS.end - DEFAULTS.start; // as the reader last set it
  let endWasTyped = false; // and no start has been given since

  function addField(name, { label, slider }) {
    const field = byId("field").content.firstElementChild.cloneNode(true);
    const [text, range] = field.querySelectorAll("input");
    field.id = `${name}-field`;
    Object.assign(field.querySelector("label"), { htmlFor: name, textContent: label });
    Object.assign(text, { id: name, name });
    field.querySelector(".hint").id = `${name}-hint`;
    field.querySelector(".problem").id = `${name}-problem`;
    text.setAttribute("aria-describedby", `${name}-hint ${name}-problem`);
    text.addEventListener("input", () => {
      repeated.delete(name);
      if (name === "end") endWasTyped = true;
      if (name === "start" && !endWasTyped) moveTheEnd();
      change();
    });
    if (name === "start" || name === "end") {
      text.addEventListener("change", () => {
        keepLength(name === "end");
        update();
      });
    }
    form.append(field);
    if (!slider) {
      range.remove();
      return;
    }
    const [low, high, steps] = slider;
    Object.assign(range, { id: `${name}-slider`, min: low * steps, max: high * steps });
    range.setAttribute("aria-label", `${label}, slider`);
    range.addEventListener("input", () => slide(name, range.value / steps));
    range.addEventListener("change", change); // browsers limit how often the address may change
  }

  function set(name, value) {
    byId(name).value = Inputs.write(name, value);
    repeated.delete(name);
  }

  // A sum of times, without the rounding that would show in its field
  function later(start, years) {
    const months = 12 * (start + years);
    const whole = Math.abs(months - Math.round(months)) < 1e-9;
    return whole ? Math.round(months) / 12 : Number((start + years).toPrecision(12));
  }

  // A new start moves the whole period, unless the reader has just typed its end.
  function moveTheEnd() {
    const { value } = Inputs.read("start", byId("start").value);
    if (value !== undefined) set("end", later(value, length));
  }

  // Only a finished entry sets the length: on the way to 10, a field also reads 1.
  function keepLength(typedEnd = false) {
    const { start, end } = readForm().values;
    if (!Inputs.checkPeriod(start, end) && end > start) length = end - start;
    endWasTyped = typedEnd;
  }

  // The end's slider sets the period's length.
  function slide(name, value) {
    if (name === "start") {
      set("start", value);
      moveTheEnd();
      keepLength();
    } else if (name === "end") {
      set("end", later(Inputs.read("start", byId("start").value).value ?? 0, value));
      keepLength();
    } else {
      set(name, value);
    }
    update();
  }

  function names() {
    const oneFactor = form.elements.model.value === "hull-white";
    return Object.keys(FIELDS).filter((name) => !(oneFactor && SECOND_FACTOR.includes(name)));
  }

  function readForm() {
    const read = Inputs.readAll(
      Object.fromEntries(names().map((name) => [name, byId(name).value])),
    );
    for (const name of names().filter((name) => repeated.has(name))) {
      read.problems[name] = "The address gives this more than once. Write the value that you mean.";
    }
    return read;
  }

  function showField(name, value, problem) {
    const { hint, slider } = FIELDS[name];
    const good = value !== undefined && !problem;
    byId(`${name}-field`).hidden = !names().includes(name);
    byId(name).setAttribute("aria-invalid", Boolean(problem));
    const message = byId(`${name}-problem`);
    if (message.textContent !== (problem ?? "")) message.textContent = problem ?? "";
    byId(`${name}-hint`).textContent = good && hint ? hint(value) : "";
    if (good && slider) {
      const range = byId(`${name}-slider`);
      range.value = (name === "end" ? length : value) * slider[2];
      range.setAttribute("aria-valuetext", byId(name).value);
    }
  }

  function isCase(known, values) {
    const close = ([name, value]) => Math.abs(values[name] - value) < 1e-9;
    const sameModel = "eta" in known.values === "eta" in values;
    return sameModel && Object.entries(known.values).every(close);
  }

  function update() {
    const { values, problems } = readForm();
    const good = Object.keys(problems).length === 0;
    const result = good ? Results.compute(values) : null;
    for (const name of Object.keys(FIELDS)) showField(name, values[name], problems[name]);

    const known = result ? CASES.find((each) => isCase(each, values)) : undefined;
    for (const button of document.querySelectorAll("[data-case]")) {
      button.setAttribute("aria-pressed", button.dataset.case === known?.name);
    }
    if (result) {
      Results.show(result, known?.cells ? known : undefined);
    } else {
      const labels = Object.keys(problems).map((name) => `“${FIELDS[name].label}”`);
      Results.clear(`No result: correct ${labels.join(" and ")}.`);
    }
    return values;
  }

  // A bad field goes into the address as it was typed, so that the link shows the same message.
  function change() {
    const values = update();
    const address = new URLSearchParams(
      names().map((name) => [name, values[name] ?? byId(name).value]),
    );
    byId("unread").textContent = "";
    history.replaceState(null, "", `?${address}`);
  }

  function load(values) {
    form.elements.model.value = "eta" in values ? "g2pp" : "hull-white";
    for (const [name, value] of Object.entries(values)) set(name, value);
    keepLength();
    change();
  }

  function readAddress() {
    const address = new URLSearchParams(location.search);
    form.elements.model.value = SECOND_FACTOR.some((name) => address.has(name))
      ? "g2pp"
      : "hull-white";
    for (const name of Object.keys(FIELDS)) {
      const texts = [...new Set(address.getAll(name))];
      if (texts.length === 0) {
        set(name, DEFAULTS[name]);
        continue;
      }
      const { value, problem } = Inputs.read(name, texts[0]);
      byId(name).value = problem ? texts[0] : Inputs.write(name, value);
      if (texts.length > 1) repeated.add(name);
    }
    const unread = [...new Set(address.keys())].filter((name) => !Object.hasOwn(FIELDS, name));
    if (unread.length > 0) {
      const listed = unread.map((name) => `“${name}”`).join(", ");
      const known = Object.keys(FIELDS).join(", ");
      byId("unread").textContent =
        `The address also has ${listed}, which we did not read. The inputs are ${known}.`;
    }
    keepLength();
    update();
  }

  for (const [name, field] of Object.entries(FIELDS)) addField(name, field);
  for (const radio of form.elements.model) radio.addEventListener("change", change);
  for (const button of document.querySelectorAll("[data-case]")) {
    const known = CASES.find(({ name }) => name === button.dataset.case);
    button.addEventListener("click", () => load(known.values));
  }
  form.addEventListener("submit", (event) => event.preventDefault());
  readAddress();
  new ResizeObserver(update).observe(byId("chart"));
});
