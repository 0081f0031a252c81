// Presses on an axis filter, and all others select.

import Plot from "../plot.js";
import { rangeDrag } from "./ranges.js";

const STEPS = { ArrowUp: 1, ArrowRight: 1, ArrowDown: -1, ArrowLeft: -1, PageUp: 10, PageDown: -10, End: 1e6, Home: -1e6 };

export default class Filtering extends Plot {
  /** Turns (across, along) into (x, y), and back. */
  xy(across, along) {
    return this.data.horizontal ? [along, across] : [across, along];
  }

  positionOf(point) {
    return (this.xy(...point)[1] - this.data.zero) / (this.data.one - this.data.zero);
  }

  pixelOf(position) {
    return this.data.zero + position * (this.data.one - this.data.zero);
  }

  startDrag(press) {
    return press.target.closest(".track, [data-range]") ? rangeDrag(this, press) : super.startDrag(press);
  }

  click(press) {
    if (!press.target.closest("[data-range]")) super.click(press);
  }

  onKey(event) {
    const { range, end } = event.target.dataset;
    if (!end || !(event.key in STEPS)) return super.onKey(event);
    event.preventDefault();
    const axis = Number(event.target.closest(".axis").dataset.axis);
    this.send("nudge", { axis, index: Number(range), end, steps: STEPS[event.key] });
  }
}
