// How old the data is, which grows while the page is open.

import { ago } from "../../view/widgets/ago.js";
import { create, h } from "../../view/widgets/dom.js";

const TICK_MS = 20_000;

export class Age {
  constructor() {
    this.element = create(h("time", { class: "age", hidden: "" }));
  }

  receive({ header }) {
    if (!header || header.asOf === this.asOf) return;
    this.asOf = header.asOf;
    this.element.hidden = !this.asOf;
    clearTimeout(this.timer);
    if (!this.asOf) return;
    const exactly = new Date(this.asOf).toLocaleString("en-GB", { dateStyle: "medium", timeStyle: "long" });
    Object.assign(this.element, { dateTime: this.asOf, title: `Data as of ${exactly}` });
    this.tick();
  }

  tick() {
    this.element.textContent = `Updated ${ago(Date.parse(this.asOf))}`;
    this.timer = setTimeout(() => this.element.isConnected && this.tick(), TICK_MS);
  }
}
