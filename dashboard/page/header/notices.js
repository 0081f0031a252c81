// Bars above the views, for what the server has to say: each has a topic, which replaces it.

import { ago } from "../../view/widgets/ago.js";
import { button } from "../../view/widgets/controls.js";
import { create, h, patch } from "../../view/widgets/dom.js";
import { iconButton } from "../../view/widgets/icons.js";

const AGE_MS = 10_000;

export class Notices {
  shown = {};

  constructor(header) {
    this.element = create(h("div", { class: "notices", "aria-live": "polite" }));
    header.after(this.element);
  }

  joinPage(_model, channel) {
    this.channel = channel;
  }

  /**
   * A notice has `text`, and may have `detail`, the table's `age` in seconds and the label of a `reload` button. Null ends it.
   * The button opens the dashboard afresh, unless the notice names a `gesture` for it.
   */
  receive({ notices }) {
    if (!notices) return;
    Object.assign(this.shown, notices);
    for (const notice of Object.values(notices)) if (notice?.age !== undefined) notice.since = Date.now() - notice.age * 1000;
    this.draw();
  }

  draw() {
    clearTimeout(this.timer);
    if (Object.values(this.shown).some((notice) => notice?.since)) this.timer = setTimeout(() => this.draw(), AGE_MS);
    const bar = ([topic, notice]) =>
      notice &&
      h(
        "div",
        { class: "notice", key: topic },
        h("div", {}, notice.text + (notice.since ? ` This table was read ${ago(notice.since)}.` : ""), notice.detail && h("pre", {}, notice.detail)),
        notice.reload && button(notice.reload, () => (notice.gesture ? this.channel.send(null, notice.gesture) : location.assign(location.pathname + location.search))),
        iconButton("close", "Dismiss", () => this.receive({ notices: { [topic]: null } })),
      );
    patch(this.element, Object.entries(this.shown).map(bar));
  }
}
