// Filters a long table, and lays out only its first matching rows. The address keeps the filter.
"use strict";

(() => {
  const STEP = 200;
  const filter = document.getElementById("filter");
  if (!filter) return;
  const rows = [...document.querySelector(".listing").tBodies[0].rows];
  const buttons = [...document.querySelectorAll(".controls button")];
  const more = document.getElementById("more");
  let texts;
  let kind = "";
  let limit = STEP;

  function show() {
    const words = filter.value.toLowerCase().split(/\s+/).filter(Boolean);
    if (words.length) texts ??= rows.map((row) => row.textContent.toLowerCase());
    let matches = 0;
    rows.forEach((row, index) => {
      const isMatch =
        words.every((word) => texts[index].includes(word)) &&
        (!kind || row.querySelector(".tag").textContent === kind);
      const isHidden = !isMatch || ++matches > limit;
      if (row.hidden !== isHidden) row.hidden = isHidden;
    });
    for (const button of buttons) button.setAttribute("aria-pressed", button.value === kind);
    more.hidden = matches <= limit;
    const count = `${matches.toLocaleString("en")} of ${rows.length.toLocaleString("en")}`;
    document.getElementById("shown").textContent = count;
  }

  function change() {
    history.replaceState(null, "", `#${new URLSearchParams({ kind, q: filter.value })}`);
    limit = STEP;
    show();
  }

  function followAddress() {
    const wanted = new URLSearchParams(location.hash.slice(1));
    kind = buttons.length ? (wanted.get("kind") ?? "") : "";
    filter.value = wanted.get("q") ?? "";
    show();
  }

  for (const button of buttons) {
    button.addEventListener("click", () => {
      kind = kind === button.value ? "" : button.value;
      change();
    });
  }
  more.addEventListener("click", () => {
    limit *= 3;
    show();
  });
  filter.addEventListener("input", change);
  addEventListener("hashchange", followAddress);
  followAddress();
})();
