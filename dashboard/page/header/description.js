// The dashboard's description, in the room that the chips leave. A click shows all of it.

import { create, h, patch } from "../../view/widgets/dom.js";
import { iconButton } from "../../view/widgets/icons.js";
import { Popover } from "../../view/widgets/popover.js";

export class Description {
  constructor(parent) {
    this.reading = new Popover(parent, "Description", () => [h("p", { class: "in-full" }, this.words)]);
    const onclick = (event) => this.reading.toggle(event);
    this.element = create(h("button", { type: "button", class: "description", "aria-haspopup": "dialog", hidden: "", onclick }));
  }

  /** For beside the title, on a screen that has no such room. */
  opener() {
    const attributes = { class: "icon-button description-opener", "aria-haspopup": "dialog" };
    return iconButton("info", "About this dashboard", (event) => this.reading.toggle(event), attributes);
  }

  receive({ arrangement }) {
    if (!arrangement) return;
    this.words = arrangement.description;
    this.element.hidden = !this.words;
    patch(this.element, [this.words]);
  }
}
