// The symbol map in the browser: tiles under the pane, and its controls over it.

import { sliding } from "../../view/widgets/controls.js";
import { create, h, patch } from "../../view/widgets/dom.js";
import { iconButton } from "../../view/widgets/icons.js";
import Plot from "../../view/plot.js";
import { Popover } from "../../view/widgets/popover.js";

const PAUSE_MS = 1000;

export default class SymbolMap extends Plot {
  constructor(cell) {
    super(cell);
    this.tiles = create(h("div", { "aria-hidden": "true" }));
    this.corner = create(h("div", { class: "map-controls on-demand" }));
    this.body.prepend(this.tiles);
    this.body.append(this.corner);
    this.list = new Popover(cell.element, "Records not placed", () => [this.unplaced()]);
  }

  /** The window and the slider are part of the state, so a run of changes is one step to undo. */
  send(gesture, parameters, manner = {}) {
    if (gesture !== "move" && gesture !== "configure") return super.send(gesture, parameters, manner);
    const step = this.stepOf(gesture, this.held ? Infinity : PAUSE_MS);
    this.held = Boolean(this.press) || gesture === "configure";
    super.send(gesture, parameters, { ...manner, step });
  }

  onRelease(event) {
    super.onRelease(event);
    this.held = false;
  }

  draw(frame) {
    super.draw(frame);
    const { tiles, globes, scale, unplaced } = frame.data;
    const panel = (globe) => h("div", { class: "map-tiles", style: placed(globe) }, tiles.map(tile));
    patch(this.tiles, tiles.length > 0 ? globes.map(panel) : []);
    const showList = (event) => this.list.toggle(event);
    patch(this.corner, [
      unplaced.rows.length > 0 && iconButton("eye-off", "List the records not placed", showList, { "aria-haspopup": "dialog" }),
      scale !== null && this.slider(scale),
      iconButton("minus", "Zoom out", () => this.zoomBy(0.5)),
      iconButton("plus", "Zoom in", () => this.zoomBy(2)),
      iconButton("fit", "Fit to data", () => this.send("fit")),
    ]);
    if (unplaced.rows.length === 0 && this.list.isOpen) this.list.close();
    this.list.refresh();
  }

  slider(scale) {
    const slide = (power) => {
      this.aimed = power;
      this.send("configure", { key: "scale", value: Number((2 ** power).toFixed(3)) }, { latest: true });
    };
    const drop = () => Object.assign(this, { aimed: null, held: false });
    const named = { "aria-label": "Circle size", title: "Circle size", "aria-valuetext": `${scale} times` };
    const range = { min: -2, max: 2, step: 0.1, value: this.aimed ?? Math.log2(scale) };
    return h("input", { type: "range", class: "for-exploring", ...named, ...range, ...sliding(slide, drop) });
  }

  zoomBy(zoom) {
    const [[left, top, width, height]] = this.data.globes;
    const [dx, dy] = [left + width / 2, top + height / 2].map((middle) => middle * (1 - zoom));
    this.send("move", { zoom, dx, dy });
  }

  unplaced() {
    const row = (tag, cells) => h("tr", {}, ...cells.map((cell) => h(tag, {}, cell)));
    const rows = this.data.unplaced.rows.map((cells) => row("td", cells));
    const table = h("table", {}, row("th", ["Not placed", "Has", "Records"]), ...rows);
    return h("div", { class: "map-unplaced", tabindex: 0 }, table);
  }
}

function tile({ key, url, square }) {
  return h("img", { key, alt: "", src: url, style: placed(square) });
}

function placed([left, top, width, height]) {
  return `left: ${left}px; top: ${top}px; width: ${width}px; height: ${height}px`;
}
