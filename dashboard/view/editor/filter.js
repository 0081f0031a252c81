// The editor's part for the filter: ranges, quartiles, dates, categories, exact and missing values.

import { button, quietButton } from "../widgets/controls.js";
import { h } from "../widgets/dom.js";
import { iconButton } from "../widgets/icons.js";
import { forExploring } from "../widgets/reading.js";
import { calendar } from "./calendar.js";
import { grip } from "./grip.js";
import { countText } from "../widgets/numbers.js";

const FEW_CATEGORIES = 8;
const SNAPS = [
  ["≤ median", "Below the median", 0, 0.5],
  ["≥ median", "Above the median", 0.5, 1],
  ["Middle", "Middle half", 0.25, 0.75],
  ["Q1", "First quartile: the lowest 25%", 0, 0.25],
  ["Q2", "Second quartile: from 25% to the median", 0.25, 0.5],
  ["Q3", "Third quartile: from the median to 75%", 0.5, 0.75],
  ["Q4", "Fourth quartile: the highest 25%", 0.75, 1],
];

export function filterSection(editor, data) {
  const reset = quietButton("Reset", () => editor.act("unfilter"), { "aria-label": "Reset the filter", disabled: !data.filtered });
  return h(
    "section",
    { key: "filter" },
    h("h4", {}, h("span", {}, "Filter"), reset),
    data.axis && ranges(editor, data),
    data.calendar ? calendar(editor, data) : data.axis?.extent[0] && quartiles(editor),
    data.categories && categories(editor, data.categories),
    data.type === "text" && newValue(editor, data),
    data.values.length > 0 && values(editor, data),
    data.missing.count > 0 && missing(editor, data.missing),
  );
}

function ranges(editor, { ranges: given }) {
  const rows = editor.adding === given.length || given.length === 0 ? [...given, ["", ""]] : given;
  const row = (ends, index) => {
    const name = `Range ${index + 1}`;
    const fields = ["from", "to"].map((end, at) => ({ value: ends[at], "aria-label": `${name} ${end}`, placeholder: end }));
    const remove = () => {
      editor.adding = null;
      editor.act("range", { index, low: "", high: "", of: given.length });
      editor.refresh();
    };
    const last = index === rows.length - 1;
    return h(
      "div",
      { class: "line", key: name },
      editor.drafts.group(name, fields, (low, high) => editor.send("range", { index, low, high })),
      iconButton("close", `Remove range ${index + 1}`, remove, { disabled: given.length === 0 }),
      iconButton("plus", "Add a range", () => editor.addRange(), { disabled: index >= given.length, class: last ? "icon-button" : "icon-button unseen" }),
    );
  };
  return rows.map(row);
}

function quartiles(editor) {
  const snap = ([label, title, low, high]) => button(label, () => editor.act("snap", { low, high }), { title });
  return [
    h("small", { class: "caption", key: "caption" }, "Quartiles of all records"),
    h("div", { class: "segments", key: "snaps", role: "group", "aria-label": "Snap to quartiles" }, SNAPS.map(snap)),
  ];
}

function categories(editor, { size, matches, listed, movable }) {
  const { query } = editor;
  const most = Math.max(1, ...listed.map(([, records]) => records));
  const tick = (how, label) => quietButton(label, () => editor.act("matches", { query: editor.query, how }), { key: how });
  const item = ([value, records, checked], place) =>
    h(
      "label",
      { key: value, style: `--share: ${(100 * records) / most}%` },
      h("input", { type: "checkbox", checked, "aria-label": value, onchange: ({ target }) => editor.send("value", { value, keep: target.checked }) }),
      h("span", { title: value }, value),
      quietButton("only", () => editor.act("only", { value }), { class: "button quiet only", "aria-label": `Keep only ${value}` }),
      h("small", {}, countText(records)),
      movable && forExploring(grip(value, place, (to) => editor.send("place", { value, place: to }), (by) => editor.send("shift", { value, by }))),
    );
  const search = { type: "search", key: "search", value: query, placeholder: `Search ${countText(size)} values`, "aria-label": "Search the values" };
  const summary = listed.length < matches ? `Commonest ${listed.length} of ${countText(matches)}` : `${countText(matches)} of ${countText(size)}`;
  const many = size > FEW_CATEGORIES;
  return [
    many && h("input", { ...search, oninput: ({ target }) => editor.search(target.value) }),
    h(
      "div",
      { class: "line ticks", key: "ticks" },
      tick("all", "All"),
      tick("none", "None"),
      query.trim() !== "" && tick("only", "Only these"),
      (listed.length < size || size === 0) && h("small", {}, summary),
    ),
    h("div", { class: many ? "values many" : "values", key: "values", role: "group", "aria-label": "Values" }, listed.map(item)),
  ];
}

function newValue(editor, { values: given, unlisted }) {
  const field = { value: "", placeholder: "Add an exact value", "aria-label": "Add an exact value" };
  // The key changes once a value is taken, which empties the field.
  return editor.drafts.group(`value ${given.length + unlisted}`, [field], (value) => value && editor.send("value", { value, keep: true }));
}

function values(editor, { values: given, unlisted }) {
  const chip = (value) =>
    h(
      "span",
      { class: "chip", key: value },
      h("span", { title: value }, value),
      iconButton("close", `Remove ${value}`, () => editor.act("value", { value, keep: false })),
    );
  return h("div", { class: "list", key: "exact" }, given.map(chip), unlisted > 0 && h("small", {}, `and ${countText(unlisted)} more`));
}

function missing(editor, { count: records, passes }) {
  const onchange = ({ target }) => editor.send("missing", { how: target.checked ? "include" : "exclude" });
  return h(
    "div",
    { class: "line", key: "missing" },
    h("label", {}, h("input", { type: "checkbox", checked: passes, onchange }), `Include ${countText(records)} missing`),
    quietButton("Only missing", () => editor.act("missing", { how: "only" })),
  );
}
