// The header: title, count, a chip for each filter, history and colour; and the page's keys.

import { button, choice } from "../views/controls.js";
import { create, h, patch } from "../views/dom.js";
import { iconButton } from "../views/icons.js";
import { legend } from "../views/legend.js";
import { Popover } from "../views/popover.js";

export class Header {
  constructor(element, send) {
    this.send = send;
    this.rows = create(h("div", { class: "header-rows" }));
    element.append(this.rows);
    this.warnings = new Popover(element, "Notes on the data", () => [
      h("ul", { class: "prose" }, this.header.warnings.map((words) => h("li", {}, words))),
    ]);
    document.addEventListener("keydown", (event) => this.onKey(event));
  }

  show(header) {
    this.header = header;
    patch(this.rows, [this.topRow(header), this.filterRow(header)]);
  }

  topRow({ title, status, warnings, canUndo, canRedo }) {
    const notes = `${warnings.length} note${warnings.length === 1 ? "" : "s"} on the data`;
    return h(
      "div",
      { class: "top-row" },
      h("h1", { title }, title),
      warnings.length > 0 && button(notes, (event) => this.warnings.toggle(event), { class: "button warning" }),
      h("p", { class: "count", role: "status" }, status),
      iconButton("undo", "Undo", () => this.send("undo"), { disabled: !canUndo, title: "Undo (Ctrl+Z)" }),
      iconButton("redo", "Redo", () => this.send("redo"), { disabled: !canRedo, title: "Redo (Ctrl+Shift+Z)" }),
    );
  }

  filterRow({ chips, empty, colorBy, colorChoices, legend: colors }) {
    const hint = empty ? "No record passes these filters. Remove one." : "";
    const setColor = (dimension) => this.send("color_by", { dimension });
    return h(
      "div",
      { class: "filter-row" },
      h(
        "div",
        { class: "chips" },
        chips.length > 0 && h("div", { class: "chip-list", onwheel: scrollSideways }, chips.map((chip) => this.chip(chip))),
        chips.length > 0 && button("Clear all", () => this.send("clear_all"), { class: "button quiet" }),
        h("span", { class: "hint", key: "hint" }, chips.length ? hint : "Drag along an axis to filter, or across records to select."),
      ),
      h(
        "div",
        { class: "coloring" },
        h("label", {}, "Colour", choice([[null, "none"], ...colorChoices], colorBy, setColor, { "aria-label": "Colour by" })),
        colors && legend(colors),
      ),
    );
  }

  chip({ label, text, remove, style = "" }) {
    return h(
      "span",
      { class: `chip ${style}`, key: JSON.stringify(remove), title: `${label} ${text}` },
      h("span", {}, h("b", {}, label), ` ${text}`),
      iconButton("close", `Remove ${label} ${text}`, () => this.send(...remove)),
    );
  }

  onKey(event) {
    const target = event.composedPath()[0];
    const typing = target.matches?.("textarea, input:is([type=text], [type=search], [type=number])");
    if (event.defaultPrevented || typing || this.rows.getRootNode().querySelector(":popover-open, dialog[open]")) return;
    const key = event.key.toLowerCase();
    const command = event.ctrlKey || event.metaKey;
    if (key === "escape") this.send("clear_selection");
    else if (command && key === "z") this.send(event.shiftKey ? "redo" : "undo");
    else if (command && key === "y") this.send("redo");
    else return;
    event.preventDefault();
  }
}

function scrollSideways({ currentTarget, deltaY }) {
  currentTarget.scrollLeft += deltaY;
}
