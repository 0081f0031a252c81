// One cell of the grid: a view under its title bar, with its settings and its errors.

import { create, h, patch } from "../views/dom.js";
import { iconButton } from "../views/icons.js";
import { legend } from "../views/legend.js";
import { Popover } from "../views/popover.js";
import { form } from "./form.js";
import { wear } from "./wear.js";

export class Cell {
  expanded = false;

  constructor(id, spec, app) {
    Object.assign(this, { id, spec, channel: app.channel });
    this.element = create(
      h(
        "section",
        { class: "cell", "data-view": id, "data-type": spec.type, "aria-busy": "true" },
        h("div", { class: "bar" }),
        h("div", { class: "body" }, h("div", { class: "pane", "aria-hidden": "true" })),
        h("div", { class: "failure" }),
        h("div", { class: "foot" }),
        h("p", { class: "note" }),
      ),
    );
    [this.bar, this.body, this.failure, this.foot, this.note] = this.element.children;
    this.pane = this.body.firstChild;
    app.grid.append(this.element);
    this.settings = new Popover(this.element, "Settings", () => form(this.spec, (gesture, parameters) => this.send(gesture, parameters)));
    this.view = new app.kinds[spec.type](this);
    this.observer = new ResizeObserver(() => this.measure());
    this.observer.observe(this.body);
    queueMicrotask(() => this.measure());
  }

  send(gesture, parameters, manner) {
    this.channel.send(this.id, gesture, parameters, manner);
  }

  /** Ends a run of live gestures. */
  rest() {
    this.channel.send(null, "rest");
  }

  measure() {
    const size = { width: this.body.clientWidth, height: this.body.clientHeight };
    if (size.width === this.size?.width && size.height === this.size?.height) return;
    this.size = size;
    this.send("resize", size, { latest: true });
  }

  show(spec, area) {
    this.spec = spec;
    this.element.setAttribute("aria-label", spec.title);
    this.element.style.setProperty("--area", area);
    for (const [state, color] of Object.entries(spec.colors)) this.element.style.setProperty(`--${state}`, color);
    wear(this.element, spec.look);
    this.refresh();
    this.settings.refresh();
  }

  receive({ frame, focus, error }) {
    if (frame || error) {
      this.frame = frame;
      patch(this.failure, [error && h("p", { role: "alert" }, error)]);
    }
    if (frame) this.view.draw(frame);
    if (focus) this.view.pointOut(focus);
    if (frame || error) this.refresh();
  }

  refresh() {
    const { note = "", legend: colors } = this.frame ?? {};
    const [expandIcon, expandLabel] = this.expanded ? ["shrink", "Back to the grid"] : ["expand", "Expand"];
    this.note.textContent = this.note.title = note;
    patch(this.bar, [
      h("h2", { title: this.spec.title }, this.spec.title),
      colors && legend(colors, (...call) => this.channel.send(null, ...call)),
      h("div", { class: "controls", key: "controls" }, ...this.view.controls()),
      iconButton("settings", "Settings", (event) => this.settings.toggle(event), { "aria-haspopup": "dialog" }),
      iconButton(expandIcon, expandLabel, () => this.toggleExpanded(), { key: "expand" }),
    ]);
  }

  toggleExpanded() {
    this.expanded = !this.expanded;
    this.element.classList.toggle("expanded", this.expanded);
    this.refresh();
    this.measure();
    this.channel.onBusy(true);
    this.rest();
  }

  setBusy(busy) {
    this.element.setAttribute("aria-busy", String(busy));
    if (!busy) this.view.settle();
  }

  remove() {
    this.observer.disconnect();
    this.element.remove();
  }
}
