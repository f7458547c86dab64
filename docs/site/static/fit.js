// Make what is wider than the page fit it. site.css has the classes that this sets.
//
// A table of sentences is `stacked`, one row under another. Other tables, formulas and code shrink
// while they stay legible. What is still too wide `scrolls`, and says so. A script that
// rewrites a table sends the event `refit`.

(() => {
  const BOXES = ".formula, .pst-scrollable-table-container, .text_html, pre";
  const SMALLEST = 10.5; // pixels
  const SENTENCE = 45; // characters

  const tooWide = (box) => box.scrollWidth > box.clientWidth;

  function stack(table) {
    const headings = [...table.querySelectorAll("thead th")];
    for (const cell of table.querySelectorAll("tbody td")) {
      const label = headings[cell.cellIndex]?.cloneNode(true);
      for (const copy of label?.querySelectorAll("mjx-math") ?? []) copy.remove();
      cell.dataset.label = label?.textContent.trim() ?? "";
    }
    table.classList.add("stacked");
  }

  function hasSentences(table) {
    return [...table.querySelectorAll("td")].some((cell) => cell.textContent.length > SENTENCE);
  }

  // Returns whether it fits. If no legible size does, it keeps its own.
  function shrink(box, content) {
    const own = Number.parseFloat(getComputedStyle(content).fontSize);
    function fitsAt(size) {
      content.style.fontSize = `${size}px`;
      return !tooWide(box);
    }
    if (!fitsAt(SMALLEST)) {
      content.style.fontSize = "";
      return false;
    }
    let size = own;
    while (!fitsAt(size) && size > SMALLEST) size = Math.max(0.95 * size, SMALLEST);
    return true;
  }

  function fit(box) {
    const table = box.querySelector("table");
    const content = table ?? box;
    content.style.fontSize = "";
    content.classList.remove("stacked", "tight");
    box.classList.remove("scrolls");
    if (!tooWide(box)) return;
    table?.classList.add("tight");
    if (table && hasSentences(table) && box.clientWidth < 600) stack(table);
    if (shrink(box, content)) return;
    box.classList.add("scrolls");
    box.tabIndex = 0;
  }

  function fitAll(within) {
    for (const box of within.querySelectorAll(BOXES)) {
      if (!box.closest("details:not([open])")) fit(box);
    }
  }

  // The page may grow or shrink above the place that the address names.
  function returnToTarget() {
    document.querySelector(":target")?.scrollIntoView({ behavior: "instant" });
  }

  addEventListener("load", async () => {
    await window.MathJax?.startup?.promise;
    await document.fonts.ready;
    const article = document.querySelector("article");
    let width = article.clientWidth;
    fitAll(article);
    if (performance.getEntriesByType("navigation")[0]?.type === "navigate") returnToTarget();
    new ResizeObserver(() => {
      if (article.clientWidth === width) return;
      width = article.clientWidth;
      requestAnimationFrame(() => fitAll(article));
    }).observe(article);
    for (const change of ["toggle", "refit"]) {
      article.addEventListener(change, (event) => fitAll(event.target), true);
    }
    document.documentElement.dataset.fitted = "";
  });
})();
