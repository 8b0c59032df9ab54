// The search box, and the page of results. Names reach the page only as text, never as markup.
"use strict";

(() => {
  const MOST_SUGGESTIONS = 10;
  const MOST_RESULTS = 300;
  const root = document.documentElement.dataset.root;
  const box = document.getElementById("search");
  const suggestions = document.getElementById("suggestions");
  const results = document.getElementById("results");
  const asking = (page, key, value) => `${page}#${new URLSearchParams({ [key]: value })}`;

  function element(tag, properties, ...children) {
    const made = Object.assign(document.createElement(tag), properties);
    made.append(...children);
    return made;
  }

  const link = (page, ...children) => element("a", { href: root + page }, ...children);
  const hint = (text) => element("span", { className: "hint" }, text);

  // Best first: the whole name, then its last part, then the start of that, then anywhere.
  function matchingNames(query) {
    const rank = ({ name }) => {
      const last = name.toLowerCase().split(/::|\//).pop();
      return [name.toLowerCase() === query, last === query, last.startsWith(query), true].indexOf(true);
    };
    const has = (name) => name.toLowerCase().includes(query);
    const found = [
      ...NAMES.procedures.filter((each) => has(each.name)).map(({ name, kind, page }) => ({
        name, kind: kind ?? "no source", page: page ?? asking("graph.html", "focus", name),
      })),
      ...NAMES.globals.filter(has).map((name) => ({
        name, kind: "variable", page: asking("globals.html", "q", name),
      })),
      ...NAMES.files.filter(([name]) => has(name)).map(([name, page]) => ({ name, kind: "file", page })),
    ];
    for (const each of found) each.rank = rank(each);
    return found.sort((a, b) => a.rank - b.rank);
  }

  // Blanks mean nothing in fixed form, and little in free form.
  function matchingStatements(query) {
    const squeezed = (text) => text.toLowerCase().replaceAll(" ", "");
    const wanted = squeezed(query);
    const found = [];
    for (const [text, ...places] of STATEMENTS.filter(([text]) => squeezed(text).includes(wanted))) {
      for (let i = 0; i < places.length; i += 2) found.push({ text, file: places[i], line: places[i + 1] });
    }
    return found.sort((a, b) => a.file - b.file || a.line - b.line);
  }

  function suggest() {
    const query = box.value.trim();
    suggestions.hidden = !query;
    if (!query) return;
    const names = matchingNames(query.toLowerCase()).slice(0, MOST_SUGGESTIONS);
    suggestions.replaceChildren(
      ...names.map(({ name, kind, page }) => link(page, name, hint(kind))),
      link(asking("search.html", "q", query), `Find “${query}” in all names and statements`),
    );
    suggestions.firstChild.className = "chosen";
  }

  function section(noun, found, cells) {
    const count = `${found.length.toLocaleString("en")} ${noun}${found.length === 1 ? "" : "s"}`;
    const note = found.length > MOST_RESULTS ? ` The first ${MOST_RESULTS} are shown.` : "";
    const row = (each) => element("tr", {}, ...cells(each).map((cell) => element("td", {}, cell)));
    const rows = found.slice(0, MOST_RESULTS).map(row);
    return [element("h2", {}, count, hint(note)), element("table", {}, ...rows)];
  }

  function showResults() {
    const query = (new URLSearchParams(location.hash.slice(1)).get("q") ?? "").trim();
    box.value = query;
    suggestions.hidden = true;
    if (!query) return results.replaceChildren(hint("Type a name, or a part of a statement."));
    results.replaceChildren(
      ...section("name", matchingNames(query.toLowerCase()), (each) => [
        link(each.page, each.name), hint(each.kind),
      ]),
      ...section("statement", matchingStatements(query), ({ text, file, line }) => [
        link(`${NAMES.files[file][1]}#L${line}`, `${NAMES.files[file][0]}:${line}`),
        element("code", {}, text),
      ]),
    );
  }

  box.addEventListener("input", suggest);
  box.addEventListener("focus", suggest);
  box.addEventListener("keydown", (event) => {
    const chosen = suggestions.hidden ? null : suggestions.querySelector(".chosen");
    const next = { ArrowDown: chosen?.nextSibling, ArrowUp: chosen?.previousSibling }[event.key];
    if (next) {
      chosen.className = "";
      next.className = "chosen";
      event.preventDefault();
    }
    if (event.key === "Enter") chosen?.click();
    if (event.key === "Escape") suggestions.hidden = true;
  });
  addEventListener("click", (event) => {
    if (event.target !== box) suggestions.hidden = true;
  });
  addEventListener("keydown", (event) => {
    if (event.key === "/" && !event.target.matches("input")) {
      event.preventDefault();
      box.focus();
    }
  });
  if (results) {
    addEventListener("hashchange", showResults);
    showResults();
  }
})();
