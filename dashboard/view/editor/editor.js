// The editor of one dimension, in a popover. Its gestures are those of gestures.py.

import { button, choice, quietButton } from "../widgets/controls.js";
import { h } from "../widgets/dom.js";
import { iconButton } from "../widgets/icons.js";
import { Popover } from "../widgets/popover.js";
import { forExploring } from "../widgets/reading.js";
import { calendarSection } from "./calendar.js";
import { Drafts } from "./drafts.js";
import { filterSection } from "./filter.js";

export const BETTER = [
  [null, "Neither"],
  ["higher", "Higher"],
  ["lower", "Lower"],
];

export class Editor {
  /** The name of the open dimension, or null. */
  dimension = null;
  drafts = new Drafts();

  /** `extra()` gives the host's own nodes, which are shown at the top. */
  constructor(view, extra = () => []) {
    Object.assign(this, { view, extra });
    this.popover = new Popover(view.cell.element, "Edit the dimension", () => this.content());
    const { element } = this.popover;
    element.classList.add("editor");
    element.addEventListener("keydown", (event) => event.key === "Escape" && this.drafts.clear());
    // The event comes late, by when another dimension may be open.
    element.addEventListener("toggle", () => this.popover.isOpen || this.forget());
  }

  /** `anchor` is an element or a DOMRect. */
  open(dimension, anchor) {
    Object.assign(this, { dimension, data: null, query: "", adding: null });
    this.drafts.clear();
    this.view.send("edit", { dimension });
    this.popover.open(anchor);
  }

  close() {
    this.popover.close();
  }

  /** Shows what `editor_data` gave. A frame about another dimension is an old one. */
  show(data) {
    if (!data || data.dimension !== this.dimension) return;
    if (data.ranges.length !== this.adding) this.adding = null;
    const typing = this.popover.element.querySelector("input:focus");
    this.data = data;
    this.refresh();
    if (typing && !typing.isConnected) this.popover.element.querySelector("section input")?.focus();
  }

  refresh() {
    this.popover.refresh();
  }

  forget() {
    if (this.dimension === null) return;
    this.dimension = null;
    this.view.send("edit", { dimension: null });
  }

  send(gesture, parameters = {}) {
    if (this.dimension !== null) this.view.send(`edit_${gesture}`, { dimension: this.dimension, ...parameters });
  }

  /** Sends a gesture that takes the place of anything typed. */
  act(gesture, parameters) {
    this.drafts.clear();
    this.send(gesture, parameters);
  }

  search(query) {
    this.query = query;
    this.view.send("edit_search", { query }, { latest: true });
  }

  addRange() {
    this.adding = this.data.ranges.length;
    this.refresh();
    this.popover.element.querySelector(`[key="Range ${this.adding + 1}"] input`).focus();
  }

  content() {
    const { data } = this;
    const heading = data?.heading ?? this.dimension ?? "";
    const extra = this.extra();
    return [
      h("div", { class: "line", key: "top" }, h("h3", { title: heading }, heading), iconButton("close", "Close", () => this.close())),
      data?.description ? h("p", { class: "meaning", key: "meaning" }, data.description) : null,
      extra.length > 0 && forExploring(h("div", { class: "extra", key: "extra" }, ...extra)),
      data && filterSection(this, data),
      ...(data ? this.settings(data).map(forExploring) : []),
    ];
  }

  /** The sections under the filter. */
  settings(data) {
    return [data.calendar && calendarSection(this, data), data.axis && this.axisSection(data.axis), this.nameSection(data)];
  }

  axisSection({ scale, scales, range, extent, zoomable, better, objectives }) {
    const fields = ["Axis minimum", "Axis maximum"].map((name, at) => ({ value: range[at], placeholder: extent[at], "aria-label": name }));
    const choose = (name) => button(name, () => this.send("scale", { scale: name }), { "aria-pressed": String(name === scale) });
    const reset = () => this.act("ends", { low: "", high: "" });
    return h(
      "section",
      { key: "axis" },
      h(
        "h4",
        {},
        h("span", {}, "Axis"),
        quietButton("Zoom to the filter", () => this.act("zoom"), { disabled: !zoomable }),
        quietButton("Reset", reset, { "aria-label": "Reset the axis range", disabled: range.every((end) => end === "") }),
      ),
      field("Range", this.drafts.group("ends", fields, (low, high) => this.send("ends", { low, high }))),
      field("Scale", h("div", { class: "segments", role: "group", "aria-label": "Scale" }, scales.map(choose))),
      field(
        "Better",
        h(
          "div",
          { class: "line" },
          choice(BETTER, better, (way) => this.send("better", { better: way }), { "aria-label": "Which way is better" }),
          objectives > 0 && quietButton("Select the best", () => this.view.send("select_best"), { title: `The best trade-offs among ${objectives} marked dimensions` }),
        ),
      ),
    );
  }

  nameSection(data) {
    const words = (key, name, placeholder) =>
      this.drafts.group(key, [{ value: data[key], placeholder, "aria-label": name }], (text) => this.send("words", { key, text }));
    const control = { type: "checkbox", checked: data.control, onchange: ({ target }) => this.send("control", { wanted: target.checked }) };
    const types = data.types.map((type) => [type, type]);
    const type = choice(types, data.type, (chosen) => this.act("type", { kind: chosen }), { "aria-label": "Type" });
    return h(
      "section",
      { key: "name" },
      field("Label", words("label", "Label", data.dimension)),
      field("Description", words("description", "Description", "what it means, for readers")),
      data.format !== null && field("Format", words("format", "Format", "such as $,.0f or .1%")),
      data.labels !== null &&
        field(
          "Names",
          this.drafts.group("labels", [{ value: data.labels, placeholder: "1 = Agree; 2 = Disagree", "aria-label": "Names of values" }], (text) =>
            this.send("labels", { text }),
          ),
        ),
      h("div", { class: "pair" }, field("Type", type), field("Unit", words("unit", "Unit", ""))),
      h("div", { class: "line", key: "control" }, h("label", {}, h("input", control), "Control in the header")),
    );
  }
}

function field(name, control) {
  return h("div", { class: "field", key: name }, h("span", {}, name), control);
}
