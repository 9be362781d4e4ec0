// A sweep's page.

const { setup, outputs, quantiles, parameters, failures } = data;
const times = unpack(data.times);
const finalTime = formatTime(times.at(-1));

/** Gives an output the columns of summary.csv. */
for (const output of outputs) {
  const [n, mean, sd, min, ...rest] = output.summary.map(unpack);
  const max = rest.pop();
  const levels = quantiles.map((percent, i) => ({ percent, y: rest[i] }));
  Object.assign(output, {
    n,
    mean,
    sd,
    min,
    max,
    levels: levels.sort((a, b) => a.percent - b.percent),
  });
}

function summaryColumns({ n, mean, sd, min, max, levels }) {
  return [
    ["n", n],
    ["mean", mean],
    ["sd", sd],
    ["min", min],
    ...levels.map(({ percent, y }) => [`${percent}%`, y]),
    ["max", max],
  ];
}

/** Pairs the quantiles from the outside in; without any, one band spans a standard deviation. */
function bandsOf({ levels, mean, sd }) {
  if (levels.length < 2) {
    const side = (sign, label) => ({
      label,
      y: mean.map((value, i) => value + sign * (sd[i] || 0)),
    });
    return [{ name: "mean ± sd", low: side(-1, "mean − sd"), high: side(1, "mean + sd") }];
  }
  const edge = ({ percent, y }) => ({ label: `${percent}%`, y });
  return levels.slice(0, levels.length >> 1).map((low, i) => {
    const high = levels.at(-1 - i);
    return { name: `${low.percent}–${high.percent}%`, low: edge(low), high: edge(high) };
  });
}

function fanChart(output) {
  const bands = bandsOf(output);
  const line = (label, y, style) => ({
    label,
    data: toPoints(times, y),
    pointRadius: 0,
    pointHoverRadius: 3,
    borderWidth: 0,
    ...style,
  });
  const shade = (i) => `rgba(0, 114, 178, ${0.16 + (0.2 * i) / Math.max(bands.length - 1, 1)})`;
  const middle = output.levels.length % 2 ? output.levels[output.levels.length >> 1] : null;
  const middleName = middle?.percent === 50 ? "median" : `${middle?.percent}%`;
  const extreme = {
    borderWidth: 1,
    borderColor: "#8a94a3",
    borderDash: [2, 3],
    backgroundColor: "#fff",
  };
  const stroke = (color, borderDash = []) => ({
    borderWidth: 2,
    borderColor: color,
    backgroundColor: "#fff",
    borderDash,
    order: -1,
  });
  const datasets = [
    line("max", output.max, { ...extreme, legend: "min and max" }),
    ...bands.map(({ name, high }, i) =>
      line(high.label, high.y, { legend: name, backgroundColor: shade(i) }),
    ),
    middle && line(middleName, middle.y, { legend: middleName, ...stroke("#003f66") }),
    line("mean", output.mean, { legend: "mean", ...stroke(COLORS[1], [6, 3]) }),
    ...bands
      .map(({ low }, i) => line(low.label, low.y, { backgroundColor: shade(i), fill: i + 1 }))
      .reverse(),
    line("min", output.min, extreme),
  ].filter(Boolean);
  const chart = lineChart(datasets, {
    x: timeAxis(setup.timeUnits, times[0], times.at(-1)),
    y: valueAxis(output.units || output.name),
  });
  const { legend, tooltip } = chart.options.plugins;
  legend.labels.boxHeight = 8;
  legend.labels.filter = (item) => (item.text = datasets[item.datasetIndex].legend);
  legend.onClick = (_, { datasetIndex }, { chart: drawn }) => {
    const partner =
      datasetIndex <= bands.length ? datasets.length - 1 - datasetIndex : datasetIndex;
    const visible = !drawn.isDatasetVisible(datasetIndex);
    for (const index of [datasetIndex, partner]) drawn.setDatasetVisibility(index, visible);
    drawn.update();
  };
  Object.assign(tooltip, { displayColors: false, itemSort: (a, b) => b.raw.y - a.raw.y });
  return chart;
}

function fanFigure(output) {
  const series = () => summaryColumns(output).map(([label, y]) => ({ label, x: times, y }));
  return chartFigure(
    "Over time",
    `Fan chart of ${output.name}`,
    () => fanChart(output),
    () => seriesTable("Time", series()),
  );
}

function histogramFigure({ name, units, histogram: { low, high, counts, outside } }) {
  const width = (high - low) / counts.length;
  const digits = Math.min(
    15,
    3 + Math.ceil(Math.log10(Math.max(Math.abs(low), Math.abs(high)) / width)),
  );
  const range = (i) =>
    [i, i + 1].map((edge) => formatNumber(low + edge * width, digits)).join(" to ");
  const callbacks = {
    title: ([item]) => range(item.dataIndex),
    label: ({ raw }) => countOf(raw.y, "run"),
  };
  const configure = () => {
    const x = valueAxis(units || name, {
      min: low,
      max: high,
      offset: false,
      grid: { offset: false },
    });
    x.ticks.includeBounds = false;
    const bars = {
      data: counts.map((y, i) => ({ x: low + (i + 0.5) * width, y })),
      backgroundColor: COLORS[0],
      barPercentage: 0.92,
      categoryPercentage: 1,
    };
    return {
      type: "bar",
      data: { datasets: [bars] },
      options: {
        interaction: { mode: "index", intersect: false },
        scales: { x, y: valueAxis("Runs") },
        plugins: { legend: { display: false }, tooltip: { callbacks, displayColors: false } },
      },
    };
  };
  const figure = chartFigure(`At time ${finalTime}`, `Histogram of ${name}`, configure, () =>
    table(
      ["Values", "Runs"],
      counts.map((count, i) => [range(i), String(count)]),
      1,
    ),
  );
  return fill(figure, {}, [
    outside > 0 &&
      html("p", { class: "faint small" }, `Beyond this range: ${countOf(outside, "run")}.`),
  ]);
}

function scatterFigure(output, index) {
  const parameter = parameters[index];
  const configure = () => {
    const points = toPoints(unpack(data.design[index]), unpack(output.sample))
      .map((point, i) => ({ ...point, run: data.sampled[i] }))
      .filter(({ y }) => !Number.isNaN(y))
      .sort((a, b) => a.x - b.x);
    const few = points.length < 300;
    const dots = {
      data: points,
      backgroundColor: few ? "#0072b2b0" : "#0072b260",
      borderWidth: 0,
      pointRadius: few ? 2.5 : 1.6,
    };
    const callbacks = {
      title: ([item]) => `Run ${item.raw.run}`,
      label: ({ raw }) => [
        `${parameter}: ${formatNumber(raw.x)}`,
        `${output.name}: ${formatNumber(raw.y)}`,
      ],
    };
    const x = valueAxis(parameter);
    x.ticks.maxTicksLimit = 5;
    return {
      type: "scatter",
      data: { datasets: [dots] },
      options: {
        interaction: { mode: "nearest", intersect: false },
        scales: { x, y: valueAxis(output.units || output.name) },
        plugins: { legend: { display: false }, tooltip: { callbacks, displayColors: false } },
      },
    };
  };
  return chartFigure(null, `${output.name} against ${parameter}`, configure);
}

/** Draws each bar's confidence interval, which its dataset holds as half-widths. */
const errorBars = {
  id: "errorBars",
  afterDatasetDraw({ ctx, data: { datasets }, scales }, { index, meta }) {
    ctx.save();
    ctx.strokeStyle = "#1c2430";
    ctx.lineWidth = 1;
    ctx.beginPath();
    meta.data.forEach(({ y }, i) => {
      const [value, half] = [datasets[index].data[i], datasets[index].intervals[i]];
      const [left, right] = [value - half, value + half].map((end) =>
        scales.x.getPixelForValue(end),
      );
      for (const [a, b, c, d] of [
        [left, y, right, y],
        [left, y - 3, left, y + 3],
        [right, y - 3, right, y + 3],
      ]) {
        ctx.moveTo(a, b);
        ctx.lineTo(c, d);
      }
    });
    ctx.stroke();
    ctx.restore();
  },
};

function indicesFigure({ name, indices }) {
  const rows = indices.map(({ values }) => unpack(values));
  const names = indices.map(({ parameter }) => parameters[parameter]);
  const spell = (value, half) => `${value.toFixed(3)} ± ${half.toFixed(3)}`;
  const bars = (label, column, backgroundColor) => ({
    label,
    backgroundColor,
    maxBarThickness: 22,
    data: rows.map((row) => row[column]),
    intervals: rows.map((row) => row[column + 1]),
  });
  const callbacks = {
    title: ([item]) => names[item.dataIndex],
    label: ({ dataset, raw, dataIndex }) =>
      `${dataset.label}: ${spell(raw, dataset.intervals[dataIndex])}`,
  };
  const ends = rows.flatMap(([first, a, total, b]) => [first - a, first + a, total - b, total + b]);
  const configure = () => ({
    type: "bar",
    data: {
      labels: names.map((each) => shorten(each, 26)),
      datasets: [bars("first order", 0, COLORS[5]), bars("total", 2, COLORS[4])],
    },
    options: {
      indexAxis: "y",
      interaction: { mode: "index", axis: "y", intersect: false },
      scales: {
        x: valueAxis("Share of variance, with 95% intervals", {
          min: Math.min(0, Math.floor(Math.min(...ends) * 20 + 0.2) / 20),
          suggestedMax: Math.max(...ends),
        }),
        y: { grid: { display: false }, ticks: { autoSkip: false } },
      },
      plugins: { tooltip: { callbacks }, legend: { labels: { boxWidth: 18 } } },
    },
    plugins: [errorBars],
  });
  const tabulate = () =>
    table(
      ["Parameter", "First order", "Total"],
      rows.map(([first, a, total, b], i) => [names[i], spell(first, a), spell(total, b)]),
      1,
    );
  return chartFigure(
    `Sobol indices at time ${finalTime}`,
    `Sobol indices of ${name}`,
    configure,
    tabulate,
  );
}

function indicesOverTimeFigure({ name, indices }) {
  const series = () =>
    indices
      .filter(({ overTime }) => overTime)
      .map(({ parameter, overTime }) => ({
        label: parameters[parameter],
        x: times,
        y: unpack(overTime),
      }));
  const configure = () =>
    lineChart(
      series().map(({ label, y }, i) => ({ label, data: toPoints(times, y), ...lineStyle(i) })),
      {
        x: timeAxis(setup.timeUnits, times[0], times.at(-1)),
        y: valueAxis("Total index", { suggestedMin: 0 }),
      },
    );
  return chartFigure(
    "Total Sobol indices over time",
    `Total Sobol indices of ${name} over time`,
    configure,
    () => seriesTable("Time", series()),
  );
}

function outputArticle(output, index) {
  const figures = [
    fanFigure(output),
    output.histogram && histogramFigure(output),
    output.indices && [indicesFigure(output), indicesOverTimeFigure(output)],
  ];
  const scatter = output.scatter && [
    html("h4", {}, `At time ${finalTime}, against the parameters that matter most`),
    html(
      "div",
      { class: "charts compact" },
      output.scatter.map((each) => scatterFigure(output, each)),
    ),
  ];
  const same =
    output.min.at(-1) === output.max.at(-1) &&
    html(
      "p",
      { class: "faint small" },
      `Every run that reaches time ${finalTime} ends at ${formatNumber(output.min.at(-1))}.`,
    );
  return html(
    "article",
    { class: "output", id: `output-${index}`, tabindex: -1, "data-name": output.name },
    html("h3", {}, output.name, " ", html("span", { class: "faint units" }, output.units)),
    html("div", { class: "charts" }, figures),
    same,
    scatter,
  );
}

function finalValues() {
  const row = (output, i) => [
    html("a", { href: `#output-${i}` }, output.name),
    output.units,
    ...summaryColumns(output).map(([label, y]) =>
      label === "n" ? y.at(-1).toLocaleString("en-US") : formatNumber(y.at(-1), 5),
    ),
  ];
  const headings = ["Output", "Units", ...summaryColumns(outputs[0]).map(([label]) => label)];
  return table(headings, outputs.map(row), 2);
}

function failedRuns(count) {
  if (count === 0) return html("p", {}, "None: every run reached the end with finite values.");
  const kinds = [
    [failures.nonFinite, "went non-finite"],
    [failures.stopped, "stopped at an event"],
    [failures.errors, "ended in an error"],
  ];
  const command = html("code", { id: "replay" });
  const choose = (run) => {
    command.textContent = `${setup.command} --only ${run} --keep all --format csv --var '*' -o run-${run}`;
  };
  choose(failures.rows[0]?.[0] ?? setup.first);
  const rows = failures.rows.map(([run, ...rest]) => [
    html(
      "button",
      { class: "link", title: "Show the command that replays it", click: () => choose(run) },
      String(run),
    ),
    ...rest,
  ]);
  return [
    html(
      "p",
      {},
      kinds
        .filter(([n]) => n)
        .map(([n, what]) => `${countOf(n, "run")} ${what}`)
        .join("; "),
      ". ",
      count > rows.length && `The first ${rows.length} are listed, and failures.csv has all.`,
    ),
    table(["Run", "Time", "Variable", "Kind", "Message"], rows, 5),
    html(
      "p",
      {},
      "To replay a run, choose its number above and use this command",
      setup.dataFiles > 0 && ", adding the sweep's --data files",
      ":",
    ),
    html("pre", { class: "command" }, command),
  ];
}

function howItWasMade() {
  const list = (items) =>
    items.length > 0 &&
    html(
      "div",
      { class: "scroll" },
      items.map((item) => html("div", {}, html("code", {}, item))),
    );
  const part =
    setup.runs < setup.total &&
    `, numbers ${setup.first} to ${setup.first + setup.runs - 1} of ${setup.total}`;
  const base = setup.baseRuns > 0 && `, from ${countOf(setup.baseRuns, "base sample")}`;
  return definitions([
    ["Model", `${setup.model} (hash ${setup.hash.slice(0, 16)})`],
    ["Runs", [setup.runs.toLocaleString("en-US"), part, base]],
    ["Varied", list(setup.vary)],
    ["Design", setup.design],
    ["Sampler", setup.vary.length > 0 && setup.sampler],
    ["Seed", setup.seed],
    ["Fixed", list(setup.set)],
    ["Data", setup.dataFiles > 0 && countOf(setup.dataFiles, "file")],
    [
      "Time",
      `${setup.start} to ${setup.stop} ${setup.timeUnits}, DT ${formatNumber(setup.dt)}, ${setup.method}`,
    ],
    ["Rows kept", setup.keep],
    ["Command", html("div", { class: "scroll" }, html("code", {}, setup.command))],
  ]);
}

const failed = failures.nonFinite + failures.stopped + failures.errors;
fill(document.getElementById("page"), {}, [
  html(
    "p",
    { class: "faint" },
    [
      countOf(setup.runs, "run"),
      countOf(parameters.length, "parameter"),
      countOf(outputs.length, "output"),
    ].join(" · "),
  ),
  failed > 0 &&
    html(
      "p",
      { class: "notice" },
      html("a", { href: "#failures" }, countOf(failed, "run")),
      " failed or stopped early. Values that are not finite are left out of all statistics.",
    ),
]);
addSection("final", "Final values").append(
  html("p", { class: "faint small" }, `At time ${finalTime}.`),
  finalValues(),
);
fill(addSection("outputs", "Outputs"), {}, outputs.map(outputArticle));
fill(addSection("failures", "Failed runs"), {}, [failedRuns(failed)]);
addSection("setup", "Set-up").append(howItWasMade());
addNotes(data.notes);
addSearch(
  "Find an output",
  outputs.map(({ name, units }) => ({ name, detail: units })),
  (index) => {
    const article = document.getElementById(`output-${index}`);
    article.scrollIntoView();
    article.focus({ preventScroll: true });
  },
);
