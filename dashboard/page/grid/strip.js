// The strip between the header and the grid: the tabs.

import { create, h, patch } from "../../view/widgets/dom.js";
import { iconButton } from "../../view/widgets/icons.js";
import { Popover } from "../../view/widgets/popover.js";
import { dialog, menu } from "../../view/widgets/menu.js";
import { forExploring, isReading } from "../../view/widgets/reading.js";

export class Strip {
  constructor(send) {
    this.send = send;
    this.element = create(h("nav", { "aria-label": "Tabs" }, h("div", { class: "strip" })));
    this.actions = new Popover(this.element, "Tab actions", () => [this.list()]);
    this.naming = new Popover(this.element, "Rename tab", () => [this.name()]);
  }

  show(arrangement) {
    this.arrangement = arrangement;
    const { tabs } = arrangement;
    const opens = (popover) => (event) => popover.toggle(event);
    const bar = [
      h("div", { role: "tablist", onkeydown: (event) => this.onKey(event) }, tabs.map((title, tab) => this.tab(title, tab))),
      forExploring(iconButton("down", "Tab actions", opens(this.actions), { "aria-haspopup": "dialog" })),
      forExploring(iconButton("plus", "Add tab", () => this.send("add_tab"))),
    ];
    this.element.hidden = tabs.length === 0;
    patch(this.element.firstChild, tabs.length ? bar : []);
  }

  tab(title, tab) {
    const isOpen = tab === this.arrangement.tab;
    const attributes = {
      type: "button",
      role: "tab",
      title,
      "data-tab": tab,
      "aria-selected": String(isOpen),
      tabindex: isOpen ? 0 : -1,
      onclick: () => this.send("open_tab", { tab }),
      ondblclick: ({ currentTarget }) => isOpen && !isReading(currentTarget) && this.rename(currentTarget),
    };
    return h("button", attributes, title);
  }

  onKey(event) {
    const tabs = [...event.currentTarget.children];
    const at = tabs.indexOf(event.target);
    const to = { ArrowLeft: at - 1, ArrowRight: at + 1, Home: 0, End: -1 }[event.key];
    if (to === undefined) return;
    event.preventDefault();
    const next = tabs.at(to % tabs.length);
    next.focus();
    next.click();
  }

  list() {
    const { tabs, tab, views } = this.arrangement;
    return menu(
      this.actions,
      [
        ["Rename…", () => this.rename(this.actions.anchor)],
        tab > 0 && ["Move left", () => this.send("shift_tab", { by: -1 })],
        tab < tabs.length - 1 && ["Move right", () => this.send("shift_tab", { by: 1 })],
      ],
      [[views.length ? "Remove the tab and its views" : "Remove the tab", () => this.send("remove_tab")]],
    );
  }

  rename(anchor) {
    this.naming.open(anchor);
    this.naming.element.querySelector("input").select();
  }

  name() {
    const { tabs, tab } = this.arrangement;
    const input = h("input", { type: "text", name: "title", required: true, maxlength: 200, value: tabs[tab] });
    return dialog(this.naming, [["Name", input]], "Rename", (name) => this.send("rename_tab", name));
  }
}
