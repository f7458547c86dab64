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
  const unclear = new Map(); // why the address left a field empty, until that field is set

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
      unclear.delete(name);
      change();
    });
    form.append(field);
    if (!slider) {
      range.remove();
      return;
    }
    const [low, high, steps] = slider;
    Object.assign(range, { id: `${name}-slider`, min: low * steps, max: high * steps });
    range.setAttribute("aria-label", `${label}, slider`);
    range.addEventListener("input", () => {
      set(name, range.value / steps);
      update();
    });
    range.addEventListener("change", change); // browsers limit how often the address may change
  }

  function set(name, value) {
    byId(name).value = Inputs.write(name, value);
    unclear.delete(name);
  }

  function names() {
    const oneFactor = form.elements.model.value === "hull-white";
    return Object.keys(FIELDS).filter((name) => !(oneFactor && SECOND_FACTOR.includes(name)));
  }

  function readForm() {
    const read = Inputs.readAll(
      Object.fromEntries(names().map((name) => [name, byId(name).value])),
    );
    for (const name of names().filter((name) => unclear.has(name))) {
      read.problems[name] = unclear.get(name);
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
      range.value = value * slider[2];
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
    change();
  }

  function showAddress() {
    const { texts, problems, unread, twoFactors } = Address.read(location.search, DEFAULTS.start);
    form.elements.model.value = twoFactors ? "g2pp" : "hull-white";
    for (const name of Object.keys(FIELDS)) set(name, DEFAULTS[name]);
    for (const [name, text] of Object.entries(texts)) byId(name).value = text;
    for (const [name, problem] of Object.entries(problems)) {
      byId(name).value = "";
      unclear.set(name, problem);
    }
    const listed = unread.map((name) => `“${name}”`).join(", ");
    const known = Object.keys(FIELDS).join(", ");
    const notice = `The address also has ${listed}, which we did not read. The inputs are ${known}.`;
    byId("unread").textContent = unread.length > 0 ? notice : "";
    update();
  }

  for (const [name, field] of Object.entries(FIELDS)) addField(name, field);
  for (const radio of form.elements.model) radio.addEventListener("change", change);
  for (const button of document.querySelectorAll("[data-case]")) {
    const known = CASES.find(({ name }) => name === button.dataset.case);
    button.addEventListener("click", () => load(known.values));
  }
  form.addEventListener("submit", (event) => event.preventDefault());
  showAddress();
  // Back and Forward change the address, and the browser may then refill the fields from memory.
  for (const event of ["pageshow", "popstate"]) {
    addEventListener(event, () => setTimeout(showAddress));
  }
  new ResizeObserver(update).observe(byId("chart"));
});
