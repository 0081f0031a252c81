// The header's named selections, which is their legend, and the panels that edit them.

import { button, choice, field, quietButton } from "../../view/widgets/controls.js";
import { create, h, patch } from "../../view/widgets/dom.js";
import { iconButton } from "../../view/widgets/icons.js";
import { countText } from "../../view/widgets/numbers.js";
import { Popover } from "../../view/widgets/popover.js";
import { forExploring } from "../../view/widgets/reading.js";
import { FORMATS } from "../export/exporting.js";

const LONGEST_NAME = 80;
const OPERATIONS = [
  ["and", "and: in both"],
  ["or", "or: in either"],
  ["minus", "minus: only in the first"],
  ["not", "not: outside the first"],
];
const OPENS = { "aria-haspopup": "dialog" };

export class Naming {
  constructor(parent, send) {
    this.send = send;
    this.element = create(h("div", { class: "named-row", role: "group", "aria-label": "Named selections" }));
    this.saving = new Popover(parent, "Name the selection", () => [this.saveForm()]);
    this.editing = new Popover(parent, "Named selection", () => [this.editForm()]);
    this.combining = new Popover(parent, "Combine selections", () => [this.combineForm()]);
  }

  show(named) {
    this.named = named;
    const { entries, compared } = named;
    this.element.hidden = entries.length === 0;
    patch(this.element, entries.length === 0 ? [] : [
      ...entries.map((entry) => this.chip(entry)),
      forExploring(quietButton("Combine…", (event) => this.combine(event), OPENS)),
      !compared && forExploring(quietButton("Compare", () => this.send("add_view", { kind: "compare" }))),
    ]);
  }

  /** The button beside the filters' chips. */
  opener() {
    const title = "Save the selected records, or else the active ones, under a name (N)";
    return button("Name…", (event) => this.start(event), { class: "button quiet name-these", title, "aria-keyshortcuts": "N", ...OPENS });
  }

  chip(entry) {
    const { name, color, shown, size, active } = entry;
    // The count keeps its width, or the chips would shake under a drag.
    const count = h("span", { style: `min-width: ${countText(size).length}ch` }, ` ${countText(active)}`);
    const title = `${name}: ${countText(active)} of ${countText(size)} active. Click to ${shown ? "hide" : "show"} it.`;
    const onclick = () => this.send("change_named", { name, shown: !shown });
    const toggle = { type: "button", "aria-pressed": String(shown), title, onclick };
    return h(
      "span",
      { class: "chip named", style: `--named: ${color}` },
      h("button", toggle, h("span", { class: "swatch" }), h("b", {}, name), count),
      forExploring(iconButton("more", `Edit ${name}`, (event) => this.edit(event, entry), OPENS)),
    );
  }

  start(event) {
    this.draft = { ...this.named.next };
    this.reopen(this.saving, event);
    this.saving.element.querySelector("input")?.select();
  }

  edit(event, entry) {
    // A press on another chip's button has dismissed the panel, and asks for its own.
    if (this.editing.anchor !== event.currentTarget) this.editing.close();
    this.edited = entry;
    this.draft = { name: entry.name, color: entry.color };
    this.reopen(this.editing, event);
  }

  combine(event) {
    const [first, second = first] = this.named.entries.map((each) => each.name);
    this.recipe = { first, how: first === second ? "not" : "and", second };
    this.reopen(this.combining, event);
  }

  /** With new fields, so that nothing typed the last time is left in them. */
  reopen(popover, event) {
    patch(popover.element, []);
    popover.toggle(event);
  }

  /** A handler that closes a panel and sends what `parameters()` then gives. */
  finish(popover, gesture, parameters) {
    return (event) => {
      event.preventDefault();
      popover.close();
      this.send(gesture, parameters());
    };
  }

  /** The name and the colour of `this.draft`. `own` is the name that it may keep. */
  fields(popover, own) {
    const { draft } = this;
    const oninput = ({ target }) => {
      draft.name = target.value;
      const name = target.value.trim();
      const isTaken = name !== own && this.named.entries.some((each) => each.name === name);
      target.setCustomValidity(isTaken ? "Another selection has this name." : "");
    };
    const choose = (color) => {
      draft.color = color;
      popover.refresh();
    };
    const swatch = (color, at) => {
      const about = { "aria-label": `Colour ${at + 1}`, "aria-pressed": String(color === draft.color) };
      return h("button", { type: "button", style: `background: ${color}`, ...about, onclick: () => choose(color) });
    };
    const other = { type: "color", "aria-label": "Another colour", title: "Another colour", value: draft.color };
    return [
      field("Name", h("input", { type: "text", required: true, maxlength: LONGEST_NAME, value: draft.name, oninput })),
      group("Colour", "named-colors", ...this.named.colors.map(swatch), h("input", { ...other, onchange: ({ target }) => choose(target.value) })),
    ];
  }

  saveForm() {
    const onsubmit = this.finish(this.saving, "name_selection", () => this.draft);
    return h("form", { class: "form named-form", onsubmit }, this.fields(this.saving), actions(h("button", { class: "button" }, "Save")));
  }

  editForm() {
    const { name, size } = this.edited;
    const act = (gesture, more = () => ({})) => this.finish(this.editing, gesture, () => ({ name, ...more() }));
    const onsubmit = act("change_named", () => ({ to: this.draft.name, color: this.draft.color }));
    const formats = Object.entries(FORMATS).map(([format, label]) => button(label, act("export_named", () => ({ format }))));
    return h(
      "form",
      { class: "form named-form", onsubmit },
      this.fields(this.editing, name),
      actions(h("button", { class: "button" }, "Apply")),
      h("hr"),
      group(`Export ${countText(size)}`, "named-actions", ...formats),
      actions(button("Make it the selection", act("select_named")), button("Delete", act("delete_named"), { class: "button warning" })),
    );
  }

  combineForm() {
    const { recipe } = this;
    const names = this.named.entries.map(({ name }) => [name, name]);
    const part = (key, label, choices, attributes) => {
      const set = (value) => {
        recipe[key] = value;
        this.combining.refresh();
      };
      return field(label, choice(choices, recipe[key], set, attributes));
    };
    const act = (save) => this.finish(this.combining, "combine_named", () => ({ ...recipe, save }));
    return h(
      "div",
      { class: "form named-form" },
      part("first", "First", names),
      part("how", "How", OPERATIONS),
      part("second", "Second", names, { disabled: recipe.how === "not" }),
      actions(button("Select", act(false)), button("Save as new", act(true))),
    );
  }
}

function group(label, style, ...controls) {
  return h("div", { class: "field", role: "group", "aria-label": label }, h("span", {}, label), h("div", { class: style }, controls));
}

function actions(...buttons) {
  return h("div", { class: "named-actions" }, buttons);
}
