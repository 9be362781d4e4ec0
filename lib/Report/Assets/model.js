// A model's page. It shows one module at a time; the address says which, and which variable.

const CARDS_AT_ONCE = 150;
const KIND_ORDER = ["stock", "conveyor", "queue", "flow", "auxiliary", "table"];
const { variables, modules, specs } = data;
const seriesByColumn = new Map(Object.entries(data.series));
const shown = { module: null, view: null, viewport: null, cards: new Map(), waiting: [] };

for (const variable of variables) {
  variable.own = variable.name.match(/("([^"\\]|\\.)*"|[^."]*)$/)[0];
  for (const index of variable.uses ?? []) (variables[index].users ??= []).push(variable);
  for (const index of variable.inflows ?? []) variables[index].fills = variable;
  const outflows = (variable.outflows ?? []).map((index) => variables[index]);
  for (const flow of outflows) flow.drains = variable;
  // Where none of a conveyor's outflows is marked, all but the first are leaks.
  if (!outflows.some(({ leaks }) => leaks))
    outflows.slice(1).forEach((flow) => {
      flow.leaks = true;
    });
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
    const isHere = modules[variable.module] === shown.module;
    return html("a", { href: addressOf(variable) }, isHere ? variable.own : variable.name);
  };
  return list?.length && html("span", { class: "links" }, list.map(link));
}

// The diagram

function viewsOf(module) {
  return data.diagrams[module.diagram].views;
}

function viewOf(variable) {
  const module = modules[variable.module];
  module.viewByVariable ??= new Map(
    viewsOf(module).flatMap((view, index) =>
      view.items
        .filter((item) => !item.alias)
        .map((item) => [variables[module.first + item.variable], index]),
    ),
  );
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
    html(
      "option",
      { value: i, selected: i === index ? "" : undefined },
      view.name || `View ${i + 1}`,
    );
  const change = ({ target }) => {
    showView(Number(target.value));
    sections.diagram.querySelector("select").focus();
  };
  const toolbar = html(
    "div",
    { class: "toolbar" },
    views.length > 1 && html("select", { "aria-label": "View", change }, views.map(option)),
    views[index].automatic && html("span", { class: "faint small" }, "Laid out automatically"),
    html("span", { class: "spacer" }),
    html("button", { "aria-label": "Zoom out", click: () => viewport.zoomBy(1 / 1.4) }, "−"),
    html("button", { "aria-label": "Zoom in", click: () => viewport.zoomBy(1.4) }, "+"),
    html("button", { click: () => viewport.fit(false) }, "Fit"),
  );
  replaceContents(sections.diagram, toolbar, viewport.node);
  shown.viewport = viewport;
  viewport.fit(true);
}

function showInDiagram(variable) {
  if (viewOf(variable) !== shown.view) showView(viewOf(variable));
  shown.viewport.makeReadable();
  const symbol = [...sections.diagram.querySelectorAll("a")].find(
    (a) => a.dataset.name === variable.name,
  );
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
  replaceContents(
    sections.place,
    modules.length > 1 &&
      definitions([
        ["Showing", html("strong", {}, trailOf(module))],
        ["About", module.doc && plainText(module.doc)],
        ["Modules here", inner.length > 0 && html("span", { class: "links" }, inner.map(link))],
      ]),
  );
  showView(0);
  const figures = graphsOf(module).map(graphFigure);
  replaceContents(
    sections.graphs,
    figures.some(Boolean)
      ? html("div", { class: "charts" }, figures)
      : html("p", { class: "faint" }, "There are none at this level."),
  );
  const rank = (variable) => KIND_ORDER.indexOf(variable.kind);
  shown.waiting = variables
    .slice(module.first, module.first + module.count)
    .sort((a, b) => rank(a) - rank(b) || a.name.localeCompare(b.name, "en", { numeric: true }));
  shown.cards.clear();
  replaceContents(
    sections.cards,
    module.count === 0 && html("p", { class: "faint" }, "There are none at this level."),
  );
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
    data.file !== data.title && data.file,
    data.author,
    data.product,
    countOf(variables.length, "variable") +
      (modules[1] ? ` in ${countOf(modules.length - 1, "module")}` : ""),
    `time ${formatTime(times[0])} to ${formatTime(times.at(-1))} ${specs.time_units ?? ""}`,
    specs.dt && `DT ${formatNumber(specs.dt)}`,
    method,
  ];
  const changes =
    data.changes.length > 0 &&
    html(
      "p",
      { class: "notice small" },
      `In the base run, values may differ from the equations shown, because of: ${data.changes.join("; ")}.`,
    );
  return [html("p", { class: "faint" }, parts.filter(Boolean).join(" · ")), changes];
}

function macroCard({ name, doc, lines }) {
  const rows = lines.map(([term, equation]) => [term, html("code", {}, equation)]);
  return html(
    "article",
    { class: "card" },
    html(
      "div",
      {},
      html("h3", {}, name),
      doc && html("p", { class: "doc" }, plainText(doc)),
      definitions(rows),
    ),
  );
}

const sections = { place: html("div", { id: "place" }), cards: html("div"), more: html("p") };
fill(document.getElementById("page"), {}, [describeRun(), sections.place]);
sections.diagram = addSection("diagram", "Diagram");
sections.graphs = addSection("graphs", "Graphs");
addSection("variables", "Variables").append(sections.cards, sections.more);
if (data.macros.length) fill(addSection("macros", "Macros"), {}, data.macros.map(macroCard));
addNotes(data.notes);
addSearch(
  "Find a variable",
  [
    ...variables.map(({ name, kind, doc }) => ({ name, detail: kind, text: doc })),
    ...modules.slice(1).map(({ path }) => ({ name: path, detail: "module" })),
  ],
  (index) =>
    goTo(
      variables[index]
        ? addressOf(variables[index])
        : addressOfModule(modules[index - variables.length + 1]),
    ),
);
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
