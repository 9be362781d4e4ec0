// A model's page. It shows one module at a time; the address says which, and which variable.

const CARDS_AT_ONCE = 150;
const MAX_AXES = 4;
const MAX_BORROWED_GRAPHS = 12;
const KIND_ORDER = ["stock", "conveyor", "queue", "flow", "auxiliary", "table"];
const { variables, modules, specs } = data;
const seriesByColumn = new Map(Object.entries(data.series));
const shown = { module: null, view: null, viewport: null, cards: new Map(), waiting: [] };

for (const variable of variables) {
  for (const index of variable.uses ?? []) (variables[index].users ??= []).push(variable);
  for (const index of variable.inflows ?? []) variables[index].fills = variable;
  const outflows = (variable.outflows ?? []).map((index) => variables[index]);
  for (const flow of outflows) flow.drains = variable;
  // Where none of a conveyor's outflows is marked, all but the first are leaks.
  if (!outflows.some(({ leaks }) => leaks)) outflows.slice(1).forEach((flow) => { flow.leaks = true; });
}

function isStock({ kind }) {
  return kind === "stock" || kind === "conveyor" || kind === "queue";
}

/** The outflows of a conveyor or a queue get their values from it. */
function isDriven({ drains }) {
  return drains !== undefined && drains.kind !== "stock";
}

function addressOf(variable) {
  return `#variable=${encodeURIComponent(variable.name)}`;
}

function addressOfModule(module) {
  return `#module=${encodeURIComponent(module.path ?? "")}`;
}

function linksTo(list) {
  const link = (each) => {
    const variable = variables[each] ?? each;
    return html("a", { href: addressOf(variable) }, variable.name);
  };
  return list?.length && html("span", { class: "links" }, list.map(link));
}

// Results

/** Null for a column that the run did not report. */
function resultOf(column, label = column) {
  if (!seriesByColumn.has(column)) return null;
  const [stride, packed] = seriesByColumn.get(column);
  const [x, y] = [unpack(data.times[stride]), unpack(packed)];
  return { label, x, y: y.length === 1 ? x.map(() => y[0]) : y, isConstant: y.length === 1 };
}

/** Plots share an axis if they share units and a side, unless the graph scales each by itself. */
function assignAxes(graph, plots) {
  const byUnits = (plot) => `${Boolean(plot.right)} ${plot.units.toLowerCase()}`;
  const groupings = [(plot) => `${byUnits(plot)} ${plot.min} ${plot.max}`, byUnits, (plot) => plot.right];
  if (graph.multiScale) groupings.unshift((plot) => plot.variable);
  const keyOf = groupings.find((each) => new Set(plots.map(each)).size <= MAX_AXES);
  const keys = [...new Set(plots.map(keyOf))];
  const scales = {};
  keys.forEach((key, i) => {
    const members = plots.filter((plot) => keyOf(plot) === key);
    const common = (field) => (members.every((each) => each[field] === members[0][field])
                               ? members[0][field] : undefined);
    const position = members[0].right || (i % 2 && !plots.some((plot) => plot.right)) ? "right" : "left";
    const named = keys.length > 1 && members.length === 1;
    const title = graph[`${position}_axis_title`] ?? (common("units") || (named ? members[0].label : "Value"));
    scales[`y${i}`] = valueAxis(title, { position, suggestedMin: common("min"), suggestedMax: common("max"),
                                         grid: { drawOnChartArea: i === 0 } });
    if (named) scales[`y${i}`].title.color = scales[`y${i}`].ticks.color =
      COLORS[plots.indexOf(members[0]) % COLORS.length];
    for (const member of members) member.axis = `y${i}`;
  });
  return scales;
}

function timeSeriesChart(graph, plots) {
  const { x } = plots[0];
  const clamp = (time, fallback) => (time > x[0] && time < x.at(-1) ? time : fallback);
  const scales = { x: timeAxis(specs.time_units, clamp(graph.from, x[0]), clamp(graph.to, x.at(-1))),
                   ...assignAxes(graph, plots) };
  const dataset = (plot, i) =>
    ({ label: plot.label, data: toPoints(plot.x, plot.y), yAxisID: plot.axis, ...lineStyle(i) });
  return lineChart(plots.map(dataset), scales);
}

function scatterChart(graph, [across, ...others]) {
  const dataset = (plot, i) => ({ label: plot.label, data: toPoints(across.y, plot.y), ...lineStyle(i) });
  const up = others.length === 1 ? withUnits(others[0].label, others[0].units) : others[0].units;
  const x = valueAxis(graph.x_axis_title ?? withUnits(across.label, across.units));
  const chart = lineChart(others.map(dataset), { x, y: valueAxis(up) });
  Object.assign(chart.options, { parsing: {}, interaction: { mode: "nearest", intersect: false } });
  return chart;
}

function barChart(plots) {
  const units = plots.every((plot) => plot.units === plots[0].units) ? plots[0].units : "";
  const title = withUnits(`At time ${formatTime(plots[0].x.at(-1))}`, units);
  const dataset = { data: plots.map((plot) => plot.y.at(-1)), backgroundColor: COLORS[0] };
  const callbacks = { label: ({ raw }) => formatNumber(raw) };
  return {
    type: "bar",
    data: { labels: plots.map((plot) => shorten(plot.label, 30)), datasets: [dataset] },
    options: { indexAxis: "y", scales: { x: valueAxis(title), y: { grid: { display: false } } },
               plugins: { legend: { display: false }, tooltip: { callbacks } } },
  };
}

function graphFigure(graph) {
  const given = graph.plots.filter(({ column }) => seriesByColumn.has(column));
  if (given.length === 0) return null;
  const names = [...new Set(given.map((plot) => variables[plot.variable].name))];
  const labelOf = ({ title, column }) =>
    title ?? (names.length === 1 && given.length > 1 ? column.slice(names[0].length) : column);
  const plots = () => given.map((plot) =>
    ({ ...plot, ...resultOf(plot.column, labelOf(plot)), units: variables[plot.variable].units ?? "" }));
  const configure = () => {
    if (graph.type === "scatter" && given.length > 1) return scatterChart(graph, plots());
    if (graph.type === "bar" || graph.type === "pie") return barChart(plots());
    return timeSeriesChart(graph, plots());
  };
  const title = graph.title || shorten(names.join(", "), 90);
  const figure = chartFigure(title, title, configure, () => seriesTable("Time", plots()));
  const remarks = [graph.doc && plainText(graph.doc), graph.cut && `The first ${given.length} curves.`];
  return fill(figure, {}, remarks.map((text) => text && html("p", { class: "faint small" }, text)));
}

/** A module with no graphs borrows those of the modules in it, or else shows its stocks. */
function graphsOf(module) {
  if (module.graphs.length > 0) return module.graphs;
  const family = [module];
  for (const each of family) family.push(...Object.values(each.children).map((index) => modules[index]));
  const borrowed = family.flatMap((each) => each.graphs);
  if (borrowed.length > 0) return borrowed.slice(0, MAX_BORROWED_GRAPHS);
  const plots = family.flatMap(({ first, count }) => Array.from({ length: count }, (_, i) => first + i))
    .filter((index) => isStock(variables[index]) && variables[index].source === undefined)
    .map((index) => ({ variable: index, column: variables[index].name + (variables[index].elements?.[0] ?? "") }));
  const unitsOf = ({ variable }) => variables[variable].units ?? "";
  return [...new Set(plots.map(unitsOf))].slice(0, MAX_BORROWED_GRAPHS).map((units) => {
    const alike = plots.filter((plot) => unitsOf(plot) === units);
    return { title: alike.length > 1 ? withUnits("Stocks", units) : "",
             plots: alike.slice(0, COLORS.length), cut: alike.length > COLORS.length };
  });
}

// Variables

function baseRunOf(variable) {
  const results = (variable.elements ?? [""])
    .map((element) => resultOf(variable.name + element, element || variable.name))
    .filter(Boolean);
  if (results.length === 0) return null;
  const partial = variable.size > results.length &&
    html("p", { class: "faint small" }, `${results.length} of ${countOf(variable.size, "element")}`);
  if (!results.every((result) => result.isConstant)) {
    const plots = results.map((result) => ({ ...result, units: variable.units ?? "" }));
    const scalar = !variable.elements && results[0].y;
    const ends = scalar && `: from ${formatNumber(scalar[0])} to ${formatNumber(scalar.at(-1))}`;
    return [chartFigure(`Base run${ends || ""}`, `Base run of ${variable.name}`,
                        () => timeSeriesChart({}, plots), () => seriesTable("Time", results)), partial];
  }
  if (!variable.elements) {
    return html("p", {}, html("span", { class: "value" }, formatNumber(results[0].y[0])), " ",
                html("span", { class: "faint" }, variable.units, " throughout"));
  }
  const rows = results.map(({ label, y }) => [label, formatNumber(y[0])]);
  return [table(["Element", withUnits("Value throughout", variable.units)], rows, 1), partial];
}

function curvesOf(variable) {
  const pieces = variable.equations?.[0]?.[2] ?? [];
  const input = pieces.map((piece) => (Array.isArray(piece) ? piece[1] : piece)).join("");
  const inputUnits = pieces.length === 1 && Array.isArray(pieces[0]) && variables[pieces[0][0]].units;
  const series = () => variable.curves.map((curve) => ({
    ...curve, x: unpack(curve.x), y: unpack(curve.y),
    label: curve.label || variable.name,
  }));
  const dataset = ({ label, x, y, discrete }, i) =>
    ({ label, data: toPoints(x, y), stepped: discrete, ...lineStyle(i), pointRadius: x.length < 40 ? 2.5 : 0 });
  const across = withUnits(input || "Input", inputUnits);
  const configure = () => lineChart(series().map(dataset), {
    x: /^time$/i.test(input) ? timeAxis(specs.time_units) : valueAxis(across),
    y: valueAxis(variable.units ?? "Output"),
  });
  const tabulate = () => html("div", {}, series().map((each) => seriesTable("Input", [each])));
  return chartFigure("Table", `The table of ${variable.name}`, configure, tabulate);
}

function equationRows(variable) {
  let usual = variable.curves ? "Table's input" : "Equation";
  if (isStock(variable)) usual = "Initial value";
  if (isDriven(variable)) usual = "Leak fraction";
  const isExit = isDriven(variable) && (variable.drains.kind === "queue" || !variable.leaks);
  const piece = (each) =>
    Array.isArray(each) ? html("a", { href: addressOf(variables[each[0]]) }, each[1]) : each;
  return (variable.equations ?? []).filter(([, role]) => role || !isExit).map(([element, role, pieces]) => {
    const term = `${element} ${role.replace(/^./, (first) => first.toUpperCase())}`.trim();
    return [term || usual, html("code", {}, pieces.map(piece))];
  });
}

function makeCard(variable) {
  const isDrawn = viewOf(variable) >= 0;
  const locate = (event) => {
    event.preventDefault();
    showInDiagram(variable);
  };
  const heading = html("header", {},
    html("h3", {}, variable.name, variable.dimensions && `[${variable.dimensions.join(", ")}]`),
    html("span", { class: "tag" }, variable.nonNegative && "non-negative ", variable.kind),
    html("span", { class: "faint units" }, variable.units),
    isDrawn && html("a", { href: "#diagram", class: "small screen", click: locate }, "Show in diagram"));
  const flows = [...(variable.inflows ?? []), ...(variable.outflows ?? []), variable.source];
  const facts = definitions([
    ["Connected to", variable.source !== undefined && linksTo([variable.source])],
    ...equationRows(variable),
    ["", variable.moreElements && `and ${countOf(variable.moreElements, "more element")}`],
    ["Driven by", isDriven(variable) && linksTo([variable.drains])],
    ["Inflows", linksTo(variable.inflows)],
    ["Outflows", linksTo(variable.outflows)],
    ["Uses", linksTo(variable.uses?.filter((index) => !flows.includes(index)))],
    ["Used by", linksTo(variable.users)],
  ]);
  const documentation = variable.doc && html("p", { class: "doc" }, plainText(variable.doc));
  return html("article", { class: "card", tabindex: -1, "data-name": variable.name },
              html("div", {}, heading, documentation, facts),
              html("div", {}, variable.curves && curvesOf(variable), baseRunOf(variable)));
}

function addCard(variable) {
  const card = makeCard(variable);
  shown.cards.set(variable, card);
  sections.cards.append(card);
  return card;
}

function addCards(count) {
  shown.waiting = shown.waiting.filter((variable) => !shown.cards.has(variable));
  shown.waiting.splice(0, count).forEach(addCard);
  const more = `Show more (${countOf(shown.waiting.length, "variable")} left)`;
  replaceContents(sections.more, shown.waiting.length > 0 &&
                  html("button", { click: () => addCards(CARDS_AT_ONCE) }, more));
}

// The diagram

function viewsOf(module) {
  return data.diagrams[module.diagram].views;
}

function viewOf(variable) {
  const module = modules[variable.module];
  module.viewByVariable ??= new Map(viewsOf(module).flatMap((view, index) =>
    view.items.filter((item) => !item.alias).map((item) => [variables[module.first + item.variable], index])));
  return module.viewByVariable.get(variable) ?? -1;
}

function diagramContext(module) {
  const variableOf = (item) => variables[module.first + item.variable];
  const targetOf = ({ variable, module: key }) => {
    if (variable) {
      const { name, units } = variable;
      return { name, href: addressOf(variable), title: withUnits(name, units) };
    }
    const inner = Object.hasOwn(module.children, key) && modules[module.children[key]];
    return inner && { name: inner.path, href: addressOfModule(inner), title: `Open ${inner.name}` };
  };
  return { variableOf, targetOf };
}

function showView(index) {
  const views = viewsOf(shown.module);
  shown.view = index;
  if (views.length === 0) {
    const { why } = data.diagrams[shown.module.diagram];
    replaceContents(sections.diagram, html("p", { class: "faint" }, `Nothing is drawn: ${why}.`));
    return;
  }
  const viewport = makeViewport(drawView(views[index], diagramContext(shown.module)));
  const option = (view, i) =>
    html("option", { value: i, selected: i === index ? "" : undefined }, view.name || `View ${i + 1}`);
  const change = ({ target }) => {
    showView(Number(target.value));
    sections.diagram.querySelector("select").focus();
  };
  const toolbar = html("div", { class: "toolbar" },
    views.length > 1 && html("select", { "aria-label": "View", change }, views.map(option)),
    views[index].automatic && html("span", { class: "faint small" }, "Laid out automatically"),
    html("span", { class: "spacer" }),
    html("button", { "aria-label": "Zoom out", click: () => viewport.zoomBy(1 / 1.4) }, "−"),
    html("button", { "aria-label": "Zoom in", click: () => viewport.zoomBy(1.4) }, "+"),
    html("button", { click: () => viewport.fit(false) }, "Fit"));
  replaceContents(sections.diagram, toolbar, viewport.node);
  shown.viewport = viewport;
  viewport.fit(true);
}

function showInDiagram(variable) {
  if (viewOf(variable) !== shown.view) showView(viewOf(variable));
  shown.viewport.makeReadable();
  const symbol = [...sections.diagram.querySelectorAll("a")].find((a) => a.dataset.name === variable.name);
  symbol.focus({ preventScroll: true });
  symbol.scrollIntoView({ block: "center", inline: "center" });
}

// Moving about

function trailOf(module) {
  const here = html("a", { href: addressOfModule(module) }, module.name ?? "Top level");
  return module.path ? [trailOf(modules[module.parent]), " › ", here] : here;
}

function showModule(module) {
  if (module === shown.module) return;
  shown.module = module;
  const inner = Object.values(module.children).map((index) => modules[index]);
  const link = (each) => html("a", { href: addressOfModule(each) }, each.name);
  replaceContents(sections.place, modules.length > 1 && definitions([
    ["Showing", html("strong", {}, trailOf(module))],
    ["About", module.doc && plainText(module.doc)],
    ["Modules here", inner.length > 0 && html("span", { class: "links" }, inner.map(link))],
  ]));
  showView(0);
  const figures = graphsOf(module).map(graphFigure);
  replaceContents(sections.graphs, figures.some(Boolean) ? html("div", { class: "charts" }, figures)
                                   : html("p", { class: "faint" }, "There are none at this level."));
  const rank = (variable) => KIND_ORDER.indexOf(variable.kind);
  shown.waiting = variables.slice(module.first, module.first + module.count).sort((a, b) =>
    rank(a) - rank(b) || a.name.localeCompare(b.name, "en", { numeric: true }));
  shown.cards.clear();
  replaceContents(sections.cards, module.count === 0 &&
                  html("p", { class: "faint" }, "There are none at this level."));
  addCards(CARDS_AT_ONCE);
}

function showVariable(variable) {
  showModule(modules[variable.module]);
  const card = shown.cards.get(variable) ?? addCard(variable);
  document.querySelector(".chosen")?.classList.remove("chosen");
  card.classList.add("chosen");
  card.scrollIntoView();
  card.focus({ preventScroll: true });
}

function followAddress() {
  const wanted = new URLSearchParams(location.hash.slice(1));
  const variable = variables.find(({ name }) => name === wanted.get("variable"));
  if (variable) return showVariable(variable);
  showModule(modules.find(({ path }) => path === wanted.get("module")) ?? modules[0]);
  if (wanted.has("module")) scrollTo(0, 0);
}

function goTo(address) {
  if (location.hash === address) followAddress();
  else location.hash = address;
}

function describeRun() {
  const times = unpack(Object.values(data.times)[0]);
  const method = { euler: "Euler", gear: "Gear" }[specs.method] ?? specs.method.toUpperCase();
  const parts = [
    data.file !== data.title && data.file, data.author, data.product,
    countOf(variables.length, "variable") + (modules[1] ? ` in ${countOf(modules.length - 1, "module")}` : ""),
    `time ${formatTime(times[0])} to ${formatTime(times.at(-1))} ${specs.time_units ?? ""}`,
    specs.dt && `DT ${formatNumber(specs.dt)}`, method,
  ];
  const changes = data.changes.length > 0 && html("p", { class: "notice small" },
    `In the base run, values may differ from the equations shown, because of: ${data.changes.join("; ")}.`);
  return [html("p", { class: "faint" }, parts.filter(Boolean).join(" · ")), changes];
}

function macroCard({ name, doc, lines }) {
  const rows = lines.map(([term, equation]) => [term, html("code", {}, equation)]);
  return html("article", { class: "card" }, html("div", {}, html("h3", {}, name),
              doc && html("p", { class: "doc" }, plainText(doc)), definitions(rows)));
}

const sections = { place: html("div", { id: "place" }), cards: html("div"), more: html("p") };
fill(document.getElementById("page"), {}, [describeRun(), sections.place]);
sections.diagram = addSection("diagram", "Diagram");
sections.graphs = addSection("graphs", "Graphs");
addSection("variables", "Variables").append(sections.cards, sections.more);
if (data.macros.length) fill(addSection("macros", "Macros"), {}, data.macros.map(macroCard));
addNotes(data.notes);
addSearch("Find a variable", [
  ...variables.map(({ name, kind, doc }) => ({ name, detail: kind, text: doc })),
  ...modules.slice(1).map(({ path }) => ({ name: path, detail: "module" })),
], (index) => goTo(variables[index] ? addressOf(variables[index])
                                    : addressOfModule(modules[index - variables.length + 1])));
addEventListener("hashchange", followAddress);
document.addEventListener("click", (event) => {
  const address = event.target.closest("a")?.getAttribute("href");
  if (address === location.hash && !event.defaultPrevented) setTimeout(followAddress);
});
addEventListener("beforeprint", () => {
  addCards(Infinity);
  [...undrawn.keys()].forEach(drawChart);
});
followAddress();
