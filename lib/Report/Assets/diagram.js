// Draws one view as SVG. Diagram.h describes the data.

const INK = "#24496e";
const LINK_INK = "#b5446e";
const CLOUD = "M-8,6a5,5 0 0 1-1.5,-9.5a6,6 0 0 1 10,-3.5a5,5 0 0 1 8,3.5a5,5 0 0 1-0.5,9.5z";

/** A colour from a file goes into an attribute, where `url(...)` would mean a reference. */
function safeColor(value, fallback) {
  return /^(#[0-9a-f]{3,8}|[a-z]+)$/i.test(value ?? "") ? value : fallback;
}

function rectangle({ x, y, w, h }, attributes) {
  return svg("rect", { x: x - w / 2, y: y - h / 2, width: w, height: h, ...attributes });
}

function textBlock(text, { x, y }, color, anchor = "middle") {
  const top = y - text.h / 2 + text.font.size * 0.9;
  const line = (words, i) => svg("tspan", { x, y: top + i * text.leading }, words);
  const node = svg("text", { fill: color, "text-anchor": anchor }, text.lines.map(line));
  node.style.font = text.font.css;
  return node;
}

/** Gives an item all that drawing it needs: its style, shape, size and label. */
function measureItem(given, variable) {
  const style = data.styles[given.style];
  const [w, h] = SIZES[given.type] ?? [120, 40];
  const round = given.type === "aux" || given.type === "flow";
  const item = { w, h, shape: round ? "circle" : "rectangle", ...given, style, variable };
  // Stella leaves an input its automatic name, and shows that of its source.
  if (variable?.source !== undefined && /^(Converter|Stock|Flow) \d+$/.test(item.label)) {
    item.label = data.variables[variable.source].name.replaceAll("_", " ");
  }
  item.ink = safeColor(style.color, INK);
  item.paper = safeColor(style.background, "white");
  item.textInk = safeColor(style.font_color, item.ink);
  const font = fontOf(style, item.alias);
  if (item.type === "text" || item.type === "group") {
    const words = plainText(item.label).replaceAll("\\n", "\n");
    item.text = setText(words, font, item.type === "text" ? item.w - 4 : Infinity);
    return item;
  }
  const inside = item.shape === "name_only" || style.label_side === "center";
  // A long name gets longer lines rather than more than three.
  const width = Math.max(
    (LABEL_WIDTH * font.size) / 12,
    setText(item.label, font, Infinity).w / 2.3,
  );
  const limit = item.label.includes("\n") ? 1.6 * width : inside ? Math.max(item.w - 4, 60) : width;
  item.text = setText(item.label, font, item.shape === "name_only" && !given.w ? width : limit);
  if (item.shape === "name_only") Object.assign(item, { w: item.text.w + 6, h: item.text.h + 4 });
  if (item.shape === "circle") item.w = item.h = Math.min(item.w, item.h);
  const side =
    inside || item.type === "loop" ? "center" : (style.label_side ?? (round ? "bottom" : "top"));
  const centre = labelCentre(item, item.text, side, parseFloat(style.label_angle));
  item.labelBox = { ...centre, w: item.text.w, h: item.text.h };
  return item;
}

function drawOutline(item, offset) {
  const look = {
    fill: item.paper,
    stroke: item.ink,
    "stroke-width": item.type === "stock" ? 1.4 : 1.1,
  };
  if (item.alias || item.variable?.source !== undefined) look["stroke-dasharray"] = "3 2";
  const [x, y] = [item.x + offset, item.y + offset];
  if (item.shape === "circle") return svg("circle", { cx: x, cy: y, r: item.w / 2, ...look });
  return rectangle({ ...item, x, y }, { rx: item.type === "module" ? 9 : 0, ...look });
}

/** Slats for a conveyor, shelves for a queue, a wave for a table and a handle for a valve. */
function markings({ x, y, w, h, type, variable, alias, upright }) {
  const lines = (at) => [1, 2, 3, 4].map(at).join("");
  if (variable?.kind === "conveyor")
    return lines((i) => `M${x - w / 2 + (i * w) / 5},${y - h / 2}v${h}`);
  if (variable?.kind === "queue")
    return lines((i) => `M${x - w / 2},${y - h / 2 + (i * h) / 5}h${w}`);
  const wave = variable?.curves ? `M${x - 5},${y + 1}q2.5,-6 5,-1t5,-1` : "";
  if (type !== "flow" || alias) return wave;
  return wave + (upright ? `M${x - w / 2},${y}h-5m0,-4v8` : `M${x},${y - h / 2}v-5m-4,0h8`);
}

function drawSymbol(item, target) {
  const parts = [rectangle(enclose([item, item.labelBox], 3), { class: "halo", rx: 5 })];
  if (item.shape !== "name_only") {
    const layers = item.variable?.dimensions ? [4, 2, 0] : [0];
    parts.push(layers.map((offset) => drawOutline(item, offset)));
    const d = markings(item);
    const opacity = item.style.label_side === "center" ? 0.3 : undefined;
    parts.push(d && svg("path", { d, fill: "none", stroke: item.ink, opacity }));
  }
  const label = textBlock(item.text, item.labelBox, item.textInk);
  // A rim keeps a label legible where a connector runs under it.
  if (item.labelBox.x !== item.x || item.labelBox.y !== item.y) label.classList.add("rim");
  parts.push(label);
  if (!target) return svg("g", {}, parts);
  const { href, title, name } = target;
  return svg("a", { href, "data-name": name, class: item.type }, svg("title", {}, title), parts);
}

/** The ends of a flow that no stock holds get clouds. */
function drawPipe(item, stocks) {
  const points = item.points.map(([x, y]) => ({ x, y }));
  const near = (a, b) => Math.abs(a - b) < 3;
  item.upright =
    points.some((a, i) => i > 0 && near(a.x, item.x) && near(points[i - 1].x, item.x)) &&
    !points.some((a, i) => i > 0 && near(a.y, item.y) && near(points[i - 1].y, item.y));
  const { drains, fills } = item.variable ?? {};
  const clouds = [];
  const last = points.length - 1;
  for (const [end, next, held] of [
    [0, 1, drains],
    [last, last - 1, fills],
  ]) {
    const stock = stocks.find((each) => each.variable === held && isInside(each, points[end]));
    if (stock) points[end] = clipTo(stock, points[end], points[next]);
    if (held) continue;
    const { x, y } = points[end];
    clouds.push(svg("path", { d: CLOUD, transform: `translate(${x},${y})` }));
    points[end] = behind(points[end], points[next], 11);
  }
  const head = svg("polygon", {
    points: spellPoints(arrowhead(points[last], points[last - 1], 9, 6.5)),
  });
  points[last] = behind(points[last], points[last - 1], 8);
  const line = { points: spellPoints(points), fill: "none" };
  return svg(
    "g",
    { stroke: item.ink, fill: item.paper },
    clouds,
    svg("polyline", { ...line, "stroke-width": 6 }),
    head,
    svg("polyline", { ...line, "stroke-width": 4, stroke: item.paper }),
  );
}

function drawConnector(points, style) {
  const ink = safeColor(style.color, LINK_INK);
  const width = Math.min(parseFloat(style["isee:thickness"]) || 1, 6);
  const tip = points.at(-1);
  const tail = points.findLast(({ x, y }) => Math.hypot(x - tip.x, y - tip.y) > 7) ?? points[0];
  const shaft = points.slice(0, points.indexOf(tail)).filter((_, i) => i % 4 === 0);
  const dashed = style.line_style === "dashed" || style["isee:type"] === "info";
  const pen = { fill: "none", stroke: ink, "stroke-width": width };
  const parts = [
    svg("polyline", {
      points: spellPoints([...shaft, tail, behind(tip, tail, 5)]),
      ...pen,
      "stroke-dasharray": dashed ? "4 3" : undefined,
    }),
    svg("polygon", {
      points: spellPoints(arrowhead(tip, tail, 7 + width, 2.5 + width / 2)),
      fill: ink,
    }),
  ];
  if (style.polarity === "+" || style.polarity === "-") {
    const sign = setText(style.polarity === "+" ? "+" : "−", fontOf({ font_size: 12 }), 20);
    // The sign goes on the outside of the curve, where other arrows leave the most room.
    const left = behind(tip, tail, 0, 1);
    const start = points[0];
    const bendsLeft =
      (left.x - tip.x) * (start.x - tip.x) + (left.y - tip.y) * (start.y - tip.y) > 0;
    parts.push(textBlock(sign, behind(tip, tail, 17, bendsLeft ? -7 : 7), ink));
  }
  if (style.delay_mark === "true" && points.length > 3) {
    const [a, b] = points.slice(points.length >> 1);
    const bar = (back) => spellPoints([behind(b, a, back, 6), behind(b, a, back, -6)]);
    parts.push([-2, 2].map((back) => svg("polyline", { points: bar(back), ...pen })));
  }
  return svg("g", { class: "connector" }, parts);
}

function drawGroup(item) {
  const title = { x: item.x, y: item.y - item.h / 2 + item.text.h / 2 + 3 };
  const band = { ...title, w: item.w, h: item.text.h + 6 };
  return svg(
    "g",
    { class: "group" },
    rectangle(item, { fill: "none", stroke: item.ink, opacity: 0.6 }),
    rectangle(band, { fill: item.ink, opacity: 0.08 }),
    textBlock(item.text, title, item.textInk),
  );
}

function drawTextBox(item) {
  const { style, text } = item;
  const across = { center: 0, right: 1 }[style.text_align] ?? -1;
  const down = { center: 0, bottom: 1 }[style.vertical_text_align] ?? -1;
  const place = {
    x: item.x + across * (item.w / 2 - 2),
    y: item.y + (down * (item.h - text.h - 4)) / 2,
  };
  const frame = rectangle(item, {
    fill: style.appearance === "transparent" ? "none" : item.paper,
    stroke: style.border_style === "solid" ? safeColor(style.border_color, "black") : "none",
    "stroke-width": style.border_width === "thick" ? 3 : parseFloat(style.border_width) || 1,
  });
  const words = textBlock(text, place, item.textInk, ["start", "middle", "end"][across + 1]);
  if (style.text_decoration === "underline") words.setAttribute("text-decoration", "underline");
  item.labelBox = { x: item.x, y: place.y, w: text.w, h: text.h };
  return svg("g", { class: "text" }, frame, words);
}

function drawLoop(item) {
  const r = Math.min(item.w, item.h) / 2;
  const turn = item.style.orientation === "clockwise" ? 1 : -1;
  const points = Array.from({ length: 31 }, (_, i) => radians(turn * (30 + i * 10))).map(
    (angle) => ({ x: item.x + r * Math.sin(angle), y: item.y - r * Math.cos(angle) }),
  );
  const caption = setText(item.caption, item.text.font, 120);
  return svg(
    "g",
    {},
    drawConnector(points, { color: item.ink }),
    textBlock(item.text, item, item.textInk),
    textBlock(caption, { x: item.x, y: item.y + r + caption.h / 2 + 2 }, item.textInk),
  );
}

/** `context` gives an item's variable, and where a click on it leads. */
function drawView(view, context) {
  const items = view.items.map((item) => measureItem(item, context.variableOf(item)));
  const boxesOf = (item) => (item.labelBox ? [item, item.labelBox] : [item]);
  const stocks = items.filter(({ type }) => type === "stock");
  const [behindAll, pipes, symbols, extent] = [[], [], [], []];
  for (const item of items) {
    if (item.members?.length === 0) continue;
    if (item.members)
      Object.assign(
        item,
        enclose(
          item.members.flatMap((i) => boxesOf(items[i])),
          24,
        ),
      );
    if (item.points?.length > 1) pipes.push(drawPipe(item, stocks));
    if (item.type === "group") behindAll.unshift(drawGroup(item));
    else if (item.type === "text") behindAll.push(drawTextBox(item));
    else if (item.type === "loop") behindAll.push(drawLoop(item));
    else symbols.push(drawSymbol(item, context.targetOf(item)));
    extent.push(...boxesOf(item), ...(item.points ?? []).map(([x, y]) => ({ x, y, w: 24, h: 24 })));
  }
  const connectors = [];
  for (const link of view.links) {
    const points = connectorPoints(link, items[link.from], items[link.to]);
    if (points.length < 2) continue;
    connectors.push(drawConnector(points, data.styles[link.style]));
    extent.push(enclose(points, 0));
  }
  const { x, y, w, h } = enclose(extent, 16);
  const frame = {
    viewBox: `${x - w / 2} ${y - h / 2} ${w} ${h}`,
    "aria-label": "Stock and flow diagram",
  };
  return svg("svg", frame, behindAll, connectors, pipes, symbols);
}

/** A window on a drawing, which scrolls, zooms, and follows a drag of the mouse. */
function makeViewport(drawing) {
  const { width, height } = drawing.viewBox.baseVal;
  const node = html("div", { class: "viewport", tabindex: 0 }, drawing);
  let scale = 1;
  let dragged = 0;

  function zoomTo(wanted, x = node.clientWidth / 2, y = node.clientHeight / 2) {
    const factor = Math.min(Math.max(wanted, 0.02), 4) / scale;
    const [left, top] = [(node.scrollLeft + x) * factor - x, (node.scrollTop + y) * factor - y];
    scale *= factor;
    fill(drawing, { width: Math.floor(width * scale), height: Math.floor(height * scale) }, []);
    node.scrollTo(left, top);
  }

  /** Shows it all; or at first, if that would be hard to read, its width or a part of it. */
  function fit(atFirst) {
    const whole = Math.min((node.offsetWidth - 4) / width, (innerHeight * 0.78 - 4) / height);
    const least = atFirst ? Math.min(1, Math.max(0.45, (node.offsetWidth - 20) / width)) : 0;
    zoomTo(Math.max(Math.min(whole, 1.6), least), 0, 0);
    if (atFirst) showStart();
  }

  /** The corner of a large drawing may be empty, so start at its first stock. */
  function showStart() {
    const first = (
      drawing.querySelector("a.stock") ??
      drawing.querySelector("a") ??
      drawing
    ).getBoundingClientRect();
    const frame = node.getBoundingClientRect();
    if (first.right > frame.right) node.scrollLeft = first.left - frame.left - frame.width / 2;
    if (first.bottom > frame.bottom) node.scrollTop = first.top - frame.top - frame.height / 2;
  }

  fill(
    node,
    {
      pointerdown: () => {
        dragged = 0;
      },
      pointermove: (event) => {
        if (event.pointerType !== "mouse" || event.buttons !== 1) return;
        dragged += Math.abs(event.movementX) + Math.abs(event.movementY);
        node.scrollBy(-event.movementX, -event.movementY);
      },
      click: (event) => event.detail > 0 && dragged > 5 && event.preventDefault(),
      dragstart: (event) => event.preventDefault(),
      keydown: (event) => {
        const factor = { "+": 1.25, "=": 1.25, "-": 0.8 }[event.key];
        if (factor) zoomTo(scale * factor);
      },
      wheel: (event) => {
        if (!event.ctrlKey) return;
        event.preventDefault();
        const { left, top } = node.getBoundingClientRect();
        zoomTo(scale * 2 ** (-event.deltaY / 300), event.clientX - left, event.clientY - top);
      },
    },
    [],
  );
  return {
    node,
    fit,
    zoomBy: (factor) => zoomTo(scale * factor),
    makeReadable: () => zoomTo(Math.max(scale, 1)),
  };
}
