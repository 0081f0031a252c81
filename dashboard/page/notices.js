// Bars above the views, for what the server has to say: each has a topic, which replaces it.

import { button } from "../views/controls.js";
import { create, h, patch } from "../views/dom.js";
import { iconButton } from "../views/icons.js";

export class Notices {
  shown = {};

  constructor(header) {
    this.element = create(h("div", { class: "notices", "aria-live": "polite" }));
    header.after(this.element);
  }

  buttons() {
    return [];
  }

  /** A notice has `text`, and may have `detail` and the label of a `reload` button. Null ends it. */
  receive({ notices }) {
    if (!notices) return;
    Object.assign(this.shown, notices);
    const bar = ([topic, notice]) =>
      notice &&
      h(
        "div",
        { class: "notice", key: topic },
        h("div", {}, notice.text, notice.detail && h("pre", {}, notice.detail)),
        notice.reload && button(notice.reload, () => location.assign(location.pathname)),
        iconButton("close", "Dismiss", () => this.receive({ notices: { [topic]: null } })),
      );
    patch(this.element, Object.entries(this.shown).map(bar));
  }
}
