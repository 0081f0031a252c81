// The Explore button of a dashboard that opens for reading, and the way back.

import { h } from "../../view/widgets/dom.js";
import { icon } from "../../view/widgets/icons.js";
import { recalled, remember } from "../sharing/tab-memory.js";

/** The choice is the tab's own. In the state it would be undone, shared and published. */
export class Mode {
  isExploring = Boolean(recalled("exploring"));

  constructor(app, redraw) {
    Object.assign(this, { app, redraw });
  }

  /** `mode` is the layout's. */
  show(mode) {
    this.opensForReading = mode === "read";
    this.app.classList.toggle("reading", this.opensForReading && !this.isExploring);
  }

  button() {
    const [name, label, title] = this.isExploring
      ? ["eye", "Read", "Put the tools away. Your changes stay"]
      : ["settings", "Explore", "Add, arrange and change views. Others do not see your changes"];
    const onclick = () => {
      this.isExploring = !this.isExploring;
      remember("exploring", this.isExploring || null);
      this.redraw();
    };
    const attributes = { type: "button", class: "button worded mode", key: "mode", "aria-label": label, title, onclick };
    return this.opensForReading && h("button", attributes, icon(name), h("span", {}, label));
  }
}
