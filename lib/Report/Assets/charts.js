// Charts, on Chart.js. Each is drawn when it first comes near the screen, or before printing.

/** Okabe and Ito's colours, which colour-blind readers can tell apart, less the pale yellow. */
const COLORS = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#222222"];
const DASHES = [[], [7, 3], [2, 2], [9, 3, 2, 3]];

Object.assign(Chart.defaults, { animation: false, maintainAspectRatio: false, color: "#3d4756" });
Chart.defaults.font.family = getComputedStyle(document.body).fontFamily;
Chart.defaults.borderColor = "#e6e9ee";
Object.assign(Chart.defaults.plugins.legend, { position: "bottom", align: "start" });

const undrawn = new Map();
const nearScreen = new IntersectionObserver(
  (entries) => entries.forEach((entry) => entry.isIntersecting && drawChart(entry.target)),
  { rootMargin: "400px" },
);
addEventListener("beforeprint", () => [...undrawn.keys()].forEach(drawChart));

function drawChart(canvas) {
  const configure = undrawn.get(canvas);
  if (!configure) return;
  undrawn.delete(canvas);
  nearScreen.unobserve(canvas);
  new Chart(canvas, configure());
}

/** Frees the charts in a node, and gives it new children. */
function replaceContents(node, ...children) {
  for (const canvas of node.querySelectorAll("canvas")) {
    Chart.getChart(canvas)?.destroy();
    nearScreen.unobserve(canvas);
    undrawn.delete(canvas);
  }
  node.replaceChildren();
  fill(node, {}, children);
}

/** Moves the tooltip with the arrow keys, and returns its words. */
function stepTooltip(chart, key) {
  const last = chart.data.datasets[0].data.length - 1;
  const now = chart.tooltip.getActiveElements()[0]?.index ?? -1;
  const leap = Math.ceil(last / 10);
  const wanted = {
    ArrowLeft: now - 1,
    ArrowRight: now + 1,
    PageUp: now - leap,
    PageDown: now + leap,
    Home: 0,
    End: last,
  }[key];
  if (wanted === undefined || last < 0) return null;
  const index = Math.min(Math.max(wanted, 0), last);
  const active = chart.data.datasets
    .map((_, datasetIndex) => ({ datasetIndex, index }))
    .filter(({ datasetIndex }) => chart.getDatasetMeta(datasetIndex).data[index]);
  chart.setActiveElements(active);
  chart.tooltip.setActiveElements(active, { x: 0, y: 0 });
  chart.update();
  const { title = [], body = [] } = chart.tooltip;
  return [...title, ...body.flatMap((part) => part.lines)].join("; ");
}

/** `configure` gives Chart.js its settings, and `tabulate` the same numbers as a table. */
function chartFigure(caption, description, configure, tabulate) {
  const spoken = html("div", { class: "hidden-text", "aria-live": "polite" });
  const keydown = (event) => {
    drawChart(canvas);
    const words = stepTooltip(Chart.getChart(canvas), event.key);
    if (words === null) return;
    event.preventDefault();
    spoken.textContent = words;
  };
  const label = `${description}. The arrow keys step through the values.`;
  const canvas = html("canvas", { tabindex: 0, role: "img", "aria-label": label, keydown });
  undrawn.set(canvas, configure);
  nearScreen.observe(canvas);
  const toggle = ({ target }) => target.children.length === 1 && target.append(tabulate());
  return html(
    "figure",
    {},
    caption && html("figcaption", {}, caption),
    html("div", { class: "canvas" }, canvas, spoken),
    tabulate && html("details", { toggle }, html("summary", {}, "Values")),
  );
}

function shorten(text, length) {
  return text.length > length
    ? `${text.slice(0, length / 2 - 1)}…${text.slice(-length / 2)}`
    : text;
}

/** The ticks of one axis all have an exponent, or none has. */
function formatTick(value, _, ticks) {
  const largest = Math.max(...ticks.map((tick) => Math.abs(tick.value)));
  if (value === 0 || (largest < 1e7 && largest >= 1e-3)) {
    return (value + 0).toLocaleString("en-US", {
      maximumSignificantDigits: 10,
      useGrouping: largest >= 1e4,
    });
  }
  return Number(value.toPrecision(10)).toExponential().replace("+", "");
}

function valueAxis(title, more = {}) {
  return {
    type: "linear",
    title: { display: Boolean(title), text: shorten(title ?? "", 44) },
    ticks: { maxTicksLimit: 7, maxRotation: 0, autoSkipPadding: 10, callback: formatTick },
    ...more,
  };
}

function timeAxis(units, min, max) {
  const ticks = { maxTicksLimit: 9, maxRotation: 0, includeBounds: false, callback: formatTime };
  const title = withUnits("Time", /^time$/i.test(units) ? "" : units);
  return valueAxis(title, { min, max, ticks });
}

/** What is not finite leaves a gap in a line. */
function toPoints(xs, ys) {
  return xs.map((x, i) => ({ x, y: Number.isFinite(ys[i]) ? ys[i] : NaN }));
}

function lineStyle(index) {
  const color = COLORS[index % COLORS.length];
  return {
    borderColor: color,
    backgroundColor: color,
    borderWidth: 2,
    pointRadius: 0,
    pointHoverRadius: 4,
    borderDash: DASHES[Math.floor(index / COLORS.length) % DASHES.length],
  };
}

function lineChart(datasets, scales) {
  const aligned = datasets.every(
    (set) =>
      set.data.length === datasets[0].data.length &&
      set.data.at(-1)?.x === datasets[0].data.at(-1)?.x,
  );
  const callbacks = {
    title: ([item]) => item && `${scales.x.title.text}: ${formatTime(item.raw.x)}`,
    label: ({ dataset, raw }) => `${shorten(dataset.label, 44)}: ${formatNumber(raw.y)}`,
  };
  const legend = {
    display: datasets.length > 1,
    maxHeight: 96,
    labels: { boxWidth: 18, boxHeight: 1, padding: 8, font: { size: 11 } },
  };
  return {
    type: "line",
    data: { datasets },
    options: {
      parsing: false,
      interaction: { mode: aligned ? "index" : "nearest", axis: "x", intersect: false },
      scales,
      plugins: { legend, tooltip: { callbacks } },
    },
  };
}

/** Series are {label, x, y}, all with the same x. */
function seriesTable(heading, series) {
  const row = (x, i) => [formatTime(x), ...series.map(({ y }) => formatNumber(y[i] ?? NaN))];
  return table([heading, ...series.map(({ label }) => label)], series[0].x.map(row));
}
