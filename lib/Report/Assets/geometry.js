// The measures and curves of a diagram. As in SVG, y runs down; angles in files run anticlockwise.

const SIZES = { stock: [45, 35], flow: [18, 18], aux: [18, 18], module: [55, 45], loop: [40, 40] };
const LABEL_WIDTH = 104;
const MAX_BULGE = 250;
const CURVE_STEPS = 200;
const ruler = document.createElement("canvas").getContext("2d");

function radians(degrees) {
  return (degrees * Math.PI) / 180;
}

function fontOf(style, italic) {
  // Modelling tools draw a point as one pixel, and authors space their symbols to suit.
  const size = Math.min(Math.max(parseFloat(style.font_size) || 11, 10), 100);
  const family = /^[\w ]+$/.test(style.font_family ?? "") ? `"${style.font_family}", ` : "";
  const slant = italic || style.font_style === "italic" ? "italic " : "";
  const weight = style.font_weight === "bold" ? "bold " : "";
  return { size, css: `${slant}${weight}${size}px ${family}Arial, "Liberation Sans", sans-serif` };
}

/** Breaks text into lines of about a width, and measures them. */
function setText(text, font, width) {
  ruler.font = font.css;
  const lines = [];
  for (const paragraph of text.split("\n")) {
    let line = "";
    for (const word of paragraph.trim().split(/\s+/)) {
      if (line && ruler.measureText(`${line} ${word}`).width > width) {
        lines.push(line);
        line = "";
      }
      line += line ? ` ${word}` : word;
    }
    lines.push(line);
  }
  const w = Math.max(...lines.map((line) => ruler.measureText(line).width));
  const leading = font.size * 1.15;
  return { lines, font, leading, w, h: lines.length * leading };
}

/** The centre of a label that sits beside its shape. */
function labelCentre(item, text, side, angle) {
  const sides = { right: 0, top: 90, left: 180, bottom: 270 };
  if (!Object.hasOwn(sides, side)) return { x: item.x, y: item.y };
  // Styles often hold an angle of 0 that was never meant, so the side has the last word.
  const direction = radians(Math.cos(radians(angle - sides[side])) > 0.5 ? angle : sides[side]);
  const [dx, dy] = [Math.cos(direction), -Math.sin(direction)];
  const clamp = (value) => Math.max(-1, Math.min(1, value * 1.6));
  const handle = item.type === "flow" && side === "top" ? 3 : 0;
  const reach = item.shape === "circle" ? [dx, dy] : [clamp(dx), clamp(dy)];
  return {
    x: item.x + reach[0] * (item.w / 2 + 3) + (clamp(dx) * text.w) / 2,
    y: item.y + reach[1] * (item.h / 2 + 3 + handle) + (clamp(dy) * text.h) / 2,
  };
}

function isInside(item, { x, y }) {
  const [dx, dy] = [Math.abs(x - item.x), Math.abs(y - item.y)];
  if (item.shape === "circle") return Math.hypot(dx, dy) <= item.w / 2 + 1;
  return dx <= item.w / 2 + 1 && dy <= item.h / 2 + 1;
}

/** Points of the circular arc that leaves one centre at an angle and passes through another. */
function arcPoints(from, to, angle) {
  const chord = Math.atan2(to.y - from.y, to.x - from.x);
  const turn = angle === undefined ? 0 : -radians(angle) - chord;
  const length = Math.hypot(to.x - from.x, to.y - from.y);
  // A stale angle on a long connector would sweep far outside the diagram.
  const limit = Math.min(radians(150), 2 * Math.atan(Math.max(0.5, (2 * MAX_BULGE) / length)));
  const half = Math.max(-limit, Math.min(limit, Math.atan2(Math.sin(turn), Math.cos(turn))));
  return Array.from({ length: CURVE_STEPS + 1 }, (_, i) => {
    const t = i / CURVE_STEPS;
    const reach = length * (Math.abs(half) < 1e-3 ? t : Math.sin(half * t) / Math.sin(half));
    const heading = chord + half * (1 - t);
    return { x: from.x + reach * Math.cos(heading), y: from.y + reach * Math.sin(heading) };
  });
}

/** Points of a Catmull-Rom spline, which passes through all of its anchors. */
function splinePoints(anchors) {
  const last = anchors.length - 1;
  return Array.from({ length: CURVE_STEPS + 1 }, (_, i) => {
    const piece = Math.min(Math.floor((i * last) / CURVE_STEPS), last - 1);
    const t = (i * last) / CURVE_STEPS - piece;
    const [a, b, c, d] = [-1, 0, 1, 2].map((k) => anchors[Math.max(0, Math.min(last, piece + k))]);
    const at = (k) =>
      b[k] +
      0.5 *
        t *
        (c[k] -
          a[k] +
          t * (2 * a[k] - 5 * b[k] + 4 * c[k] - d[k] + t * (3 * (b[k] - c[k]) + d[k] - a[k])));
    return { x: at(0), y: at(1) };
  });
}

/** The part of a connector that lies between its two shapes. */
function connectorPoints(link, from, to) {
  const points = link.points ? splinePoints(link.points) : arcPoints(from, to, link.angle);
  const first = points.findIndex((point) => !isInside(from, point));
  const last = points.findLastIndex((point) => !isInside(to, point));
  return first < 0 ? [] : points.slice(first, last + 1);
}

/** The point at a distance back along, and to the left of, a line that ends at `tip`. */
function behind(tip, tail, back, aside = 0) {
  const length = Math.hypot(tip.x - tail.x, tip.y - tail.y) || 1;
  const [dx, dy] = [(tip.x - tail.x) / length, (tip.y - tail.y) / length];
  return { x: tip.x - dx * back + dy * aside, y: tip.y - dy * back - dx * aside };
}

/** Where a line from `outside` first meets an item's box; `end` itself if that is not in the box. */
function clipTo(item, end, outside) {
  const depth = (axis, size) => {
    const run = outside[axis] - end[axis];
    return run === 0
      ? Infinity
      : (item[axis] + (Math.sign(run) * item[size]) / 2 - end[axis]) / run;
  };
  const share = isInside(item, end) ? Math.min(depth("x", "w"), depth("y", "h")) : 0;
  if (share <= 0 || share >= 1) return end;
  return { x: end.x + share * (outside.x - end.x), y: end.y + share * (outside.y - end.y) };
}

function arrowhead(tip, tail, length, halfWidth) {
  return [tip, behind(tip, tail, length, halfWidth), behind(tip, tail, length, -halfWidth)];
}

function spellPoints(points) {
  return points.map(({ x, y }) => `${x.toFixed(1)},${y.toFixed(1)}`).join(" ");
}

/** The smallest rectangle around boxes that are given by centre and size. */
function enclose(boxes, margin) {
  let [left, top, right, bottom] = [Infinity, Infinity, -Infinity, -Infinity];
  for (const { x, y, w = 0, h = 0 } of boxes) {
    [left, right] = [Math.min(left, x - w / 2), Math.max(right, x + w / 2)];
    [top, bottom] = [Math.min(top, y - h / 2), Math.max(bottom, y + h / 2)];
  }
  return {
    x: (left + right) / 2,
    y: (top + bottom) / 2,
    w: right - left + 2 * margin,
    h: bottom - top + 2 * margin,
  };
}
