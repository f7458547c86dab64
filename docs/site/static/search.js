// The search page. search.py writes SEARCH_INDEX, and Sphinx gives `Stemmer` and `stopwords`.

document.addEventListener("DOMContentLoaded", () => {
  const MOST_RESULTS = 40;
  const EXCERPT = 240; // characters
  const WORD = /\d+(?:\.\d+)+|\p{L}(?:\+\+|#)|[\p{L}\p{N}]+/gu;
  const KINDS = {
    eq: "equation",
    eqn: "equation",
    errata: "erratum",
    fig: "figure",
    prop: "proposition",
    sec: "section",
    tab: "table",
  };
  const stemmer = new Stemmer();
  const known = new Map();

  function stem(word) {
    if (!known.has(word)) {
      const bare = word.normalize("NFKD").replace(/\p{M}/gu, "");
      known.set(word, stemmer.stemWord(bare.toLowerCase()));
    }
    return known.get(word);
  }

  const stems = (text) => (text.match(WORD) ?? []).map(stem);
  const count = (list, term) => list.filter((each) => matches(each, term)).length;
  const hasPhrase = (list, phrase) => ` ${list.join(" ")} `.includes(` ${phrase.join(" ")} `);

  // A word of four letters or more also finds the words that begin with it.
  function matches(word, term) {
    return word === term || (/^\p{L}{4}/u.test(term) && word.startsWith(term));
  }

  // One form for "Fig. 4(c)" and "figure 4c", for "(8)" and "eq 8", and with or without "the"
  function asName(text) {
    const spelt = text.replace(/^\((\d+)\)$/, "equation $1").replace(/^(\p{L}+)(\d)/u, "$1 $2");
    const bare = spelt.toLowerCase().replace(/^(the|an?) /, "");
    const [kind, ...rest] = bare.match(WORD) ?? [];
    return [KINDS[kind] ?? kind, ...rest].join("");
  }

  // The page that the query names comes first, then a page whose title has all its words, and
  // then a part of a page that it names. Relevance orders each of these groups, and all the rest.
  function score(entry, query, terms) {
    const isPage = !entry.address.includes("#");
    const isNamed = entry.names.some((name) => asName(name) === asName(query));
    const hasTerms = (title) => terms.every((term) => count(stems(title), term) > 0);
    const isInTitle = isPage && terms.length > 0 && [entry.heading, ...entry.names].some(hasTerms);
    let bonus = 0;
    if (isNamed) bonus = isPage ? 3000 : 1000;
    else if (isInTitle) bonus = 2000;
    return bonus + relevance(entry, query, terms);
  }

  // This is zero unless the entry has every term.
  function relevance(entry, query, terms) {
    const heading = stems(entry.heading);
    const text = stems(entry.text);
    const code = stems(entry.code);
    let total = 0;
    for (const term of terms) {
      const inText = Math.log2(1 + count(text, term));
      const points =
        5 * Math.sign(count(heading, term)) + inText + Math.sign(count(code, term)) / 4;
      if (points === 0) return 0;
      total += points;
    }
    const phrase = stems(query);
    if (phrase.length > 1 && hasPhrase(heading, phrase)) total += 40;
    if (phrase.length > 1 && hasPhrase(text, phrase)) total += 20;
    return total;
  }

  // The text around the first term, with the terms marked
  function excerpt(text, terms, fromItsStart) {
    const isTerm = (word) => terms.some((term) => matches(stem(word), term));
    const first = [...text.matchAll(WORD)].find(([word]) => isTerm(word))?.index ?? 0;
    const start = fromItsStart || first < EXCERPT / 3 ? 0 : text.indexOf(" ", first - 60) + 1;
    const end = text.indexOf(" ", start + EXCERPT);
    const shown = end < 0 ? text.slice(start) : `${text.slice(start, end)} …`;
    const paragraph = document.createElement("p");
    paragraph.className = "context";
    if (start > 0) paragraph.append("… ");
    for (const part of shown.split(new RegExp(`(${WORD.source})`, "u"))) {
      const mark = document.createElement("mark");
      mark.textContent = part;
      paragraph.append(isTerm(part) ? mark : part);
    }
    return paragraph;
  }

  function result(entry, terms) {
    const link = document.createElement("a");
    link.href = entry.address;
    link.textContent = [...new Set([entry.page, entry.heading])].join(" › ");
    const item = document.createElement("li");
    item.append(link, excerpt(entry.text, terms, entry.names.length > 0));
    return item;
  }

  function summary(found) {
    if (found === 0) return "Nothing has all of these words.";
    if (found > MOST_RESULTS)
      return `Found in ${found} places. Here are the first ${MOST_RESULTS}.`;
    return found === 1 ? "Found in one place." : `Found in ${found} places.`;
  }

  const query = new URLSearchParams(location.search).get("q")?.trim();
  if (!query) return;
  for (const field of document.querySelectorAll("input[name=q]")) field.value = query;
  const words = query.match(WORD) ?? [];
  const telling = words.filter((word) => !stopwords.has(word.toLowerCase()));
  const terms = (telling.length > 0 ? telling : words).map(stem);
  const found = SEARCH_INDEX.map((entry) => ({ entry, points: score(entry, query, terms) }))
    .filter(({ points }) => points > 0)
    .sort((x, y) => y.points - x.points);
  const items = found.slice(0, MOST_RESULTS).map(({ entry }) => result(entry, terms));
  document.querySelector("ul.search").append(...items);
  document.querySelector("#search-results > p").textContent = summary(found.length);
});
