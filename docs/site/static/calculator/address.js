// The case that a link to the calculator holds, as the text for each field.

globalThis.Address = (() => {
  const { FIELDS, SECOND_FACTOR } = Inputs;
  const NAMES = [...Object.keys(FIELDS), "end"];
  const REPEATED = "The address gives this more than once. Write the value that you mean.";
  const BAD_END = "The address does not give one end that follows its start. Write the length.";

  // A good value is written in its field's own form, and a bad one stays as it was given.
  function tidied(name, text) {
    const { value, problem } = Inputs.read(name, text);
    return problem ? text : Inputs.write(name, value);
  }

  // A saved link may give the period by its start and its end. Return its length, or NaN.
  function lengthTo(ends, start) {
    const from = Inputs.read("start", start).value;
    const to = Inputs.read("start", ends[0]).value;
    return ends.length === 1 ? Inputs.withoutRounding(to - from) : Number.NaN;
  }

  // `texts` has the fields that the address fills, and `problems` those that it leaves unclear.
  function read(query, defaultStart) {
    const address = new URLSearchParams(query);
    const given = (name) => [...new Set(address.getAll(name))];
    const texts = {};
    const problems = {};
    for (const name of Object.keys(FIELDS).filter((name) => address.has(name))) {
      if (given(name).length > 1) problems[name] = REPEATED;
      else texts[name] = tidied(name, given(name)[0]);
    }
    if (address.has("end") && address.has("length")) {
      problems.length = "The address gives both an end and a length. Write the length.";
    } else if (address.has("end")) {
      const length = lengthTo(given("end"), address.get("start") ?? String(defaultStart));
      if (length > 0) texts.length = Inputs.write("length", length);
      else problems.length = BAD_END;
    }
    const unread = [...new Set(address.keys())].filter((name) => !NAMES.includes(name));
    const twoFactors = SECOND_FACTOR.some((name) => address.has(name));
    return { texts, problems, unread, twoFactors };
  }

  return { read };
})();
