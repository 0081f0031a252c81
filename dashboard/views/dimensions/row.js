// One row of the dimensions view, and the headings above the rows.

import { h } from "../../view/widgets/dom.js";
import { iconButton } from "../../view/widgets/icons.js";
import { countText, wholeNumbers } from "../../view/widgets/numbers.js";
import { forExploring } from "../../view/widgets/reading.js";

const BAR_HEIGHT = 24;

const cell = (name, ...children) => h("div", { role: "cell", class: name }, ...children);
const words = (name, text) => h("div", { role: "cell", class: name, title: text }, ...wholeNumbers(text));

export function headings(view) {
  const marked = view.listed.length > 0 && view.listed.every((each) => view.marked.has(each.name));
  const onchange = ({ target }) => view.mark(view.listed, target.checked);
  const heading = (name, ...children) => h("div", { role: "columnheader", class: name }, ...children);
  return h(
    "div",
    { role: "row", class: "headings", key: "headings", "aria-rowindex": 1 },
    heading("mark", h("label", { class: "for-exploring" }, h("input", { type: "checkbox", checked: marked, "aria-label": "Mark all", onchange }))),
    heading("name", "Dimension"),
    h("div", { class: "facts" }, heading("type", "Type"), heading("range", "Range"), heading("missing", "Missing")),
    heading("bars", "Records"),
    heading("filter", "Filter"),
    heading("switches", h("span", { class: "for-exploring" }, "Shown")),
  );
}

export function row(view, item, index) {
  const { name, label, hidden } = item;
  const edit = ({ currentTarget }) => view.editor.open(name, currentTarget);
  const grip = { class: "icon-button grip for-exploring", title: "Drag, or press the arrow keys", onkeydown: (event) => view.mover.onKey(event, name), onpointerdown: (event) => view.mover.start(event, name) };
  const onclick = (event) => view.markUpTo(index, event.target.checked, event.shiftKey);
  const classes = ["entry", hidden && "hidden", view.marked.has(name) && "marked", view.mover.held === name && "held"];
  return h(
    "div",
    { role: "row", key: `row ${name}`, class: classes.filter(Boolean).join(" "), style: `--index: ${index}`, "data-name": name, "aria-rowindex": index + 2 },
    cell(
      "mark",
      h("label", { class: "for-exploring" }, h("input", { type: "checkbox", checked: view.marked.has(name), "aria-label": `Mark ${label}`, onclick })),
      iconButton("grip", `Move ${label}`, null, grip),
    ),
    cell(
      "name",
      h("button", { type: "button", title: name, "aria-label": `Edit ${label}`, "aria-haspopup": "dialog", onclick: edit }, label, item.unit && h("small", {}, ` ${item.unit}`)),
    ),
    h(
      "div",
      { class: "facts" },
      words("type", item.scale === "linear" ? item.type : `${item.type}, ${item.scale}`),
      words("range", item.range),
      cell(item.missing ? "missing" : "missing none", countText(item.missing)),
    ),
    h("div", { role: "cell", class: "bars", onclick: edit }, item.bars && histogram(item)),
    cell("filter", filter(view, item, edit)),
    cell("switches", switches(view, item).map(forExploring)),
  );
}

function filter(view, { name, label, filter: text }, edit) {
  if (!text) return iconButton("filter", `Filter ${label}`, edit, { "aria-haspopup": "dialog" });
  return h(
    "span",
    { class: "chip" },
    h("button", { type: "button", title: text, onclick: edit }, ...wholeNumbers(text)),
    iconButton("close", `Remove the filter of ${label}`, () => view.send("edit_unfilter", { dimension: name })),
  );
}

function switches(view, { name, label, hidden, axis }) {
  const dimensions = [name];
  const flip = () => view.send("set_hidden", { dimensions, hidden: !hidden });
  const toggleAxis = () => view.send("set_axes", { dimensions, wanted: !axis });
  const about = { "aria-label": `Axis for ${label}`, "aria-pressed": String(axis), title: axis ? "Take its axis away" : "Give it an axis" };
  return [
    iconButton(hidden ? "eye-off" : "eye", `${hidden ? "Show" : "Hide"} ${label}`, flip, { key: "eye" }),
    axis !== null && h("button", { type: "button", class: "button quiet", ...about, onclick: toggleAxis }, "axis"),
  ];
}

/** All, active and selected records on one scale. A bar with any record is at least a pixel high. */
function histogram({ label, bars }) {
  const peak = Math.max(1, ...bars.all);
  const bar = (count, at) => (count ? `M${at + 0.06} ${BAR_HEIGHT}v${-Math.max(1, (BAR_HEIGHT * count) / peak)}h.88V${BAR_HEIGHT}z` : "");
  const path = (counts, attributes) => h("path", { ...attributes, d: counts.map(bar).join("") });
  const named = ([color, counts]) => path(counts, { fill: color, "fill-opacity": 0.85 });
  const layers = Object.entries(bars).flatMap(([layer, counts]) => (layer === "named" ? counts.map(named) : [path(counts, { class: layer })]));
  const box = { viewBox: `0 0 ${bars.all.length} ${BAR_HEIGHT}`, preserveAspectRatio: "none" };
  return h("svg", { ...box, role: "img", "aria-label": `Histogram of ${label}` }, layers);
}
