// "About: Profit" beside the title, and the popover in which the owner says otherwise.

import { button, choice, field } from "../../view/widgets/controls.js";
import { h } from "../../view/widgets/dom.js";
import { Popover } from "../../view/widgets/popover.js";
import { forExploring } from "../../view/widgets/reading.js";

const NAME = "What the dashboard is about";

export class About {
  constructor(parent, send) {
    this.send = send;
    this.popover = new Popover(parent, NAME, () => [this.#form()]);
  }

  /** The node for the header. An open popover follows. Any column that can colour can be chosen. */
  show({ about, colorChoices }) {
    [this.about, this.choices] = [about, colorChoices];
    if (about) this.popover.refresh();
    else if (this.popover.isOpen) this.popover.close();
    if (!about) return false;
    const words = `About: ${about.labels.join(" and ")}`;
    return forExploring(button(words, (event) => this.popover.toggle(event), { key: "about", class: "button about", title: words, "aria-haspopup": "dialog" }));
  }

  #form() {
    const [first, second = null] = this.about.names;
    const set = (...names) => this.send("set_about", { names: names.filter((name) => name !== null) });
    const others = [[null, "nothing else"], ...this.choices.filter(([name]) => name !== first)];
    return h(
      "div",
      { class: "form about-form" },
      field("About", choice(this.choices, first, (name) => set(name, second), { "aria-label": "About" })),
      field("And", choice(others, second, (name) => set(first, name), { "aria-label": "And about" })),
      h("p", {}, "The views are built anew around these. Filters stay, and Undo brings the old views back."),
    );
  }
}
