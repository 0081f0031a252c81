// The overlay that lists the gestures of the page and of its views.

import { create, h, patch } from "../../view/widgets/dom.js";
import { iconButton } from "../../view/widgets/icons.js";
import { forExploring } from "../../view/widgets/reading.js";

export class Help {
  constructor(parent) {
    // The content fills the dialog, so a click on the dialog itself is one on its backdrop.
    const onclick = ({ target }) => target === this.element && this.element.close();
    this.element = create(h("dialog", { class: "overlay", "aria-label": "Help", onclick }));
    parent.append(this.element);
  }

  /** Both hold `[heading, [[do this, to get that], …]]`. */
  open({ reading, exploring }) {
    const sections = [...reading.map(section), ...exploring.map(section).map(forExploring)];
    const close = iconButton("close", "Close", () => this.element.close());
    const list = h("div", { class: "help-list", tabindex: 0, autofocus: "" }, h("div", {}, sections));
    patch(this.element, [h("div", { class: "overlay-title" }, h("h2", {}, "Gestures and keys"), close), list]);
    this.element.showModal();
  }
}

function section([heading, pairs]) {
  const row = ([action, effect]) => h("div", {}, h("dt", {}, action), h("dd", {}, effect));
  return h("section", {}, h("h3", {}, heading), h("dl", {}, pairs.map(row)));
}
