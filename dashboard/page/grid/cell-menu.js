// A cell's "more" menu: filter, duplicate, move, save and remove its view.

import { iconButton } from "../../view/widgets/icons.js";
import { Popover } from "../../view/widgets/popover.js";
import { dialog, menu, namedChoice } from "../../view/widgets/menu.js";
import { forExploring, isReading } from "../../view/widgets/reading.js";

const SIDES = [
  ["left", "Left of"],
  ["right", "Right of"],
  ["above", "Above"],
  ["below", "Below"],
  ["swap", "In exchange for"],
];

export class CellMenu {
  constructor(cell, app) {
    Object.assign(this, { cell, app });
    this.actions = new Popover(cell.element, "View actions", () => [this.list()]);
    this.placing = new Popover(cell.element, "Move beside", () => [this.places()]);
  }

  button() {
    const button = iconButton("more", "View actions", (event) => this.actions.toggle(event), { "aria-haspopup": "dialog" });
    return this.exports().some(Boolean) ? button : forExploring(button);
  }

  /** All that the menu offers a reader. */
  exports() {
    const { cell } = this;
    const save = (format) => [`Save as ${format.toUpperCase()}`, () => cell.arrange("save_picture", { format, ...cell.size })];
    return [...(cell.spec.picture ? ["svg", "png"].map(save) : []), cell.spec.totals && ["Download the numbers", () => cell.arrange("export_totals")]];
  }

  list() {
    const { cell } = this;
    if (isReading(cell.element)) return menu(this.actions, this.exports());
    const { views, tabs, tab: open } = this.app.arrangement;
    const at = views.indexOf(cell.id);
    const swap = (label, target) => target && [label, () => cell.arrange("move_view", { target, side: "swap" })];
    const toTab = (label, tab) => tab !== open && [label, () => cell.arrange("move_to_tab", { tab })];
    return menu(
      this.actions,
      cell.view.actions?.() ?? [],
      this.exports(),
      [
        ["Apply the filters to this view only", () => cell.arrange("confine_filters")],
        cell.spec.filtered && ["Apply its filters to all views", () => cell.arrange("release_filters", { to_all: true })],
        cell.spec.filtered && ["Remove its filters", () => cell.arrange("release_filters", { to_all: false })],
      ],
      [
        swap("Move earlier", views[at - 1]),
        swap("Move later", views[at + 1]),
        views.length > 1 && ["Move beside…", () => this.placing.open(this.actions.anchor)],
        ...tabs.map((title, tab) => toTab(`Move to “${title}”`, tab)),
        toTab("Move to a new tab", null),
      ],
      [
        ["Duplicate", () => cell.arrange("duplicate_view")],
        ["Remove", () => cell.arrange("remove_view")],
      ],
    );
  }

  places() {
    const others = this.app.arrangement.views.filter((id) => id !== this.cell.id);
    const titles = others.map((id) => this.app.cells.get(id).spec.title);
    const named = others.map((id, at) => {
      const isShared = titles.indexOf(titles[at]) !== titles.lastIndexOf(titles[at]);
      return [id, isShared ? `${titles[at]} (${id})` : titles[at]];
    });
    const fields = [
      ["Place", namedChoice("side", SIDES)],
      ["View", namedChoice("target", named)],
    ];
    return dialog(this.placing, fields, "Move", (place) => this.cell.arrange("move_view", place));
  }
}
