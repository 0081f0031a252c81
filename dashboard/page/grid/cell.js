// One cell of the grid: a view under its title bar, with its settings and its errors.

import { create, h, patch } from "../../view/widgets/dom.js";
import { iconButton } from "../../view/widgets/icons.js";
import { legend } from "../../view/widgets/legend.js";
import { Popover } from "../../view/widgets/popover.js";
import { forExploring } from "../../view/widgets/reading.js";
import { titleShortened } from "../../view/widgets/shortened.js";
import { carry } from "./carrying.js";
import { CellMenu } from "./cell-menu.js";
import { form } from "./form.js";
import { wear } from "../wear.js";

const NOTE_LETTER = 6; // an estimate in pixels, as measuring would lay out the page
const NOTE_MARGINS = 24;

export class Cell {
  expanded = false;
  inSight = true;
  /** Those of the last frame. The next has null for each that is the same: see abridging.py. */
  guides = [];
  /** What the hand has set, by key, until the server has answered it all. A frame that lags must not take it back. */
  ahead = new Map();

  constructor(id, spec, app) {
    Object.assign(this, { id, spec, channel: app.channel });
    this.element = create(
      h(
        "section",
        { class: "cell undrawn", "data-view": id, "data-type": spec.type, "aria-busy": "true" },
        h("div", { class: "bar", onpointerdown: (event) => carry(event, this) }),
        h("div", { class: "body" }, h("div", { class: "pane", inert: "" })),
        h("div", { class: "failure" }),
        h("div", { class: "foot" }),
        h("p", { class: "note" }),
      ),
    );
    [this.bar, this.body, this.failure, this.foot, this.note] = this.element.children;
    this.pane = this.body.firstChild;
    app.grid.extras.before(this.element);
    this.menu = new CellMenu(this, app);
    this.settings = new Popover(this.element, "Settings", () => this.form());
    this.view = new app.kinds[spec.type](this);
    this.observer = new ResizeObserver(() => this.measure());
    this.observer.observe(this.body);
    queueMicrotask(() => this.measure());
    this.lookout = new IntersectionObserver((entries) => this.sight(entries.at(-1).isIntersecting));
    this.lookout.observe(this.element);
  }

  send(gesture, parameters, manner) {
    this.channel.send(this.id, gesture, parameters, manner);
  }

  form() {
    const fields = this.spec.form.map((field) => (this.ahead.has(field.key) && field.group !== "dashboard" ? { ...field, value: this.ahead.get(field.key) } : field));
    return form({ form: fields }, (gesture, parameters) => {
      this.send(gesture, parameters);
      if (gesture !== "configure") return;
      this.ahead.set(parameters.key, parameters.value);
      this.settings.refresh();
    });
  }

  /** Calls a gesture of the header that is about this view. */
  arrange(gesture, parameters) {
    this.channel.send(null, gesture, { view: this.id, ...parameters });
  }

  /** Ends a run of live gestures. */
  rest() {
    this.channel.send(null, "rest");
  }

  measure() {
    if (this.element.hidden) return;
    const size = { width: this.body.clientWidth, height: this.body.clientHeight };
    if (size.width === this.size?.width && size.height === this.size?.height) return;
    if (size.width !== this.size?.width) this.element.classList.remove("wordy");
    this.size = size;
    this.send("resize", size, { latest: true });
  }

  sight(inSight) {
    if (inSight !== this.inSight) this.send("sight", { in_sight: inSight }, { quiet: true });
    this.inSight = inSight;
  }

  show(spec, visible, expanded) {
    Object.assign(this, { spec, expanded });
    this.element.hidden = !visible;
    this.element.classList.toggle("expanded", expanded);
    this.element.setAttribute("aria-label", spec.title);
    wear(this.element, spec.look);
    this.refresh();
    this.settings.refresh();
  }

  receive({ frame, focus, error }) {
    if (frame) this.guides = frame.guides = frame.guides.map((guide, index) => (guide ? titleShortened(guide) : this.guides[index]));
    if (frame || error) {
      this.frame = frame;
      this.element.classList.toggle("undrawn", false);
      patch(this.failure, [error && h("p", { role: "alert" }, error)]);
    }
    if (frame) this.view.draw(frame);
    if (focus) this.view.pointOut(focus);
    if (frame || error) this.refresh();
  }

  refresh() {
    const { note = "", legend: colors } = this.frame ?? {};
    const [expandIcon, expandLabel] = this.expanded ? ["shrink", "Back to the grid"] : ["expand", "Expand"];
    if (this.note.title !== note) this.note.textContent = this.note.title = note;
    // Only a new width takes a second line away again, so that the view does not jump to and fro.
    if (note.length * NOTE_LETTER + NOTE_MARGINS > this.size?.width) this.element.classList.add("wordy");
    patch(this.bar, [
      this.heading(),
      colors && legend(colors, (...call) => this.channel.send(null, ...call)),
      h("div", { class: "controls", key: "controls" }, ...this.view.controls()),
      forExploring(iconButton("settings", "Settings", (event) => this.settings.toggle(event), { "aria-haspopup": "dialog" })),
      iconButton(expandIcon, expandLabel, () => this.arrange("expand", this.expanded && { view: null }), { key: "expand", class: this.expanded ? "icon-button lasting" : "icon-button" }),
      this.menu.button(),
    ]);
  }

  /** Its own filters have lines of their own, which a long title cannot take. See glossary.js for its `terms`. */
  heading() {
    const { title, titleParts: [subject, filters], terms } = this.spec;
    const meanings = terms.map(({ label, description }) => `${label}: ${description}`).join(" ");
    const attributes = { title, tabindex: meanings ? 0 : null, "aria-description": meanings || null };
    return h("h2", attributes, h("span", {}, subject), filters !== "" && h("small", {}, ` ${filters}`));
  }

  setBusy(busy) {
    if (this.element.ariaBusy !== String(busy)) this.element.ariaBusy = String(busy);
    if (busy) return;
    if (this.ahead.size > 0) {
      this.ahead.clear();
      this.settings.refresh();
    }
    this.view.settle();
  }

  remove() {
    this.observer.disconnect();
    this.lookout.disconnect();
    this.element.remove();
  }
}
