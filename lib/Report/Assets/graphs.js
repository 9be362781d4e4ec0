// The graphs of a model's page, from its base run.

const MAX_AXES = 4;
const MAX_BORROWED_GRAPHS = 12;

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
  const groupings = [
    (plot) => `${byUnits(plot)} ${plot.min} ${plot.max}`,
    byUnits,
    (plot) => plot.right,
  ];
  if (graph.multiScale) groupings.unshift((plot) => plot.variable);
  const keyOf = groupings.find((each) => new Set(plots.map(each)).size <= MAX_AXES);
  const keys = [...new Set(plots.map(keyOf))];
  const scales = {};
  keys.forEach((key, i) => {
    const members = plots.filter((plot) => keyOf(plot) === key);
    const common = (field) =>
      members.every((each) => each[field] === members[0][field]) ? members[0][field] : undefined;
    const position =
      members[0].right || (i % 2 && !plots.some((plot) => plot.right)) ? "right" : "left";
    const named = keys.length > 1 && members.length === 1;
    const title =
      graph[`${position}_axis_title`] ?? (common("units") || (named ? members[0].label : "Value"));
    scales[`y${i}`] = valueAxis(title, {
      position,
      suggestedMin: common("min"),
      suggestedMax: common("max"),
      grid: { drawOnChartArea: i === 0 },
    });
    if (named)
      scales[`y${i}`].title.color = scales[`y${i}`].ticks.color =
        COLORS[plots.indexOf(members[0]) % COLORS.length];
    for (const member of members) member.axis = `y${i}`;
  });
  return scales;
}

function timeSeriesChart(graph, plots) {
  const { x } = plots[0];
  const clamp = (time, fallback) => (time > x[0] && time < x.at(-1) ? time : fallback);
  const scales = {
    x: timeAxis(specs.time_units, clamp(graph.from, x[0]), clamp(graph.to, x.at(-1))),
    ...assignAxes(graph, plots),
  };
  const dataset = (plot, i) => ({
    label: plot.label,
    data: toPoints(plot.x, plot.y),
    yAxisID: plot.axis,
    ...lineStyle(i),
  });
  return lineChart(plots.map(dataset), scales);
}

function scatterChart(graph, [across, ...others]) {
  const dataset = (plot, i) => ({
    label: plot.label,
    data: toPoints(across.y, plot.y),
    ...lineStyle(i),
  });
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
    options: {
      indexAxis: "y",
      scales: { x: valueAxis(title), y: { grid: { display: false } } },
      plugins: { legend: { display: false }, tooltip: { callbacks } },
    },
  };
}

function graphFigure(graph) {
  const given = graph.plots.filter(({ column }) => seriesByColumn.has(column));
  if (given.length === 0) return null;
  const names = [...new Set(given.map((plot) => variables[plot.variable].name))];
  const labelOf = ({ title, column }) =>
    title ?? (names.length === 1 && given.length > 1 ? column.slice(names[0].length) : column);
  const plots = () =>
    given.map((plot) => ({
      ...plot,
      ...resultOf(plot.column, labelOf(plot)),
      units: variables[plot.variable].units ?? "",
    }));
  const configure = () => {
    if (graph.type === "scatter" && given.length > 1) return scatterChart(graph, plots());
    if (graph.type === "bar" || graph.type === "pie") return barChart(plots());
    return timeSeriesChart(graph, plots());
  };
  const title = graph.title || shorten(names.join(", "), 90);
  const figure = chartFigure(title, title, configure, () => seriesTable("Time", plots()));
  const remarks = [
    graph.doc && plainText(graph.doc),
    graph.cut && `The first ${given.length} curves.`,
  ];
  return fill(
    figure,
    {},
    remarks.map((text) => text && html("p", { class: "faint small" }, text)),
  );
}

/** A module with no graphs borrows those of the modules in it, or else shows its stocks. */
function graphsOf(module) {
  if (module.graphs.length > 0) return module.graphs;
  const family = [module];
  for (const each of family)
    family.push(...Object.values(each.children).map((index) => modules[index]));
  const borrowed = family.flatMap((each) => each.graphs);
  if (borrowed.length > 0) return borrowed.slice(0, MAX_BORROWED_GRAPHS);
  const plots = family
    .flatMap(({ first, count }) => Array.from({ length: count }, (_, i) => first + i))
    .filter((index) => isStock(variables[index]) && variables[index].source === undefined)
    .map((index) => ({
      variable: index,
      column: variables[index].name + (variables[index].elements?.[0] ?? ""),
    }));
  const unitsOf = ({ variable }) => variables[variable].units ?? "";
  return [...new Set(plots.map(unitsOf))].slice(0, MAX_BORROWED_GRAPHS).map((units) => {
    const alike = plots.filter((plot) => unitsOf(plot) === units);
    return {
      title: alike.length > 1 ? withUnits("Stocks", units) : "",
      plots: alike.slice(0, COLORS.length),
      cut: alike.length > COLORS.length,
    };
  });
}
