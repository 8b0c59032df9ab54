// Draws the call graph, or the part of it around one procedure, in columns from callers to callees.
"use strict";

(() => {
  const MOST_IN_WHOLE = 150;
  const MOST_ON_A_SIDE = 80;
  const MOST_BESIDE_A_SUMMARY = 15;
  const [LETTER, PADDING, BOX, ROW, LANE, GAP] = [7.25, 8, 22, 30, 10, 64];
  const root = document.documentElement.dataset.root;
  const holder = document.getElementById("graph");
  if (!holder) return;
  const procedures = NAMES.procedures;
  for (const each of procedures) each.callees = each.callees.map((number) => procedures[number]);
  for (const each of procedures) each.callers = [];
  for (const each of procedures) for (const callee of each.callees) callee.callers.push(each);

  // The nearest procedures in each direction, and the calls that lead to them.
  function around(focus, up, down, most) {
    const nodes = new Set([focus]);
    const omitted = new Set();
    const calls = new Map();
    for (const [side, levels] of [["callees", down], ["callers", up]]) {
      const levelOf = new Map([[focus, 0]]);
      for (const [near, level] of levelOf) {
        for (const far of level < levels ? near[side] : []) {
          if (!levelOf.has(far) && levelOf.size > most) {
            omitted.add(far);
            continue;
          }
          if (!levelOf.has(far)) levelOf.set(far, level + 1);
          nodes.add(far);
          const [caller, callee] = side === "callees" ? [near, far] : [far, near];
          calls.set(caller, (calls.get(caller) ?? new Set()).add(callee));
        }
      }
    }
    const edges = [...calls].flatMap(([caller, callees]) => [...callees].map((each) => [caller, each]));
    return { nodes: [...nodes], edges, omitted: [...omitted].filter((each) => !nodes.has(each)).length };
  }

  // Each procedure stands to the right of its callers, but for the calls that close a cycle.
  function placeInColumns(nodes, edges) {
    const boxes = new Map(nodes.map((procedure) => [procedure, { procedure, column: 0, next: [] }]));
    for (const [caller, callee] of edges) boxes.get(caller).next.push(boxes.get(callee));
    const finished = [];
    const visit = (box) => {
      if (box.isSeen) return;
      box.isSeen = true;
      box.next.forEach(visit);
      box.finish = finished.push(box);
    };
    const called = new Set(edges.map(([, callee]) => callee));
    for (const each of [...nodes.filter((node) => !called.has(node)), ...nodes]) visit(boxes.get(each));
    const onward = (box) => box.next.filter((each) => each.finish < box.finish);
    for (const box of [...finished].reverse()) {
      for (const each of onward(box)) each.column = Math.max(each.column, box.column + 1);
    }
    for (const box of finished.filter((each) => !called.has(each.procedure) && each.next.length)) {
      box.column = Math.min(...box.next.map((each) => each.column)) - 1;
    }
    return boxes;
  }

  // A call that passes a column gets a lane in it, which the calls of one procedure share.
  function route(boxes, edges) {
    const columns = [];
    const add = (item) => {
      (columns[item.column] ??= []).push(Object.assign(item, { left: new Set(), right: new Set() }));
      return item;
    };
    boxes.forEach(add);
    const routes = edges.map(([caller, callee]) => {
      const [from, to] = [boxes.get(caller), boxes.get(callee)];
      const stops = [from];
      from.lanes ??= [];
      for (let column = from.column + 1; column < to.column; column++) {
        stops.push((from.lanes[column] ??= add({ column })));
      }
      stops.push(to);
      for (let i = 1; i < stops.length && from.column < to.column; i++) {
        stops[i - 1].right.add(stops[i]);
        stops[i].left.add(stops[i - 1]);
      }
      return stops;
    });
    return { columns: columns.filter(Boolean), routes };
  }

  // Moves each item as near to the mean height of its neighbours as the others in its column allow.
  function settle(column, sides) {
    for (const item of column) {
      const near = sides.flatMap((side) => [...item[side]]);
      item.wish = near.length ? near.reduce((sum, each) => sum + each.y, 0) / near.length : item.y;
    }
    column.sort((a, b) => a.wish - b.wish);
    const runs = [];
    let stacked = 0;
    for (const item of column) {
      const height = item.procedure ? ROW : LANE;
      item.offset = stacked + height / 2;
      stacked += height;
      let run = { items: [item], top: item.wish - item.offset };
      while (runs.length && runs.at(-1).top > run.top) {
        const above = runs.pop();
        const items = [...above.items, ...run.items];
        run = { items, top: (above.top * above.items.length + run.top * run.items.length) / items.length };
      }
      runs.push(run);
    }
    for (const run of runs) for (const item of run.items) item.y = run.top + item.offset;
  }

  function layOut(nodes, edges) {
    const boxes = placeInColumns(nodes, edges);
    const { columns, routes } = route(boxes, edges);
    const items = columns.flat();
    let x = 2;
    for (const column of columns) {
      const letters = Math.max(0, ...column.map((item) => item.procedure?.name.length ?? 0));
      const width = letters * LETTER + 2 * PADDING;
      for (const item of column) Object.assign(item, { x, width, y: 0 });
      x += width + GAP;
    }
    for (let sweep = 0; sweep < 6; sweep++) {
      for (const column of columns) settle(column, ["left"]);
      for (const column of [...columns].reverse()) settle(column, ["right"]);
    }
    for (const column of columns) settle(column, ["left", "right"]);
    const top = items.reduce((least, item) => Math.min(least, item.y), Infinity) - ROW;
    for (const item of items) item.y -= top;
    const height = items.reduce((most, item) => Math.max(most, item.y), 0) + ROW;
    return { boxes, routes, width: x - GAP / 2, height };
  }

  function shape(tag, attributes, ...children) {
    const made = document.createElementNS("http://www.w3.org/2000/svg", tag);
    for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
    made.append(...children);
    return made;
  }

  function curve([from, ...stops]) {
    const to = stops.at(-1);
    let [x, y] = [from.x + from.width, from.y];
    if (to === from) return `M${x},${y + 5} c24,10 24,-20 0,-10`;
    if (to.column <= from.column) {
      const end = to.x + to.width;
      return `M${from.x},${y + 6} C${from.x - GAP / 2},${y + ROW} ${end + GAP / 2},${to.y + ROW} ${end},${to.y + 6}`;
    }
    let path = `M${x},${y}`;
    for (const stop of stops) {
      path += ` C${x + GAP / 2},${y} ${stop.x - GAP / 2},${stop.y} ${stop.x},${stop.y}`;
      [x, y] = [stop.x + stop.width, stop.y];
      if (stop !== to) path += ` H${x}`;
    }
    return path;
  }

  function drawing({ nodes, edges }, focus, addressOf) {
    const { boxes, routes, width, height } = layOut(nodes, edges);
    const paths = routes.map((each) => shape("path", { class: "call", d: curve(each), "marker-end": "url(#tip)" }));
    const links = [...boxes.values()].map(({ procedure, x, y, width }) => {
      const classes = `${procedure === focus ? "focus" : ""} ${procedure.page ? "" : "sourceless"}`;
      const link = shape(
        "a", { href: addressOf(procedure), class: classes },
        shape("rect", { x, y: y - BOX / 2, width, height: BOX, rx: 5 }),
        shape("text", { x: x + PADDING, y: y + 4 }, procedure.name),
      );
      const own = paths.filter((_, index) => edges[index].includes(procedure));
      link.addEventListener("mouseenter", () => own.forEach((path) => path.classList.add("lit")));
      link.addEventListener("mouseleave", () => own.forEach((path) => path.classList.remove("lit")));
      return link;
    });
    const tip = shape(
      "marker",
      { id: "tip", refX: 7, refY: 3, markerWidth: 7, markerHeight: 6, markerUnits: "userSpaceOnUse", orient: "auto" },
      shape("path", { d: "M0,0 L7,3 L0,6" }),
    );
    return shape("svg", { width, height, "aria-label": "Call graph" }, tip, ...paths, ...links);
  }

  function caption(...parts) {
    const made = document.createElement("p");
    made.append(...parts);
    return made;
  }

  const link = (href, textContent) => Object.assign(document.createElement("a"), { href, textContent });
  const omissions = ({ omitted }) => (omitted ? `At least ${omitted} more are not drawn.` : "");
  const named = (name) => procedures.find((each) => each.name === name);
  const centred = (name, more) => `#${new URLSearchParams({ focus: name, ...more })}`;

  function showBesideSummary(focus) {
    const part = around(focus, 1, 1, MOST_BESIDE_A_SUMMARY);
    const addressOf = (each) => root + (each.page ?? `graph.html${centred(each.name)}`);
    holder.replaceChildren(drawing(part, focus, addressOf), caption(omissions(part)));
  }

  function explore(form) {
    const wanted = new URLSearchParams(location.hash.slice(1));
    const [up, down] = [wanted.get("up") ?? 1, wanted.get("down") ?? 2];
    const isSmall = procedures.length <= MOST_IN_WHOLE;
    const weight = (each) => [each.kind === "program", each.callees.length];
    const heavier = (a, b) => ((weight(b)[0] - weight(a)[0] || weight(b)[1] - weight(a)[1]) > 0 ? b : a);
    const name = wanted.get("focus") || (isSmall ? "" : procedures.reduce(heavier).name);
    const focus = named(name) ?? named(name.toLowerCase());
    const addressOf = (each) => (each === focus && each.page) || centred(each.name, { up, down });
    for (const [key, value] of Object.entries({ focus: name, up, down })) form.elements[key].value = value;
    if (focus) {
      const part = around(focus, Number(up), Number(down), MOST_ON_A_SIDE);
      const summary = focus.page ? link(focus.page, `Summary of ${focus.name}`) : `${focus.name} has no source`;
      const whole = isSmall ? [" · ", link("#", "Whole graph")] : [];
      holder.replaceChildren(caption(summary, ...whole, ". ", omissions(part)), drawing(part, focus, addressOf));
    } else if (name || !procedures.length) {
      holder.replaceChildren(caption(`There is no procedure ${name}`));
    } else {
      const edges = procedures.flatMap((each) => each.callees.map((callee) => [each, callee]));
      holder.replaceChildren(drawing({ nodes: procedures, edges }, null, addressOf));
    }
  }

  if (holder.dataset.focus) return showBesideSummary(named(holder.dataset.focus));
  const form = document.getElementById("view");
  document.getElementById("procedures").append(...procedures.map((each) => new Option(each.name)));
  form.addEventListener("change", () => (location.hash = new URLSearchParams(new FormData(form))));
  form.addEventListener("submit", (event) => event.preventDefault());
  addEventListener("hashchange", () => explore(form));
  explore(form);
})();
