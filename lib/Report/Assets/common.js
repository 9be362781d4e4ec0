// What both kinds of page use. Strings become text nodes, and are never parsed as markup.
"use strict";

const data = JSON.parse(document.getElementById("data").textContent);

function fill(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "function") node.addEventListener(name, value);
    else if (value !== undefined) node.setAttribute(name, value);
  }
  for (const child of children.flat(Infinity)) {
    if (child || child === 0) node.append(child);
  }
  return node;
}

/** An attribute whose value is a function is a listener. Children that are absent are skipped. */
function html(tag, attributes = {}, ...children) {
  return fill(document.createElement(tag), attributes, children);
}

function svg(tag, attributes = {}, ...children) {
  return fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

function unpack(text) {
  return text ? text.split(",").map((each) => Number(each.replace("inf", "Infinity"))) : [];
}

function formatNumber(value, digits = 6) {
  if (!Number.isFinite(value)) return Number.isNaN(value) ? "nan" : value > 0 ? "inf" : "-inf";
  const rounded = Number(value.toPrecision(digits));
  const size = Math.abs(rounded);
  if (size !== 0 && (size < 1e-4 || size >= 1e7)) return rounded.toExponential().replace("+", "");
  return (rounded + 0).toLocaleString("en-US", { maximumSignificantDigits: digits });
}

/** Times are often years, which take no separator. */
function formatTime(value) {
  return String(Number(value.toPrecision(10)));
}

function countOf(count, noun) {
  return `${count.toLocaleString("en-US")} ${noun}${count === 1 ? "" : "s"}`;
}

function withUnits(label, units) {
  return units ? `${label} (${units})` : label;
}

/** The words of documentation that may be an HTML page. What DOMParser makes is inert. */
function plainText(text) {
  if (!/^\s*<(!doctype|html)/i.test(text)) return text;
  const { body } = new DOMParser().parseFromString(text, "text/html");
  body.querySelectorAll("script, style").forEach((node) => node.remove());
  body.querySelectorAll("p, br, li, div").forEach((node) => node.after("\n"));
  return body.textContent.replace(/\n\s*\n/g, "\n").trim();
}

/** Rows are [term, description]; one with no description is left out. */
function definitions(rows) {
  const given = rows.filter((row) => row && row[1]);
  return html(
    "dl",
    {},
    given.map(([term, text]) => [html("dt", {}, term), html("dd", {}, text)]),
  );
}

/** The first `textColumns` are aligned as text, and the rest as numbers. */
function table(headings, rows, textColumns = 0) {
  const cells = (tag, row) =>
    row.map((cell, i) => html(tag, { class: i < textColumns ? "text" : undefined }, cell));
  const head = html("thead", {}, html("tr", {}, cells("th", headings)));
  const body = html(
    "tbody",
    {},
    rows.map((row) => html("tr", {}, cells("td", row))),
  );
  return html("div", { class: "scroll", tabindex: 0 }, html("table", {}, head, body));
}

/** Adds a section to the page and a link to the bar, and returns the section's body. */
function addSection(id, title) {
  const body = html("div");
  const section = html("section", { id, tabindex: -1 }, html("h2", {}, title), body);
  document.getElementById("page").append(section);
  const go = (event) => {
    event.preventDefault();
    section.scrollIntoView();
    section.focus({ preventScroll: true });
  };
  document.getElementById("sections").append(html("a", { href: `#${id}`, click: go }, title));
  return body;
}

function addNotes(notes) {
  if (notes.length === 0) return;
  addSection("notes", "Notes").append(
    html(
      "ul",
      {},
      notes.map((note) => html("li", {}, note)),
    ),
  );
}

/** Choices are {name, detail, text}. The key `/` reaches the box, and arrows and Enter work it. */
function addSearch(placeholder, choices, choose) {
  const fold = (text) =>
    text
      .toLowerCase()
      .replace(/[\s_"]+/g, " ")
      .trim();
  const list = html("ul", { id: "matches", role: "listbox", hidden: "" });
  let keys = null;
  let matches = [];
  let active = 0;

  function find(query) {
    keys ??= choices.map((choice) => [fold(choice.name), fold(choice.text ?? "")]);
    const words = query.split(" ");
    const rank = ([name, text]) => {
      if (name === query || name.endsWith(`.${query}`)) return 0;
      if (words.every((word) => name.includes(word))) return name.length;
      return text.includes(query) ? 1e6 : Infinity;
    };
    const ranked = keys.map((key, index) => [rank(key), index]).filter(([r]) => r < Infinity);
    return ranked
      .sort((a, b) => a[0] - b[0])
      .slice(0, 30)
      .map(([, index]) => index);
  }

  function show(open) {
    const option = (index, i) =>
      html(
        "li",
        {
          id: `match-${i}`,
          role: "option",
          "aria-selected": i === active,
          mousedown: (event) => {
            event.preventDefault();
            pick(index);
          },
        },
        choices[index].name,
        " ",
        html("span", { class: "faint small" }, choices[index].detail),
      );
    const none = html("li", { class: "faint" }, "Nothing matches");
    list.replaceChildren(...(matches.length ? matches.map(option) : [none]));
    list.hidden = !open;
    input.setAttribute("aria-expanded", open);
    input.setAttribute("aria-activedescendant", `match-${active}`);
    if (open) list.children[active]?.scrollIntoView({ block: "nearest" });
  }

  function pick(index) {
    show(false);
    choose(index);
  }

  function update() {
    const query = fold(input.value);
    matches = query ? find(query) : [];
    active = 0;
    show(query !== "");
  }

  function press(event) {
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (step && matches.length) {
      event.preventDefault();
      active = (active + step + matches.length) % matches.length;
      show(true);
    } else if (event.key === "Enter" && matches.length) {
      pick(matches[active]);
    }
  }

  const input = html("input", {
    id: "search",
    type: "search",
    role: "combobox",
    autocomplete: "off",
    placeholder,
    "aria-label": placeholder,
    "aria-controls": "matches",
    "aria-expanded": false,
    input: update,
    focus: update,
    keydown: press,
    blur: () => show(false),
  });
  document.getElementById("sections").append(html("div", { class: "search" }, input, list));
  document.addEventListener("keydown", (event) => {
    if (event.key !== "/" || event.target === input) return;
    event.preventDefault();
    input.select();
  });
}
