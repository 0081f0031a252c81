// The header's "Add view" button, whose menu also starts a tab and edits the page's words.

import { h } from "../../view/widgets/dom.js";
import { icon } from "../../view/widgets/icons.js";
import { Popover } from "../../view/widgets/popover.js";
import { dialog, menu, namedChoice } from "../../view/widgets/menu.js";

const MODES = [
  ["explore", "exploring, with all tools"],
  ["read", "reading"],
];

export class Adding {
  constructor(element, send) {
    this.send = send;
    this.choices = new Popover(element, "Add view", () => [this.list()]);
    this.playing = new Popover(element, "Open a player", () => [this.dimensions()]);
    this.wording = new Popover(element, "Title and description", () => [this.words()]);
  }

  buttons() {
    const named = { key: "add", "aria-label": "Add view", title: "Add view", "aria-haspopup": "dialog" };
    const onclick = (event) => this.choices.toggle(event);
    return [h("button", { type: "button", class: "button worded", ...named, onclick }, icon("plus"), h("span", {}, "Add view"))];
  }

  receive({ arrangement }) {
    this.arrangement = arrangement ?? this.arrangement;
  }

  list() {
    return menu(
      this.choices,
      this.arrangement.types.map(([kind, caption]) => [caption, () => this.send("add_view", { kind })]),
      [
        this.arrangement.playable.length > 0 && ["Player…", () => this.playing.open(this.choices.anchor)],
        ["New tab", () => this.send("add_tab")],
        ["Title and description…", () => this.wording.open(this.choices.anchor)],
      ],
    );
  }

  dimensions() {
    const fields = [["Play through", namedChoice("dimension", this.arrangement.playable)]];
    return dialog(this.playing, fields, "Open the player", (chosen) => this.send("open_player", chosen));
  }

  words() {
    const { title, description, mode } = this.arrangement;
    const modes = MODES.map(([value, label]) => h("option", { value, selected: value === mode }, label));
    const fields = [
      ["Title", h("input", { type: "text", name: "title", maxlength: 200, value: title })],
      ["Description", h("textarea", { name: "description", rows: 5, maxlength: 5000, value: description })],
      ["Opens for", h("select", { name: "mode" }, modes)],
    ];
    return dialog(this.wording, fields, "Apply", (words) => this.send("reword", words));
  }
}
