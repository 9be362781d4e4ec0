// The entry of each variable on a model's page.

function baseRunOf(variable) {
  const results = (variable.elements ?? [""])
    .map((element) => resultOf(variable.name + element, element || variable.name))
    .filter(Boolean);
  if (results.length === 0) return null;
  const partial =
    variable.size > results.length &&
    html(
      "p",
      { class: "faint small" },
      `${results.length} of ${countOf(variable.size, "element")}`,
    );
  if (!results.every((result) => result.isConstant)) {
    const plots = results.map((result) => ({ ...result, units: variable.units ?? "" }));
    const scalar = (variable.size ?? 1) === 1 && results[0].y;
    const ends = scalar && `: from ${formatNumber(scalar[0])} to ${formatNumber(scalar.at(-1))}`;
    return [
      chartFigure(
        `Base run${ends || ""}`,
        `Base run of ${variable.name}`,
        () => timeSeriesChart({}, plots),
        () => seriesTable("Time", results),
      ),
      partial,
    ];
  }
  if (!variable.elements) {
    return html(
      "p",
      {},
      html("span", { class: "value" }, formatNumber(results[0].y[0])),
      " ",
      html("span", { class: "faint" }, variable.units, " throughout"),
    );
  }
  const rows = results.map(({ label, y }) => [label, formatNumber(y[0])]);
  return [table(["Element", withUnits("Value throughout", variable.units)], rows, 1), partial];
}

function curvesOf(variable) {
  const pieces = variable.equations?.[0]?.[2] ?? [];
  const input = pieces.map((piece) => (Array.isArray(piece) ? piece[1] : piece)).join("");
  const inputUnits =
    pieces.length === 1 && Array.isArray(pieces[0]) && variables[pieces[0][0]].units;
  const series = () =>
    variable.curves.map((curve) => ({
      ...curve,
      x: unpack(curve.x),
      y: unpack(curve.y),
      label: curve.label || variable.name,
    }));
  const dataset = ({ label, x, y, discrete }, i) => ({
    label,
    data: toPoints(x, y),
    stepped: discrete,
    ...lineStyle(i),
    pointRadius: x.length < 40 ? 2.5 : 0,
  });
  const across = withUnits(input || "Input", inputUnits);
  const configure = () =>
    lineChart(series().map(dataset), {
      x: /^time$/i.test(input) ? timeAxis(specs.time_units) : valueAxis(across),
      y: valueAxis(variable.units ?? "Output"),
    });
  const tabulate = () =>
    html(
      "div",
      {},
      series().map((each) => seriesTable("Input", [each])),
    );
  return chartFigure("Table", `The table of ${variable.name}`, configure, tabulate);
}

function equationRows(variable) {
  let usual = variable.curves ? "Table's input" : "Equation";
  if (isStock(variable)) usual = "Initial value";
  if (isDriven(variable)) usual = "Leak fraction";
  const isExit = isDriven(variable) && (variable.drains.kind === "queue" || !variable.leaks);
  const piece = (each) =>
    Array.isArray(each) ? html("a", { href: addressOf(variables[each[0]]) }, each[1]) : each;
  return (variable.equations ?? [])
    .filter(([, role]) => role || !isExit)
    .map(([element, role, pieces]) => {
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
  const heading = html(
    "header",
    {},
    html("h3", {}, variable.name, variable.dimensions && `[${variable.dimensions.join(", ")}]`),
    html("span", { class: "tag" }, variable.nonNegative && "non-negative ", variable.kind),
    html("span", { class: "faint units" }, variable.units),
    isDrawn &&
      html("a", { href: "#diagram", class: "small screen", click: locate }, "Show in diagram"),
  );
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
  return html(
    "article",
    { class: "card", tabindex: -1, "data-name": variable.name },
    html("div", {}, heading, documentation, facts),
    html("div", {}, variable.curves && curvesOf(variable), baseRunOf(variable)),
  );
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
  replaceContents(
    sections.more,
    shown.waiting.length > 0 && html("button", { click: () => addCards(CARDS_AT_ONCE) }, more),
  );
}
