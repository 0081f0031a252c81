// The heatmap in the browser: scrolling, keys, and drags that reorder or select.

import { h } from "../../view/widgets/dom.js";
import { rectangle } from "../../view/drags.js";
import { isReading } from "../../view/widgets/reading.js";
import Plot from "../../view/plot.js";
import { Scroller, seekButton, shownChoice } from "../../view/listed.js";
import { keysOf } from "../../view/view.js";
import { clamp } from "../../view/widgets/numbers.js";

const HOLD_MS = 350;
const ACROSS = { ArrowLeft: -1, ArrowRight: 1 };
const DOWN = { ArrowUp: -1, ArrowDown: 1 };

export default class Heatmap extends Plot {
  scroller = new Scroller(this);
  columnScroller = new Scroller(this, "scroll_across", "columns");

  constructor(cell) {
    super(cell);
    this.body.addEventListener("focusout", () => this.keyed && this.endKeys());
  }

  controls() {
    return this.data ? [this.data.seeks && seekButton(this), shownChoice(this, this.data.show)] : [];
  }

  hover(point) {
    this.surface.dataset.grip = this.isOnName(point);
    super.hover(point);
  }

  /** Where a drag moves a row. */
  isOnName([x, y]) {
    const { left, top, shown, rowHeight } = this.data ?? {};
    return !isReading(this.body) && x < left && y >= top && y < top + shown * rowHeight;
  }

  click(press) {
    if (press.target.closest(".heat-bar")) this.dragThumb(press.point).move(press.point);
    else super.click(press);
  }

  /** A finger scrolls, unless it has rested first. */
  startDrag({ point, target, keys, pointerType, time }, now) {
    if (!this.data) return null;
    const heading = target.closest("[data-column]");
    if (heading) return isReading(heading) ? null : this.dragColumn(Number(heading.dataset.column), point);
    if (target.closest(".heat-bar")) return this.dragThumb(point);
    if (pointerType === "touch" && this.movedAt - time < HOLD_MS) return this.swipe(point, now);
    return this.isOnName(point) ? this.dragRow(point) : this.dragRun(point, keys);
  }

  onMove(event) {
    this.movedAt = event.timeStamp;
    super.onMove(event);
  }

  /** The index in the window of the row nearest to a height. */
  rowAt(y) {
    const { top, rowHeight, shown } = this.data;
    return clamp(Math.floor((y - top) / rowHeight), 0, shown - 1);
  }

  dragColumn(column, [grabbed]) {
    const { left, top, columnWidth, firstColumn, columns, shown, rowHeight } = this.data;
    const at = (x) => clamp(Math.floor((x - left) / columnWidth), 0, columns - 1);
    const bottom = top + shown * rowHeight;
    const move = ([x]) => {
      const from = column - firstColumn;
      const edge = left + (at(x) + (at(x) > from)) * columnWidth;
      const ghost = left + from * columnWidth + x - grabbed;
      this.sketch([rectangle("heat-ghost", [ghost, 1], [ghost + columnWidth, bottom]), drop(edge, 2, edge, bottom)]);
    };
    return { move, end: ([x]) => this.send("move_column", { index: column, to: firstColumn + at(x) }) };
  }

  dragRow([, grabbed]) {
    const { top, right, rowHeight } = this.data;
    const placeAt = (y) => this.data.start + this.rowAt(y);
    const place = placeAt(grabbed);
    const move = ([, y]) => {
      const edge = top + (this.rowAt(y) + (placeAt(y) > place)) * rowHeight;
      this.sketch([rectangle("heat-ghost", [4, y - rowHeight / 2], [right, y + rowHeight / 2]), drop(4, edge, right, edge)]);
    };
    return { move, end: ([, y]) => this.send("move_row", { place, to: placeAt(y) }) };
  }

  dragRun([, grabbed], keys) {
    const { top, right, rowHeight, shown } = this.data;
    if (!shown) return null;
    const first = this.data.start + this.rowAt(grabbed);
    const move = ([, y]) => {
      const ends = [clamp(first - this.data.start, 0, shown - 1), this.rowAt(y)];
      const [upper, lower] = [Math.min(...ends), Math.max(...ends) + 1].map((row) => top + row * rowHeight);
      this.sketch([rectangle("band", [4, upper], [right, lower])]);
    };
    return { move, end: ([, y]) => this.send("pick_run", { first, last: this.data.start + this.rowAt(y), keys }) };
  }

  /** A press beside the thumb brings its middle there. */
  dragThumb([, grabbed]) {
    const { top, size, total, rowHeight } = this.data;
    const { y, height } = this.surface.querySelector(".thumb").getBBox();
    const held = grabbed >= y && grabbed <= y + height ? grabbed - y : height / 2;
    const move = (point) => {
      const share = clamp((point[1] - held - top) / (size * rowHeight - height), 0, 1);
      this.send("scroll_to", { place: Math.round(share * (total - size)) }, { latest: true });
    };
    return { move, end: move };
  }

  swipe(start, now) {
    const sideways = Math.abs(now[0] - start[0]) > Math.abs(now[1] - start[1]);
    let last = start;
    const move = (point) => {
      if (sideways) this.scrollAcross(last[0] - point[0]);
      else this.scroller.by((last[1] - point[1]) / this.data.rowHeight);
      last = point;
    };
    return { move, end: move };
  }

  scrollAcross(pixels) {
    if (this.data.wide) this.columnScroller.by(pixels / this.data.columnWidth);
  }

  onWheel(event) {
    if (!this.data) return;
    const across = event.shiftKey ? event.deltaX || event.deltaY : event.deltaX;
    if (!this.data.wide || (!event.shiftKey && Math.abs(across) <= Math.abs(event.deltaY))) {
      return this.scroller.wheel(event, this.data);
    }
    event.preventDefault();
    this.scrollAcross(across);
  }

  onKey(event) {
    const { key, target } = event;
    const altKey = event.altKey && !isReading(target);
    const { size, total } = this.data ?? {};
    const steps = { ...DOWN, PageUp: -size, PageDown: size, Home: -total, End: total };
    const index = Number(target.dataset.column);
    if (key in ACROSS && altKey && index >= 0) this.send("shift_column", { column: JSON.parse(target.dataset.do)[1].column, by: ACROSS[key] });
    else if (key in ACROSS) this.send("scroll_across", { columns: ACROSS[key] });
    else if (!target.matches(".heat-rows")) return super.onKey(event);
    else if (key in steps) this.send(altKey && key in DOWN ? "carry" : "step", { rows: steps[key] });
    else if (key === "Enter" || key === " ") this.send("press", { keys: keysOf(event) });
    else return;
    this.keyed = true;
    event.preventDefault();
  }

  endKeys() {
    this.keyed = false;
    this.send("leave", {}, { quiet: true });
  }
}

function drop(x1, y1, x2, y2) {
  return h("line", { class: "heat-drop", x1, y1, x2, y2 });
}
